// dotenv, `sh` and `node --env-file` each read quotes in their own way.
import { hasLineBreak } from '../text/splices';

const QUOTES = ["'", '"', '`'];
const NEEDS_QUOTES = /[\s#$&'"`\\;|<>()]|(?:^|:)~/;

/** Ways to write `value`, those that most programs read back first. dotenv may not read all of them. */
export function spellingsOf(value: string): string[] {
  const escaped = `"${value.replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"`;
  const quoted = QUOTES.map((quote) => quote + value + quote);
  const all = hasLineBreak(value) ? [...quoted, escaped] : [value, ...quoted];
  // A misreading by Node counts for more, because `sh` is the rarer reader.
  const cost = (spelling: string): number =>
    Number(!nodeReads(spelling, value)) * 2 + Number(!shReads(spelling, value));
  // Where `sh` can't read it anyway, quotes still keep it from running the value's words as a command.
  const isUnsafe = (spelling: string): number => Number(!/^["']/.test(spelling) && !shReads(spelling, value));
  return all.toSorted((a, b) => cost(a) - cost(b) || isUnsafe(a) - isUnsafe(b));
}

/** The programs other than dotenv that would read something else. */
export function misreadersOf(spelling: string, value: string): string[] {
  return [...(shReads(spelling, value) ? [] : ['sh']), ...(nodeReads(spelling, value) ? [] : ['node --env-file'])];
}

function shReads(spelling: string, value: string): boolean {
  if (spelling === value) return !NEEDS_QUOTES.test(value);
  if (spelling === `'${value}'`) return !value.includes("'");
  return spelling === `"${value}"` && !/["$`]|\\(?:[\\\n]|$)/.test(value);
}

function nodeReads(spelling: string, value: string): boolean {
  if (value.includes('\r')) return false;
  if (spelling === value) return !/^[\s'"`]|\s$|#/.test(value);
  const quote = spelling.charAt(0);
  return !value.includes(quote) && (quote !== '"' || !value.includes('\\n'));
}
