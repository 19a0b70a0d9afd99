// dotenv, `sh` and `node --env-file` each read quotes in their own way.
import { hasLineBreak } from '../text/splices';

const QUOTES = ["'", '"', '`'];
const NEEDS_QUOTES = /[\s#$&'"`\\;|<>()]|(?:^|:)~/;

const REFERENCE = /\$(?:[A-Za-z_]\w*|\{[^\s{}$'"`]+\})/g;

export interface EnvValue {
  value: string;
  /** Each `$NAME` and `${NAME}` in it is meant to be expanded, by the programs that do that. */
  expands?: boolean;
}

/** Ways to write a value, those that most programs read back first. dotenv may not read all of them. */
export function spellingsOf(wanted: EnvValue): string[] {
  const { value } = wanted;
  const escaped = `"${value.replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"`;
  const quoted = QUOTES.map((quote) => quote + value + quote);
  const all = hasLineBreak(value) ? [...quoted, escaped] : [value, ...quoted];
  // A misreading by Node counts for more, because `sh` is the rarer reader.
  const cost = (spelling: string): number =>
    Number(!nodeReads(spelling, value)) * 2 + Number(!shReads(spelling, wanted));
  // Where `sh` can't read it anyway, quotes still keep it from running the value's words as a command.
  const isUnsafe = (spelling: string): number => Number(!/^["']/.test(spelling) && !shReads(spelling, wanted));
  return all.toSorted((a, b) => cost(a) - cost(b) || isUnsafe(a) - isUnsafe(b));
}

/** The programs other than dotenv that would read something else. */
export function misreadersOf(spelling: string, wanted: EnvValue): string[] {
  return [
    ...(shReads(spelling, wanted) ? [] : ['sh']),
    ...(nodeReads(spelling, wanted.value) ? [] : ['node --env-file']),
  ];
}

function shReads(spelling: string, { value, expands }: EnvValue): boolean {
  const literal = expands ? value.replace(REFERENCE, 'x') : value;
  // With any other dollar, as in a password's hash, the value is taken to be plain text.
  if (literal !== value && !literal.includes('$')) {
    return !spelling.startsWith("'") && shReads(spelling.replace(REFERENCE, 'x'), { value: literal });
  }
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
