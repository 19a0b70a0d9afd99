import { escapeRegex } from '../../../base/regex';
import { hunksBetween } from '../../../formats/diff/hunks';
import { splitLines } from '../../../formats/text/splices';

// Records hold no secrets. Both versions are rendered with the same stand-in for each, and the secret itself is
// asked for only if a stand-in would reach the project. Small letters alone get through any case helper.
const PLACEHOLDER = /xosecret(?:[a-p]{2})+z/gi;

export function placeholderFor(name: string): string {
  const letters = Array.from(
    Buffer.from(name).toString('hex'),
    (digit) => 'abcdefghijklmnop'[Number.parseInt(digit, 16)],
  );
  return `xosecret${letters.join('')}z`;
}

/** The names of the secrets whose stand-ins are in `text`. */
export function placeholdersIn(text: string): string[] {
  return (text.match(PLACEHOLDER) ?? []).map(nameOf);
}

/** For messages: each stand-in becomes the name of its prompt. */
export function withPlaceholdersNamed(text: string): string {
  return text.replace(PLACEHOLDER, (placeholder) => `<${nameOf(placeholder)}>`);
}

/**
 * Both versions, with each line that has a stand-in and is the same in both replaced by the project's own.
 * Otherwise that line would pass for an edit by the user, and a change beside it for a conflict.
 */
export function withOwnSecretLines(base: string, theirs: string, yours: string): [base: string, theirs: string] {
  if (placeholdersIn(base).length === 0) return [base, theirs];
  const [baseLines, theirLines, yourLines] = [splitLines(base), splitLines(theirs), splitLines(yours)];
  const own = new Map<string, string>();
  for (const { oldStart, oldEnd, newStart, newEnd } of hunksBetween(baseLines, yourLines)) {
    const candidates = yourLines.slice(newStart, newEnd);
    for (const line of baseLines.slice(oldStart, oldEnd)) {
      const count = (lines: string[]): number => lines.filter((one) => one === line).length;
      if (placeholdersIn(line).length === 0 || count(baseLines) !== count(theirLines)) continue;
      const shape = new RegExp(`^${line.split(PLACEHOLDER).map(escapeRegex).join('.*')}$`);
      const [match, ...more] = candidates.filter((candidate) => shape.test(candidate));
      if (match !== undefined && more.length === 0) own.set(line, match);
    }
  }
  const fill = (text: string): string => text.replace(/[^\r\n]+/g, (line) => own.get(line) ?? line);
  return [fill(base), fill(theirs)];
}

function nameOf(placeholder: string): string {
  const letters = placeholder.slice('xosecret'.length, -1).toLowerCase();
  const digits = Array.from(letters, (letter) => (letter.charCodeAt(0) - 97).toString(16));
  return Buffer.from(digits.join(''), 'hex').toString();
}
