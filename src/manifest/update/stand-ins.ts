import { escapeRegex } from '../../base/regex';
import { hunksBetween } from '../../edits/hunks';
import { splitLines } from '../../edits/text';

// Records hold no secrets. Both versions are rendered with the same stand-in for each, and the secret itself is
// asked for only if a stand-in would reach the project. Small letters alone get through any case helper.
const STAND_IN = /xosecret(?:[a-p]{2})+z/gi;

export function standInFor(name: string): string {
  const letters = Array.from(
    Buffer.from(name).toString('hex'),
    (digit) => 'abcdefghijklmnop'[Number.parseInt(digit, 16)],
  );
  return `xosecret${letters.join('')}z`;
}

/** The names of the secrets whose stand-ins are in `text`. */
export function standInsIn(text: string): string[] {
  return (text.match(STAND_IN) ?? []).map(nameOf);
}

/** For messages: each stand-in becomes the name of its prompt. */
export function withStandInsNamed(text: string): string {
  return text.replace(STAND_IN, (standIn) => `<${nameOf(standIn)}>`);
}

/**
 * Both versions, with each line that has a stand-in and is the same in both replaced by the project's own.
 * Otherwise that line would pass for an edit by the user, and a change beside it for a conflict.
 */
export function withOwnSecretLines(base: string, theirs: string, yours: string): [base: string, theirs: string] {
  if (standInsIn(base).length === 0) return [base, theirs];
  const [baseLines, theirLines, yourLines] = [splitLines(base), splitLines(theirs), splitLines(yours)];
  const own = new Map<string, string>();
  for (const { oldStart, oldEnd, newStart, newEnd } of hunksBetween(baseLines, yourLines)) {
    const candidates = yourLines.slice(newStart, newEnd);
    for (const line of baseLines.slice(oldStart, oldEnd)) {
      const count = (lines: string[]): number => lines.filter((one) => one === line).length;
      if (standInsIn(line).length === 0 || count(baseLines) !== count(theirLines)) continue;
      const shape = new RegExp(`^${line.split(STAND_IN).map(escapeRegex).join('.*')}$`);
      const [match, ...more] = candidates.filter((candidate) => shape.test(candidate));
      if (match !== undefined && more.length === 0) own.set(line, match);
    }
  }
  const fill = (text: string): string => text.replace(/[^\r\n]+/g, (line) => own.get(line) ?? line);
  return [fill(base), fill(theirs)];
}

function nameOf(standIn: string): string {
  const letters = standIn.slice('xosecret'.length, -1).toLowerCase();
  const digits = Array.from(letters, (letter) => (letter.charCodeAt(0) - 97).toString(16));
  return Buffer.from(digits.join(''), 'hex').toString();
}
