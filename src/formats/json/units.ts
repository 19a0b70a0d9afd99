import type { Node } from 'jsonc-parser';
import type { EditUnit, TextEdit, UnitChange } from '../edit';
import { isBlank } from '../text/splices';
import { assignJson, type JsonMerge, mergeJson, removeJsonItems, removeJsonKeys, replaceJsonItem } from './edit';
import {
  canonical,
  type ExactObject,
  type ExactValue,
  exactIn,
  isSameValue,
  nestedAt,
  parseRecorded,
  stringify,
  toExact,
} from './exact';
import { DEPENDENCY_SECTIONS } from './package';
import { membersOf, parseTree, sourceOf } from './tree';

/** A value at a path, or an item of the list there. */
interface Leaf {
  path: string[];
  value: ExactValue;
  isItem: boolean;
}

const leafOfUnit = new WeakMap<EditUnit, Leaf>();

/** Merges values into a JSON file. */
export function jsonEdit(options: JsonMerge, file: string): TextEdit {
  const merge = toExact(options.merge) as ExactObject;
  const changeUnits = (text: string | undefined, changes: UnitChange[]): string =>
    applyChanges(text ?? '', changes, options.overwrite ?? true, file);
  return {
    apply(text, warn, isNewFile) {
      const lost: string[] = [];
      const result = mergeJson(text, options, file, (path) => lost.push(`"${path.join('.')}"`));
      if (lost.length > 0 && !isNewFile) {
        const [noun, verb] = lost.length > 1 ? ['values', 'are'] : ['value', 'is'];
        warn(`${file}: your ${noun} of ${lost.join(', ')} ${verb} replaced.`);
      }
      if (result !== text && /(?:^|\/)package\.json$/.test(file)) warnOfTwoSections(result, merge, file, warn);
      return result;
    },
    changeUnits,
    units: () =>
      leavesOf(merge, [], options.arrays).map((leaf, index, leaves) => {
        const { path, value, isItem } = leaf;
        const isOnlyItem = isItem && leaves[index - 1]?.path !== path && leaves[index + 1]?.path !== path;
        const name = `"${path.join('.')}"`;
        const unit: EditUnit = {
          slot: JSON.stringify(isItem ? [path, canonical(value)] : path),
          ...(isOnlyItem && { place: JSON.stringify(path) }),
          value: isItem ? '' : stringify(value),
          label: isItem ? `${stringify(value)} in ${name}` : name,
          find: (text) => indexOf(text, file).find(leaf),
          add: (text) => changeUnits(text, [{ next: unit }]),
          remove: (text) => changeUnits(text, [{ old: unit }]),
          replaceWith: (text, next) =>
            leafOfUnit.has(next)
              ? changeUnits(text, [{ old: unit, next }])
              : next.add(changeUnits(text, [{ old: unit }])),
          previous(text) {
            const isShallow = !options.deep && options.overwrite !== false && leaves[index - 1]?.path[0] !== path[0];
            const whole = isShallow ? replacedObject(path[0] ?? '', merge, indexOf(text, file)) : undefined;
            return whole ?? previousOf(leaf, leaves[index - 1], indexOf(text, file));
          },
          restore(text, previous) {
            const old = parseRecorded(previous, file);
            const restored = restoreLeaf(text, leaf, old, file);
            // A shallow merge has dropped the other keys of an object, too.
            if (options.deep || !(old instanceof Map) || old.size === 0) return restored;
            return mergeJson(restored, { merge: old, deep: true, arrays: 'replace', overwrite: false }, file);
          },
        };
        leafOfUnit.set(unit, leaf);
        return unit;
      }),
  };
}

function leavesOf(object: ExactObject, above: string[], arrays: JsonMerge['arrays']): Leaf[] {
  // Records refer to units by position, in the order of a JavaScript object, where keys such as "404" come first.
  return Object.entries(Object.fromEntries(object)).flatMap(([key, value]): Leaf[] => {
    const path = [...above, key];
    if (value instanceof Map && value.size > 0) return leavesOf(value, path, arrays);
    if (arrays === 'union' && Array.isArray(value)) return value.map((item) => ({ path, value: item, isItem: true }));
    return [{ path, value, isItem: false }];
  });
}

function applyChanges(text: string, changes: UnitChange[], overwrite: boolean, file: string): string {
  const removed: Leaf[] = [];
  const written: Leaf[] = [];
  const exchanged: [from: Leaf, to: Leaf][] = [];
  const restored: UnitChange[] = [];
  for (const { old, next, previous } of changes) {
    const [from, to] = [old && leafOfUnit.get(old), next && leafOfUnit.get(next)];
    if (from && previous !== undefined) {
      const whole = parseRecorded(previous, file);
      const { value, depth } = alongPath(whole, from.path);
      const isOwnValue = depth === from.path.length && !from.isItem && isSameValue(whole, nestedAt(from.path, value));
      if (isOwnValue) written.push({ ...from, value });
      else restored.push({ old, previous });
      continue;
    }
    const isExchange = old?.slot === next?.slot;
    if (from?.isItem && to?.isItem && old?.place !== undefined && old.place === next?.place) {
      exchanged.push([from, to]);
      continue;
    }
    if (from && !isExchange) removed.push(from);
    if (to && (isExchange || overwrite || next?.find(text) === 'gone')) written.push(to);
  }
  const [items, values] = [written.filter(({ isItem }) => isItem), written.filter(({ isItem }) => !isItem)];
  let result = removeLeaves(text, removed, file);
  for (const [from, to] of exchanged) result = replaceJsonItem(result, from, to.value, file);
  if (values.length > 0) result = mergeJson(result, { merge: objectOf(values), deep: true, arrays: 'replace' }, file);
  if (items.length > 0) result = mergeJson(result, { merge: objectOf(items), deep: true, arrays: 'union' }, file);
  return restored.reduce((rest, { old, previous = '' }) => old?.restore?.(rest, previous) ?? rest, result);
}

/** An object that this leaves with nothing in it, not even a comment, goes too. */
function removeLeaves(text: string, leaves: Leaf[], file: string): string {
  if (leaves.length === 0 || isBlank(text)) return text;
  let result = removeJsonItems(
    text,
    leaves.filter(({ isItem }) => isItem),
    file,
  );
  for (let paths = leaves.flatMap(({ path, isItem }) => (isItem ? [] : [path])); paths.length > 0; ) {
    result = removeJsonKeys(result, paths);
    const index = indexOf(result, file);
    const parents = new Map(paths.map((path) => [JSON.stringify(path.slice(0, -1)), path.slice(0, -1)]));
    paths = [...parents.values()].filter((path) => {
      const node = index.nodeAt(path);
      return path.length > 0 && typeof node === 'object' && /^\{\s*\}$/.test(sourceOf(index.text, node));
    });
  }
  return result;
}

/**
 * The value that a leaf replaces, or the empty object or list that it is the first to fill, under the keys that lead
 * there. For the first item of a new list it is `{}`.
 */
function previousOf(leaf: Leaf, before: Leaf | undefined, index: JsonIndex): string | undefined {
  const { path, isItem } = leaf;
  const state = index.find(leaf);
  const depth = path.findLastIndex((_, at) => typeof index.nodeAt(path.slice(0, at + 1)) === 'object') + 1;
  const node = index.nodeAt(path.slice(0, depth));
  const isFirstIn = (length: number): boolean => path.slice(0, length).some((key, at) => key !== before?.path[at]);
  if (state === 'here' || typeof node !== 'object') return undefined;
  if (depth > 0 && (state === 'other' || (!node.children?.length && isFirstIn(depth))))
    return stringify(nestedAt(path.slice(0, depth), exactIn(index.text, node)));
  return isItem && depth < path.length && isFirstIn(path.length) ? '{}' : undefined;
}

/** The object that a shallow merge replaces as a whole, under its key. The first leaf of the new value keeps it. */
function replacedObject(key: string, merge: ExactObject, index: JsonIndex): string | undefined {
  const node = index.nodeAt([key]);
  const old = typeof node === 'object' ? exactIn(index.text, node) : undefined;
  const isLost = old instanceof Map && old.size > 0 && !isSameValue(old, merge.get(key) ?? null);
  return isLost ? stringify(nestedAt([key], old)) : undefined;
}

/** If the leaf is no longer alone in what it replaced or filled, it is only removed. */
function restoreLeaf(text: string, leaf: Leaf, previous: ExactValue, file: string): string {
  const { value, depth } = alongPath(previous, leaf.path);
  const path = depth === 0 ? leaf.path : leaf.path.slice(0, depth);
  const node = indexOf(text, file).nodeAt(path);
  const isAlone = typeof node === 'object' && isSameValue(nestedAt(path, exactIn(text, node)), objectOf([leaf]));
  if (!isAlone) return removeLeaves(text, [leaf], file);
  return depth === 0 ? removeLeaves(text, [{ ...leaf, isItem: false }], file) : assignJson(text, path, value, file);
}

/** The last value that `root` has along a path, and how many keys lead to it. */
function alongPath(root: ExactValue, path: string[]): { value: ExactValue; depth: number } {
  let [value, depth] = [root, 0];
  for (const key of path) {
    if (!(value instanceof Map) || !value.has(key)) break;
    [value, depth] = [value.get(key) ?? null, depth + 1];
  }
  return { value, depth };
}

function objectOf(leaves: Leaf[]): ExactObject {
  const root: ExactObject = new Map();
  for (const { path, value, isItem } of leaves) {
    let object = root;
    for (const key of path.slice(0, -1)) {
      if (!(object.get(key) instanceof Map)) object.set(key, new Map());
      object = object.get(key) as ExactObject;
    }
    const key = path.at(-1) ?? '';
    const list = object.get(key);
    if (isItem && Array.isArray(list)) list.push(value);
    else object.set(key, isItem ? [value] : value);
  }
  return root;
}

// A peer dependency is usually in a second section on purpose.
function warnOfTwoSections(text: string, merge: ExactObject, file: string, warn: (problem: string) => void): void {
  const sections = DEPENDENCY_SECTIONS.filter((section) => section !== 'peerDependencies');
  const added = sections
    .map((section) => merge.get(section))
    .flatMap((one) => (one instanceof Map ? [...one.keys()] : []));
  for (const name of new Set(added)) {
    const holders = sections.filter((section) => typeof indexOf(text, file).nodeAt([section, name]) === 'object');
    if (holders.length > 1) warn(`${file}: ${name} is now in ${holders.join(' and in ')}. Remove one of them.`);
  }
}

let last: JsonIndex | undefined;

/** Many units are looked for in the same text, so the last one is kept. */
function indexOf(text: string, file: string): JsonIndex {
  if (last?.text !== text) last = new JsonIndex(text, file);
  return last;
}

/** Finds a key or a list item without going through its neighbours each time. */
class JsonIndex {
  private readonly root: Node | undefined;
  private readonly members = new Map<Node, Map<string, Node>>();
  private readonly items = new Map<Node, Set<string>>();

  constructor(
    readonly text: string,
    file: string,
  ) {
    this.root = isBlank(text) ? undefined : parseTree(text, file);
  }

  find({ path, value, isItem }: Leaf): 'here' | 'other' | 'gone' {
    const node = this.nodeAt(path);
    if (typeof node === 'string') return node;
    if (!isItem) return isSameValue(exactIn(this.text, node), value) ? 'here' : 'other';
    if (node.type !== 'array') return 'other';
    if (!this.items.has(node))
      this.items.set(node, new Set(node.children?.map((item) => canonical(exactIn(this.text, item)))));
    return this.items.get(node)?.has(canonical(value)) ? 'here' : 'gone';
  }

  /** `other` means that a value which is no object stands in the way. */
  nodeAt(path: string[]): Node | 'other' | 'gone' {
    let node = this.root;
    for (const key of path) {
      if (node?.type !== 'object') return node ? 'other' : 'gone';
      if (!this.members.has(node)) this.members.set(node, membersOf(node));
      node = this.members.get(node)?.get(key);
    }
    return node ?? 'gone';
  }
}
