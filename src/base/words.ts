/** `1 file`, `2 files`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Each item on an indented line of its own, to follow a sentence that ends in a colon. */
export function listed(items: Iterable<string>): string {
  return [...items].map((item) => `\n  ${item.replaceAll('\n', '\n    ')}`).join('');
}

/** `text` as one word of a command that a person can paste into a shell. */
export function shellWord(text: string, platform = process.platform): string {
  if (/^[\p{L}\p{N}_@+=:,./-]+$/u.test(text)) return text;
  if (platform !== 'win32') return `'${text.replaceAll("'", "'\\''")}'`;
  // Backslashes before a quote, the closing one too, would escape it.
  return `"${text.replace(/\\+(?="|$)/g, '$&$&').replaceAll('"', '""')}"`;
}

const INVISIBLE = /(?![\t\n]|\r\n)[\p{Cc}\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff]/gu;

/** `text` with each character that could move the cursor, or hide or reorder text, written as an escape. */
export function visible(text: string): string {
  return text.replace(INVISIBLE, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`);
}
