export type LineEnding = '\n' | '\r\n' | '\r';

/** The ending that most lines of `text` have. */
export function lineEndingOf(text: string): LineEnding {
  if (!text.includes('\r')) return '\n';
  const count = (ending: string): number => text.split(ending).length - 1;
  const lineFeeds = count('\n');
  if (lineFeeds === 0) return '\r';
  return count('\r\n') * 2 >= lineFeeds ? '\r\n' : '\n';
}

export function withLineEnding(text: string, ending: LineEnding): string {
  return ending === '\n' ? text.replaceAll('\r\n', '\n') : text.replace(/\r?\n/g, ending);
}

/** The line, counted from 1, that holds `offset`. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n|\r|\n/).length;
}
