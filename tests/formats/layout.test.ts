import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sameIgnoringLayout, similarity } from '../../src/formats/layout';
import { hasConflictMarkers, mergeFile, mergeTwoWays } from '../../src/formats/merge';
import { findSyntaxError } from '../../src/formats/registry';
import { crlf, seeded } from '../support/seeded';
import { changed, placesIn, prettierOptions, pretty, SAMPLES } from './layout-samples';

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;
const sideOf = (text: string, side: 1 | 2) =>
  text.replace(/<{7} yours\r?\n([\s\S]*?)={7}\r?\n([\s\S]*?)>{7} generator\r?\n/g, `$${side}`);

describe('sameIgnoringLayout', () => {
  it.each(Object.entries(SAMPLES))('sees through Prettier in %s, and sees every edit', async (file, text) => {
    await fc.assert(
      fc.asyncProperty(prettierOptions, fc.constantFrom(...placesIn(text)), async (options, place) => {
        const formatted = await pretty(text, file, options);
        expect(sameIgnoringLayout(text, formatted, file), formatted).toBe(true);
        expect(similarity(text, formatted, file)).toBeGreaterThan(0.85);
        expect(sameIgnoringLayout(text, changed(formatted, place, `${place}0`), file)).toBe(false);
      }),
      seeded(10),
    );
  });

  it.each([
    ['a.js', 'function f() { return a }', 'function f() { return\na }'],
    ['a.js', 'a;\n(b)', 'a\n(b)'],
    ['a.js', 'a\n++b', 'a++\nb'],
    ['a.js', 'if (a); b()', 'if (a) b()'],
    ['a.js', 'for (a;;) b', 'for (;a;) b'],
    ['a.js', 'x = `a b`', 'x = `a  b`'],
    ['a.js', 'x = `a\nb`', 'x = `a\n b`'],
    ['a.js', 'x = /a b/', 'x = /a  b/'],
    ['a.js', 'x = /"/', "x = /'/"],
    ['a.js', 'x = "a b"', 'x = "a  b"'],
    ['a.js', 'x = [a,]', 'x = [a,,]'],
    ['a.js', 'x = [,]', 'x = []'],
    ['a.js', 'x = (a + b) * c', 'x = a + b * c'],
    ['a.js', 'x = a - (b - c)', 'x = a - b - c'],
    ['a.js', 'x = (a ** b) ** c', 'x = a ** b ** c'],
    ['a.js', 'x = (a?.b).c', 'x = a?.b.c'],
    ['a.js', 'x = new (a())()', 'x = new a()()'],
    ['a.js', 'x = new A().b', 'x = new A.b'],
    ['a.js', 'x = () => ({})', 'x = () => {}'],
    ['a.js', 'f((a, b))', 'f(a, b)'],
    ['a.js', 'x = {["a"]: 1}', 'x = {[a]: 1}'],
    ['a.js', '// a b', '// a  b'],
    ['a.js', 'let = = ;', 'let = =;'],
    ['a.ts', 'type A = (B | C)[]', 'type A = B | C[]'],
    ['a.jsx', 'x = <p>a <b/></p>', 'x = <p>a\n<b/></p>'],
    ['a.jsx', 'x = <p>"a"</p>', "x = <p>'a'</p>"],
    ['a.css', 'a .b {}', 'a.b {}'],
    ['a.css', 'a :hover {}', 'a:hover {}'],
    ['a.css', '#ABC {}', '#abc {}'],
    ['a.css', 'a { b: calc(1px - 2px) }', 'a { b: calc(1px -2px) }'],
    ['a.css', '@media a and (b) {}', '@media a and(b) {}'],
    ['a.css', '@supports selector(a :b) {}', '@supports selector(a:b) {}'],
    ['a.less', '.a { .b :c; }', '.a { .b:c; }'],
    ['a.json', '{"a": "b c"}', '{"a": "b  c"}'],
    ['a.yml', 'a:\n  b: 1', 'a:\nb: 1'],
    ['a.py', 'if a:\n  b\n  c', 'if a:\n  b\nc'],
    ['a.vue', '<template><pre>a b</pre></template>', '<template><pre>a  b</pre></template>'],
  ])('tells apart, in %s, %j and %j', (file, a, b) => {
    expect(sameIgnoringLayout(a, b, file)).toBe(false);
  });

  it('reads the script of a component', () => {
    const component = (code: string) => `<script setup>\n${code}\n</script>\n<template><p /></template>\n`;
    expect(sameIgnoringLayout(component("import a from 'a'"), component('  import a from "a";'), 'A.vue')).toBe(true);
  });
});

describe('mergeFile', () => {
  it.each(Object.entries(SAMPLES))('keeps both changes to a formatted %s', async (file, base) => {
    const two = fc.shuffledSubarray(placesIn(base), { minLength: 2, maxLength: 2 });
    await fc.assert(
      fc.asyncProperty(prettierOptions, two, async (options, [own = '', other = '']) => {
        const yours = changed(await pretty(base, file, options), own, 'mine');
        const theirs = changed(base, other, 'fresh');
        const { text, conflicts } = mergeFile(base, yours, theirs, file);
        const ownLine = yours.split('\n').find((line) => line.includes('mine')) ?? '';
        if (conflicts === 0) expect(text).toBe(changed(yours, other, 'fresh'));
        else {
          expect(placesIn(ownLine)).toContain(other);
          expect(sideOf(text, 1)).toBe(yours);
        }
      }),
      seeded(15),
    );
  });

  it.each(['a.tsx', 'a.css'])(
    'loses no line of a formatted %s, whichever lines the generator adds and drops',
    async (file) => {
      const full = await pretty(SAMPLES[file] ?? '', file);
      const lines = full.split('\n');
      const shorter = [full, ...lines.map((_, at) => lines.toSpliced(at, 1).join('\n'))];
      const version = fc.constantFrom(...shorter.filter((text) => !findSyntaxError(text, file)));
      await fc.assert(
        fc.asyncProperty(prettierOptions, version, version, async (options, base, theirs) => {
          const formatted = await pretty(base, file, options).catch(() => '');
          fc.pre(sameIgnoringLayout(base, formatted, file));
          const { text, conflicts } = mergeFile(base, `${formatted}\n/* mine */\n`, theirs, file);
          expect(text).toContain('/* mine */');
          if (conflicts === 0) expect(sameIgnoringLayout(text, `${theirs}\n/* mine */\n`, file), text).toBe(true);
          else
            expect(lines.at(-2) === base.split('\n').at(-2) && lines.at(-2) === theirs.split('\n').at(-2)).toBe(false);
        }),
        seeded(20),
      );
    },
  );

  it("writes incoming lines in the user's style", () => {
    const base = "import a from 'a';\n\nfunction f() {\n  a(['x', 'y']);\n}\n";
    const yours = 'import a from "a"\n\nfunction f() {\n\ta([\n\t\t"x",\n\t\t"y",\n\t])\n}\n';
    const theirs =
      "import a from 'a';\nimport b from 'b';\n\nfunction f() {\n  if (b) {\n    a(['x', 'y', 'z']);\n  }\n  [b].map(a);\n}\n";
    expect(mergeFile(base, yours, theirs, 'a.js').text).toBe(
      'import a from "a"\nimport b from "b"\n\nfunction f() {\n\tif (b) {\n\t\ta([\n\t\t\t"x",\n\t\t\t"y",\n\t\t\t"z",\n\t\t])\n\t}\n\t[b].map(a)\n}\n',
    );
  });

  it('marks a real conflict, and nothing else', () => {
    const merged = mergeFile("a('x')\nb(1)\n", 'a("x");\nb(2);\n', "a('x')\nb(3)\n", 'a.js');
    expect(merged.text).toBe('a("x");\n<<<<<<< yours\nb(2);\n=======\nb(3);\n>>>>>>> generator\n');
    expect(hasConflictMarkers(crlf(merged.text))).toBe(true);
    expect(mergeTwoWays('a("x");\nb(2);\n', "a('x')\nb(3)\n", 'a.js')).toEqual(merged);
  });

  it('counts indentation in YAML', () => {
    expect(mergeFile('a:\n  b: 1\n', 'a:\n    b: 1\n', 'a:\n  b: 2\n', 'a.yml').conflicts).toBe(1);
  });
});

describe('merging JSON', () => {
  const merge = (base: unknown, yours: unknown, theirs: unknown) =>
    mergeFile(json(base), json(yours), json(theirs), 'a.json');

  it('writes a key that both sides add once', () => {
    expect(merge({ a: 1, b: 2 }, { n: 0, a: 1, b: 2 }, { a: 1, b: 2, n: 0 })).toEqual({
      text: json({ n: 0, a: 1, b: 2 }),
      conflicts: 0,
    });
  });

  it('marks a key that both sides add with different values', () => {
    const { text, conflicts } = merge({ a: 1, b: 2 }, { n: 'mine', a: 1, b: 2 }, { a: 1, b: 3, n: 'theirs' });
    expect(conflicts).toBe(1);
    expect([sideOf(text, 1), sideOf(text, 2)]).toEqual([
      json({ n: 'mine', a: 1, b: 3 }),
      json({ n: 'theirs', a: 1, b: 3 }),
    ]);
  });

  it('keeps sorted keys sorted, and both new elements of a list', () => {
    expect(
      merge({ d: { a: 1 }, l: [1] }, { d: { a: 1, b: 1 }, l: [1, 2] }, { d: { a: 2, c: 1 }, l: [1, 3] }).text,
    ).toBe(json({ d: { a: 2, b: 1, c: 1 }, l: [1, 2, 3] }));
  });

  it("keeps both sides' comments, and the user's layout", () => {
    const yours = '// top\n{\n\t"z": 1, // mine\n\t"y": 2,\n}\n';
    const theirs = '// top\n{\n  "z": 1,\n  // why\n  "n": {\n    "k": 1\n  }\n}\n';
    expect(mergeFile('// top\n{\n  "z": 1\n}\n', crlf(yours), theirs, 'tsconfig.json').text).toBe(
      crlf('// top\n{\n\t"z": 1, // mine\n\t// why\n\t"n": {\n\t\t"k": 1\n\t},\n\t"y": 2,\n}\n'),
    );
  });

  it("does not drop the generator's change to a comment outside the keys", () => {
    const { text } = mergeFile(
      '// v1\n{\n  "a": 1\n}\n',
      '// v1\n{\n  "a": 1,\n  "b": 1\n}\n',
      '// v2\n{\n  "a": 1,\n  "c": 1\n  // "d": 1\n}\n',
      'a.jsonc',
    );
    expect(text).toBe('// v2\n{\n  "a": 1,\n  "b": 1,\n  "c": 1\n  // "d": 1\n}\n');
  });

  it('agrees with a merge of the values', () => {
    const object = fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd'), fc.constantFrom(1, 2, 'x'), {
      noNullPrototype: true,
    });
    fc.assert(
      fc.property(object, object, object, fc.constantFrom(0, 2, '\t'), (base, yours, theirs, indent) => {
        const merged = mergeFile(
          json({ o: base }),
          JSON.stringify({ o: yours }, null, indent),
          json({ o: theirs }),
          'package.json',
        );
        const expected = (winner: typeof base) =>
          Object.fromEntries(
            [...'abcd'].map((key) => [
              key,
              base[key] === theirs[key] ? yours[key] : base[key] === yours[key] ? theirs[key] : winner[key],
            ]),
          );
        expect(JSON.parse(sideOf(merged.text, 1)).o).toEqual(expected(yours));
        expect(JSON.parse(sideOf(merged.text, 2)).o).toEqual(expected(theirs));
        expect(sideOf(merged.text, 1).split('"a"').length).toBeLessThan(3);
      }),
      seeded(200),
    );
  });
});

describe('findSyntaxError', () => {
  it.each([
    ['package.json', '{"a": 1,}', undefined, 1],
    ['a.json', '{\n// c\n"a": 1}', '{}', 2],
    ['a.json', '{\n// c\n"a": 1,}', '// c\n{}', undefined],
    ['tsconfig.app.json', '{\n// c\n}', '{}', undefined],
    ['tsconfig.json', '{\n"a": 1\n"b": 2}', '{}', 3],
    ['a.json', '', undefined, undefined],
    ['a.json', '', '{}', 1],
    ['a.json5', '{a: 1,\nb}', undefined, 2],
    ['a.yml', 'a: 1\n---\nb: !Ref c\n', undefined, undefined],
    ['a.yml', 'a: 1\na: 2\n', undefined, 2],
    ['a.yaml', '', undefined, undefined],
  ])('in %s, %j after %j: line %s', (file, text, before, line) => {
    expect(findSyntaxError(text, file, before)?.line).toBe(line);
  });
});
