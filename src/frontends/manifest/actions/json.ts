import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { isObject, type JsonObject, type JsonValue, parseJson } from '../../../base/json';
import { escapeRegex } from '../../../base/regex';
import { editEffect } from '../../../engine/effects';
import type { EditUnit, TextEdit } from '../../../formats/edit';
import { mergeJson, removeJsonItem, removeJsonKey } from '../../../formats/json/edit';
import { toExact } from '../../../formats/json/exact';
import { anyObject, defineAction, describeTarget, editTarget, field, flag, optional } from './definition';

type Lookup = (text: string, path: string[]) => JsonValue | undefined;

export const jsonAction = defineAction({
  type: 'json',
  description: 'Merges values into a JSON file, keeping its comments and layout.',
  fields: {
    target: editTarget,
    merge: field('text', anyObject, 'The keys and values to set.'),
    deep: flag(false, 'Merge objects at every level, rather than replacing top-level keys.'),
    arrays: optional(
      field('setting', v.picklist(['replace', 'union']), 'Replace a list, or add the items it lacks.'),
      'replace',
    ),
  },
  describe: ({ target }) => describeTarget(target),
  plan({ deep, arrays, ...action }, { fields }) {
    const targets = fields.targets(action.target);
    const merge = fields.json('merge', action.merge);
    const editOf = (file: string): TextEdit => ({
      apply: (text) => mergeJson(text, { merge, deep, arrays }, file),
      units() {
        const lookUp = lookupIn(file);
        return leavesOf(merge).flatMap(([path, value]) => {
          if (arrays === 'replace' || !Array.isArray(value)) return valueUnit(file, lookUp, path, value);
          return value.map((item) => itemUnit(file, lookUp, path, item));
        });
      },
    });
    return editEffect({ targets, creates: true, editOf });
  },
});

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
    remove: (text) => removeJsonItem(text, path, toExact(item), file),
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
