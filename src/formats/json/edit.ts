import type { Node } from 'jsonc-parser';
import { isObject, type JsonObject, type JsonValue } from '../../base/json';
import { lineEndingOf, withLineEnding } from '../../base/lines';
import { removeItem } from '../text/comma-list';
import { applySplices, isBlank } from '../text/splices';
import { fingerprint, listOf, membersOf, nodeAt, parseTree, parseValidTree, valueIn } from './tree';
import { type Item, JsonWriter } from './writer';

interface JsonEdit {
  merge: JsonObject;
  deep: boolean;
  arrays: 'replace' | 'union';
}

export function mergeJson(text: string | undefined, edit: JsonEdit, file: string): string {
  if (text === undefined || isBlank(text)) {
    return withLineEnding(`${JSON.stringify(edit.merge, null, 2)}\n`, lineEndingOf(text ?? ''));
  }
  const root = parseTree(text, file);
  const writer = new JsonWriter(text, root);
  const mergeValue = (node: Node, value: JsonValue): void => {
    if (edit.deep && node.type === 'object' && isObject(value)) writeMembers(writer, node, value, mergeValue);
    else if (edit.arrays === 'union' && node.type === 'array' && Array.isArray(value)) unite(writer, node, value);
    else assign(writer, node, value);
  };
  writeMembers(writer, root, edit.merge, mergeValue);
  return writer.result();
}

/** Takes the last copy of `item` out of the list at `path`. */
export function removeJsonItem(text: string, path: string[], item: JsonValue, file: string): string {
  const list = nodeAt(parseTree(text, file), path);
  const items = list?.type === 'array' ? (list.children ?? []) : [];
  const index = items.findLastIndex((node) => fingerprint(valueIn(node)) === fingerprint(item));
  return list && index >= 0 ? applySplices(text, removeItem(text, listOf(list), index)) : text;
}

/** `text` must be valid. A duplicate further up would come into force, so every one goes. */
export function removeJsonKey(text: string, path: string[]): string {
  for (let current = text; ; ) {
    const property = nodeAt(parseValidTree(current), path)?.parent;
    const object = property?.parent;
    if (!property || !object?.children) return current;
    current = applySplices(current, removeItem(current, listOf(object), object.children.indexOf(property)));
  }
}

function writeMembers(
  writer: JsonWriter,
  object: Node,
  values: JsonObject,
  update: (member: Node, value: JsonValue) => void,
): void {
  const members = membersOf(object);
  const missing: Item[] = [];
  for (const [key, value] of Object.entries(values)) {
    const member = members.get(key);
    if (member) update(member, value);
    else missing.push([key, value]);
  }
  writer.add(object, missing);
}

function unite(writer: JsonWriter, array: Node, values: JsonValue[]): void {
  const present = new Set(array.children?.map((element) => fingerprint(valueIn(element))));
  const missing: Item[] = [];
  for (const value of values) {
    if (!present.has(fingerprint(value))) missing.push([undefined, value]);
    present.add(fingerprint(value));
  }
  writer.add(array, missing);
}

/** Makes `node` hold `value`. A container that loses nothing is edited inside, so that its comments stay. */
function assign(writer: JsonWriter, node: Node, value: JsonValue): void {
  if (fingerprint(valueIn(node)) === fingerprint(value)) return;
  const children = node.children ?? [];
  if (node.type === 'array' && Array.isArray(value) && value.length >= children.length) {
    for (const [index, child] of children.entries()) assign(writer, child, value[index] ?? null);
    writer.add(
      node,
      value.slice(children.length).map((element) => [undefined, element]),
    );
  } else if (node.type === 'object' && isObject(value) && startsWithKeysOf(value, node)) {
    writeMembers(writer, node, value, (member, next) => assign(writer, member, next));
  } else {
    writer.replace(node, value);
  }
}

// Order can matter, as it does in a package's `exports`.
function startsWithKeysOf(value: JsonObject, object: Node): boolean {
  const keys = Object.keys(value);
  return [...membersOf(object).keys()].every((key, index) => key === keys[index]);
}
