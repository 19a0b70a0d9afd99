import { unicodeTest } from '../../base/unicode-regex';
import { commentsOf, endsLine, splitsWord, startsLine } from './cuts';
import { indented } from './occurrences';
import { findInAnyLayout } from './search';
import { breakAfter, breakBefore, hasLineBreak, indentAt, lineStartAt, type Span, splitLines } from './splices';

export type Side = 'after' | 'before';

export interface Marker extends Span {
  lineStart: number;
  /** The indentation of the line that the marker starts; empty when other text stands in front of it. */
  indent: string;
  /** The marker ends with a comma that a formatter has dropped. */
  lacksComma?: boolean;
}

/** A marker, and the side of it that the content goes on. */
export interface Anchor {
  marker: string;
  side: Side;
}

/**
 * The first occurrence at or after `from` where a new line would split no word and no comment. If the marker is not
 * there as it is written, it is looked for in any layout.
 */
export function findMarker(text: string, { marker, side }: Anchor, file: string, from = 0): Marker | undefined {
  let comments: Span[] | undefined;
  let secondBest: Marker | undefined;
  for (const found of occurrencesOf(text, marker, from)) {
    const [cut, otherEnd] = side === 'after' ? [found.end, found.start] : [found.start, found.end];
    if (splitsWord(text, cut)) continue;
    comments ??= commentsOf(text, file);
    const isInComment = comments.some(({ start, end }) => start < cut && cut < end);
    // Between two lines of a long comment, the content may be meant as a part of it.
    if (isInComment && !(side === 'after' ? endsLine(text, cut) : startsLine(text, cut))) continue;
    const mayBeLongerComment = /^\s*(?:\/\/|(?:#+|--|;+) )/.test(marker) && !endsLine(text, found.end);
    if (!isInComment && !mayBeLongerComment && !splitsWord(text, otherEnd)) return found;
    secondBest ??= found;
  }
  return secondBest ?? findFormatted(text, marker, file, from);
}

/** Every occurrence as it is written. A line break in `marker` matches any line ending. */
export function* occurrencesOf(text: string, marker: string, from = 0): Generator<Marker> {
  if (marker === '') return;
  const parts = splitLines(marker);
  const head = parts[0] ?? '';
  for (let start = text.indexOf(head, from); start >= 0 && start < text.length; start = text.indexOf(head, start + 1)) {
    const end = readForward(text, start, parts);
    if (end !== undefined) yield markerAt(text, start, end);
  }
}

function findFormatted(text: string, marker: string, file: string, from: number): Marker | undefined {
  // A sign or two says too little without the layout around it.
  const match = /\w/.test(marker) ? findInAnyLayout(text, marker, file).find(({ start }) => start >= from) : undefined;
  return match && { ...markerAt(text, match.start, match.end), lacksComma: match.lacksComma };
}

function markerAt(text: string, start: number, end: number): Marker {
  const isFirst = !hasLineBreak(text.charAt(start)) && startsLine(text, start);
  return { start, end, lineStart: lineStartAt(text, start), indent: isFirst ? indentAt(text, start) : '' };
}

/** Where `content` stands right beside the marker as `inject` writes it, with the line break between the two. */
export function findAdjoining(text: string, content: string, marker: Marker, side: Side): Span | undefined {
  const parts = splitLines(indented(content, marker.indent));
  if (side === 'after') {
    const end = readForward(text, marker.end, ['', ...parts]);
    if (end === undefined) return undefined;
    return startsLine(text, marker.start) && splitsName(text, end, end - 1) ? undefined : { start: marker.end, end };
  }
  const end = marker.indent ? marker.lineStart : marker.start;
  const start = readBackward(text, end, [...parts, '']);
  if (start === undefined) return undefined;
  return endsLine(text, marker.end) && splitsName(text, start - 1, start) ? undefined : { start, end };
}

const isInName = unicodeTest(String.raw`[\p{L}\p{N}_$]`);
const continuesName = unicodeTest(String.raw`[\p{L}\p{N}_$./-]`);

// Content shares a line with other text when the marker did, but `Foo` is still not there in `FooBar`.
function splitsName(text: string, outside: number, inside: number): boolean {
  return continuesName(text.charAt(outside)) && isInName(text.charAt(inside));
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
