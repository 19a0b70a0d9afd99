import { withLineEnding } from '../../base/lines';
import type { EditUnit } from '../edit';
import { copiesInBlock, findAdjoining, findMarker, type Marker, type Side } from './marker';
import { type Copy, coreLines, findCopies, indented, takesIndent } from './occurrences';
import { applySplices, deletion, endingFor, isBlank, lineDeletion, linesOf, type Splice, splitLines } from './splices';

interface Block {
  content: string;
  near?: { marker: string; side: Side };
  add(text: string | undefined): string;
}

/** Lines that append or inject put into a file. */
export function blockUnit({ content, near, add }: Block): EditUnit {
  return {
    slot: near ? `${near.side} ${near.marker}` : 'end',
    value: withLineEnding(content, '\n'),
    label: `"${content.trim().split(/\r?\n/)[0]}"`,
    find: (text) => (hasBlock(text, content) ? 'here' : 'gone'),
    add,
    remove: (text) => replaceBlock(text, content, undefined, near),
    // If the new lines are in place already, only the old ones have to go.
    replaceWith(text, next) {
      const without = replaceBlock(text, content, undefined, near);
      const isThere = without !== undefined && next.find(without) === 'here' && next.add(without) === without;
      return isThere ? without : replaceBlock(text, content, next.value, near);
    },
  };
}

/** Whether `content` stands as whole lines, at any indentation, or ends the text. */
export function hasBlock(text: string, content: string): boolean {
  return findCopies(linesOf(text), coreLines(content)).length > 0 || tailStart(text, content) !== undefined;
}

/** Swaps appended or injected text for its next version, or removes it. Undefined when `old` is not there. */
export function replaceBlock(
  text: string,
  old: string,
  replacement: string | undefined,
  near?: { marker: string; side: Side },
): string | undefined {
  const lines = linesOf(text);
  const marker = near && findMarker(text, near.marker);
  const copies = findCopies(lines, coreLines(old));
  const swap = (copy: Copy | undefined): Splice | undefined => {
    if (!copy) return undefined;
    // The blank lines around the old text go with it, if they are still there.
    const whole = findCopies(lines, splitLines(old)).find(({ first }) => first + leadingBlankLines(old) === copy.first);
    if (replacement === undefined) return lineDeletion(text, whole ?? copy);
    const indent = takesIndent(old) ? copy.indent : (marker?.indent ?? '');
    const written = indented(replacement, indent);
    const { start, end } = whole ?? copy;
    return { start, end, insert: whole ? written : coreLines(written).join('\n') };
  };
  const beside =
    near &&
    marker &&
    (swap(copiesInBlock(lines, copies, marker, near.side)[0]) ??
      swapAdjoining(text, old, replacement, marker, near.side));
  const splice =
    beside ??
    swap(copies.findLast((copy) => copy.indent === (marker?.indent ?? '')) ?? copies.at(-1)) ??
    (near ? undefined : swapTail(text, old, replacement));
  if (!splice) return undefined;
  return applySplices(text, [{ ...splice, insert: withLineEnding(splice.insert, endingFor(text, splice.insert)) }]);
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
