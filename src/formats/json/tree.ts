import type { Node } from 'jsonc-parser';
import { isObject, type JsonValue, parseJsonObject } from '../../base/json';
import { load } from '../../base/libraries';
import type { CommaList } from '../text/comma-list';
import { type Span, withLineFeeds } from '../text/splices';

export interface JsonDocument {
  text: string;
  root: Node;
}

const STRING_OR_COMMENT = /"[^"\\]*(?:\\.[^"\\]*)*"|\/\/.*|\/\*[\s\S]*?\*\//g;

/** The tree of a text that must hold a JSON object. */
export function parseTree(text: string, file: string): Node {
  parseJsonObject(text, file);
  return parseValidTree(text);
}

export function parseValidTree(text: string): Node {
  const root = load.jsonc().parseTree(text, [], { allowTrailingComma: true });
  if (!root) throw new Error('A JSON edit left no value.');
  return root;
}

export function spanOf(node: Node): Span {
  return { start: node.offset, end: node.offset + node.length };
}

export function sourceOf(text: string, node: Node): string {
  return text.slice(node.offset, node.offset + node.length);
}

export function listOf(container: Node): CommaList {
  return { ...spanOf(container), items: (container.children ?? []).map(spanOf) };
}

export function valueIn(node: Node): JsonValue {
  return load.jsonc().getNodeValue(node);
}

/** An object's values by key. Of duplicate keys the last counts, as it does for `JSON.parse`. */
export function membersOf(node: Node | undefined): Map<string, Node> {
  const members = new Map<string, Node>();
  for (const property of node?.type === 'object' ? (node.children ?? []) : []) {
    const [key, value] = property.children ?? [];
    if (key && value) members.set(key.value, value);
  }
  return members;
}

export function nodeAt(root: Node, path: string[]): Node | undefined {
  return path.reduce<Node | undefined>((node, key) => membersOf(node).get(key), root);
}

/** The same string for equal values, whatever their key order. */
export function fingerprint(value: JsonValue): string {
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${fingerprint(member)}`);
  return `{${members.sort().join()}}`;
}

export function isEqual(a: Node | undefined, b: Node | undefined): boolean {
  return a && b ? fingerprint(valueIn(a)) === fingerprint(valueIn(b)) : a === b;
}

export function commentsIn(text: string): string[] {
  return (withLineFeeds(text).match(STRING_OR_COMMENT) ?? []).filter((token) => token.startsWith('/'));
}

export function trailingCommas(text: string): number {
  const bare = text.replace(STRING_OR_COMMENT, (token) => (token.startsWith('/') ? '' : '0'));
  return bare.match(/,\s*[}\]]/g)?.length ?? 0;
}
