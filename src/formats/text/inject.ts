import { XoError } from '../../base/errors';
import { withLineEnding } from '../../base/lines';
import type { TextEdit } from '../edit';
import { blockUnit } from './block';
import { copiesInBlock, findAdjoining, findMarker, type Marker, type Side } from './marker';
import { coreLines, findCopies, indented, takesIndent } from './occurrences';
import { applySplices, breakAfter, endingFor, indentAt, insertion, linesOf, matchAt } from './splices';

interface InjectOptions {
  content: string;
  marker: string;
  side: Side;
  unique: boolean;
}

/** Adds text beside a marker. */
export function injectEdit(options: InjectOptions, file: string): TextEdit {
  const add = (text = ''): string => inject(text, options, file);
  return { apply: add, units: () => [blockUnit({ content: options.content, near: options, add })] };
}

export function inject(text: string, edit: InjectOptions, file: string): string {
  const { content, side } = edit;
  const marker = findMarker(text, edit.marker);
  if (!marker) {
    throw new XoError('MARKER_NOT_FOUND', `The marker "${edit.marker}" is not in this file.`, {
      place: file,
      hint: `Put the marker in ${file} where the new text belongs, or correct the action's "${side}".`,
    });
  }
  if (edit.unique && isThere(text, edit, marker)) return text;
  const ending = endingFor(text, content);
  const written = withLineEnding(indented(content, marker.indent), ending);
  if (side === 'after') return applySplices(text, [insertion(marker.end, ending + written)]);
  const at = marker.indent && takesIndent(content) ? marker.lineStart : marker.start;
  return applySplices(text, [insertion(at, written + ending)]);
}

function isThere(text: string, edit: InjectOptions, first: Marker): boolean {
  const { content, side } = edit;
  const lines = linesOf(text);
  const copies = findCopies(lines, coreLines(content));
  const isBeside = (marker: Marker): boolean => {
    if (findAdjoining(text, content, marker, side)) return true;
    const indents = takesIndent(content) ? [marker.indent, neighbourIndent(text, marker, side)] : [''];
    return copiesInBlock(lines, copies, marker, side).some((copy) => indents.includes(copy.indent));
  };
  if (isBeside(first)) return true;
  if (side === 'after' || !findMarker(content, edit.marker)) return false;
  // Content that holds the marker, once written in front of it, becomes the first occurrence itself.
  const enclosing = copies.find((copy) => copy.start <= first.start && first.end <= copy.end);
  if (enclosing) return findMarker(text, edit.marker, enclosing.end) !== undefined;
  let original: Marker | undefined = first;
  for (let own = findMarker(content, edit.marker); own && original; own = findMarker(content, edit.marker, own.end)) {
    original = findMarker(text, edit.marker, original.end);
  }
  return original !== undefined && isBeside(original);
}

// A formatter lines injected text up with the entries beside it, which may stand deeper than the marker.
function neighbourIndent(text: string, marker: Marker, side: Side): string {
  if (side === 'after') {
    return indentAt(text, breakAfter(text, marker.end + matchAt(/[^\r\n]*/y, text, marker.end).length));
  }
  return indentAt(text, text.slice(0, marker.lineStart).trimEnd().length);
}
