import type { YAMLMap } from 'yaml';
import type { JsonObject } from '../../base/json';
import type { EditUnit, TextEdit } from '../edit';
import {
  canonical,
  type ExactObject,
  type ExactValue,
  isSameValue,
  nestedAt,
  parseRecorded,
  stringify,
  toExact,
} from '../json/exact';
import {
  customTagOf,
  isEmpty,
  isList,
  isMap,
  pairIn,
  readYaml,
  type YamlDocument,
  type YamlNode,
  type YamlPair,
} from './document';
import { findItem, itemsOf, type ListItem } from './list-items';
import { changeYaml, hasAnchor, mergeIntoYaml, nameOf } from './merge-into';
import { isFilled } from './print';

interface YamlMerge {
  merge: JsonObject | ExactObject;
  /** Whether a different value in the file is replaced. The default is false. */
  overwrite?: boolean;
}

interface Target {
  file: string;
  overwrite: boolean;
  path: string[];
}

/** A key that a path leads to. `isShared` says that the way leads through an alias or a tag, so it can't be changed. */
interface Found {
  map: YAMLMap.Parsed;
  pair: YamlPair;
  node: YamlNode | null;
  isShared: boolean;
}

const contentOfUnit = new WeakMap<EditUnit, { kind: 'value' | 'item'; path: string[]; value: ExactValue }>();

/** Merges values into a YAML file. */
export function yamlEdit({ merge, overwrite = false }: YamlMerge, file: string): TextEdit {
  const wanted = toExact(merge) as ExactObject;
  return {
    apply: (text = '', warn, isNewFile) =>
      mergeIntoYaml(readYaml(text, file), wanted, isNewFile && overwrite ? { overwrite } : { overwrite, warn }),
    units: () => unitsIn(wanted, { file, overwrite, path: [] }),
  };
}

/** A mapping or a list comes before what is in it, so that removal in reverse order finds it empty. */
function unitsIn(map: ExactObject, parent: Target): EditUnit[] {
  return [...map].flatMap(([key, value]) => {
    const target = { ...parent, path: [...parent.path, key] };
    if (value instanceof Map) return [containerUnit(target, value), ...unitsIn(value, target)];
    if (!Array.isArray(value)) return valueUnit(target, value);
    return [containerUnit(target, value), ...itemsOf(value).map((item) => itemUnit(target, item))];
  });
}

function containerUnit(target: Target, value: ExactObject | ExactValue[]): EditUnit {
  const { file, path } = target;
  const isOfKind = Array.isArray(value) ? isList : isMap;
  const find: EditUnit['find'] = (text) => {
    const found = locate(readYaml(text, file), path);
    if (typeof found === 'string') return found;
    return isEmpty(found.node) || isOfKind(found.node) ? 'here' : 'other';
  };
  // A key with no value yet is filled in block style by the units that follow.
  const empty = isFilled(value) ? null : value;
  return {
    slot: `yaml ${JSON.stringify(path)}`,
    value: Array.isArray(value) ? '[]' : '{}',
    label: nameOf(path),
    find,
    add: (text = '') => (find(text) === 'gone' ? addAt(target, text, empty) : text),
    remove(text) {
      const document = readYaml(text, file);
      const found = locate(document, path);
      if (typeof found === 'string' || found.isShared) return text;
      const isBare = isEmpty(found.node) || (isOfKind(found.node) && found.node.items.length === 0);
      return isBare ? removeKey(document, path, found) : text;
    },
    replaceWith(text, next) {
      const without = this.remove(text);
      return without === undefined || next.find(without) === 'other' ? undefined : next.add(without);
    },
  };
}

function valueUnit(target: Target, value: ExactValue): EditUnit {
  const { file, path } = target;
  const unit: EditUnit = {
    slot: `yaml ${JSON.stringify(path)}`,
    value: canonical(value),
    label: nameOf(path),
    find(text) {
      const document = readYaml(text, file);
      const found = locate(document, path);
      if (typeof found === 'string') return found;
      return isSameValue(document.valueOf(found.node), value) ? 'here' : 'other';
    },
    add: (text = '') => addAt(target, text, value),
    remove(text) {
      const document = readYaml(text, file);
      const found = locate(document, path);
      if (found === 'gone') return text;
      return found === 'other' ? undefined : removeKey(document, path, found);
    },
    replaceWith(text, next) {
      const document = readYaml(text, file);
      const found = locate(document, path);
      const content = contentOfUnit.get(next);
      if (typeof found === 'string' || found.isShared) return undefined;
      if (content?.kind !== 'value' || next.slot !== unit.slot) return removeThenAdd(text, unit, next);
      return changeYaml(document, (writer, expected) => {
        writer.setValue(found.map, found.pair, content.value);
        (valueAt(expected, path.slice(0, -1)) as ExactObject).set(path.at(-1) ?? '', content.value);
      });
    },
    previous(text) {
      const document = readYaml(text, file);
      const found = unit.find(text) === 'other' ? locate(document, path) : 'gone';
      return typeof found === 'string' ? undefined : stringify(document.valueOf(found.node));
    },
    restore: (text, previous) => unit.replaceWith(text, valueUnit(target, parseRecorded(previous, file))),
  };
  contentOfUnit.set(unit, { kind: 'value', path, value });
  return unit;
}

function itemUnit(target: Target, item: ListItem): EditUnit {
  const { value, copy, identity } = item;
  const { file, path, overwrite } = target;
  /** Takes the item out, or puts another in its place. */
  const exchange = (text: string, replacement: ExactValue | undefined): string | undefined => {
    const document = readYaml(text, file);
    const found = locate(document, path);
    if (typeof found === 'string' || found.isShared || !isList(found.node)) return undefined;
    const list = found.node;
    const { index = -1, isSame } = findItem(document, list, item) ?? {};
    if (!isSame || hasAnchor(list.items[index] ?? null)) return undefined;
    // A new item would take the place of the comments inside the old one.
    const span = document.itemSpans(list)[index];
    if (replacement !== undefined && span && document.commentsIn(span).length > 0) return undefined;
    return changeYaml(document, (writer, expected) => {
      if (replacement === undefined) writer.remove(list, index);
      else writer.setItem(list, index, replacement);
      (valueAt(expected, path) as ExactValue[]).splice(index, 1, ...(replacement === undefined ? [] : [replacement]));
      if (replacement === undefined && !list.flow && list.items.length === 1) setNull(expected, path);
    });
  };
  const unit: EditUnit = {
    // Items with no identity share a slot, so that one which a new version changes keeps its place in the list.
    slot: `yaml ${JSON.stringify([path, identity ?? 'item'])}`,
    value: `${canonical(value)} ${copy}`,
    label: `${stringify(identity?.[1] ?? value)} in ${nameOf(path)}`,
    find(text) {
      const document = readYaml(text, file);
      const found = locate(document, path);
      if (typeof found === 'string') return found;
      if (!isList(found.node)) return isEmpty(found.node) ? 'gone' : 'other';
      const match = findItem(document, found.node, item);
      return match ? (match.isSame ? 'here' : 'other') : 'gone';
    },
    add: (text = '') => mergeIntoYaml(readYaml(text, file), nestedAt(path, [value]), { overwrite, item }),
    remove: (text) => (unit.find(text) === 'gone' ? text : exchange(text, undefined)),
    replaceWith(text, next) {
      const content = contentOfUnit.get(next);
      const isInSameList = content?.kind === 'item' && JSON.stringify(content.path) === JSON.stringify(path);
      const isFree = (identity && next.slot === unit.slot) || next.find(text) === 'gone';
      return isInSameList && isFree ? exchange(text, content.value) : removeThenAdd(text, unit, next);
    },
  };
  contentOfUnit.set(unit, { kind: 'item', path, value });
  return unit;
}

function locate(document: YamlDocument, path: string[]): Found | 'gone' | 'other' {
  if (document.documents.length > 1) return 'other';
  let found: Found | undefined;
  for (const key of path) {
    const map = found ? found.node : document.root;
    if (!isMap(map)) return isEmpty(map) ? 'gone' : 'other';
    const own = pairIn(map, key);
    const pair = own ?? document.inherited(map, key);
    if (!pair) return 'gone';
    const node = document.resolve(pair.value);
    found = {
      map,
      pair,
      node,
      isShared: found?.isShared || !own || node !== pair.value || Boolean(customTagOf(map) ?? customTagOf(node)),
    };
  }
  return found ?? 'gone';
}

function addAt({ file, overwrite, path }: Target, text: string, value: ExactValue): string {
  return mergeIntoYaml(readYaml(text, file), nestedAt(path, value), { overwrite });
}

function removeKey(document: YamlDocument, path: string[], { map, pair, isShared }: Found): string | undefined {
  if (isShared || hasAnchor(pair.value)) return undefined;
  const parent = path.slice(0, -1);
  return changeYaml(document, (writer, expected) => {
    writer.remove(map, map.items.indexOf(pair));
    (valueAt(expected, parent) as ExactObject).delete(path.at(-1) ?? '');
    if (!map.flow && map.items.length === 1 && parent.length > 0) setNull(expected, parent);
  });
}

function removeThenAdd(text: string, unit: EditUnit, next: EditUnit): string | undefined {
  const without = unit.remove(text);
  return without === undefined ? undefined : next.add(without);
}

function valueAt(root: ExactValue, path: string[]): ExactValue | undefined {
  return path.reduce<ExactValue | undefined>((value, key) => (value instanceof Map ? value.get(key) : undefined), root);
}

/** A block mapping or list with nothing left in it reads as null. */
function setNull(root: ExactObject, path: string[]): void {
  (valueAt(root, path.slice(0, -1)) as ExactObject).set(path.at(-1) ?? '', null);
}
