import { unicodeTest } from './unicode-regex';

/** `1 file`, `2 files`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Each item on an indented line of its own, to follow a sentence that ends in a colon. */
export function listed(items: Iterable<string>): string {
  return [...items].map((item) => `\n  ${item.replaceAll('\n', '\n    ')}`).join('');
}

const isPlainWord = unicodeTest(String.raw`^[\p{L}\p{N}_@+=:,./-]+$`);

/** `text` as one word of a command that a person can paste into a shell. */
export function shellWord(text: string, platform = process.platform): string {
  if (isPlainWord(text)) return text;
  if (platform !== 'win32') return `'${text.replaceAll("'", "'\\''")}'`;
  // Backslashes before a quote, the closing one too, would escape it.
  return `"${text.replace(/\\+(?="|$)/g, '$&$&').replaceAll('"', '""')}"`;
}

const INVISIBLE =
  /(?![\t\n]|\r\n)[\p{Cc}\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff\u{e0000}-\u{e007f}]/gu;

/** `text` with each character that could move the cursor, or hide or reorder text, written as an escape. */
export function visible(text: string): string {
  return text.replace(INVISIBLE, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** `visible` for a name or a path, where a line break could pass for the next item of a list. */
export function visibleOnOneLine(text: string): string {
  // Most paths are printable ASCII, and a large run prints thousands.
  if (!/[^ -~]/.test(text)) return text;
  return visible(text).replaceAll('\r', '\\u{d}').replaceAll('\n', '\\u{a}');
}

/** Shortens each stretch of blank space that is long enough to push the start of a command off the screen. */
export function withoutPadding(text: string): string {
  return text.replace(/[\s\u2800\u3164]{4,}/g, (space) =>
    space.length > 60 || space.split('\n').length > 4 ? ` [${space.length} blank characters] ` : space,
  );
}

/** `visible` for every text in a JSON value. */
export function visibleIn<T>(value: T): T {
  return JSON.parse(JSON.stringify(value), (_, one) => (typeof one === 'string' ? visible(one) : one));
}

/** JSON with the same value, in which no character can control a terminal. */
export function visibleJson(json: string): string {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return json.replace(INVISIBLE, (character) => character.split('').map(escaped).join(''));
}
