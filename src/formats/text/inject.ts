import { XoError } from '../../base/errors';
import { lineAt, withLineEnding } from '../../base/lines';
import type { TextEdit } from '../edit';
import { isScriptFile } from '../js/script-blocks';
import { blockUnit } from './block';
import { type Anchor, findAdjoining, findMarker, type Marker, occurrencesOf, type Side } from './marker';
import { type Copy, findCopiesIn, indented, takesIndent } from './occurrences';
import { scopeOf } from './scope';
import { applySplices, breakAfter, endingFor, indentAt, insertion, matchAt } from './splices';

interface InjectOptions extends Anchor {
  content: string;
  unique: boolean;
}

/** Adds text beside a marker. */
export function injectEdit(options: InjectOptions, file: string): TextEdit {
  const add = (text = ''): string => inject(text, options, file);
  return { apply: add, units: () => [blockUnit({ content: options.content, near: options, add }, file)] };
}

export function inject(text: string, edit: InjectOptions, file: string): string {
  const { content, side } = edit;
  const marker = findMarker(text, edit, file);
  if (!marker) throw markerNotFound(text, edit, file);
  if (edit.unique && isThere(text, edit, marker, file)) return text;
  const ending = endingFor(text, content);
  const written = withLineEnding(indented(content, marker.indent), ending);
  if (side === 'after') {
    const comma = marker.lacksComma ? ',' : '';
    return applySplices(text, [insertion(endOfMarker(text, marker, content, file), comma + ending + written)]);
  }
  const at = marker.indent && takesIndent(content) ? marker.lineStart : marker.start;
  return applySplices(text, [insertion(at, written + ending)]);
}

/** A new statement goes after the semicolon that a formatter has given the marker. */
function endOfMarker(text: string, { end }: Marker, content: string, file: string): number {
  const isStatement = isScriptFile(file) && /^\s*(?:[\w$@]|\/[/*])/.test(content);
  return end + (isStatement ? matchAt(/;(?=[ \t]*(?:[\r\n]|$))/y, text, end).length : 0);
}

function markerNotFound(text: string, { marker, side }: Anchor, file: string): XoError {
  const [partial] = occurrencesOf(text, marker);
  if (partial) {
    return new XoError('MARKER_NOT_FOUND', `The marker "${marker}" is only a part of a longer word or comment.`, {
      place: `${file}:${lineAt(text, partial.start)}`,
      hint: `Put the marker in ${file} where the new text belongs, or give the whole word or comment as the action's "${side}".`,
    });
  }
  return new XoError('MARKER_NOT_FOUND', `The marker "${marker}" is not in this file.`, {
    place: file,
    hint: `Put the marker in ${file} where the new text belongs, or correct the action's "${side}".`,
  });
}

function isThere(text: string, edit: InjectOptions, first: Marker, file: string): boolean {
  const { content, side } = edit;
  const copies = findCopiesIn(text, content, file);
  const isBeside = (marker: Marker): boolean => {
    if (findAdjoining(text, content, marker, side)) return true;
    const { near, isBracketed } = scopeOf(text, copies, marker, side, file);
    const indents = [marker.indent, neighbourIndent(text, marker, side)];
    // A copy at another depth belongs to a block of its own.
    const isLevel = ({ indent, match }: Copy): boolean =>
      takesIndent(content) || match ? indents.includes(indent) : indent === '';
    return near.some((copy) => isBracketed || isLevel(copy));
  };
  if (isBeside(first)) return true;
  const nextMarker = (subject: string, from: number): Marker | undefined => findMarker(subject, edit, file, from);
  if (side === 'after' || !nextMarker(content, 0)) return false;
  // Content that holds the marker, once written in front of it, becomes the first occurrence itself.
  const enclosing = copies.find((copy) => copy.start <= first.start && first.end <= copy.end);
  if (enclosing) return nextMarker(text, enclosing.end) !== undefined;
  let original: Marker | undefined = first;
  for (let own = nextMarker(content, 0); own && original; own = nextMarker(content, own.end)) {
    original = nextMarker(text, original.end);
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
