import type { YAMLMap, YAMLSeq } from 'yaml';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { lineAt } from '../../base/lines';
import { type ExactObject, type ExactValue, isSameValue, nestedAt } from '../json/exact';
import {
  customTagOf,
  isEmpty,
  isList,
  isMap,
  isScalar,
  pairIn,
  readYaml,
  type YamlDocument,
  type YamlNode,
  type YamlPair,
} from './document';
import { findItem, itemsOf, type ListItem } from './list-items';
import { DEFAULT_STYLE, isFilled, printBlock, printInline } from './print';
import { YamlWriter } from './writer';

/** Makes changes with `writer`, and the same changes to `expected`, which starts as the value of the whole file. */
type Change = (writer: YamlWriter, expected: ExactObject) => void;

/** The changed text, if it reads back as expected. So a layout that the writer gets wrong is never written. */
export function changeYaml(document: YamlDocument, change: Change): string | undefined {
  // A `|` block can swallow a comment below it, which text in quotes can't.
  for (const allowsBlocks of [true, false]) {
    const writer = new YamlWriter(document, allowsBlocks);
    const expected = (document.valueOf(document.root) ?? new Map()) as ExactObject;
    change(writer, expected);
    const text = writer.result();
    if (text === document.text || readsAs(text, document.file, expected)) return text;
  }
  return undefined;
}

function readsAs(text: string, file: string, expected: ExactValue): boolean {
  try {
    const result = readYaml(text, file);
    return result.documents.length <= 1 && isSameValue(result.valueOf(result.root) ?? new Map(), expected);
  } catch (error) {
    if (error instanceof XoError) return false;
    throw error;
  }
}

interface MergeOptions {
  overwrite: boolean;
  warn?: (problem: string) => void;
  /** For an item that is added apart from the rest of its list. */
  item?: ListItem;
}

export function mergeIntoYaml(document: YamlDocument, wanted: ExactObject, options: MergeOptions): string {
  const { root, documents } = document;
  if (documents.length > 1) {
    if (documents.some(({ contents }) => holds(document, contents, wanted))) return document.text;
    throw refusal(document, 'it holds several documents', wanted, documents[1]?.contents);
  }
  if (root && !isMap(root)) throw refusal(document, 'its top level is not a mapping', wanted, root);
  if (customTagOf(root)) throw refusal(document, `it has the tag ${root?.tag}`, wanted, root);
  let warnings = new Set<string>();
  const text = changeYaml(document, (writer, expected) => {
    const merger = new Merger(document, writer, options);
    warnings = merger.warnings;
    if (root) merger.mergeMap(root, wanted, expected, { path: [] });
    else if (wanted.size > 0) writer.start(wanted);
    if (!root) for (const [key, value] of wanted) expected.set(key, value);
  });
  if (text === undefined) throw refusal(document, 'the result would not read back as it should', wanted);
  for (const warning of warnings) options.warn?.(`${document.file}: ${warning}`);
  return text;
}

/** Whether the edit has been made in `node`, by hand. */
function holds(document: YamlDocument, node: YamlNode | null, value: ExactValue): boolean {
  if (isList(node) && Array.isArray(value))
    return itemsOf(value).every((item) => findItem(document, node, item)?.isSame);
  if (!isMap(node) || !(value instanceof Map)) return isSameValue(document.valueOf(node), value);
  return [...value].every(([key, member]) => {
    const pair = pairIn(node, key);
    return pair && holds(document, pair.value, member);
  });
}

/** Whether an alias elsewhere could refer to the node or to something in it. */
export function hasAnchor(node: YamlNode | null): boolean {
  let found = false;
  load.yaml().visit(node, {
    Node(_, { anchor }) {
      found ||= Boolean(anchor);
    },
  });
  return found;
}

interface Place {
  path: string[];
  /** Why nothing may be changed here, and the node that says so. */
  lock?: { reason: string; node: YamlNode } | undefined;
  /** The anchor that this place is under. */
  anchor?: string | undefined;
}

class Merger {
  readonly warnings = new Set<string>();

  constructor(
    private readonly document: YamlDocument,
    private readonly writer: YamlWriter,
    private readonly options: MergeOptions,
  ) {}

  mergeMap(map: YAMLMap.Parsed, wanted: ExactObject, expected: ExactObject, place: Place): void {
    const missing: ExactObject = new Map();
    for (const [key, value] of wanted) {
      const path = [...place.path, key];
      const own = pairIn(map, key);
      const pair = own ?? this.document.inherited(map, key);
      const lock =
        own || !pair ? place.lock : { reason: `${nameOf(path)} comes from an alias, through "<<"`, node: map };
      const inner = pair && this.enter(pair.value, { ...place, path, lock });
      if (!pair || !inner) missing.set(key, value);
      else if (!this.needsNewValue(pair, value, expected.get(key), inner)) continue;
      else if (own) this.setValue(map, own, value, expected, inner);
      else missing.set(key, value);
    }
    if (missing.size === 0) return;
    this.beforeChange(place, missing);
    this.writer.add(map, missing);
    for (const [key, value] of missing) expected.set(key, value);
  }

  /** Merges into the pair's value if that is of the same kind, and else says whether `value` is to take its place. */
  private needsNewValue(pair: YamlPair, value: ExactValue, expected: ExactValue | undefined, place: Place): boolean {
    const node = this.document.resolve(pair.value);
    // Nothing changes under a lock, so the expected value is not needed there.
    if (isMap(node) && value instanceof Map) {
      this.mergeMap(node, value, place.lock ? new Map() : (expected as ExactObject), place);
    } else if (isList(node) && Array.isArray(value)) {
      this.mergeList(node, value, place.lock ? [] : (expected as ExactValue[]), place);
    } else if (isEmpty(node) && (value instanceof Map || Array.isArray(value))) {
      return isFilled(value);
    } else if (!isSameValue(this.document.valueOf(node), value)) {
      return this.mayReplace(nameOf(place.path), value);
    }
    return false;
  }

  private setValue(map: YAMLMap.Parsed, pair: YamlPair, value: ExactValue, expected: ExactObject, place: Place): void {
    this.beforeChange(isScalar(pair.value) ? place : this.lockedIfAnchored(pair.value, place), value);
    this.writer.setValue(map, pair, value);
    expected.set(place.path.at(-1) ?? '', value);
  }

  private mergeList(list: YAMLSeq.Parsed, wanted: ExactValue[], expected: ExactValue[], place: Place): void {
    const missing: ExactValue[] = [];
    for (const item of this.options.item ? [this.options.item] : itemsOf(wanted)) {
      const { value, identity } = item;
      const found = findItem(this.document, list, item);
      if (!found) missing.push(value);
      if (!found || found.isSame || !this.mayReplace(`"${identity?.[1]}" in ${nameOf(place.path)}`, value)) continue;
      this.beforeChange(this.lockedIfAnchored(list.items[found.index] ?? null, place), [value]);
      this.writer.setItem(list, found.index, value);
      expected[found.index] = value;
    }
    if (missing.length === 0) return;
    this.beforeChange(place, missing);
    this.writer.add(list, missing);
    for (const value of missing) expected.push(value);
  }

  private mayReplace(name: string, value: ExactValue): boolean {
    const outcome = this.options.overwrite
      ? 'replaced.'
      : `kept. The generator's is: ${printInline(value, false, DEFAULT_STYLE)}`;
    this.warnings.add(`your value of ${name} is ${outcome}`);
    return this.options.overwrite;
  }

  private enter(node: YamlNode | null, place: Place): Place {
    if (!node || place.lock) return place;
    const name = nameOf(place.path);
    if (load.yaml().isAlias(node)) return { ...place, lock: { reason: `${name} is the alias *${node.source}`, node } };
    const tag = customTagOf(node);
    if (tag) return { ...place, lock: { reason: `${name} has the tag ${tag}`, node } };
    return { ...place, anchor: node.anchor ?? place.anchor };
  }

  private lockedIfAnchored(node: YamlNode | null, place: Place): Place {
    if (!node || place.lock || !hasAnchor(node)) return place;
    return { ...place, lock: { reason: `${nameOf(place.path)} holds an anchor that would be lost`, node } };
  }

  private beforeChange({ path, lock, anchor }: Place, value: ExactValue): void {
    if (lock) throw refusal(this.document, lock.reason, nestedAt(path, value), lock.node);
    if (anchor && this.document.text.includes(`*${anchor}`)) {
      this.warnings.add(`the change to ${nameOf(path)} also applies wherever *${anchor} is used.`);
    }
  }
}

export function nameOf(path: string[]): string {
  return `"${path.join('.')}"`;
}

function refusal({ text, file }: YamlDocument, reason: string, edit: ExactObject, node?: YamlNode | null): XoError {
  return new XoError('ACTION_FAILED', `This YAML can't be edited safely, because ${reason}.`, {
    place: node ? `${file}:${lineAt(text, node.range[0])}` : file,
    hint: `Merge this into ${file} by hand:\n${printBlock(edit, 2, { ...DEFAULT_STYLE, allowsBlocks: false }).join('\n')}`,
  });
}
