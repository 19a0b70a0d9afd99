import { escapeRegex } from '../../../base/regex';
import { hunksBetween } from '../../../formats/diff/hunks';
import { splitLines } from '../../../formats/text/splices';
import { PLACEHOLDER, placeholdersIn } from '../placeholders';

/** What can be taken for a secret where a wrong guess would remove the user's text: one word, with no quotes. */
export const ONE_WORD = String.raw`[^\s'"]*`;

/** Matches the line with any secrets in it, and captures them. */
export function shapeOf(line: string, secret: string): RegExp {
  return new RegExp(`^${line.split(PLACEHOLDER).map(escapeRegex).join(`(${secret})`)}$`);
}

/**
 * Both versions, with each line that has a placeholder and is the same in both replaced by the project's own.
 * Otherwise that line would pass for an edit by the user, and a change beside it for a conflict.
 * `secret` is a regex for what may stand in a placeholder's place.
 */
export function withOwnSecretLines(
  base: string,
  theirs: string,
  yours: string,
  secret = '.*',
): [base: string, theirs: string] {
  if (placeholdersIn(base).length === 0) return [base, theirs];
  const [baseLines, theirLines, yourLines] = [splitLines(base), splitLines(theirs), splitLines(yours)];
  const own = new Map<string, string>();
  for (const { oldStart, oldEnd, newStart, newEnd } of hunksBetween(baseLines, yourLines)) {
    const candidates = yourLines.slice(newStart, newEnd);
    for (const line of baseLines.slice(oldStart, oldEnd)) {
      const count = (lines: string[]): number => lines.filter((one) => one === line).length;
      if (placeholdersIn(line).length === 0 || count(baseLines) !== count(theirLines)) continue;
      const shape = shapeOf(line, secret);
      const [match, ...more] = candidates.filter((candidate) => shape.test(candidate));
      if (match !== undefined && more.length === 0) own.set(line, match);
    }
  }
  const fill = (text: string): string => text.replace(/[^\r\n]+/g, (line) => own.get(line) ?? line);
  return [fill(base), fill(theirs)];
}
