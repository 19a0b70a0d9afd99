import type { CST, Document, Pair, ParsedNode, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import { load } from '../../base/libraries';
import { ExactNumber, type ExactObject, type ExactValue } from '../json/exact';
import { breakBefore, lineStartAt, matchAt, type Span } from '../text/splices';
import { parseYaml } from './parse';

export type YamlNode = ParsedNode;
export type YamlPair = Pair<YamlNode, YamlNode | null>;
export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

export const isMap = (node: unknown): node is YAMLMap.Parsed => load.yaml().isMap(node);
export const isList = (node: unknown): node is YAMLSeq.Parsed => load.yaml().isSeq(node);
export const isScalar = (node: unknown): node is Scalar.Parsed => load.yaml().isScalar(node);

/** Nothing, `null` or `~`: a place that a mapping or a list can fill. */
export function isEmpty(node: YamlNode | null | undefined): boolean {
  return !node || (isScalar(node) && node.value === null && !node.tag);
}

/** A tag such as `!Ref`, which gives a value a meaning that only its own program knows. */
export function customTagOf(node: YamlNode | null | undefined): string | undefined {
  return node?.tag?.startsWith('tag:yaml.org,2002:') ? undefined : node?.tag;
}

function isMergeKey({ key }: YamlPair): boolean {
  return isScalar(key) && key.type === 'PLAIN' && key.source === '<<';
}

/** A key as it reads, so that `80` and `on` are the keys "80" and "on" in any version of YAML. */
function keyOf({ key }: YamlPair): string {
  return isScalar(key) ? key.source : `\0${String(key)}`;
}

export function pairIn(map: YAMLMap.Parsed, key: string): YamlPair | undefined {
  return map.items.find((pair) => keyOf(pair) === key && !isMergeKey(pair));
}

let last: YamlDocument | undefined;

/** The units of one edit are all looked for in the same text, so the last one is kept. */
export function readYaml(text: string, file: string): YamlDocument {
  if (last?.text !== text || last.file !== file) last = new YamlDocument(text, file);
  return last;
}

/** A YAML text, with the values and the positions of its nodes. */
export class YamlDocument {
  /** The documents that hold something. */
  readonly documents: Document.Parsed[];
  readonly root: YamlNode | undefined;

  constructor(
    readonly text: string,
    readonly file: string,
  ) {
    this.documents = parseYaml(text, file).filter(({ contents }) => !isEmpty(contents));
    this.root = this.documents[0]?.contents ?? undefined;
  }

  /** What an alias stands for, or any other node itself. */
  resolve(node: YamlNode | null): YamlNode | null {
    const [document] = this.documents;
    return load.yaml().isAlias(node) && document ? ((node.resolve(document) as YamlNode | undefined) ?? node) : node;
  }

  /** The pair that a mapping takes from another by `<<`. */
  inherited(map: YAMLMap.Parsed, key: string, seen = new Set<YamlNode>()): YamlPair | undefined {
    seen.add(map);
    const merged = this.resolve(map.items.find(isMergeKey)?.value ?? null);
    for (const source of isList(merged) ? merged.items.map((item) => this.resolve(item)) : [merged]) {
      const pair = isMap(source) && !seen.has(source) && (pairIn(source, key) ?? this.inherited(source, key, seen));
      if (pair) return pair;
    }
    return undefined;
  }

  /** A node's value. Aliases are followed up to `depth` levels down, since they can nest without end. */
  valueOf(node: YamlNode | null | undefined, depth = 0): ExactValue {
    if (!node) return null;
    const value = this.untaggedValueOf(depth > 0 ? (this.resolve(node) ?? node) : node, depth - 1);
    const tag = customTagOf(node);
    return tag ? new Map([[`\0${tag}`, value]]) : value;
  }

  private untaggedValueOf(node: YamlNode, depth: number): ExactValue {
    if (isList(node)) return node.items.map((item) => this.valueOf(item, depth));
    if (isMap(node)) {
      const members: ExactObject = new Map();
      for (const pair of node.items)
        members.set(isMergeKey(pair) ? '\0<<' : keyOf(pair), this.valueOf(pair.value, depth));
      return members;
    }
    if (!isScalar(node)) return `\0*${node.source}`;
    const { value, source } = node;
    if (typeof value === 'number')
      return new ExactNumber(/^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(source) ? source : String(value));
    return typeof value === 'boolean' || typeof value === 'string' || value === null ? value : source;
  }

  /** Where a node's own text ends. The parser's ranges also take in the comments and blank lines below. */
  endOf(node: YamlNode | YamlPair): number {
    if (load.yaml().isPair(node)) {
      const { value } = node as YamlPair;
      return value && value.range[1] > value.range[0] ? this.endOf(value) : this.endOfKey(node as YamlPair);
    }
    const lastItem = (isMap(node) || isList(node)) && !node.flow ? node.items.at(-1) : undefined;
    if (lastItem) return this.endOf(lastItem);
    const [start, end] = node.range;
    if (node.srcToken?.type !== 'block-scalar') return end;
    const source = this.text.slice(start, end);
    if (/^[|>]\d?\+/.test(source)) return breakBefore(this.text, end);
    return this.lineEndAt(start + source.trimEnd().length);
  }

  /** Past a key's colon, and the anchor or tag of its value. */
  endOfKey({ key, srcToken }: YamlPair): number {
    const marks = srcToken?.sep?.filter(({ type }) => /^(?:map-value-ind|anchor|tag)$/.test(type)) ?? [];
    return Math.max(key.range[1], ...marks.map(({ offset, source }) => offset + source.length));
  }

  /** The text of each item of a collection. In a block list it starts at the dash. */
  itemSpans(collection: Collection): Span[] {
    const tokens = (collection.srcToken as CST.BlockSequence | undefined)?.items ?? [];
    const dashes = tokens.flatMap(({ start }) => start.filter(({ type }) => type === 'seq-item-ind'));
    return collection.items.map((item: YamlNode | YamlPair, index) => {
      const first = load.yaml().isPair(item) ? (item as YamlPair).key : item;
      return { start: dashes[index]?.offset ?? first.range[0], end: this.endOf(item) };
    });
  }

  commentsIn({ start, end }: Span): Span[] {
    const comments: Span[] = [];
    const visit = (token: unknown): void => {
      if (typeof token !== 'object' || token === null) return;
      const { type, offset, source } = token as CST.SourceToken;
      if (type !== 'comment') Object.values(token).forEach(visit);
      else if (offset >= start && offset < end) comments.push({ start: offset, end: offset + source.length });
    };
    visit(this.root?.srcToken);
    return comments.sort((a, b) => a.start - b.start);
  }

  lineEndAt(offset: number): number {
    return offset + matchAt(/[^\r\n]*/y, this.text, offset).length;
  }

  columnAt(offset: number): number {
    return offset - lineStartAt(this.text, offset);
  }

  /** The column of a block collection's keys or dashes. */
  columnOf(collection: Collection): number {
    const start = this.itemSpans(collection)[0]?.start ?? 0;
    // An anchor or a `?` may stand in front of the first key.
    return matchAt(/(?: |- )*/y, this.text.slice(lineStartAt(this.text, start), start), 0).length;
  }
}
