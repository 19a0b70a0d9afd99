import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isObject, type JsonObject, type JsonValue, parseJson } from '../../src/base/json';
import { mergeJson, removeJsonKeys } from '../../src/formats/json/edit';
import { jsonEdit } from '../../src/formats/json/units';
import { revert } from '../../src/formats/revert';
import { crlf, seeded } from '../support/seeded';
import { applied } from '../support/units';

const deep = (text: string | undefined, merge: JsonObject): string =>
  mergeJson(text, { merge, deep: true, arrays: 'union' }, 'a.json');

describe('mergeJson', () => {
  test.each<[string | undefined, JsonObject, string]>([
    [undefined, { a: [1] }, '{\n  "a": [\n    1\n  ]\n}\n'],
    [' \r\n', { a: 1 }, '{\r\n  "a": 1\r\n}\r\n'],
    ['{}', { a: 1 }, '{\n  "a": 1\n}'],
    ['{"a":1}', { b: { c: [1, 2] } }, '{"a":1,"b":{"c":[1,2]}}'],
    ['{ "a": 1 }', { b: { c: 2 } }, '{ "a": 1, "b": { "c": 2 } }'],
    ['{\n\t"a": 1 // one\n}', { b: [2] }, '{\n\t"a": 1, // one\n\t"b": [\n\t\t2\n\t]\n}'],
    ['{\r\n    "a": 1,\r\n}', { b: 2 }, '{\r\n    "a": 1,\r\n    "b": 2,\r\n}'],
    ['{\n  "l": ["a", "b"]\n}', { l: ['b', 'c', 'c'] }, '{\n  "l": ["a", "b", "c"]\n}'],
    ['{\n  "o": {\n    // none\n  }\n}', { o: { a: 1 } }, '{\n  "o": {\n    // none\n    "a": 1\n  }\n}'],
    ['{ "n": 1.0, "s": "\\u0041" }', { n: 1, s: 'A' }, '{ "n": 1.0, "s": "\\u0041" }'],
    ['{ "a": 1, "a": 2 }', { a: 3 }, '{ "a": 1, "a": 3 }'],
    ['{ "a": 1 }', JSON.parse('{"__proto__":{"x":1}}'), '{ "a": 1, "__proto__": { "x": 1 } }'],
    ['{ "a": 1 }', { constructor: 2 }, '{ "a": 1, "constructor": 2 }'],
  ])('%j and %j', (text, merge, wanted) => {
    expect(deep(text, merge)).toBe(wanted);
  });

  test('a shallow merge replaces values, in the layout that they had', () => {
    const edit = { merge: { l: ['c'], o: { y: 1, x: 2 } }, deep: false, arrays: 'replace' as const };
    expect(mergeJson('{\n  "l": ["a", "b"],\n  "o": {\n    "x": 1\n  }\n}', edit, 'a')).toBe(
      '{\n  "l": ["c"],\n  "o": {\n    "y": 1,\n    "x": 2\n  }\n}',
    );
  });

  test.each(['{ "a": ', '[]', '{} x'])('%j is refused', (text) => {
    expect(() => deep(text, { a: 1 })).toThrow(expect.objectContaining({ code: 'INVALID_JSON', place: 'a.json:1' }));
  });
});

describe('removeJsonKeys', () => {
  test.each<[string, string[], string]>([
    ['{ "a": 1, "b": 2 }', ['a'], '{ "b": 2 }'],
    ['{ "a": 1, "b": 2, "a": 3 }', ['a'], '{ "b": 2 }'],
    ['{\n  "a": 1,\n  "b": 2 // why\n}', ['b'], '{\n  "a": 1\n  // why\n}'],
    ['{ "a": 1 }', ['x', 'y'], '{ "a": 1 }'],
  ])('%j at %j', (text, path, wanted) => {
    expect(removeJsonKeys(text, [path])).toBe(wanted);
  });
});

describe('any document', () => {
  const keys = fc.constantFrom('a', 'b', 'c', 'd');
  const { object } = fc.letrec<{ value: JsonValue; object: JsonObject }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(1, 'x,', null),
      fc.array(fc.nat(3), { maxLength: 3 }),
      tie('object'),
    ),
    object: fc.dictionary(keys, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  }));
  const gaps = fc.array(fc.constantFrom('', '', '', ' ', '\n', ' /* c */', ' // c\n'), { minLength: 1, maxLength: 9 });
  const layouts = fc.constantFrom('', '  ', '\t');
  const documents = fc
    .tuple(object, layouts, gaps, fc.boolean(), fc.boolean())
    .map(([value, indent, fill, commas, windows]) => {
      let count = 0;
      const text = JSON.stringify(value, null, indent)
        .replace(/(?<=[\w"\]}])(?=\s*[\]}])/g, commas ? ',' : '')
        .replace(/"[^"]*"|\w+|\S/g, (token) => token + (fill[count++ % fill.length] ?? '').replace('c', `c${count}`));
      return windows ? crlf(text) : text;
    });
  const plainMerge = (old: JsonValue | undefined, next: JsonValue): JsonValue => {
    if (Array.isArray(old) && Array.isArray(next)) return [...old, ...new Set(next.filter((n) => !old.includes(n)))];
    if (!isObject(old) || !isObject(next)) return next;
    return { ...old, ...Object.fromEntries(Object.entries(next).map(([key, v]) => [key, plainMerge(old[key], v)])) };
  };
  const commentsOf = (text: string): string[] => text.match(/c\d+/g) ?? [];

  test('merges as plain values do, and twice equals once', () => {
    const property = fc.property(documents, object, fc.boolean(), (text, merge, isDeep) => {
      const edit = { merge, deep: isDeep, arrays: isDeep ? ('union' as const) : ('replace' as const) };
      const old = parseJson(text, 'a') as JsonObject;
      const once = mergeJson(text, edit, 'a');
      expect(parseJson(once, 'a')).toEqual(isDeep ? plainMerge(old, merge) : { ...old, ...merge });
      expect(mergeJson(once, edit, 'a')).toBe(once);
    });
    fc.assert(property, seeded(400));
  });

  test('keeps every comment when a key is added, and gives the bytes back when it is removed', () => {
    const property = fc.property(documents, object, (text, value) => {
      const added = deep(text, { added: value });
      const removed = removeJsonKeys(added, [['added']]);
      expect(commentsOf(added)).toEqual(commentsOf(text));
      expect(commentsOf(removed)).toEqual(commentsOf(text));
      if (text.includes(':')) expect(removed).toBe(text);
    });
    fc.assert(property, seeded(400));
  });

  test('loses only the key that is removed', () => {
    const property = fc.property(documents, keys, (text, key) => {
      const { [key]: _, ...rest } = parseJson(text, 'a') as JsonObject;
      expect(parseJson(removeJsonKeys(text, [[key]]), 'a')).toEqual(rest);
    });
    fc.assert(property, seeded(400));
  });

  test('can have a merge reverted after a later one', () => {
    const property = fc.property(documents, object, fc.boolean(), (text, merge, isDeep) => {
      const after = isDeep ? deep(text, merge) : mergeJson(text, { merge, deep: false, arrays: 'replace' }, 'a');
      const reverted = revert(text, after, deep(after, { later: 1 }), 'a.json');
      expect(parseJson(reverted ?? '', 'a')).toEqual({ ...(parseJson(text, 'a') as JsonObject), later: 1 });
    });
    fc.assert(property, seeded(300));
  });
});

describe('jsonEdit', () => {
  const edit = (merge, more = {}, file = 'a.json') => jsonEdit({ merge, deep: true, arrays: 'replace', ...more }, file);

  test("names the user's values that are replaced or dropped, and shows none", () => {
    const text = '{"a": {"token": "secret", "b": 1, "c": 2}, "d": [1]}';
    expect(applied(edit({ a: { token: 'x', b: 1 }, d: [1, 2] }, { deep: false }), text).warnings).toEqual([
      'a.json: your values of "a.token", "a.c" are replaced.',
    ]);
  });

  test('overwrite: false keeps a value, which an update still exchanges if it is the old one', () => {
    const [old, next] = [1, 2].map((a) => edit({ a, b: 1 }, { overwrite: false }));
    expect(applied(next, '{"a":0}')).toEqual({ text: '{"a":0,"b":1}', warnings: [] });
    expect(next.units()[0].add('{"a":0}')).toBe('{"a":0}');
    expect(old.units()[0].replaceWith('{"a":1}', next.units()[0])).toBe('{"a":2}');
  });

  test('warns of a package in two sections', () => {
    const text = '{"dependencies":{"a":"1"},"peerDependencies":{"b":"1"}}';
    expect(applied(edit({ devDependencies: { a: '1', b: '1' } }, {}, 'package.json'), text).warnings).toEqual([
      'package.json: a is now in dependencies and in devDependencies. Remove one of them.',
    ]);
  });

  test('many changes at once give the values that one after another gives', () => {
    const objects = fc.dictionary(fc.constantFrom(...'abcdefg'), fc.oneof(fc.nat(1), fc.uniqueArray(fc.nat(5))));
    const property = fc.property(objects, objects, fc.constantFrom('', '  '), (a, b, indent) => {
      const text = JSON.stringify({ a, z: 1 }, null, indent);
      const changes = [
        ...edit({ a }, { arrays: 'union' })
          .units()
          .map((old) => ({ old })),
        ...edit({ b }, { arrays: 'union' })
          .units()
          .map((next) => ({ next })),
      ];
      const oneByOne = changes.reduce((now, { old, next }) => (old ? old.remove(now) : next.add(now)), text);
      expect(JSON.parse(edit({}).changeUnits(text, changes))).toEqual(JSON.parse(oneByOne));
    });
    fc.assert(property, seeded(100));
  });
});
