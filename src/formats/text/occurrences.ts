import { isCloser, isOpener } from '../token';
import { findInAnyLayout, type Match } from './search';
import { indentOf, isBlank, type Line, linesOf, type Span, splitLines } from './splices';

/** A place where some content stands as whole lines. `first` and `last` are line indexes. */
export interface Copy extends Span {
  first: number;
  last: number;
  /** What stands in front of each of the content's lines. */
  indent: string;
  /** Set if the content stands in another layout. */
  match?: Match;
  /** A list item that a formatter has put on one line with others. The span is then the item's own. */
  isInline?: boolean;
}

export function takesIndent(content: string): boolean {
  return !/^\s/.test(content);
}

/** Empty lines stay empty. */
export function indented(content: string, indent: string): string {
  return indent && takesIndent(content) ? content.replace(/(?<=^|[\r\n])(?=[^\r\n])/g, indent) : content;
}

/** The lines of `content` without the blank ones around them, which formatters and neighbours take over. */
export function coreLines(content: string): string[] {
  const lines = splitLines(content);
  const isFilled = (line: string): boolean => !isBlank(line);
  return lines.slice(Math.max(0, lines.findIndex(isFilled)), lines.findLastIndex(isFilled) + 1);
}

/** Every place where `wanted` stands as whole lines, as they are or all moved right by the same indentation. */
export function findCopies(lines: Line[], wanted: string[]): Copy[] {
  const leadIndex = wanted.findIndex((line) => !isBlank(line));
  const lead = wanted[leadIndex];
  if (lead === undefined) return [];
  const copies: Copy[] = [];
  for (const [index, line] of lines.entries()) {
    if (!line.text.endsWith(lead)) continue;
    const indent = line.text.slice(0, -lead.length);
    const first = index - leadIndex;
    const last = first + wanted.length - 1;
    const [top, bottom] = [lines[first], lines[last]];
    if (!top || !bottom || indentOf(indent) !== indent) continue;
    const matches = wanted.every((text, offset) => {
      const found = lines[first + offset]?.text ?? '';
      return isBlank(text) ? isBlank(found) : found === indent + text;
    });
    if (matches) copies.push({ start: top.start, end: bottom.end, first, last, indent });
  }
  return copies;
}

/** Every copy of `content` in a file, in order: as it was written, or in another layout if the language allows that. */
export function findCopiesIn(text: string, content: string, file: string): Copy[] {
  const lines = linesOf(text);
  const exact = findCopies(lines, coreLines(content));
  const isItem = /,\s*$/.test(content);
  const lineOf = (offset: number): number => lines.findLastIndex(({ start }) => start <= offset);
  const others = findInAnyLayout(text, content, file).flatMap((match): Copy[] => {
    if (exact.some(({ start, end }) => start <= match.start && match.start < end)) return [];
    const [first, last] = [lineOf(match.start), lineOf(match.end)];
    const [start, end] = [lines[first]?.start ?? 0, lines[last]?.end ?? 0];
    const place = { first, last, indent: indentOf(text.slice(start, end)), match };
    if (/^\s*;?$/.test(text.slice(start, match.start)) && /^[;,]?\s*$/.test(text.slice(match.end, end))) {
      return [{ ...place, start, end }];
    }
    const { previous, next } = match;
    const isWholeItem = (isOpener(previous) || previous?.key === ',') && (isCloser(next) || next?.key === ',');
    return isItem && isWholeItem ? [{ ...place, start: match.start, end: match.end, isInline: true }] : [];
  });
  return [...exact, ...others].sort((a, b) => a.start - b.start);
}
