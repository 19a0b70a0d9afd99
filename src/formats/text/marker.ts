import { type Copy, indented } from './occurrences';
import {
  breakAfter,
  breakBefore,
  hasLineBreak,
  indentAt,
  indentOf,
  isBlank,
  type Line,
  lineStartAt,
  matchAt,
  type Span,
  splitLines,
} from './splices';

export type Side = 'after' | 'before';

export interface Marker extends Span {
  lineStart: number;
  /** The indentation of the line that the marker starts; empty when other text stands in front of it. */
  indent: string;
}

/** The first occurrence at or after `from`. A line break in `marker` matches any line ending. */
export function findMarker(text: string, marker: string, from = 0): Marker | undefined {
  if (marker === '') return undefined;
  const parts = splitLines(marker);
  const head = parts[0] ?? '';
  for (let start = text.indexOf(head, from); start >= 0 && start < text.length; start = text.indexOf(head, start + 1)) {
    const end = readForward(text, start, parts);
    if (end === undefined) continue;
    const lineStart = lineStartAt(text, start);
    const startsLine = head !== '' && isBlank(text.slice(lineStart, start));
    return { start, end, lineStart, indent: startsLine ? indentAt(text, start) : '' };
  }
  return undefined;
}

/** The copies that reach into the marker's block, nearest first. */
export function copiesInBlock(lines: Line[], copies: Copy[], marker: Marker, side: Side): Copy[] {
  const top = lines.findLastIndex((line) => line.start <= marker.start);
  const depth = indentOf(lines[top]?.text ?? '').length;
  const belongs = (line: Line | undefined): boolean =>
    line !== undefined && !isBlank(line.text) && indentOf(line.text).length >= depth;
  if (side === 'before') {
    let limit = top;
    while (belongs(lines[limit - 1])) limit--;
    return copies.filter(({ last }) => last >= limit && last < top).reverse();
  }
  const bottom = lines.findLastIndex((line) => line.start < marker.end);
  let limit = bottom;
  while (belongs(lines[limit + 1])) limit++;
  return copies.filter(({ first }) => first > bottom && first <= limit);
}

/** Where `content` stands right beside the marker as `inject` writes it, with the line break between the two. */
export function findAdjoining(text: string, content: string, marker: Marker, side: Side): Span | undefined {
  const parts = splitLines(indented(content, marker.indent));
  if (side === 'after') {
    const end = readForward(text, marker.end, ['', ...parts]);
    if (end === undefined) return undefined;
    const startsLine = isBlank(text.slice(marker.lineStart, marker.start));
    return startsLine && splitsName(text, end, end - 1) ? undefined : { start: marker.end, end };
  }
  const end = marker.indent ? marker.lineStart : marker.start;
  const start = readBackward(text, end, [...parts, '']);
  if (start === undefined) return undefined;
  const endsLine = isBlank(matchAt(/[^\r\n]*/y, text, marker.end));
  return endsLine && splitsName(text, start - 1, start) ? undefined : { start, end };
}

// Content shares a line with other text when the marker did, but `Foo` is still not there in `FooBar`.
function splitsName(text: string, outside: number, inside: number): boolean {
  return /[\p{L}\p{N}_$./-]/u.test(text.charAt(outside)) && /[\p{L}\p{N}_$]/u.test(text.charAt(inside));
}

function readForward(text: string, start: number, parts: string[]): number | undefined {
  let at = start;
  for (const [index, part] of parts.entries()) {
    if (index > 0) {
      if (!hasLineBreak(text.charAt(at))) return undefined;
      at = breakAfter(text, at);
    }
    if (!text.startsWith(part, at)) return undefined;
    at += part.length;
  }
  return at;
}

function readBackward(text: string, end: number, parts: string[]): number | undefined {
  let at = end;
  for (const [index, part] of parts.toReversed().entries()) {
    if (index > 0) {
      if (!hasLineBreak(text.charAt(at - 1))) return undefined;
      at = breakBefore(text, at);
    }
    if (!text.endsWith(part, at)) return undefined;
    at -= part.length;
  }
  return at;
}
