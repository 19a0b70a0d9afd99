import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sameIgnoringLayout } from '../../src/formats/layout';
import { revert } from '../../src/formats/revert';
import { append } from '../../src/formats/text/append';
import { inject } from '../../src/formats/text/inject';
import { crlf, seeded } from '../support/seeded';
import { prettierOptions, pretty } from './layout-samples';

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
    ['commas are corrected', object(a), object(a, b), object(a, b, c), object(a, c)],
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

describe('code', () => {
  const config = (body: string): string => `export default ${body};\n`;
  const list = (items: string): string => config(`{ plugins: [${items}] }`);
  check('a.tsx', [
    ['an item that a later one follows', list('r()'), list('r(), a()'), list('r(), a(), b()'), list('r(), b()')],
    ['two items, sorted since', list('r'), list('r, a, b'), list('a, b, m, r'), list('m, r')],
    ['an item with its comment', list('r'), list('r, /* why */ a'), list('r, /* why */ a, b'), list('r, b')],
    ['an item that is gone', list('r'), list('r, a'), `${list('r')}f();\n`, `${list('r')}f();\n`],
    ['an edited item', list('r()'), list('r(), a()'), list('r(), a(1), b()'), undefined],
    ['a renamed item', list('r'), list('r, a'), list('r, z'), undefined],
    ['a list that the run made', config('{}'), list('a'), list('a, b'), list('b')],
    [
      'a required name',
      '',
      "const { a } = require('m');\n",
      "const { a, b } = require('m');\n",
      "const { b } = require('m');\n",
    ],
    ['a value', config('{ p: 1 }'), config('{ p: 2 }'), config('{ p: 2, q: 2 }'), config('{ p: 1, q: 2 }')],
    ['a value changed again', config('{ p: 1 }'), config('{ p: 2 }'), config('{ p: 3, q: 2 }'), undefined],
    ['a wrapper inside another', config('c'), config('a(c)'), config('b(a(c))'), config('b(c)')],
    ['a wrapper around another', config('c'), config('a(c)'), config('a(b(c))'), config('b(c)')],
    ['a wrapper with new options', config('c'), config('a(c)'), config('a(c, {})'), undefined],
    ['a method', 'x(A).m();\n', 'x(A).use(a).m();\n', 'x(A).use(a).use(b).m();\n', 'x(A).use(b).m();\n'],
    ['a wrapper that held a choice', 'c.m();\n', 'a(c).m();\n', 'a(c ?? d).m();\n', '(c ?? d).m();\n'],
    [
      'an element',
      'r(\n  <A />,\n);\n',
      'r(\n  <P>\n    <A />\n  </P>,\n);\n',
      'r(\n  <P>\n    <Q>\n      <A />\n    </Q>\n  </P>,\n);\n',
      'r(\n  <Q>\n    <A />\n  </Q>,\n);\n',
    ],
    ['a statement on a shared line', 'a();\n', 'a();\nrun();\n', 'a(); run(); b();\n', 'a(); b();\n'],
    [
      'a statement, moved and formatted',
      'a()\nb()\n',
      "a()\nrun('x')\nb()\n",
      'a();\nb();\nrun("x");\n',
      'a();\nb();\n',
    ],
    ['a block that later code closes', 'a();\n', 'if (x) {\n}\na();\n', 'if (x) {\n}\nelse b();\na();\n', undefined],
  ]);

  const START =
    "import r from 'r'\n/*1*/\nconst app = make(App)/*2*/.mount('#app')\n/*3*/\nexport default /*4*/{ plugins: [r()/*5*/]/*6*/ }/*7*/\n";
  const changes = [
    (name: string) => ({ 1: `import ${name} from '${name}'\n`, 5: `, ${name}({ mode: 'a long option' })` }),
    (name: string) => ({ 2: `.use(${name})` }),
    (name: string) => ({ 3: `app.start('${name}', x => ${name}(x))\n` }),
    (name: string) => ({ 4: `${name}(`, 7: ')' }),
    (name: string) => ({ 6: `, ${name}: { on: true }` }),
    (name: string) => ({ 4: `${name}(`, 5: `, '${name}'`, 7: ')' }),
  ];
  const textWith = (...runs: Partial<Record<string, string>>[]): string =>
    START.replace(/\/\*(\d)\*\/\n?/g, (_, place) => runs.map((run) => run[place] ?? '').join(''));

  test('the first of two runs comes out after Prettier', async () => {
    const change = fc.constantFrom(...changes);
    const property = fc.asyncProperty(change, change, prettierOptions, async (first, second, options) => {
      const [one, two] = [first('one'), second('two')];
      const current = await pretty(textWith(one, two), 'a.ts', options);
      const result = revert(textWith(), textWith(one), current, 'a.ts');
      expect(sameIgnoringLayout(result ?? '', textWith(two), 'a.ts'), `${current}\n${result}`).toBe(true);
    });
    await fc.assert(property, seeded(40));
  });
});

describe('YAML', () => {
  check('a.yml', [
    ['an item on a shared line', 'l: [a]\n', 'l: [a, b]\n', 'l: [a, b, c] # mine\n', 'l: [a, c] # mine\n'],
    [
      'a parent in use stays',
      'a:\n  x: 1\n',
      'a:\n  x: 1\nb:\n  y: 1\n',
      'a:\n  x: 1\nb:\n  y: 1\n  z: 1\n',
      'a:\n  x: 1\nb:\n  z: 1\n',
    ],
    ['indented anew', 'a:\n  x: 1\n', "a:\n  x: 1\n  y: 'b'\n", 'a:\n    x: 1\n    y: "b"\n', 'a:\n    x: 1\n'],
    ['a value with a new comment', 'a: 1\n', 'a: 2\n', 'a: 2 # mine\n', 'a: 1 # mine\n'],
    ['its value changed', 'a: 1\n', 'a: 1\nb: 1\n', 'a: 1\nb: 2\n', undefined],
    ['its item changed', 'l: [a]\n', 'l: [a, b]\n', 'l: [a, c]\n', undefined],
  ]);
});

describe('CSS', () => {
  check('a.css', [
    ['formatted since', 'a{b:c}\n', "@import 'x';\na{b:c}\n", '@import "x";\na {\n  b: d;\n}\n', 'a {\n  b: d;\n}\n'],
  ]);
});
