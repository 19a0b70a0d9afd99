import { stripVTControlCharacters } from 'node:util';

/** A word. Quoted text counts as one, and so does a command that ends a sentence, since it is there to be copied. */
const WORD = /(?:(?<=: |^)(?:npx |xo(?:-gen)? |cd )\S.*?(?:\.(?= [A-Z])|$)|"[^"]*"\S*|\S+)/g;

/**
 * Breaks the sentences of `text` between words, where a terminal would break them inside one.
 * Indented lines are lists, code and paths, and stay whole.
 */
export function wrapped(text: string, width: number | undefined): string {
  if (!width) return text;
  return text.replace(/^\S.*/gm, (line) => (lengthOf(line) > width ? wrapLine(line, width) : line));
}

function wrapLine(line: string, width: number): string {
  const lines: string[] = [];
  let start = 0;
  let end = 0;
  for (const { 0: word, index } of line.matchAll(WORD)) {
    if (end > start && lengthOf(line.slice(start, index + word.length)) > width) {
      lines.push(line.slice(start, end));
      start = index;
    }
    end = index + word.length;
  }
  return [...lines, line.slice(start)].join('\n');
}

function lengthOf(text: string): number {
  return stripVTControlCharacters(text).length;
}
