import { type LineEnding, lineEndingOf } from '../../base/lines';

export interface Span {
  start: number;
  end: number;
}

export interface Splice extends Span {
  insert: string;
}

/** `start` and `end` enclose `text`; `ending` follows it, and is empty on the last line. */
export interface Line extends Span {
  text: string;
  ending: string;
}

/** Splices must not overlap. Insertions at one offset keep their order. */
export function applySplices(text: string, splices: Splice[]): string {
  let result = '';
  let copied = 0;
  for (const { start, end, insert } of splices.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(copied, start) + insert;
    copied = end;
  }
  return result + text.slice(copied);
}

export function insertion(at: number, insert: string): Splice {
  return { start: at, end: at, insert };
}

export function deletion(start: number, end: number): Splice {
  return { start, end, insert: '' };
}

/** A text that ends with a line break has an empty last line. */
export function linesOf(text: string): Line[] {
  const lines: Line[] = [];
  let start = 0;
  for (const { 0: ending, index: end } of text.matchAll(/\r\n|\r|\n/g)) {
    lines.push({ start, end, text: text.slice(start, end), ending });
    start = end + ending.length;
  }
  lines.push({ start, end: text.length, text: text.slice(start), ending: '' });
  return lines;
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

export function hasLineBreak(text: string): boolean {
  return /[\r\n]/.test(text);
}

export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** The ending for lines added to `text`. A text with no line break has no say, so `added` keeps its own. */
export function endingFor(text: string, added: string): LineEnding {
  return lineEndingOf(hasLineBreak(text) ? text : added);
}

export function isBlank(text: string): boolean {
  return !/\S/.test(text);
}

export function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)?.[0] ?? '';
}

export function lineStartAt(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
  return start;
}

export function startsLine(text: string, offset: number): boolean {
  return isBlank(text.slice(lineStartAt(text, offset), offset));
}

export function indentAt(text: string, offset: number): string {
  return matchAt(/[ \t]*/y, text, lineStartAt(text, offset));
}

/** Where the line break that ends at `offset` starts; `offset` if there is none. */
export function breakBefore(text: string, offset: number): number {
  if (text.endsWith('\r\n', offset)) return offset - 2;
  return hasLineBreak(text.charAt(offset - 1)) ? offset - 1 : offset;
}

/** Where the line break that starts at `offset` ends; `offset` if there is none. */
export function breakAfter(text: string, offset: number): number {
  return offset + matchAt(/\r\n|\r|\n/y, text, offset).length;
}

/** What a sticky regex matches at `offset`, or nothing. */
export function matchAt(sticky: RegExp, text: string, offset: number): string {
  sticky.lastIndex = offset;
  return sticky.exec(text)?.[0] ?? '';
}

/** Deletes whole lines and one line break, so that the text ends with a break only if it did before. */
export function lineDeletion(text: string, { start, end }: Span): Splice {
  return start > 0 ? deletion(breakBefore(text, start), end) : deletion(start, breakAfter(text, end));
}
