import path from 'node:path';
import { XoError } from '../../../base/errors';
import { withLineEnding } from '../../../base/lines';
import { installFolder } from '../../../base/paths';

const WORD = /\\_|(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\\[^_]|[^\s'"\\])+/g;
const PART = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|([^'"]+)/g;
const ESCAPES: Record<string, string> = { _: ' ', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/**
 * The program and the arguments that run a script. The #! line is read here, not by the system, so that it works
 * without a run bit, with CRLF, and on Windows.
 */
export function commandLineFor(
  file: string,
  text: string | undefined,
  canRun: boolean,
  platform = process.platform,
): string[] {
  const [program, ...flags] = interpreterOf(text ?? '');
  const isForNode = program ? program === 'node' : /\.[cm]?[jt]s$/.test(file);
  if (isForNode) {
    const runner = /\.[cm]?ts$/.test(file) ? [path.join(installFolder(), 'dist/run-typescript.js')] : [];
    return [process.execPath, ...flags, ...runner, file];
  }
  // A shell would take each carriage return as part of a word, so it gets such a script as text.
  const isForShell = /(^|\/)(ba|da|z)?sh$/.test(program ?? 'sh');
  const script = isForShell && text?.includes('\r\n') ? ['-c', withLineEnding(text, '\n'), file] : [file];
  if (program) return [platform === 'win32' ? path.posix.basename(program) : program, ...flags, ...script];
  if (platform === 'win32' && /\.(cmd|bat|exe|com)$/i.test(file)) return [file];
  if (file.endsWith('.sh')) return ['sh', ...script];
  if (canRun && !/\.(cmd|bat)$/i.test(file)) return text === undefined ? [file] : ['sh', ...script];
  throw new XoError('COMMAND_FAILED', `xo can't tell how to run ${path.basename(file)}.`, {
    hint: 'Start it with a #! line, or end its name in .js, .mjs, .cjs, .ts or .sh. On Windows, .cmd and .bat work too.',
  });
}

/** The words of the #! line. `env` is left out where all that it would do is look for the program. */
function interpreterOf(text: string): string[] {
  const [, program, rest = ''] = /^#![ \t]*(\S+)[ \t]*(.*)/.exec(text) ?? [];
  if (program === undefined) return [];
  if (!/(^|\/)env$/.test(program)) return [program, ...(rest.match(/\S+/g) ?? [])];
  const [, options = '', toSplit] = /^(?:-([iv]*)S|--split-string=)(.*)/.exec(rest) ?? [];
  const words = toSplit === undefined ? (rest.match(/\S+/g) ?? []) : splitLikeEnv(toSplit);
  if (options) words.unshift(`-${options}`);
  return /^-|=/.test(words[0] ?? '-') ? [program, ...words] : words;
}

/** Splits a line into words as `env -S` does: with quotes, escapes, `${NAME}` and a final comment. */
function splitLikeEnv(line: string): string[] {
  // Outside quotes, \_ separates words as a space does.
  const words = (line.match(WORD) ?? []).filter((word) => word !== '\\_');
  const comment = words.findIndex((word) => word.startsWith('#'));
  const expand = (text: string): string =>
    text.replace(/\\(.)|\$\{(\w+)\}/g, (_, escaped, name) =>
      name ? (process.env[name] ?? '') : (ESCAPES[escaped] ?? escaped),
    );
  return words
    .slice(0, comment < 0 ? undefined : comment)
    .map((word) =>
      word.replace(PART, (_, single, double, bare) => single?.replace(/\\(['\\])/g, '$1') ?? expand(double ?? bare)),
    );
}
