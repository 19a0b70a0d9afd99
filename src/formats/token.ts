import type { Span } from './text/splices';

/**
 * A piece of a text that has meaning. Whatever stands between two tokens is layout.
 * - `terminator` ends a statement, and is empty where the semicolon is left out.
 * - `space` is white space that JSX renders.
 * - `optional` is a parenthesis that changes nothing.
 */
export interface Token extends Span {
  /** The same for every spelling, such as a string in either kind of quotes. */
  key: string;
  kind: 'code' | 'string' | 'comment' | 'terminator' | 'space' | 'optional';
}

const OPENERS = new Set<string | undefined>(['(', '[', '{', ' (', ' [', '{object']);
const CLOSERS = new Set<string | undefined>([')', ']', '}']);

export function withoutOptional(tokens: Token[]): Token[] {
  return tokens.filter(({ kind }) => kind !== 'optional');
}

export function haveSameKeys(a: Token[], b: Token[]): boolean {
  return a.length === b.length && a.every(({ key }, index) => key === b[index]?.key);
}

export function isOpener(token: Token | undefined): boolean {
  return OPENERS.has(token?.key);
}

export function isCloser(token: Token | undefined): boolean {
  return CLOSERS.has(token?.key);
}

/** One token for each line of a comment, since its indentation is layout. */
export function commentTokens(text: string, { start, end }: Span): Token[] {
  return Array.from(text.slice(start, end).matchAll(/\S(?:[^\r\n]*\S)?/g), ({ 0: line, index }) => ({
    start: start + index,
    end: start + index + line.length,
    key: `//${line}`,
    kind: 'comment',
  }));
}

/** One token for each line of text in which every character counts. */
export function verbatimTokens(text: string, { start, end }: Span): Token[] {
  return Array.from(text.slice(start, end).matchAll(/[^\n]*\n|[^\n]+/g), ({ 0: line, index }) => ({
    start: start + index,
    end: start + index + line.length,
    key: `\`\`${line.replace('\r\n', '\n')}`,
    kind: 'code',
  }));
}

/** The key of a quoted string. Only the escapes of quotes are undone, as formatters leave the others alone. */
export function stringKey(source: string): string {
  return `"${source.slice(1, -1).replace(/\\(["'])|\\[\s\S]/g, (sequence, quote) => quote ?? sequence)}`;
}
