import type { Node } from 'jsonc-parser';
import { XoError } from '../base/errors';
import { lineEndingOf, withLineEnding } from '../base/lines';
import { nextToken } from './comma-list';
import { setJsonValue } from './json';
import {
  fingerprint,
  type JsonPath,
  membersOf,
  nodeAt,
  parseTree,
  parseValidTree,
  removeAt,
  sourceOf,
  spanOf,
  valueIn,
} from './json-tree';
import { revertLines } from './revert-lines';
import { applySplices, isBlank, withLineFeeds } from './text';

interface Document {
  text: string;
  root: Node;
}

type Slot = Node | undefined;

/** Undefined unless `text` holds a JSON object. Many JSON files have names that don't say so. */
export function asJsonDocument(text: string, file: string): Document | undefined {
  if (text[nextToken(text, 0)] !== '{') return undefined;
  try {
    return { text, root: parseTree(text, file) };
  } catch (error) {
    if (error instanceof XoError) return undefined;
    throw error;
  }
}

export function revertJson(before: Document, after: Document, current: Document, file: string): string | undefined {
  const byValue = revertValues(before, after, current, file);
  if (byValue === undefined) return undefined;
  // Going by lines also brings back order, layout and comments, so it wins whenever it arrives at the same value.
  const byLines = asJsonDocument(revertLines(before.text, after.text, current.text) ?? '', file);
  if (
    byLines &&
    isEqual(byLines.root, parseValidTree(byValue)) &&
    trailingCommas(byLines.text) <= trailingCommas(byValue)
  ) {
    return byLines.text;
  }
  const remaining = commentsIn(byValue);
  const isStranded = (comment: string): boolean => remaining.includes(comment);
  return without(commentsIn(after.text), commentsIn(before.text)).some(isStranded) ? undefined : byValue;
}

function revertValues(before: Document, after: Document, current: Document, file: string): string | undefined {
  let text = current.text;
  const restore = (path: string[], old: Node): void => {
    text = setJsonValue(text, path, null, file);
    const placeholder = nodeAt(parseValidTree(text), path);
    const insert = withLineEnding(sourceOf(before.text, old), lineEndingOf(text));
    if (placeholder) text = applySplices(text, [{ ...spanOf(placeholder), insert }]);
  };
  const removeIfEmpty = (path: JsonPath): void => {
    const node = nodeAt(parseValidTree(text), path);
    if (node && isBlank(sourceOf(text, node).slice(1, -1))) text = removeAt(text, path);
  };
  const visit = (path: string[], old: Slot, written: Slot, now: Slot): boolean => {
    if (isEqual(old, written) || isEqual(old, now)) return true;
    const isUntouched =
      isEqual(written, now) && commentsUnder(after, written).join() === commentsUnder(current, now).join();
    const areAll = (type: Node['type']): boolean =>
      written?.type === type && (!old || old.type === type) && (!now || now.type === type);
    if (isUntouched && !(old && areAll('object'))) {
      if (old) restore(path, old);
      else text = removeAt(text, path);
      return true;
    }
    if (areAll('object')) {
      const [olds, writtens, nows] = [membersOf(old), membersOf(written), membersOf(now)];
      for (const key of new Set([...writtens.keys(), ...olds.keys()])) {
        if (!visit([...path, key], olds.get(key), writtens.get(key), nows.get(key))) return false;
      }
    } else {
      const indexes = areAll('array') ? addedElements(old, written, now) : undefined;
      if (!indexes) return false;
      for (const index of indexes.sort((a, b) => b - a)) text = removeAt(text, [...path, index]);
    }
    if (!old) removeIfEmpty(path);
    return true;
  };
  return visit([], before.root, after.root, current.root) ? text : undefined;
}

/** Where the elements that the run added are now. Undefined if it did more than add, or one may have been edited. */
function addedElements(old: Slot, written: Slot, now: Slot): number[] | undefined {
  const elementsOf = (array: Slot): string[] => (array?.children ?? []).map((child) => fingerprint(valueIn(child)));
  const [olds, writtens, nows] = [elementsOf(old), elementsOf(written), elementsOf(now)];
  const added = without(writtens, olds);
  if (added.length === 0 || without(olds, writtens).length > 0) return undefined;
  const surplus = without(nows, olds);
  const missing = without(added, surplus);
  if (missing.length > 0 && without(surplus, added).length > 0) return undefined;
  return without(added, missing).map((element) => {
    const index = nows.lastIndexOf(element);
    nows[index] = '';
    return index;
  });
}

/** `list` less one occurrence of each of `taken`. */
function without(list: string[], taken: string[]): string[] {
  const counts = new Map<string, number>();
  for (const item of taken) counts.set(item, (counts.get(item) ?? 0) + 1);
  return list.filter((item) => {
    const count = counts.get(item) ?? 0;
    counts.set(item, count - 1);
    return count <= 0;
  });
}

function isEqual(a: Slot, b: Slot): boolean {
  return a && b ? fingerprint(valueIn(a)) === fingerprint(valueIn(b)) : a === b;
}

function commentsUnder({ text }: Document, node: Slot): string[] {
  return node ? commentsIn(sourceOf(text, node)) : [];
}

const STRING_OR_COMMENT = /"[^"\\]*(?:\\.[^"\\]*)*"|\/\/.*|\/\*[\s\S]*?\*\//g;

function commentsIn(text: string): string[] {
  return (withLineFeeds(text).match(STRING_OR_COMMENT) ?? []).filter((token) => token.startsWith('/'));
}

function trailingCommas(text: string): number {
  const bare = text.replace(STRING_OR_COMMENT, (token) => (token.startsWith('/') ? '' : '0'));
  return bare.match(/,\s*[}\]]/g)?.length ?? 0;
}
