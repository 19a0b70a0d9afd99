import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { revert } from '../../src/formats/revert';
import { append } from '../../src/formats/text/append';
import { inject } from '../../src/formats/text/inject';
import { crlf, seeded } from '../support/seeded';

type Case = [title: string, before: string, after: string, current: string, wanted: string | undefined];

function check(file: string, cases: Case[]): void {
  test.each(cases)('%s', (_, before, after, current, wanted) => {
    expect(revert(before, after, after, file)).toBe(before);
    expect(revert(before, after, current, file)).toBe(wanted);
    expect(revert(before, after, crlf(current), file)).toBe(current.includes('\n') ? wanted && crlf(wanted) : wanted);
  });
}

describe('lines', () => {
  check('a.txt', [
    ['neighbours on both sides', 'm\n', 'm\nrun\n', 'm\nx\nrun\ny\n', 'm\nx\ny\n'],
    ['an edited neighbour', 'm\nz\n', 'm\nrun\nz\n', 'M\nrun\nZ\n', 'M\nZ\n'],
    ['a changed line', 'A=1\nB=1\n', 'A=2\nB=1\n', 'A=2\nB=2\n', 'A=1\nB=2\n'],
    ['a deleted line', 'a\nb\nc\n', 'a\nc\n', 'a\nC\n', 'a\nb\nC\n'],
    ['no final newline', 'a', 'a\nrun', 'a\nrun\nmine\n', 'a\nmine\n'],
    ['a final newline that the run added', 'A=1', 'A=1\nB=1\n', 'A=1\nB=1\nC=1\n', 'A=1\nC=1\n'],
    ['a new file, by append', '', 'run', 'run\nmine', 'mine'],
    ['a new file, by env', '', 'A=1\n', 'A=1\nB=1\n', 'B=1\n'],
    ['sorted since', 'a\nb\nc\n', 'run\na\nb\nc\n', 'a\nb\nc\nrun\n', 'a\nb\nc\n'],
    ['a sibling in between', 'm\n', 'm\na\nb\n', 'm\na\nx\nb\n', 'm\nx\n'],
    ['look-alike blocks', 'm\n', 'm\nf {\n}\n', 'm\ng {\n}\nf {\n}\nh {\n}\n', 'm\ng {\n}\nh {\n}\n'],
    ['after a marker in mid-line', 'x = [];\n', 'x = [\nA,];\n', 'x = [\nB,\nA,];\n', 'x = [\nB,];\n'],
    ['before a marker in mid-line', 'x = [];\n', 'x = [A,\n];\n', 'x = [A,\nB,\n];\n', 'x = [B,\n];\n'],
    ['already gone', 'm\nz\n', 'm\nrun\nz\n', 'm\nz\nmine\n', 'm\nz\nmine\n'],
    ['already changed back', 'A=1\n', 'A=2\n', 'A=1\nB=1\n', 'A=1\nB=1\n'],
    ['gone, with a twin in another list', 'a\n\nb\nX\n', 'a\nX\n\nb\nX\n', 'top\na\n\nb\nX\n', 'top\na\n\nb\nX\n'],
    ['its own line edited', 'm\n', 'm\nrun\n', 'm\nrun!\n', undefined],
    ['its own line edited, with a twin', 'a\n\nX\n', 'a\nX\n\nX\n', 'a\nY\n\nX\n', undefined],
    ['its own line edited, with a twin next to it', 'a\nX\n', 'a\nX\nX\n', 'a\nY\nX\n', undefined],
    ['work inside its block', 'm\n', 'm\nf {\n}\n', 'm\nf {\n  mine\n}\n', undefined],
    ['its value changed again', 'A=1\n', 'A=2\n', 'A=3\n', undefined],
  ]);

  const block = (name: string): fc.Arbitrary<string> =>
    fc.constantFrom(name, `${name}\n`, `${name} {\n  go\n}`, `\n${name} {\n}\n`, `{\n  ${name}\n}`);
  const ways = fc.constantFrom('after' as const, 'before' as const, 'append' as const);
  const run = (text: string, way: 'after' | 'before' | 'append', content: string): string =>
    way === 'append'
      ? append(text, { content, newline: true, unique: false })
      : inject(text, { content, marker: '// m', side: way, unique: false }, 'a');

  test('reverting the first of two runs leaves the lines of the second alone', () => {
    const starts = fc.constantFrom('// m', '// m\n', 'f {\n  // m\n}\n', 'old {\n  go\n}\n\n// m\nend {\n}');
    const filled = (text: string | undefined): string | undefined => text?.replace(/\n+/g, '\n').trim();
    const property = fc.property(starts, ways, block('one'), ways, block('two'), (start, way, one, nextWay, two) => {
      // Content that starts with white space moves an indented marker, which changes how the second run indents.
      fc.pre(!(way === 'before' && one.startsWith('\n') && start.includes('  // m')));
      const after = run(start, way, one);
      expect(filled(revert(start, after, run(after, nextWay, two), 'a'))).toBe(filled(run(start, nextWay, two)));
    });
    fc.assert(property, seeded(500));
  });
});

describe('JSON', () => {
  const object = (...members: string[]): string => `{\n  ${members.join(',\n  ')}\n}\n`;
  const [a, b, c] = ['"a": 1', '"b": 2', '"c": 3'];
  check('.toolrc', [
    ['commas are mended', object(a), object(a, b), object(a, b, c), object(a, c)],
    ['no comma is left trailing', object(a), object(b, a), object(c, b), object(c)],
    [
      'a parent in use stays',
      object(a),
      object(a, `"s": { ${b} }`),
      object(a, `"s": { ${b}, ${c} }`),
      object(a, `"s": { ${c} }`),
    ],
    ['an empty parent goes', object(a), object(a, `"s": { ${b} }`), object(a, `"s": { ${b} }`, c), object(a, c)],
    [
      'a parent from before stays',
      object('"s": {}'),
      object(`"s": { ${b} }`),
      object(`"s": { ${b} }`, c),
      object('"s": {}', c),
    ],
    ['a value comes back as written', object('"a": 1.0'), object('"a": 5'), object('"a": 5', c), object('"a": 1.0', c)],
    ['a union', object('"l": [1]'), object('"l": [1, 2]'), object('"l": [1, 2, 3]'), object('"l": [1, 3]')],
    ['a new file', '', object(a), object(a, b), object(b)],
    ['reformatted since', object(a), object(a, b), '{"a":1,"b":2}\n', '{"a":1}\n'],
    ['already gone', object(a), object(a, b), object(a, c), object(a, c)],
    ['its value changed', object(a), object(a, b), object(a, '"b": 9'), undefined],
    ['its element changed', object('"l": [1]'), object('"l": [1, 2]'), object('"l": [1, 9]'), undefined],
  ]);
});

describe('imports', () => {
  const from = (clause: string): string => `import ${clause} from 'lib';\nf();\n`;
  check('a.ts', [
    ['a shared line', from('{ A }'), from('{ A, B }'), from('{ A, B, C }'), from('{ A, C }')],
    ['a line that the run made', 'f();\n', from('{ B }'), from('L, { B, C }'), from('L, { C }')],
    [
      'one name a line',
      from('{\n  A\n}'),
      from('{\n  A,\n  B\n}'),
      from('{\n  A,\n  B,\n  C\n}'),
      from('{\n  A,\n  C\n}'),
    ],
    [
      'with other lines',
      from('{ A }'),
      `${from('{ A, B }')}B();\n`,
      `${from('{ A, B, C }')}B();\nC();\n`,
      `${from('{ A, C }')}C();\n`,
    ],
    ['already gone', from('{ A }'), from('{ A, B }'), from('{ A, C }'), from('{ A, C }')],
    ['its name aliased', from('{ A }'), from('{ A, B }'), from('{ A, B as D }'), undefined],
  ]);
});
