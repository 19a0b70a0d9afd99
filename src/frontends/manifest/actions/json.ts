import { isDeepStrictEqual } from 'node:util';
import { isObject, type JsonObject, type JsonValue, parseJson } from '../../../base/json';
import { escapeRegex } from '../../../base/regex';
import type { EditUnit, Effect, Scope } from '../../../engine/effects';
import { mergeJson, removeJsonItem, removeJsonKey } from '../../../formats/json/edit';
import type { ActionOf } from '../schema';

type Lookup = (text: string, path: string[]) => JsonValue | undefined;

export function planJson({ deep, arrays, ...action }: ActionOf<'json'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const merge = fields.json('merge', action.merge);
  const apply = (text: string | undefined): string => mergeJson(text, { merge, deep, arrays }, target);
  const units = (): EditUnit[] => {
    const lookUp = lookupIn(target);
    return leavesOf(merge).flatMap(([path, value]) => {
      if (arrays === 'replace' || !Array.isArray(value)) return valueUnit(target, lookUp, path, value);
      return value.map((item) => itemUnit(target, lookUp, path, item));
    });
  };
  return { kind: 'edit', summary: target, target, creates: true, apply, units };
}

function leavesOf(object: JsonObject, above: string[] = []): [path: string[], value: JsonValue][] {
  return Object.entries(object).flatMap(([key, value]): [string[], JsonValue][] =>
    isObject(value) && Object.keys(value).length > 0 ? leavesOf(value, [...above, key]) : [[[...above, key], value]],
  );
}

// All of an action's parts are looked for in the same text, so it is parsed once.
function lookupIn(file: string): Lookup {
  let last: { text: string; value: JsonValue } | undefined;
  return (text, path) => {
    if (last?.text !== text) last = { text, value: text.trim() ? parseJson(text, file) : {} };
    const step = (value: JsonValue | undefined, key: string): JsonValue | undefined =>
      isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
    return path.reduce(step, last.value);
  };
}

function mergeAt(
  file: string,
  text: string | undefined,
  path: string[],
  value: JsonValue,
  arrays: 'replace' | 'union',
): string {
  const merge = path.reduceRight((inner, key): JsonValue => Object.fromEntries([[key, inner]]), value) as JsonObject;
  return mergeJson(text, { merge, deep: true, arrays }, file);
}

/** Whether a value that is no object stands on the way to `path`. */
function isBlocked(lookUp: Lookup, text: string, path: string[]): boolean {
  const above = path.map((_, length) => lookUp(text, path.slice(0, length)));
  return above.some((value) => value !== undefined && !isObject(value));
}

function valueUnit(file: string, lookUp: Lookup, path: string[], value: JsonValue): EditUnit {
  return {
    slot: JSON.stringify(path),
    value: JSON.stringify(value),
    label: `"${path.join('.')}"`,
    find(text) {
      const now = lookUp(text, path);
      if (now === undefined) return isBlocked(lookUp, text, path) ? 'other' : 'gone';
      return isDeepStrictEqual(now, value) ? 'here' : 'other';
    },
    add: (text) => mergeAt(file, text, path, value, 'replace'),
    remove: (text) => removeKey(lookUp, text, path),
    replaceWith: (text, next) => next.add(text),
  };
}

function itemUnit(file: string, lookUp: Lookup, path: string[], item: JsonValue): EditUnit {
  return {
    slot: JSON.stringify([path, item]),
    value: '',
    label: `${JSON.stringify(item)} in "${path.join('.')}"`,
    find(text) {
      const now = lookUp(text, path);
      if (now === undefined ? isBlocked(lookUp, text, path) : !Array.isArray(now)) return 'other';
      return Array.isArray(now) && now.some((one) => isDeepStrictEqual(one, item)) ? 'here' : 'gone';
    },
    add: (text) => mergeAt(file, text, path, [item], 'union'),
    remove: (text) => removeJsonItem(text, path, item, file),
    replaceWith: (text) => text,
  };
}

/** An object that this leaves with nothing in it, not even a comment, goes too. */
function removeKey(lookUp: Lookup, text: string, path: string[]): string {
  const without = removeJsonKey(text, path);
  const parent = path.slice(0, -1);
  const bare = new RegExp(String.raw`${escapeRegex(JSON.stringify(parent.at(-1) ?? ''))}\s*:\s*\{\s*\}`);
  const isEmptied = parent.length > 0 && isDeepStrictEqual(lookUp(without, parent), {}) && bare.test(without);
  return isEmptied ? removeKey(lookUp, without, parent) : without;
}
