import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { findSyntaxError } from '../../src/formats/registry';
import { yamlEdit } from '../../src/formats/yaml/edit';
import { crlf, seeded } from '../support/seeded';
import { addUnits, applied, removeUnits } from '../support/units';

const edit = (merge, overwrite = false) => yamlEdit({ merge, overwrite }, 'a.yml');

describe.each([
  ['LF', (text: string): string => text],
  ['CRLF', crlf],
])('with %s', (_, convert) => {
  test.each([
    ['a: 1 # one\n\n# end\n', { b: { c: ['d'] } }, 'a: 1 # one\nb:\n  c:\n    - d\n\n# end\n'],
    ['a:\n    b: 1\nc: 2', { a: { d: { e: 1 } }, f: null }, 'a:\n    b: 1\n    d:\n        e: 1\nc: 2\nf:'],
    ['a:\n- b\nc: 1\n', { a: ['b', { d: 1, e: [2] }] }, 'a:\n- b\n- d: 1\n  e:\n  - 2\nc: 1\n'],
    ["a:\n  - 'apps/*'\n", { a: ['libs/*'] }, "a:\n  - 'apps/*'\n  - 'libs/*'\n"],
    ['a: # why\nb: 1\n', { a: { c: 1 } }, 'a: # why\n  c: 1\nb: 1\n'],
    ['a:\n  b: 1\n  # c: 2\n', { d: 1 }, 'a:\n  b: 1\n  # c: 2\nd: 1\n'],
    ['a: [ b ] # c\n', { a: ['d, e'] }, 'a: [ b, "d, e" ] # c\n'],
    ['a: [\n  b, # c\n]\n', { a: ['d'] }, 'a: [\n  b, # c\n  d,\n]\n'],
    ['a: {}\nb: []\n', { a: { c: { d: 1 } }, b: [1] }, 'a: { c: { d: 1 } }\nb: [1]\n'],
    ['{\n  "a": "b"\n}\n', { c: 'd' }, '{\n  "a": "b",\n  "c": "d"\n}\n'],
    ['a: |\n  # b\n\nc: >-\n  d\n\n', { e: 'f\n\ng\n' }, 'a: |\n  # b\n\nc: >-\n  d\ne: |\n  f\n\n  g\n\n'],
    ['a: |+\n  b\n\n', { c: 1 }, 'a: |+\n  b\n\nc: 1\n'],
    ['a:\n  -\nb: 1\n', { a: ['c'] }, 'a:\n  -\n  - c\nb: 1\n'],
    ['# only\n', { on: { push: null } }, '# only\non:\n  push:\n'],
    ['a: [-v, b]\n', { a: ['-v', 'b', '-v', 'c'] }, 'a: [-v, b, -v, c]\n'],
    ['---\n', { a: {} }, '---\na: {}\n'],
    ['%YAML 1.1\n---\non: 1\n...\n', { on: 1, b: 2 }, '%YAML 1.1\n---\non: 1\nb: 2\n...\n'],
    ['a: &a\n  b: 1\nc:\n  <<: *a\n', { c: { b: 1, d: 2 } }, 'a: &a\n  b: 1\nc:\n  <<: *a\n  d: 2\n'],
    ['a: !Ref b\n80: [20]\n', { 80: ['20'], c: 1 }, 'a: !Ref b\n80: [20]\nc: 1\n'],
    [
      "a: 'b'\nc: d\n",
      { e: ['no', '1.10', '22:22', 'f: g', '', '*'] },
      "a: 'b'\nc: d\ne:\n  - 'no'\n  - '1.10'\n  - '22:22'\n  - 'f: g'\n  - ''\n  - '*'\n",
    ],
  ])('%j', (source, merge, result) => {
    const [text, wanted] = [convert(source), convert(result)];
    expect(applied(edit(merge), text)).toEqual({ text: wanted, warnings: [] });
    expect(applied(edit(merge), wanted)).toEqual({ text: wanted, warnings: [] });
    expect(removeUnits(edit(merge), wanted, text)).toBe(text);
  });
});

test('a variable in a list is known by its name, and a command that sets one is not', () => {
  const text = 'env:\n  - PORT=1\n  - CI=1 npm test\n';
  const merge = { env: ['PORT=2', 'CI=1 npm run lint'] };
  expect(applied(edit(merge), text)).toEqual({
    text: `${text}  - CI=1 npm run lint\n`,
    warnings: [expect.stringContaining('"PORT" in "env" is kept')],
  });
  expect(applied(edit({ env: ['PORT=2'] }, true), text).text).toBe(text.replace('PORT=1', 'PORT=2'));
});

test('an alias with no anchor is a syntax error', () => {
  expect(findSyntaxError('a: &a 1\nb: *a\n', 'a.yml')).toBeUndefined();
  expect(findSyntaxError('a:\n  - *.js\n', 'a.yml')).toMatchObject({ line: 2, column: 5 });
});

test('a different value is kept, and reads as other', () => {
  const text = 'a: 1\nb:\n  - name: c\n    run: mine\n';
  const merging = edit({ a: 2, b: [{ name: 'c', run: 'theirs' }] });
  expect(applied(merging, text)).toEqual({
    text,
    warnings: [expect.stringMatching(/^a\.yml: .*"a" is kept/), expect.stringMatching(/"c" in "b" is kept/)],
  });
  expect(merging.units().map((unit) => unit.find(text))).toEqual(['other', 'here', 'other']);
});

test.each([
  ["a:   'b' # c\n", { a: 'd' }, "a:   'd' # c\n"],
  ['a: b # c\nd: 1\n', { a: ['e'] }, 'a: # c\n  - e\nd: 1\n'],
  ['a: # e\n  b: 1\nc: |\n  d\n', { a: 1, c: 2 }, 'a: 1 # e\nc: 2\n'],
  ['a: &a {b: 1}\nc:\n  <<: *a\n', { c: { b: 2 } }, 'a: &a {b: 1}\nc:\n  <<: *a\n  b: 2\n'],
  ['a:\n  - id: b\n    c: 1\n  - d\n', { a: [{ id: 'b', c: 2 }] }, 'a:\n  - id: b\n    c: 2\n  - d\n'],
])('overwrite replaces a value in %j', (text, merge, wanted) => {
  expect(applied(edit(merge, true), text).text).toBe(wanted);
});

test.each([
  ['a: &a\n  b: 1\nc: *a\n', { c: { d: 1 } }, /^a\.yml:3: .*"c" is the alias \*a/],
  ['a: &a\n  b: [1]\nc:\n  <<: *a\n', { c: { b: [2] } }, /"c.b" comes from an alias/],
  ['a: 1\n---\nb: 1\n', { c: 1 }, /^a\.yml:3: .*several documents/],
  ['- a\n', { c: 1 }, /not a mapping/],
  ['a: !reset []\n', { a: [1] }, /the tag !reset/],
  ['a: [\n', { a: [1] }, /not valid YAML/],
])('refuses %j', (text, merge, message) => {
  expect(() => applied(edit(merge), text)).toThrow(message);
});

test('a file of several documents is accepted once the edit has been made by hand', () => {
  const text = 'a: 1\n---\nb: [1, 2]\n';
  expect(applied(edit({ b: [2] }), text).text).toBe(text);
});

test('a changed item with no name keeps its place', () => {
  const [old, next] = ['v3', 'v4'].map((uses) => edit({ steps: [{ uses }] }).units()[1]);
  expect(next.slot).toBe(old.slot);
  expect(old.replaceWith('steps:\n- uses: v3\n- run: mine\n', next)).toBe('steps:\n- uses: v4\n- run: mine\n');
});

test('a refusal shows the edit to make by hand', () => {
  expect(() => applied(edit({ c: { b: 1, d: 1 } }), 'a: &a {b: 1}\nc: *a\n')).toThrow(
    expect.objectContaining({ hint: 'Merge this into a.yml by hand:\n  c:\n    d: 1' }),
  );
});

test('a change under an anchor says that it reaches the aliases', () => {
  expect(applied(edit({ a: { d: 1 } }), 'a: &a\n  b: 1\nc: *a\n').warnings).toEqual([expect.stringContaining('*a')]);
});

test('a changed value and a changed item are exchanged where they stand, in any layout', () => {
  const [old, next] = [1, 2].map((n) => edit({ a: `v${n}`, b: [{ name: 'c', n }] }).units());
  const text = 'b: [{n: 1, name: "c"}, mine]\na: "v1" # why\nz: 1\n';
  const result = [0, 2].reduce((current, at) => old[at].replaceWith(current, next[at]), text);
  expect(result).toBe('b: [{ name: c, "n": 2 }, mine]\na: "v2" # why\nz: 1\n');
});

test("removal keeps the user's comments and keys", () => {
  const merging = edit({ a: { b: 1 }, c: { d: 1 } });
  expect(removeUnits(merging, 'a:\n  b: 1 # why\nc:\n  d: 1\n  e: 2\n', '')).toBe('  # why\nc:\n  e: 2\n');
});

const pieces = [
  'a',
  'no',
  '1',
  '.',
  'e',
  ' ',
  '#',
  ':',
  '-',
  '"',
  "'",
  '\\',
  '\n',
  '\r',
  '\t',
  ',',
  '[',
  '*',
  '~',
  '\x85',
  'é',
];
const strings = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 4 });
const keys = fc.constantFrom('a', 'b', 'c', 'on', '1', 'x y', 'a: b');
const { map: maps } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, strings, fc.nat(3), fc.constant(null), tie('map'), tie('list')),
  list: fc.array(tie('value'), { maxLength: 3 }),
  map: fc.dictionary(keys, tie('value'), { maxKeys: 3, noNullPrototype: true }),
}));
const layouts = fc.record({
  indent: fc.constantFrom(2, 4),
  indentSeq: fc.boolean(),
  collectionStyle: fc.constantFrom('any', 'any', 'flow'),
  lineWidth: fc.constantFrom(20, 80),
  nullStr: fc.constant(''),
});

test('any answer reads back as text, in YAML 1.1 and 1.2', () => {
  const property = fc.property(strings, strings, fc.constantFrom('', 'z: 1', "{z: '1'}\n"), (key, value, start) => {
    // The library alone reads a lone dot, as in `context: .`, as a number in YAML 1.1.
    fc.pre(key !== '.' && value !== '.');
    const { text } = applied(edit({ [key]: [value] }), start);
    for (const version of ['1.1', '1.2'] as const) expect(parse(text, { version })[key]).toEqual([value]);
  });
  fc.assert(property, seeded(300));
});

const isMap = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
function merged(old, next) {
  if (old === undefined || (old === null && typeof next === 'object' && Object.keys(next ?? {}).length > 0))
    return next;
  if (Array.isArray(old) && Array.isArray(next)) {
    const unmatched = [...old];
    const isMissing = (item) => {
      const at = unmatched.findIndex(
        (one) => isDeepStrictEqual(one, item) || (typeof one === 'number' && `${one}` === item),
      );
      return at < 0 || unmatched.splice(at, 1).length === 0;
    };
    return [...old, ...next.filter(isMissing)];
  }
  if (!isMap(old) || !isMap(next)) return old;
  return { ...old, ...Object.fromEntries(Object.keys(next).map((key) => [key, merged(old[key], next[key])])) };
}

test('a merge has its effect, twice equals once, and removing its units gives the bytes back', () => {
  const property = fc.property(maps, maps, layouts, (old, merge, layout) => {
    const before = `# top\n${stringify(old, { ...layout, aliasDuplicateObjects: false })}# end\n`;
    // A null that is filled inside braces is left as an empty collection.
    fc.pre(layout.collectionStyle !== 'flow' || !JSON.stringify(old).includes('null'));
    const after = applied(edit(merge), before).text;
    expect(parse(after)).toEqual(merged(parse(before), merge));
    expect(applied(edit(merge), after).text).toBe(after);
    expect(removeUnits(edit(merge), after, before)).toBe(before);
    const byUnits = addUnits(edit(merge), before);
    expect(
      edit(merge)
        .units()
        .map((unit) => unit.find(byUnits)),
    ).not.toContain('gone');
  });
  fc.assert(property, seeded(150));
});
