import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { append } from '../../src/formats/text/append';
import { hasBlock, replaceBlock } from '../../src/formats/text/block';
import { inject } from '../../src/formats/text/inject';
import { replace } from '../../src/formats/text/replace';
import { crlf, seeded } from '../support/seeded';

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

  test('hasBlock looks for whole lines at any indentation', () => {
    expect(hasBlock('x\r\n  a\r\n  b\r\n', 'a\nb\n')).toBe(true);
    expect(hasBlock('ab\n', 'a')).toBe(false);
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
