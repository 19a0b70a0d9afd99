import type { YAMLSeq } from 'yaml';
import { canonical, type ExactValue } from '../json/exact';
import { isScalar, type YamlDocument } from './document';

/** An item that a list should have. */
export interface ListItem {
  value: ExactValue;
  /** How many equal items come before it, as when a command has `-v` twice. */
  copy: number;
  /** The key by which an item such as a step or a container is known, with its value. For `NAME=value`, the key is `=`. */
  identity: [key: string, value: string] | undefined;
}

export function itemsOf(values: ExactValue[]): ListItem[] {
  const copies = new Map<string, number>();
  return values.map((value) => {
    const copy = copies.get(canonical(value)) ?? 0;
    copies.set(canonical(value), copy + 1);
    return { value, copy, identity: identityOf(value, values) };
  });
}

/** Where a list has the item, or else an item of the same identity. */
export function findItem(
  document: YamlDocument,
  list: YAMLSeq.Parsed,
  { value, copy, identity }: ListItem,
): { index: number; isSame: boolean } | undefined {
  const depth = depthOf(value);
  const present = list.items.map((node) => document.valueOf(node, depth));
  const wanted = canonical(value);
  const matches = list.items.flatMap((node, index) =>
    // An answer is always text, so the answer "20" is taken to be the 20 that a list has.
    canonical(present[index] ?? null) === wanted || isNumberSpelled(node, value) ? index : [],
  );
  const same = matches[copy];
  if (same !== undefined) return { index: same, isSame: true };
  const index = identity ? present.findIndex((one) => nameIn(one, identity[0]) === identity[1]) : -1;
  return index < 0 ? undefined : { index, isSame: false };
}

function isNumberSpelled(node: unknown, value: ExactValue): boolean {
  return isScalar(node) && typeof node.value === 'number' && node.source === value;
}

function identityOf(item: ExactValue, items: ExactValue[]): ListItem['identity'] {
  for (const key of ['id', 'name', '=']) {
    const name = nameIn(item, key);
    if (name === undefined) continue;
    return items.filter((other) => nameIn(other, key) === name).length === 1 ? [key, name] : undefined;
  }
  return undefined;
}

function nameIn(item: ExactValue, key: string): string | undefined {
  // Of two `PORT=…` in a Compose file's `environment`, the second would override the first. A command has spaces.
  if (key === '=') return typeof item === 'string' ? /^([A-Z][A-Z\d_]*)=\S*$/.exec(item)?.[1] : undefined;
  const name = item instanceof Map ? item.get(key) : undefined;
  return typeof name === 'string' ? name : undefined;
}

function depthOf(value: ExactValue): number {
  const members = value instanceof Map ? [...value.values()] : Array.isArray(value) ? value : [];
  return 1 + members.reduce((deepest: number, member) => Math.max(deepest, depthOf(member)), 0);
}
