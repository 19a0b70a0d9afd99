import { describe, expect, test } from 'vitest';
import { importEdit } from '../../src/formats/js/imports/edit';
import type { ImportRequest } from '../../src/formats/js/imports/names';
import { crlf } from '../support/seeded';

const addImport = (text, request, file) => importEdit(request, file).apply(text, () => {}) as string;
const hasImport = (text, request, file) =>
  importEdit(request, file)
    .units()
    .every((unit) => unit.find(text) === 'here');
const removeImport = (text, request, file) =>
  importEdit(request, file)
    .units()
    .reduceRight((current, unit) => unit.remove(current), text);

const named = (...names: string[]): ImportRequest => ({ from: 'lib', names, isDefault: false });
const A = named('A');
const byDefault = { ...named('Lib'), isDefault: true };
const NEW = "import { A } from 'lib';";

describe.each([
  ['LF', (text: string): string => text],
  ['CRLF', crlf],
])('with %s', (_, convert) => {
  test.each<[string, ImportRequest, string]>([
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
  ['a.py', 'x = 1', A, /not a JavaScript, TypeScript/],
  ['a.vue', '<script src="./a.js"></script>', A, /in another file/],
  ['a.vue', '<script>\nconst A = 1;\n</script>\n<script setup></script>', A, /^a\.vue:2: .* already declared/],
  ['a.ts', 'export interface A {}', A, /already declared/],
  ['a.ts', 'declare function A(): void;', A, /already declared/],
  ['a.js', 'if (b) { for (var A of c); }', A, /already declared/],
  ['a.js', "const { A } = require('other');", A, /already imported from other/],
  ['a.cjs', '', named('type A'), /can't be imported into a CommonJS file/],
])('refuses %s: %j', (file, text, edit, message) => {
  expect(() => addImport(text, edit, file)).toThrow(message);
});

const bare = named();
const inCommonJs = { ...A, packageType: 'commonjs' };
const REQUIRE = "const { A } = require('lib');";

describe.each([
  ['LF', (text: string): string => text],
  ['CRLF', crlf],
])('in other kinds of file, with %s', (_, convert) => {
  test.each([
    ['a.cjs', 'f();\n', A, `${REQUIRE}\nf();\n`],
    ['a.js', 'f();\n', inCommonJs, `${REQUIRE}\nf();\n`],
    ['a.js', 'f(<p />);\n', inCommonJs, `${NEW}\nf(<p />);\n`],
    ['a.js', 'export {};\n', inCommonJs, `${NEW}\nexport {};\n`],
    ['a.mjs', 'f();\n', inCommonJs, `${NEW}\nf();\n`],
    ['a.ts', 'f();\n', inCommonJs, `${NEW}\nf();\n`],
    ['a.js', 'exports.b = 1;\n', byDefault, "const Lib = require('lib');\nexports.b = 1;\n"],
    ['a.js', '"use strict"\nmodule.exports = 1\n', bare, '"use strict"\nrequire("lib")\nmodule.exports = 1\n'],
    ['a.cjs', "'use strict';\n\nf();\nrequire('b');\n", A, `'use strict';\n\n${REQUIRE}\n\nf();\nrequire('b');\n`],
    ['a.cjs', '(f)()\n', A, `${REQUIRE}\n(f)()\n`],
    ['a.js', "const {B} = require('lib');\n", named('A as C'), "const {B, A: C} = require('lib');\n"],
    ['a.js', "const { ...b } = require('lib');\n", A, `const { ...b } = require('lib');\n${REQUIRE}\n`],
    [
      'a.js',
      "var b = require('b')();\nf();\nrequire('c');\n",
      A,
      "var b = require('b')();\nvar { A } = require('lib');\nf();\nrequire('c');\n",
    ],
    ['a.ts', "import type B from 'lib';\n", bare, "import type B from 'lib';\nimport 'lib';\n"],
    ['a.ts', 'f();\n', named('type * as B'), "import type * as B from 'lib';\nf();\n"],
    ['a.ts', 'f();\n', { ...named('type B'), isDefault: true }, "import type B from 'lib';\nf();\n"],
    ['a.js', 'function f() { var A; }\n', A, `${NEW}\nfunction f() { var A; }\n`],
    ['a.svelte', '<script>\n\tlet b;\n</script>\n', A, `<script>\n\t${NEW}\n\tlet b;\n</script>\n`],
    [
      'a.svelte',
      '<script module>\n</script>\n<script>\n</script>\n',
      A,
      `<script module>\n</script>\n<script>\n${NEW}\n</script>\n`,
    ],
    ['a.astro', '---\n// b\n\nf();\n---\n<p />\n', A, `---\n// b\n\n${NEW}\n\nf();\n---\n<p />\n`],
    ['a.astro', '<p />\n', bare, "---\nimport 'lib';\n---\n\n<p />\n"],
    ['a.vue', '<template />\n', A, `<script setup>\n${NEW}\n</script>\n\n<template />\n`],
  ])('%s: %j', (file, source, request, result) => {
    const [text, wanted] = [convert(source), convert(result)];
    expect(hasImport(text, request, file)).toBe(false);
    expect(addImport(text, request, file)).toBe(wanted);
    expect(hasImport(wanted, request, file)).toBe(true);
    expect(addImport(wanted, request, file)).toBe(wanted);
    expect(removeImport(wanted, request, file)).toBe(text);
  });
});

test.each([
  ['import {\n  A,\n  B,\n} from "lib"\n', 'import {\n  B,\n} from "lib"\n'],
  ['const {\n  B,\n  A,\n} = require("lib")\n', 'const {\n  B,\n} = require("lib")\n'],
  ['var b = 1,\n  A = require("lib").A;\n', 'var b = 1;\n'],
])('a name is removed from %j, whatever its layout', (text, wanted) => {
  expect(removeImport(text, A, 'a.js')).toBe(wanted);
});

test("a name that the file had as a type is the user's", () => {
  expect(importEdit(A, 'a.ts').units()[0].find("import type { A } from 'lib';")).toBe('other');
});
