import { unicodeTest } from '../../../base/unicode-regex';

// `append` keeps an entry unique by removing its earlier copies before it adds it.

interface Addition {
  entry: string;
  separator: string;
  /** Where Plop starts to look: after the pattern's last match. */
  from: number;
  /** Where the entry is about to go. */
  insertAt: number;
}

const isNameCharacter = unicodeTest(String.raw`[\p{L}\p{N}_$./-]`);
const LINE_END = /^(\r|\n|$)/;
const BLANK_REST = /^[ \t]*(\r|\n|$)/;
const LIST_END = /^[ \t]*([)\]}]|<\/)/;
const STATEMENT_END = /^[ \t]*([;,{>'"`]|\/>|\r|\n|$)/;

/** `text` without the whole copies of the entry that are in the list which it is added to. */
export function withoutCopies(text: string, addition: Addition): string {
  const { entry, separator } = addition;
  if (entry.trim() === '') return text;
  const [start, end] = listAround(text, addition);
  const copy = separator + entry;
  let kept = '';
  let done = 0;
  for (let at = text.indexOf(copy, start); at >= 0 && at < end; at = text.indexOf(copy, Math.max(at + 1, done))) {
    const after = at + copy.length;
    if (!startsEntry(text, at, addition) || !endsEntry(text, after, addition)) continue;
    // An entry that ends its own line leaves the line break before it, or its neighbours would be joined.
    const joinsLines = entry.endsWith('\n') && !LINE_END.test(text.charAt(after)) && text[at - 1] !== '\n';
    kept += text.slice(done, at) + (joinsLines && separator.endsWith('\n') ? separator : '');
    done = after;
  }
  const rest = kept + text.slice(done);
  return start === 0 && separator !== '' ? withoutOpeningCopy(rest, addition) : rest;
}

/** The first entry of a file has no separator before it. */
function withoutOpeningCopy(text: string, { entry, separator }: Addition): string {
  if (text === entry) return '';
  if (text.startsWith(entry + separator)) return text.slice(entry.length + separator.length);
  return entry.endsWith('\n') && text.startsWith(entry) ? text.slice(entry.length) : text;
}

function startsEntry(text: string, at: number, { entry, separator, from }: Addition): boolean {
  const previous = text.charAt(at - 1);
  if (separator !== '' || at === from || previous === '\n' || LINE_END.test(entry)) return true;
  return !entry.endsWith('\n') && !(isNameCharacter(previous) && isNameCharacter(entry.charAt(0)));
}

function endsEntry(text: string, at: number, { entry, separator }: Addition): boolean {
  const next = text.slice(at, at + separator.length + 80);
  if (entry.endsWith('\n') || BLANK_REST.test(next) || LIST_END.test(next)) return true;
  if (separator !== '' && next.startsWith(separator)) return true;
  if (/^\s*\n/.test(separator + entry)) return /[;,]\s*$/.test(entry) && isRestOfPatternLine(text, at);
  if (STATEMENT_END.test(next) || /[;,]\s*$/.test(entry)) return true;
  return separator === '' && !(isNameCharacter(entry.slice(-1)) && isNameCharacter(next.charAt(0)));
}

/** A pattern that ends inside a line, as in `imports: [A, B]`, leaves the rest of that line after the first entry. */
function isRestOfPatternLine(text: string, at: number): boolean {
  const lineEnd = text.indexOf('\n', at);
  const rest = text.slice(at, lineEnd < 0 ? undefined : lineEnd);
  const count = (brackets: RegExp): number => rest.match(brackets)?.length ?? 0;
  return /^\S/.test(rest) || count(/[)\]}]/g) > count(/[([{]/g);
}

/** The stretch around the new entry's place, up to the nearest lines that are indented less than the entry. */
function listAround(text: string, { entry, separator, from, insertAt }: Addition): [start: number, end: number] {
  const lines = (separator + entry).split('\n').slice(separator === '' ? 0 : 1);
  const indents = lines.map((line) => line.search(/\S/)).filter((indent) => indent >= 0);
  const indent = indents.reduce((least, one) => Math.min(least, one), indents[0] ?? 0);
  if (indent === 0) return [from, text.length];
  let start = from;
  const outerLine = new RegExp(`(?<=^|\\n)[ \\t]{0,${indent - 1}}\\S`, 'g');
  outerLine.lastIndex = from;
  for (const { index } of text.matchAll(outerLine)) {
    if (index >= insertAt) return [start, index];
    start = index + 1;
  }
  return [start, text.length];
}
