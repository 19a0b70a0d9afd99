import path from 'node:path';
import { XoError } from '../../../base/errors';
import { withLineEnding } from '../../../base/lines';
import { digestOf } from '../../../tree/entry';
import { textOf } from '../../../tree/text-files';
import { sourceFile, sourcePath } from '../generator-files';
import { defineAction, field, nonEmptyText, workingFolder } from './definition';

export const scriptAction = defineAction({
  type: 'script',
  description: "Runs one of the generator's files, with the context as JSON in XO_CONTEXT.",
  fields: { script: field('script', nonEmptyText, "The file, from the generator's folder."), cwd: workingFolder },
  describe: ({ script }) => script,
  plan(action, scope) {
    const { source, context, fields } = scope;
    const name = sourcePath(fields.path('script', action.script));
    const cwd = fields.path('cwd', action.cwd || '.');
    const { content, canRun } = sourceFile(scope, name);
    const text = textOf(content)?.text;
    const [file = '', ...args] = commandLineFor(path.resolve(source.folder, name), text, canRun);
    const summary = cwd === '.' ? name : `${name} (in ${cwd})`;
    const identity = `${cwd} ${text === undefined ? digestOf(content).sha256 : withLineEnding(text, '\n')}`;
    // The TypeScript loader would keep a cache in the project.
    const env = { JITI_FS_CACHE: 'false', XO_CONTEXT: JSON.stringify(context.everything()) };
    return { kind: 'program', summary, cwd, identity, file, args, env };
  },
});

/** The shebang is read here, not by the system, so that it works without a run bit, with CRLF, and on Windows. */
export function commandLineFor(
  file: string,
  text: string | undefined,
  canRun: boolean,
  platform = process.platform,
): string[] {
  const words =
    /^#!(.*)/
      .exec(text ?? '')?.[1]
      ?.trim()
      .split(/\s+/) ?? [];
  // `env NAME=value program` is left to env.
  const isThroughEnv = words[0]?.endsWith('/env') && !words.some((word) => /^\w+=/.test(word));
  const [program, ...flags] = isThroughEnv
    ? words.slice(words[1] === '-S' ? 2 : 1)
    : words.filter((word) => word !== '-S');
  const isForNode = program ? program === 'node' : /\.[cm]?[jt]s$/.test(file);
  if (isForNode) return [process.execPath, ...flags, ...(/\.[cm]?ts$/.test(file) ? [typeScriptRunner()] : []), file];
  // A shell would take each carriage return as part of a word, so it gets such a script as text.
  const isForShell = /(^|\/)(ba|da|z)?sh$/.test(program ?? 'sh');
  const script = isForShell && text?.includes('\r\n') ? ['-c', withLineEnding(text, '\n'), file] : [file];
  if (program) return [platform === 'win32' ? path.posix.basename(program) : program, ...flags, ...script];
  if (file.endsWith('.sh')) return ['sh', ...script];
  if (canRun) return text === undefined ? [file] : ['sh', ...script];
  throw new XoError('COMMAND_FAILED', `xo can't tell how to run ${path.basename(file)}.`, {
    hint: 'Start it with a #! line, or end its name in .js, .mjs, .cjs, .ts or .sh.',
  });
}

function typeScriptRunner(): string {
  return path.join(path.dirname(require.resolve('jiti/package.json')), 'lib/jiti-cli.mjs');
}
