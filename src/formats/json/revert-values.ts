import type { Node } from 'jsonc-parser';
import { lineEndingOf, withLineEnding } from '../../base/lines';
import { removeItem } from '../text/comma-list';
import { applySplices, isBlank, type Splice } from '../text/splices';
import { withoutCommand } from './script-parts';
import {
  commentsIn,
  fingerprint,
  isEqual,
  type JsonDocument,
  listOf,
  membersOf,
  nodeAt,
  parseValidTree,
  sourceOf,
  spanOf,
  valueIn,
} from './tree';
import { JsonWriter } from './writer';

type Slot = Node | undefined;
type Outcome = 'keep' | 'remove' | 'conflict';

/** Members that the run took out of the object at `path`. */
interface Dropped {
  path: string[];
  members: [key: string, value: Node][];
}

/** Takes the run's changes out of `current` value by value. Undefined when one of them was changed again. */
export function revertValues(before: JsonDocument, after: JsonDocument, current: JsonDocument): string | undefined {
  // The text is edited from its end to its start, so one parse serves even a lockfile with hundreds of changes.
  let text = current.text;
  const ending = lineEndingOf(text);
  const dropped: Dropped[] = [];
  const restoring = (node: Node, old: Node): Splice => ({
    ...spanOf(node),
    insert: withLineEnding(sourceOf(before.text, old), ending),
  });

  const visitItems = (container: Node, decide: (item: Node, index: number) => Outcome): Outcome => {
    const list = listOf(container);
    const lengthAtStart = text.length;
    const end = (): number => list.end + text.length - lengthAtStart;
    for (const [index, child] of [...(container.children ?? []).entries()].reverse()) {
      const lengthBefore = text.length;
      const outcome = decide(child, index);
      if (outcome === 'conflict') return outcome;
      if (outcome === 'keep') continue;
      list.items[index] = { start: child.offset, end: spanOf(child).end + text.length - lengthBefore };
      text = applySplices(text, removeItem(text, { ...list, end: end() }, index));
      list.items.splice(index, 1);
    }
    return isBlank(text.slice(list.start + 1, end() - 1)) ? 'remove' : 'keep';
  };

  const visitObject = (path: string[], old: Slot, written: Slot, now: Node): Outcome => {
    const [olds, writtens, nows] = [membersOf(old), membersOf(written), membersOf(now)];
    const absent = [...olds].filter(([key]) => !nows.has(key));
    if (absent.some(([key, value]) => writtens.has(key) && !onlyAdds(value, writtens.get(key)))) return 'conflict';
    const members = absent.filter(([key]) => !writtens.has(key));
    if (members.length > 0) dropped.push({ path, members });
    return visitItems(now, ({ children: [name, value] = [] }) => {
      const key: string = name?.value;
      return value && value === nows.get(key) ? visit([...path, key], olds.get(key), writtens.get(key), value) : 'keep';
    });
  };

  const visit = (path: string[], old: Slot, written: Slot, now: Node): Outcome => {
    const areAll = (type: Node['type']): boolean =>
      written?.type === type && now.type === type && (!old || old.type === type);
    if (old && areAll('object')) return visitObject(path, old, written, now) === 'conflict' ? 'conflict' : 'keep';
    if (isEqual(old, written) || isEqual(old, now)) return 'keep';
    if (written && isEqual(written, now) && commentsUnder(after, written) === commentsUnder(current, now)) {
      if (old) text = applySplices(text, [restoring(now, old)]);
      return old ? 'keep' : 'remove';
    }
    if (areAll('object')) return visitObject(path, old, written, now);
    const script = path.length === 2 && path[0] === 'scripts' && areAll('string');
    const rest = script ? withoutAddedCommand(old?.value, written?.value, now.value) : undefined;
    if (rest) {
      text = applySplices(text, [{ ...spanOf(now), insert: JSON.stringify(rest) }]);
      return 'keep';
    }
    const added = areAll('array') ? addedElements(old, written, now) : undefined;
    if (!added) return 'conflict';
    const outcome = visitItems(now, (_, index) => (added.has(index) ? 'remove' : 'keep'));
    return old ? 'keep' : outcome;
  };

  if (visit([], before.root, after.root, current.root) === 'conflict') return undefined;
  return dropped.length > 0 ? putBack(text, dropped, restoring) : text;
}

// The writer makes room in the file's layout; then each value gets its old spelling and comments back.
function putBack(text: string, dropped: Dropped[], restoring: (node: Node, old: Node) => Splice): string {
  const root = parseValidTree(text);
  const writer = new JsonWriter(text, root);
  for (const { path, members } of dropped) {
    const object = nodeAt(root, path);
    if (object) {
      writer.add(
        object,
        members.map(([key]) => [key, null]),
      );
    }
  }
  const withRoom = writer.result();
  const newRoot = parseValidTree(withRoom);
  const splices = dropped.flatMap(({ path, members }) => {
    const placeholders = membersOf(nodeAt(newRoot, path));
    return members.flatMap(([key, old]) => {
      const placeholder = placeholders.get(key);
      return placeholder ? [restoring(placeholder, old)] : [];
    });
  });
  return applySplices(withRoom, splices);
}

/** A package's script without the command that the run joined to it, or began it with. */
function withoutAddedCommand(old: string | undefined, written: string, now: string): string | undefined {
  const added = old === undefined ? written : withoutCommand(written, old);
  return added && withoutCommand(now, added);
}

/** If so, a user who deleted the whole value has taken out the run's change as well. */
function onlyAdds(old: Node, written: Slot): boolean {
  if (old.type !== written?.type) return false;
  if (old.type === 'array') return without(elementsOf(old), elementsOf(written)).length === 0;
  if (old.type !== 'object') return isEqual(old, written);
  const members = membersOf(written);
  return [...membersOf(old)].every(([key, value]) => onlyAdds(value, members.get(key)));
}

/** Where the elements that the run added are now. Undefined if it did more than add, or one may have been edited. */
function addedElements(old: Slot, written: Slot, now: Node): Set<number> | undefined {
  const [olds, writtens, nows] = [elementsOf(old), elementsOf(written), elementsOf(now)];
  const added = without(writtens, olds);
  if (without(olds, writtens).length > 0 || (old && added.length === 0)) return undefined;
  const surplus = without(nows, olds);
  const missing = without(added, surplus);
  if (missing.length > 0 && without(surplus, added).length > 0) return undefined;
  const indexes = new Set<number>();
  for (const element of without(added, missing)) {
    indexes.add(nows.findLastIndex((other, index) => other === element && !indexes.has(index)));
  }
  return indexes;
}

function elementsOf(array: Slot): string[] {
  return (array?.children ?? []).map((child) => fingerprint(valueIn(child)));
}

function commentsUnder({ text }: JsonDocument, node: Node): string {
  return commentsIn(sourceOf(text, node)).join();
}

/** `list` less one occurrence of each of `taken`. */
export function without(list: string[], taken: string[]): string[] {
  const counts = new Map<string, number>();
  for (const item of taken) counts.set(item, (counts.get(item) ?? 0) + 1);
  return list.filter((item) => {
    const count = counts.get(item) ?? 0;
    counts.set(item, count - 1);
    return count <= 0;
  });
}
