import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { append, appendEdit } from '../../src/formats/text/append';
import { replaceBlock } from '../../src/formats/text/block';
import { inject, injectEdit } from '../../src/formats/text/inject';
import { linesEdit } from '../../src/formats/text/lines';
import { replace, replaceEdit } from '../../src/formats/text/replace';
import { crlf, seeded } from '../support/seeded';
import { prettierOptions, pretty } from './layout-samples';

const lines = fc.array(fc.constantFrom('a', 'b,', '  a', '', '}', 'x // m'), { maxLength: 5 }).map((l) => l.join('\n'));
const sides = fc.constantFrom('after' as const, 'before' as const);

describe('append', () => {
  test.each([
    [undefined, 'b', true, 'b'],
    ['', 'b', true, 'b'],
    ['a', 'b', true, 'a\nb'],
    ['a\n', 'b', true, 'a\n\nb'],
    ['a\n', 'b', false, 'a\nb'],
    ['a\r\nb', 'c\nd', true, 'a\r\nb\r\nc\r\nd'],
    ['dist-ssr', 'dist', true, 'dist-ssr\ndist'],
    ['  dist', 'dist', true, '  dist\ndist'],
    ['dist\r\nx', 'dist\n', true, 'dist\r\nx'],
    ['onetwo', 'two', false, 'onetwo'],
  ])('%j and %j, newline %s', (text, content, newline, wanted) => {
    expect(append(text, { content, newline, unique: true })).toBe(wanted);
  });

  test('repeats itself without unique', () => {
    expect(append('a', { content: 'a', newline: true, unique: false })).toBe('a\na');
  });

  test('twice equals once', () => {
    const property = fc.property(lines, lines, fc.boolean(), fc.boolean(), (text, content, newline, isWindows) => {
      const edit = { content, newline, unique: true };
      const once = append(isWindows ? crlf(text) : text, edit);
      expect(append(once, edit)).toBe(once);
    });
    fc.assert(property, seeded(300));
  });
});

describe('inject', () => {
  test.each([
    ['after', '// m', 'A', '// m\nx\n// m\n', '// m\nA\nx\n// m\n'],
    ['before', '// m', 'A', 'x\n// m', 'x\nA\n// m'],
    ['after', '// m', 'A\n\nB', '\t// m\r\n', '\t// m\r\n\tA\r\n\r\n\tB\r\n'],
    ['before', '// m', 'A\nB', '  // m\n', '  A\n  B\n  // m\n'],
    ['after', '// m', '    A', '  // m\n', '  // m\n    A\n'],
    ['after', '[', 'A,', 'x = [B]', 'x = [\nA,B]'],
    ['after', '<m>', 'X', 'a<m>b', 'a<m>\nXb'],
    ['after', 'a\nb', '$&', 'a\r\nb\r\n', 'a\r\nb\r\n$&\r\n'],
    ['after', '// m', 'Foo', '// m\nFooBar\n', '// m\nFoo\nFooBar\n'],
    ['before', '// m', 'Foo,', 'BigFoo,\n// m\n', 'BigFoo,\nFoo,\n// m\n'],
    ['after', '// m', 'A', '// m\nB\nA\n', '// m\nB\nA\n'],
    ['after', '// m', 'A', '// m\nB\n\nA\n', '// m\nA\nB\n\nA\n'],
    ['after', '// m', 'A', '  // m\n]\n  A\n', '  // m\n  A\n]\n  A\n'],
    ['before', '// m', 'A\n\nB', 'A\n\nB\nC\n// m\n', 'A\n\nB\nC\n// m\n'],
    ['after', 'list: [', 'A,', '  list: [\n    B,\n    A,\n  ]', '  list: [\n    B,\n    A,\n  ]'],
    ['after', 'top:', '  db:', 'top:\n  web:\n    db:\n', 'top:\n  db:\n  web:\n    db:\n'],
    ['before', '}', 'f() {}', 'class A {\n}\n', 'class A {\nf() {}\n}\n'],
  ] as const)('%s %j, %j into %j', (side, marker, content, text, wanted) => {
    const edit = { side, marker, content, unique: true };
    expect(inject(text, edit, 'a')).toBe(wanted);
    expect(inject(wanted, edit, 'a')).toBe(wanted);
  });

  test('a missing marker is named, with its file', () => {
    expect(() => inject('x', { side: 'after', marker: '// m', content: '', unique: true }, 'a.ts')).toThrow(
      expect.objectContaining({ code: 'MARKER_NOT_FOUND', message: 'a.ts: The marker "// m" is not in this file.' }),
    );
  });

  test('twice equals once', () => {
    const markerLines = fc.constantFrom('// m', '  // m', '[ // m ]');
    const property = fc.property(lines, markerLines, lines, lines, sides, (above, line, below, content, side) => {
      const edit = { side, content, marker: '// m', unique: true };
      const once = inject(`${above}\n${line}\n${below}`, edit, 'a');
      expect(inject(once, edit, 'a')).toBe(once);
    });
    fc.assert(property, seeded(500));
  });
});

describe('replace', () => {
  test.each([
    ['a-1 a-2', 'a-(?<n>\\d)', '$1$<n>$$', 'g', '11$ 22$'],
    ['a a', 'a', 'b', '', 'b a'],
    ['a', 'a', 'a', 'g', 'a'],
    ['a', 'z', 'b', 'g', undefined],
    ['a\r\nb\r\n', 'a', 'x\ny', 'g', 'x\r\ny\r\nb\r\n'],
    ['a\r\nb\r\n', 'a\\nb', 'c', 'g', 'c\r\n'],
    ['a\r\nb', '^', '# ', 'gm', '# a\r\n# b'],
    ['a\r\nb\nc\r\n', 'c', 'x\ny', 'g', 'a\r\nb\nx\r\ny\r\n'],
    ['a\r\nb\r\n', '\\r\\n', '\n', 'g', 'a\nb\n'],
  ])('%j, /%s/ to %j', (text, search, replacement, flags, wanted) => {
    expect(replace(text, { search, replacement, flags })).toBe(wanted);
  });

  test('a bad regex is an error', () => {
    expect(() => replace('', { search: '(', replacement: '', flags: '' })).toThrow('not a valid regex');
  });
});

describe('blocks', () => {
  const after = { marker: '// m', side: 'after' } as const;
  test.each([
    ['a\nold', 'old', 'new', undefined, 'a\nnew'],
    ['a\nold\nmine', 'old', undefined, undefined, 'a\nmine'],
    ['a\n\nold\n', 'old\n', undefined, undefined, 'a\n'],
    ['old\nmine', 'old', undefined, undefined, 'mine'],
    ['oneold', 'old', 'new', undefined, 'onenew'],
    ['older\n', 'old', 'new', undefined, undefined],
    ['  // m\r\n  old\r\n', 'old', 'x\ny', after, '  // m\r\n  x\r\n  y\r\n'],
    ['old\n\n// m\nb\nold\n\nold', 'old', 'new', after, 'old\n\n// m\nb\nnew\n\nold'],
    ['[// m\nold]', 'old', undefined, after, '[// m]'],
    ['  // m\n    old\n', '    old', 'new', after, '  // m\n  new\n'],
  ])('in %j, %j becomes %j', (text, old, replacement, near, wanted) => {
    expect(replaceBlock(text, old, replacement, near)).toBe(wanted);
  });

  test('a block is found as whole lines at any indentation', () => {
    const find = (text: string, content: string) =>
      appendEdit({ content, newline: true, unique: true }, 'a').units()[0]?.find(text);
    expect(find('x\r\n  a\r\n  b\r\n', 'a\nb\n')).toBe('here');
    expect(find('ab\n', 'a')).toBe('gone');
  });

  test('replacing an injected block equals injecting the new one', () => {
    const contents = fc.constantFrom('one', 'one\ntwo', 'three\n', 'f {\n  g\n\n}');
    const markerLines = fc.constantFrom('// m', '  // m');
    const property = fc.property(markerLines, lines, contents, contents, sides, (line, below, old, next, side) => {
      const text = `top\n${line}\n${below}`;
      const near = { marker: '// m', side };
      const withContent = (content: string): string => inject(text, { ...near, content, unique: false }, 'a');
      expect(replaceBlock(withContent(old), old, next, near)).toBe(withContent(next));
      expect(replaceBlock(withContent(old), old, undefined, near)).toBe(text);
    });
    fc.assert(property, seeded(200));
  });
});

describe("a marker's block", () => {
  test.each([
    ['a.ts', 'providers: [', 'M,', 'x = {\n  providers: [\n    O,\n  ],\n  exports: [\n    M,\n  ],\n}'],
    ['a.ts', 'providers: [', 'M,', 'x = { providers: [O, f(M, 1)], exports: [M] }'],
    ['a.ts', '// m', 'M,', 'x = {\n  a: [ // m\n    O,\n  ],\n  b: [\n    M,\n  ],\n}'],
    ['a.py', 'APPS = [', '    "m",', 'APPS = [\n]\nOTHER = [\n    "m",\n]\n'],
    ['a.yml', 'staging:', '  cache: true', 'staging:\nlive:\n  cache: true\n'],
    ['a.html', '<ul id="a">', '<li>m</li>', '<ul id="a">\n  <li>o</li>\n</ul>\n<ul>\n  <li>m</li>\n</ul>\n'],
  ])('in %s, %j does not own %j in the next block', (file, marker, content, text) => {
    const edit = injectEdit({ marker, content, side: 'after', unique: true }, file);
    const [unit] = edit.units();
    expect([unit?.find(text), unit?.remove(text)]).toEqual(['gone', undefined]);
    const once = edit.apply(text, () => {}) ?? '';
    expect(once).not.toBe(text);
    expect(unit?.remove(once)).toBe(text);
    const later = inject(
      once,
      { marker, content: content.replace(/m|cache/i, 'z'), side: 'after', unique: true },
      file,
    );
    expect(edit.apply(later, () => {})).toBe(later);
  });

  test.each([
    [
      'a.ts',
      'after',
      '// routes',
      '// routes-admin\n// routes for us\n// routes\n',
      '// routes-admin\n// routes for us\n// routes\nX\n',
    ],
    ['a.ts', 'before', '// routes', '// routes-admin\n// routes\n', '// routes-admin\nX\n// routes\n'],
    ['a.ts', 'before', 'listen(', '// listen(1)\nunlisten()\nlisten()\n', '// listen(1)\nunlisten()\nX\nlisten()\n'],
    ['a.ts', 'after', 'go()', '/*\ngo()\n*/\nx = "//"; go()\n', '/*\ngo()\n*/\nx = "//"; go()\nX\n'],
    ['a.ts', 'after', ' * Tags:', '/**\n * Tags:\n */\n', '/**\n * Tags:\n X\n */\n'],
    ['a.yml', 'after', 'jobs:', '# jobs: two\njobs:\n', '# jobs: two\njobs:\nX\n'],
    ['a.md', 'after', '## Use', '## Use it\n## Use\n', '## Use it\n## Use\nX\n'],
    ['a.ts', 'after', "import a from 'a'", 'import a from "a";\n', 'import a from "a";\nX\n'],
    ['a.ts', 'after', "f('a'),", 'x = [\n  f("a")\n]', 'x = [\n  f("a"),\n  X\n]'],
  ] as const)('in %s, %s %j is found in %j', (file, side, marker, text, wanted) => {
    expect(inject(text, { side, marker, content: 'X', unique: true }, file)).toBe(wanted);
  });

  test('a marker that is only a part of a comment is refused', () => {
    expect(() =>
      inject('\n/* routes */\n', { side: 'after', marker: 'routes', content: 'X', unique: true }, 'a.ts'),
    ).toThrow('a.ts:2: The marker "routes" is only a part of a longer word or comment.');
  });
});

describe('lines', () => {
  test.each([
    ['a.ts', "export * from './b';"],
    ['a.css', '@import "b";'],
  ])('a line of %s that is commented out is not there', (file, line) => {
    const edit = linesEdit({ lines: [line] }, file);
    const [before, after] = [`/*\n${line}\n*/\n`, `/*\n${line}\n*/\n${line}\n`];
    expect([before, after].map((text) => edit.apply(text, () => {}))).toEqual([after, after]);
  });

  test.each([
    ['.gitignore', undefined, ['a', '', 'a\nb'], false, 'a\nb\n'],
    ['.gitignore', 'a\r\nb-c', ['a', 'b'], false, 'a\r\nb-c\r\nb\r\n'],
    ['a.yml', 'x:\n  a: 1\n', ['a: 1'], false, 'x:\n  a: 1\na: 1\n'],
    ['a.ts', 'export * from "./a";\n', ["export * from './a'"], false, 'export * from "./a";\n'],
    ['a.ts', '// c\n"use client";\nx\n', ['a', 'b'], true, '// c\n"use client";\na\nb\nx\n'],
    [
      'a.css',
      '@import url(https://a.test/f);\np {}',
      ['@import "x";'],
      true,
      '@import url(https://a.test/f);\n@import "x";\np {}',
    ],
    ['a.sh', '#!/bin/sh', ['a'], true, '#!/bin/sh\na\n'],
    [
      'a.css',
      '@charset "x";\n@import "a";\n',
      ["@import 'b';", "@import 'a';"],
      true,
      '@charset "x";\n@import \'b\';\n@import "a";\n',
    ],
  ])('in %s, %j and %j', (file, text, wantedLines, first, wanted) => {
    const edit = linesEdit({ lines: wantedLines, first }, file);
    expect(edit.apply(text, () => {})).toBe(wanted);
    expect(edit.apply(wanted, () => {})).toBe(wanted);
    expect(edit.units().reduce<string | undefined>((own, unit) => unit.add(own), text)).toBe(wanted);
  });
});

describe('after Prettier', () => {
  const START =
    "import a from 'a'\n// routes\nconst app = {\n  providers: [\n    a,\n  ],\n  exports: [a, load('one')],\n}\nconst view = <main>\n  <Home />\n</main>\n";
  const into = (marker: string, side: 'after' | 'before', content: string) =>
    injectEdit({ marker, side, content, unique: true }, 'a.tsx');
  const edits = [
    (name: string) =>
      into('// routes', 'after', `route('/${name}', {'cache': true}, request => reply(request, 'a rather long text'))`),
    (name: string) => into("import a from 'a'", 'after', `import {b,c} from './${name}'`),
    (name: string) => into('providers: [', 'after', `load('${name}'),`),
    (name: string) =>
      into('</main>', 'before', `<Route path='/${name}' element={<Page title='A rather long title' />} />`),
    (name: string) =>
      appendEdit({ content: `export function f(x) { return x + '${name}'; }`, newline: false, unique: true }, 'a.tsx'),
    (name: string) => linesEdit({ lines: [`export * from './${name}'`] }, 'a.tsx'),
  ];

  test('an edit is there already, and can be replaced and removed', async () => {
    const property = fc.asyncProperty(prettierOptions, fc.constantFrom(...edits), async (options, editOf) => {
      const format = (text: string | undefined) => pretty(text ?? '', 'a.tsx', options);
      const formatted = await format(editOf('one').apply(START, () => {}));
      const [[unit], [next]] = [editOf('one').units(), editOf('two').units()];
      if (!unit || !next) throw new Error('The edit has no unit.');
      expect(editOf('one').apply(formatted, () => {})).toBe(formatted);
      expect([unit.find(formatted), next.find(formatted)]).toEqual(['here', 'gone']);
      expect(await format(unit.replaceWith(formatted, next))).toBe(await format(next.add(START)));
      expect(await format(unit.remove(formatted))).toBe(await format(START));
    });
    await fc.assert(property, seeded(40));
  });

  test("a replacement's text is exchanged", () => {
    const unitOf = (replacement: string) => replaceEdit({ search: 'x', replacement, flags: '' }, 'a.ts').units();
    const [[old], [next]] = [unitOf("f('a',1)"), unitOf("f('b')")];
    expect(next && old?.replaceWith('y = f("a", 1);\n', next)).toBe("y = f('b');\n");
  });
});
