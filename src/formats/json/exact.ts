// JavaScript's own values round long numbers and move keys such as "404" to the front. These don't.

import type { Node } from 'jsonc-parser';
import { XoError } from '../../base/errors';
import { isObject, type JsonValue } from '../../base/json';
import { membersOf, parseTree, sourceOf } from './tree';

/** A number as it was written. */
export class ExactNumber {
  constructor(readonly source: string) {}
}

export type ExactValue = string | boolean | null | ExactNumber | ExactValue[] | ExactObject;
export type ExactObject = Map<string, ExactValue>;

export function toExact(value: JsonValue | ExactValue): ExactValue {
  if (typeof value === 'number') return new ExactNumber(JSON.stringify(value));
  if (value instanceof Map || value instanceof ExactNumber) return value;
  if (Array.isArray(value)) return value.map(toExact);
  return isObject(value) ? new Map(Object.entries(value).map(([key, member]) => [key, toExact(member)])) : value;
}

/** The value of a node of `text`. */
export function exactIn(text: string, node: Node): ExactValue {
  if (node.type === 'number') return new ExactNumber(sourceOf(text, node));
  if (node.type === 'array') return (node.children ?? []).map((child) => exactIn(text, child));
  if (node.type !== 'object') return node.value;
  return new Map(Array.from(membersOf(node), ([key, member]) => [key, exactIn(text, member)]));
}

/** A value that a record says an edit replaced in `file`. */
export function parseRecorded(previous: string, file: string): ExactValue {
  const text = `{"value":${previous}}`;
  try {
    return (exactIn(text, parseTree(text, file)) as ExactObject).get('value') ?? null;
  } catch {
    throw new XoError('INVALID_RECORD', `A record in .xo/applied has a damaged earlier value for ${file}.`, {
      hint: 'Restore the record from git, or delete its "previous" field.',
    });
  }
}

/** Changes every string in a value, keys too. */
export function mapExactStrings(value: ExactValue, change: (text: string) => string): ExactValue {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapExactStrings(item, change));
  if (!(value instanceof Map)) return value;
  return new Map(Array.from(value, ([key, member]) => [change(key), mapExactStrings(member, change)]));
}

/** An object that holds `value` at `path`, which must not be empty. */
export function nestedAt(path: string[], value: ExactValue): ExactObject {
  return path.reduceRight((inner, key) => new Map([[key, inner]]), value) as ExactObject;
}

/** The value as JSON on one line. */
export function stringify(value: ExactValue): string {
  if (value instanceof ExactNumber) return value.source;
  if (Array.isArray(value)) return `[${value.map(stringify).join()}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  return `{${Array.from(value, ([key, member]) => `${JSON.stringify(key)}:${stringify(member)}`).join()}}`;
}

/** The same string for equal values, whatever the order of their keys and the spelling of their numbers. */
export function canonical(value: ExactValue): string {
  if (value instanceof ExactNumber) return canonicalNumber(value.source);
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  const members = Array.from(value, ([key, member]) => `${JSON.stringify(key)}:${canonical(member)}`);
  return `{${members.sort().join()}}`;
}

export function isSameValue(a: ExactValue, b: ExactValue): boolean {
  return canonical(a) === canonical(b);
}

function canonicalNumber(source: string): string {
  const [, sign, whole, fraction = '', exponent = 0] = /^(-?)(\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(source) ?? [];
  if (whole === undefined) return source;
  const digits = (whole + fraction).replace(/^0+/, '');
  let length = digits.length;
  while (digits[length - 1] === '0') length--;
  if (length === 0) return '0';
  return `${sign}${digits.slice(0, length)}e${Number(exponent) - fraction.length + digits.length - length}`;
}
