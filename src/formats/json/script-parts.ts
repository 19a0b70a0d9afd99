// A package's script is a chain of commands joined by `&&`.
import type { Span } from '../text/splices';

const TOKEN = /"(?:[^"\\]|\\.)*"|'[^']*'|\\.|&&|[^\s]/gs;

/** Where `command`, which may itself be a chain, stands in `script` as whole links of the chain. */
export function findCommand(script: string, command: string): Span | undefined {
  const parts = partsOf(script);
  const wanted = partsOf(command).map(({ words }) => words);
  const index = parts.findIndex((_, at) => wanted.every((words, offset) => parts[at + offset]?.words === words));
  const [first, last] = [parts[index], parts[index + wanted.length - 1]];
  return first && last ? { start: first.start, end: last.end } : undefined;
}

/** The span of a command, widened by the one `&&` that joins it to the rest. */
export function withJoiner(script: string, { start, end }: Span): Span {
  const before = / ?&&\s*$/.exec(script.slice(0, start))?.[0];
  if (before) return { start: start - before.length, end };
  return { start, end: end + (/^\s*&& ?/.exec(script.slice(end))?.[0].length ?? 0) };
}

/** Undefined if the script does not have the command. */
export function withoutCommand(script: string, command: string): string | undefined {
  const found = findCommand(script, command);
  const span = found && withJoiner(script, found);
  return span && script.slice(0, span.start) + script.slice(span.end);
}

/** False if the script ends in a comment or an operator, where a `&&` would be ignored or be an error. */
export function canBeFollowed(script: string): boolean {
  const bare = script.replace(TOKEN, (token) => (token.length > 1 && token !== '&&' ? 'x' : token));
  return !/(?:^|\s)#|[;&|\\\n][ \t]*$|["']/.test(bare);
}

function partsOf(script: string): (Span & { words: string })[] {
  const parts: (Span & { words: string })[] = [];
  let part: (typeof parts)[number] | undefined;
  let depth = 0;
  for (const { 0: token, index } of script.matchAll(TOKEN)) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token === '&&' && depth <= 0) {
      part = undefined;
      continue;
    }
    if (!part) {
      part = { start: index, end: index, words: '' };
      parts.push(part);
    }
    part.words += (index > part.end ? ' ' : '') + token;
    part.end = index + token.length;
  }
  return parts;
}
