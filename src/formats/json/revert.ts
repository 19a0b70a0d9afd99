import { XoError } from '../../base/errors';
import { nextToken } from '../text/comma-list';
import { revertLines } from '../text/revert';
import { revertValues, without } from './revert-values';
import { commentsIn, isEqual, type JsonDocument, parseTree, parseValidTree, trailingCommas } from './tree';

/** Undefined unless `text` holds a JSON object. Many JSON files have names that don't say so. */
export function asJsonDocument(text: string, file: string): JsonDocument | undefined {
  if (text[nextToken(text, 0)] !== '{') return undefined;
  try {
    return { text, root: parseTree(text, file) };
  } catch (error) {
    if (error instanceof XoError) return undefined;
    throw error;
  }
}

export function revertJson(
  before: JsonDocument,
  after: JsonDocument,
  current: JsonDocument,
  file: string,
): string | undefined {
  const byValue = revertValues(before, after, current);
  if (byValue === undefined) return undefined;
  // Going by lines also brings back order, layout and comments, so it wins whenever it arrives at the same value.
  const byLines = asJsonDocument(revertLines(before.text, after.text, current.text) ?? '', file);
  const isSameValue = byLines && isEqual(byLines.root, parseValidTree(byValue));
  if (isSameValue && trailingCommas(byLines.text) <= trailingCommas(byValue)) return byLines.text;
  const remaining = new Set(commentsIn(byValue));
  const ownComments = without(commentsIn(after.text), commentsIn(before.text));
  return ownComments.some((comment) => remaining.has(comment)) ? undefined : byValue;
}
