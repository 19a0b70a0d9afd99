import { describe, expect, test } from 'vitest';
import { addImport, hasImport, type ImportEdit, removeImport } from '../../src/formats/js/imports/edit';
import { crlf } from '../support/seeded';

const named = (...names: string[]): ImportEdit => ({ from: 'lib', names, isDefault: false });
const A = named('A');
const byDefault = { ...named('Lib'), isDefault: true };
const NEW = "import { A } from 'lib';";

describe.each([
  ['LF', (text: string): string => text],
  ['CRLF', crlf],
])('with %s', (_, convert) => {
  test.each<[string, ImportEdit, string]>([
    ["import { B } from 'lib';\n", named('A', 'C'), "import { B, A, C } from 'lib';\n"],
    ["import {B} from 'x'\n", A, "import {B} from 'x'\nimport {A} from 'lib'\n"],
    ['import x from "x" // why\n\nf()\n', A, 'import x from "x" // why\nimport { A } from "lib"\n\nf()\n'],
    ["import {\n  B,\n} from 'lib';\n", A, "import {\n  B,\n  A,\n} from 'lib';\n"],
    ["import {\n\tB // b\n} from 'lib';\n", A, "import {\n\tB, // b\n\tA\n} from 'lib';\n"],
    ["import Lib from 'lib';\n", A, "import Lib, { A } from 'lib';\n"],
    [`${NEW}\n`, byDefault, "import Lib, { A } from 'lib';\n"],
    ["import * as l from 'lib';\n", byDefault, "import Lib, * as l from 'lib';\n"],
    ["import L from 'lib';\n", byDefault, "import L from 'lib';\nimport Lib from 'lib';\n"],
    ["import * as l from 'lib';\n", A, `import * as l from 'lib';\n${NEW}\n`],
    ["import 'lib';\n", A, `import 'lib';\n${NEW}\n`],
    ["import type { B } from 'lib';\n", A, `import type { B } from 'lib';\n${NEW}\n`],
    ["import { A as B } from 'lib';\n", A, "import { A as B, A } from 'lib';\n"],
    ['f();\n', named('A as B, type C'), "import { A as B, type C } from 'lib';\nf();\n"],
    ['f();\n', named('* as all'), "import * as all from 'lib';\nf();\n"],
    ["import x from 'x'\n;[1].map(x)\n", A, "import x from 'x'\nimport { A } from 'lib'\n;[1].map(x)\n"],
    ['const a = <p id=\'x\'>{"y"}</p>\n', A, 'import { A } from "lib"\nconst a = <p id=\'x\'>{"y"}</p>\n'],
    ['#!/usr/bin/env node\nf();\n', A, `#!/usr/bin/env node\n${NEW}\nf();\n`],
    ["'use client';\n\nf();\n", A, `'use client';\n\n${NEW}\n\nf();\n`],
    ['// Ours\nf();\n', A, `// Ours\n${NEW}\nf();\n`],
    ['/** @license MIT */\nf();\n', A, `/** @license MIT */\n${NEW}\nf();\n`],
    ['// Ours\n\n/** Doc */\nclass B {}\n', A, `// Ours\n\n${NEW}\n\n/** Doc */\nclass B {}\n`],
    ['// @ts-expect-error\nf();\n', A, `${NEW}\n// @ts-expect-error\nf();\n`],
    [`/*\n${NEW}\n*/\n`, A, `/*\n${NEW}\n*/\n${NEW}\n`],
  ])('%j', (source, edit, result) => {
    const [text, wanted] = [convert(source), convert(result)];
    expect(hasImport(text, edit, 'a.tsx')).toBe(false);
    expect(addImport(text, edit, 'a.tsx')).toBe(wanted);
    expect(hasImport(wanted, edit, 'a.tsx')).toBe(true);
    expect(addImport(wanted, edit, 'a.tsx')).toBe(wanted);
    expect(removeImport(wanted, edit, 'a.tsx')).toBe(text);
  });
});

test.each([
  ['', `${NEW}\n`],
  ["import {} from 'lib';", NEW],
  ["import type { A } from 'lib';", NEW],
  ["import { type A, type B } from 'lib';", "import { A, type B } from 'lib';"],
  ["import type { A, B } from 'lib';", `import type { B } from 'lib';\n${NEW}`],
])('%j gets A as a value', (text, wanted) => {
  expect(addImport(text, A, 'a.ts')).toBe(wanted);
});

test.each([
  ['a.ts', 'const b = <T>c;\n@M() export class D { constructor(@I() private e: E) {} }'],
  ['a.ts', 'export @M class D { @N accessor e = 1; }'],
  ['a.js', 'const b = <p />; await b;'],
  ['a.js', 'function f(b: ?string) {}'],
  ['a.d.ts', 'export const b: number;'],
])('parses %s: %j', (file, text) => {
  expect(addImport(text, A, file)).toBe(`${NEW}\n${text}`);
});

test.each([
  ['a.ts', 'f();\nconst = ;', A, /^a\.ts:2: This does not parse/],
  ['a.ts', 'not code at all', A, /^a\.ts:1: This does not parse/],
  ['a.ts', "import { A } from 'other';", A, /already imported from other/],
  ['a.ts', '\nexport class A {}', A, /^a\.ts:2: .* already declared/],
  ['a.ts', '', named('my-name'), /not a name/],
  ['a.ts', '', named('class'), /not a name/],
  ['a.vue', '<script></script>', A, /only to a JavaScript or TypeScript module/],
])('refuses %s: %j', (file, text, edit, message) => {
  expect(() => addImport(text, edit, file)).toThrow(message);
});
