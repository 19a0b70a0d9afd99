import type { Node } from 'jsonc-parser';
import type { JsonObject } from '../../base/json';
import { lineEndingOf, withLineEnding } from '../../base/lines';
import { removeItem } from '../text/comma-list';
import { applySplices, isBlank } from '../text/splices';
import { canonical, type ExactObject, type ExactValue, exactIn, isSameValue, toExact } from './exact';
import { listOf, membersOf, nodeAt, parseTree, parseValidTree } from './tree';
import { type Item, JsonWriter } from './writer';

export interface JsonMerge {
  merge: JsonObject | ExactObject;
  deep: boolean;
  arrays: 'replace' | 'union';
  /** False keeps a different value that the file has. The default is true. */
  overwrite?: boolean;
}

/** `onLoss` is told of each value in the file that is replaced or dropped. */
export function mergeJson(
  text: string | undefined,
  { merge, deep, arrays, overwrite = true }: JsonMerge,
  file: string,
  onLoss?: (path: string[]) => void,
): string {
  const source = text === undefined || isBlank(text) ? withLineEnding('{\n}\n', lineEndingOf(text ?? '')) : text;
  const wanted = toExact(merge) as ExactObject;
  if (source !== text && wanted.size === 0) return source.replace(/\s+/, '');
  const root = parseTree(source, file);
  const writer = new JsonWriter(source, root);
  const mergeValue = (node: Node, value: ExactValue, path: string[]): void => {
    if (deep && node.type === 'object' && value instanceof Map) {
      writeMembers(writer, node, value, (member, next, key) => mergeValue(member, next, [...path, key]));
    } else if (arrays === 'union' && node.type === 'array' && Array.isArray(value)) {
      unite(writer, node, value);
    } else if (overwrite) {
      if (onLoss) for (const lost of lossesOf(exactIn(source, node), value, path)) onLoss(lost);
      assign(writer, node, value);
    }
  };
  writeMembers(writer, root, wanted, (member, value, key) => mergeValue(member, value, [key]));
  return writer.result();
}

/** Takes the last copy of each value out of the list at its path. */
export function removeJsonItems(text: string, items: { path: string[]; value: ExactValue }[], file: string): string {
  if (items.length > 0) parseTree(text, file);
  return groupByPath(items.map(({ path, value }) => [path, canonical(value)])).reduce((current, [path, values]) => {
    const pending = new Set(values);
    return removeChildren(current, path, 'array', (source, children) => {
      const last = new Map(children.map((child, index) => [canonical(exactIn(source, child)), index]));
      const chosen = apart([...pending].flatMap((value) => last.get(value) ?? []));
      for (const index of chosen) pending.delete(canonical(exactIn(source, children[index] as Node)));
      return chosen;
    });
  }, text);
}

/** Replaces the value at `path` as a whole, if there is one. */
export function assignJson(text: string, path: string[], value: ExactValue, file: string): string {
  const root = parseTree(text, file);
  const [writer, node] = [new JsonWriter(text, root), nodeAt(root, path)];
  if (node) assign(writer, node, value);
  return writer.result();
}

/** Puts `next` in the place of the last copy of a value in the list at its path. */
export function replaceJsonItem(
  text: string,
  { path, value }: { path: string[]; value: ExactValue },
  next: ExactValue,
  file: string,
): string {
  const root = parseTree(text, file);
  const writer = new JsonWriter(text, root);
  const item = nodeAt(root, path)?.children?.findLast((child) => isSameValue(exactIn(text, child), value));
  if (item) assign(writer, item, next);
  return writer.result();
}

/** `text` must be valid. A duplicate further up would come into force, so every one goes. */
export function removeJsonKeys(text: string, paths: string[][]): string {
  return groupByPath(paths.map((path) => [path.slice(0, -1), path.at(-1) ?? ''])).reduce(
    (current, [path, keys]) =>
      removeChildren(current, path, 'object', (_, properties) =>
        apart(properties.flatMap((property, index) => (keys.has(property.children?.[0]?.value) ? index : []))),
      ),
    text,
  );
}

/** Removes the children of the container at `path` that `choose` picks, until it picks none. */
function removeChildren(
  text: string,
  path: string[],
  type: Node['type'],
  choose: (text: string, children: Node[]) => number[],
): string {
  for (let current = text; ; ) {
    const container = nodeAt(parseValidTree(current), path);
    const indexes = container?.type === type ? choose(current, container.children ?? []) : [];
    if (!container || indexes.length === 0) return current;
    const [source, list] = [current, listOf(container)];
    current = applySplices(
      source,
      indexes.flatMap((index) => removeItem(source, list, index)),
    );
  }
}

/** Neighbours share a comma, so they can't go in the same pass. */
function apart(indexes: number[]): number[] {
  const chosen: number[] = [];
  for (const index of indexes.toSorted((a, b) => b - a)) if (chosen.at(-1) !== index + 1) chosen.push(index);
  return chosen;
}

function groupByPath(pairs: [path: string[], member: string][]): [path: string[], members: Set<string>][] {
  const groups = new Map<string, [string[], Set<string>]>();
  for (const [path, member] of pairs) {
    const group = groups.get(JSON.stringify(path)) ?? [path, new Set<string>()];
    groups.set(JSON.stringify(path), group);
    group[1].add(member);
  }
  return [...groups.values()];
}

/** The paths of what `old` has and `next` does not. */
function lossesOf(old: ExactValue, next: ExactValue | undefined, path: string[]): string[][] {
  if (old instanceof Map && next instanceof Map) {
    return [...old].flatMap(([key, member]) => lossesOf(member, next.get(key), [...path, key]));
  }
  if (Array.isArray(old) && Array.isArray(next)) {
    const kept = new Set(next.map(canonical));
    return old.every((item) => kept.has(canonical(item))) ? [] : [path];
  }
  return next !== undefined && isSameValue(old, next) ? [] : [path];
}

function writeMembers(
  writer: JsonWriter,
  object: Node,
  values: ExactObject,
  update: (member: Node, value: ExactValue, key: string) => void,
): void {
  const members = membersOf(object);
  const missing: Item[] = [];
  for (const [key, value] of values) {
    const member = members.get(key);
    if (member) update(member, value, key);
    else missing.push([key, value]);
  }
  writer.add(object, missing);
}

function unite(writer: JsonWriter, array: Node, values: ExactValue[]): void {
  const present = new Set(array.children?.map((element) => canonical(exactIn(writer.text, element))));
  const missing: Item[] = [];
  for (const value of values) {
    if (!present.has(canonical(value))) missing.push([undefined, value]);
    present.add(canonical(value));
  }
  writer.add(array, missing);
}

/** Makes `node` hold `value`. A container that loses nothing is edited inside, so that its comments stay. */
function assign(writer: JsonWriter, node: Node, value: ExactValue): void {
  if (isSameValue(exactIn(writer.text, node), value)) return;
  const children = node.children ?? [];
  if (node.type === 'array' && Array.isArray(value) && value.length >= children.length) {
    for (const [index, child] of children.entries()) assign(writer, child, value[index] ?? null);
    writer.add(
      node,
      value.slice(children.length).map((element) => [undefined, element]),
    );
  } else if (node.type === 'object' && value instanceof Map && startsWithKeysOf(value, node)) {
    writeMembers(writer, node, value, (member, next) => assign(writer, member, next));
  } else {
    writer.replace(node, value);
  }
}

// Order can matter, as it does in a package's `exports`.
function startsWithKeysOf(value: ExactObject, object: Node): boolean {
  const keys = [...value.keys()];
  return [...membersOf(object).keys()].every((key, index) => key === keys[index]);
}
