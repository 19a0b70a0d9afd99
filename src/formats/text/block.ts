import { lineEndingOf, withLineEnding } from '../../base/lines';
import type { EditUnit } from '../edit';
import { inLayoutOf } from '../layout';
import { type Anchor, findAdjoining, findMarker, type Marker, type Side } from './marker';
import { type Copy, coreLines, findCopies, findCopiesIn, indented, takesIndent } from './occurrences';
import { scopeOf } from './scope';
import { fitted } from './search';
import {
  applySplices,
  deletion,
  endingFor,
  isBlank,
  lineDeletion,
  linesOf,
  matchAt,
  type Splice,
  splitLines,
} from './splices';

interface Block {
  content: string;
  near?: Anchor;
  add(text: string | undefined): string;
}

/** Lines that append or inject put into a file. */
export function blockUnit({ content, near, add }: Block, file: string): EditUnit {
  const remove = (text: string): string | undefined => replaceBlock(text, content, undefined, near, file);
  return {
    slot: near ? `${near.side} ${near.marker}` : 'end',
    value: withLineEnding(content, '\n'),
    label: `"${content.trim().split(/\r?\n/)[0]}"`,
    find: (text) => (locate(text, content, near, file) ? 'here' : 'gone'),
    add,
    remove,
    // If the new lines are in place already, only the old ones have to go.
    replaceWith(text, next) {
      const without = remove(text);
      const isThere = without !== undefined && next.find(without) === 'here' && next.add(without) === without;
      return isThere ? without : replaceBlock(text, content, next.value, near, file);
    },
  };
}

/** Where appended or injected text stands: as a copy, or else sharing a line with the marker or the end of the file. */
function locate(
  text: string,
  content: string,
  near: Anchor | undefined,
  file: string,
): { marker: Marker | undefined; copy?: Copy } | undefined {
  const marker = near && findMarker(text, near, file);
  const copies = findCopiesIn(text, content, file);
  const scope = marker && scopeOf(text, copies, marker, near.side, file);
  const nearest = scope?.near[0];
  if (nearest && !nearest.isInline) return { marker, copy: nearest };
  if (marker && !isBlank(content) && findAdjoining(text, content, marker, near.side)) return { marker };
  // The same item in another layout is likelier to belong to another list than to have moved there.
  const moved = copies.filter(({ match }) => !match || !/,\s*$/.test(content));
  const copy = scope?.inside
    ? scope.inside[0]
    : (moved.findLast(({ indent }) => indent === (marker?.indent ?? '')) ??
      moved.findLast(({ match }) => near || !match));
  if (copy) return { marker, copy };
  return !near && tailStart(text, content) !== undefined ? { marker } : undefined;
}

/** Swaps appended or injected text for its next version, or removes it. Undefined when `old` is not there. */
export function replaceBlock(
  text: string,
  old: string,
  replacement: string | undefined,
  near?: Anchor,
  file = '',
): string | undefined {
  const found = locate(text, old, near, file);
  if (!found) return undefined;
  const { marker, copy } = found;
  if (copy?.match) return swapCopy(text, withBlankAbove(text, copy, old, replacement), replacement, file);
  const splice = copy
    ? swapLines(text, copy, old, replacement, marker)
    : near && marker
      ? swapAdjoining(text, old, replacement, marker, near.side)
      : swapTail(text, old, replacement);
  return splice && applied(text, splice);
}

/** Puts `replacement` in place of a copy, or removes the copy. What replaces formatted text takes its layout. */
export function swapCopy(text: string, copy: Copy, replacement: string | undefined, file: string): string {
  const { match, isInline } = copy;
  if (replacement === undefined) return applied(text, isInline ? itemDeletion(text, copy) : lineDeletion(text, copy));
  if (!match) return applied(text, { ...copy, insert: replacement });
  const insert = indented(fitted(replacement, match), copy.indent).trimStart();
  const swapped = applied(text, { start: match.start, end: match.end, insert });
  // Text with mixed line endings would not come back byte for byte.
  const ending = lineEndingOf(text);
  const laidOut = withLineEnding(text, ending) === text ? inLayoutOf(swapped, text, file) : undefined;
  return laidOut === undefined ? swapped : withLineEnding(laidOut, ending);
}

function applied(text: string, splice: Splice): string {
  return applySplices(text, [{ ...splice, insert: withLineEnding(splice.insert, endingFor(text, splice.insert)) }]);
}

function itemDeletion(text: string, { start, end, match }: Copy): Splice {
  if (!match?.lacksComma) return deletion(start, end + matchAt(/[ \t]*/y, text, end).length);
  return deletion(match.previous?.key === ',' ? match.previous.start : start, end);
}

// A formatter leaves one blank line around a block. When the block goes, one of the two goes with it.
function withBlankAbove(text: string, copy: Copy, old: string, replacement: string | undefined): Copy {
  const lines = linesOf(text);
  const [above, below] = [lines[copy.first - 1], lines[copy.last + 1]];
  const isSpare = above && isBlank(above.text) && (isBlank(below?.text ?? '') || leadingBlankLines(old) > 0);
  return replacement === undefined && !copy.isInline && isSpare ? { ...copy, start: above.start } : copy;
}

function swapLines(text: string, copy: Copy, old: string, replacement: string | undefined, marker?: Marker): Splice {
  // The blank lines around the old text go with it, if they are still there.
  const whole = findCopies(linesOf(text), splitLines(old)).find(
    ({ first }) => first + leadingBlankLines(old) === copy.first,
  );
  if (replacement === undefined) return lineDeletion(text, whole ?? copy);
  const written = indented(replacement, takesIndent(old) ? copy.indent : (marker?.indent ?? ''));
  const { start, end } = whole ?? copy;
  return { start, end, insert: whole ? written : coreLines(written).join('\n') };
}

function leadingBlankLines(content: string): number {
  return splitLines(content).findIndex((line) => !isBlank(line));
}

// Text injected at a marker in the middle of a line shares its first or last line with the file's own.
function swapAdjoining(
  text: string,
  old: string,
  replacement: string | undefined,
  marker: Marker,
  side: Side,
): Splice | undefined {
  const span = findAdjoining(text, old, marker, side);
  if (!span || replacement === undefined) return span && deletion(span.start, span.end);
  const written = indented(replacement, marker.indent);
  return { ...span, insert: side === 'after' ? `\n${written}` : `${written}\n` };
}

// Text appended with `newline: false` may start in the middle of a line.
function swapTail(text: string, old: string, replacement: string | undefined): Splice | undefined {
  const start = tailStart(text, old);
  return start === undefined ? undefined : { start, end: text.length, insert: replacement ?? '' };
}

function tailStart(text: string, content: string): number | undefined {
  const tail = withLineEnding(content, endingFor(text, content));
  return !isBlank(tail) && text.endsWith(tail) ? text.length - tail.length : undefined;
}
