import { roughTokens } from '../js/lexer';
import { isCloser, isOpener } from '../token';
import type { Marker, Side } from './marker';
import type { Copy } from './occurrences';
import { roughTokensOf } from './search';
import { indentOf, isBlank, type Line, linesOf, type Span } from './splices';

/** What stands beside a marker. */
interface Scope {
  /** The copies in the marker's block, up to the first blank line, nearest first. */
  near: Copy[];
  /** If the marker opens or closes a block, all the copies in it. No other copy is then the marker's. */
  inside?: Copy[];
  /** Brackets show the block, so a copy's indentation says nothing. */
  isBracketed?: boolean;
}

export function scopeOf(text: string, copies: Copy[], marker: Marker, side: Side, file: string): Scope {
  if (copies.length === 0) return { near: [] };
  const lines = linesOf(text);
  const nearestFirst = side === 'after' ? copies : copies.toReversed();
  const isAtTopOfBrackets = bracketsOf(text, marker, side, file);
  if (isAtTopOfBrackets) {
    const inside = nearestFirst.filter(isAtTopOfBrackets);
    const between = ({ start, end }: Copy): string =>
      side === 'after' ? text.slice(marker.end, start) : text.slice(end, marker.start);
    return { near: inside.filter((copy) => !/\n[ \t]*\r?\n/.test(between(copy))), inside, isBracketed: true };
  }
  const top = lines.findLastIndex((line) => line.start <= marker.start);
  const depth = depthOf(lines[top]);
  const wholeLines = nearestFirst.filter(({ isInline }) => !isInline);
  if (side === 'before') {
    let limit = top;
    while (depthOf(lines[limit - 1]) >= depth) limit--;
    return { near: wholeLines.filter(({ last }) => last >= limit && last < top) };
  }
  const bottom = lines.findLastIndex((line) => line.start < marker.end);
  let limit = bottom;
  while (depthOf(lines[limit + 1]) >= depth) limit++;
  const near = wholeLines.filter(({ first }) => first > bottom && first <= limit);
  const end = endOfIndentedBlock(lines, bottom, depth);
  if (end === undefined) return { near };
  // `inject` writes content that has no indentation of its own at the marker's depth.
  const isTag = /<[^<>]*>\s*$/.test(lines[bottom]?.text ?? '');
  const isOwn = (copy: Copy): boolean =>
    copy.first > bottom &&
    (copy.first < end || (!isTag && near.includes(copy) && depthOf(lines[copy.first]) === depth));
  return { near: near.filter(isOwn), inside: wholeLines.filter(isOwn) };
}

/** -1 for a blank line. */
function depthOf(line: Line | undefined): number {
  return !line || isBlank(line.text) ? -1 : indentOf(line.text).length;
}

/** The first line after the block that line `opener` opens with a tag, a colon or deeper lines. */
function endOfIndentedBlock(lines: Line[], opener: number, depth: number): number | undefined {
  const text = lines[opener]?.text.trim() ?? '';
  if (/^(?:\/[/*]|#|<!--|\{\/\*)/.test(text)) return undefined;
  const firstBelow = (test: (line: Line) => boolean): number =>
    lines.findIndex((line, index) => index > opener && test(line));
  const tag = /<([\w.:-]+)(?:\s[^<>]*)?(?<!\/)>$/.exec(text)?.[1];
  const closer = tag ? firstBelow((line) => depthOf(line) <= depth && line.text.includes(`</${tag}`)) : -1;
  if (closer >= 0) return closer + 1;
  if (!text.endsWith(':') && depthOf(lines[opener + 1]) <= depth) return undefined;
  const end = firstBelow((line) => !isBlank(line.text) && depthOf(line) <= depth && !/^\s*#/.test(line.text));
  return end < 0 ? lines.length : end;
}

/**
 * If the marker's line leaves a bracket open, or the marker closes one, a test for what stands directly between the
 * brackets on the marker's side. Brackets are much alike in all languages.
 */
function bracketsOf(text: string, marker: Marker, side: Side, file: string): ((copy: Span) => boolean) | undefined {
  const mayHaveOne =
    side === 'after'
      ? /[([{]/.test(text.slice(marker.lineStart, marker.end))
      : /^\s*[)\]}]/.test(text.slice(marker.start, marker.end));
  if (!mayHaveOne) return undefined;
  const pairs: Span[] = [];
  const open: Span[] = [];
  for (const token of roughTokensOf(text, file) ?? roughTokens(text)) {
    if (isOpener(token)) open.push({ start: token.end, end: -1 });
    const pair = isCloser(token) ? open.pop() : undefined;
    if (pair) pairs.push({ ...pair, end: token.start });
  }
  // Inner pairs close first, so they come first.
  const around = (offset: number): Span | undefined => pairs.find(({ start, end }) => start <= offset && offset <= end);
  const own = around(side === 'after' ? marker.end : marker.start);
  if (!own || (side === 'after' && own.start <= marker.lineStart)) return undefined;
  return ({ start, end }) => around(start) === own && (side === 'after' ? start >= marker.end : end <= marker.start);
}
