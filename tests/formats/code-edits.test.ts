import { describe, expect, test } from 'vitest';
import { joinCode } from '../../src/formats/js/snippet';
import { findSyntaxError } from '../../src/formats/js/syntax-errors';
import { apply, insert, merge, takeOut, wrap } from '../support/code-edits';

/** In `marked`, what the edit must add stands between « and ». */
function expectEdit(edit, marked) {
  const [before, after] = [marked.replace(/«[^»]*»/g, ''), marked.replace(/[«»]/g, '')];
  expect(apply(edit, before)).toBe(after);
  expect(apply(edit, after)).toBe(after);
  expect(takeOut(edit, before, after)).toBe(before);
}

const onlyUnit = (edit) => edit.units()[0];

function expectRefusal(edit, text, reason) {
  const error = { code: 'INVALID_TARGET', message: expect.stringContaining(reason) };
  expect(() => apply(edit, text)).toThrow(
    expect.objectContaining({ ...error, hint: expect.stringMatching(/by hand/) }),
  );
}

describe('ast-merge', () => {
  const plugin = merge({ path: ['plugins'], add: ['x()'] });

  test.each([
    'export default () => { const plugins = [a()«, x()»]; if (b) plugins.push(c()); return { plugins } }',
    'function list() { return [a()«, x()»] }\nexport default { plugins: list() }',
    "import base from 'b'\nexport default { ...base, plugins: [...base.plugins«, x()»] }",
    'export default { plugins: [«x()»], ...(a ? { b: 1 } : {}), ...(c && { d: 1 }) }',
    "import { mergeConfig } from 'vite'\nexport default mergeConfig(base, defineConfig({ a: 1«, plugins: [x()]» }))",
    'let c = { plugins: [«x()»] }\nif (a) c = withA(c)\nmodule.exports = c',
    'module.exports = withA({ dest: 1 })({ a: 1«, plugins: [x()]» })',
    'let plugins = [a()«, x()»]; if (b) plugins = [...plugins, c()]; export default { plugins }',
    'export default { plugins: a ? [b()«, x()»] : [«x()»] }',
    'export default {\n  /* options */«\n  plugins: [x()],»\n};',
    'const c = { plugins: [«x()»] }\nexport { c as default }',
    'export = { plugins: [«x()»] }',
    'const a = { plugins: [b«, x()»] }; export default c ? a : { ...a, plugins: [...a.plugins, d] }',
    'const a = [b«, x()»]; export default c ? { plugins: a } : { plugins: [a, d] }',
    'const withA = (c) => Object.assign({}, c, { b: 1 }); export default withA({ plugins: [«x()»] })',
    'const f = (o) => ({ «plugins: [x()], »...o }); export default a ? f({ plugins: [b«, x()»] }) : f({})',
    'module.exports = withPlugins([[a, {}], b], { plugins: [«x()»] })',
    'module.exports = Object.assign({}, base, { plugins: [a«, x()»] })',
    "const merge = require('webpack-merge').merge\nmodule.exports = merge(base, { a: 1«, plugins: [x()]» })",
    'export default mergeConfig(base, { plugins: [«x()»] }, false)',
  ])('follows %j', (marked) => expectEdit(plugin, marked));

  test.each([
    [{ add: ['x'] }, 'export default tseslint.config({ ignores: [] }«, x»)'],
    [{ add: ['x'] }, 'export default withNuxt(\n  // Yours here«\n  x»\n)'],
    [{ add: ["...compat.extends('b')"] }, "export default [...compat.extends('a')«, ...compat.extends('b')»]"],
    [{ add: ["require('b')"] }, 'module.exports = [require("a")«, require("b")»]'],
    [{ at: 'sequence()', add: ['b'] }, 'export const handle = sequence(a«, b»)'],
    [{ at: 'createHashRouter()', add: ['b'] }, 'createHashRouter([a«, b»], { basename })'],
    [{ at: 'provideRouter()', add: ['withB()'] }, 'const routes = []; provideRouter(routes«, withB()»)'],
    [{ add: ['x'] }, 'export default defineConfig([a], b«, x»)'],
    [{ add: ['importProvidersFrom(B)'] }, 'export default [importProvidersFrom(A)«, importProvidersFrom(B)»]'],
    [{ add: ["layout('b', [])"] }, "export default [layout('a', [])«, layout('b', [])»]"],
    [{ at: 'start()', path: ['a'], add: ['b'] }, 'const options = { a: [«b»] }; start(App, options)'],
    [
      { path: ['reducer', 'b'], set: 'c' },
      'export default { reducer: combineReducers({ [api.reducerPath]: a«, b: c» }) }',
    ],
    [{ path: ['b'], set: '2' }, 'const base = { a: 1 }; export default mergeConfig(base, { c: 3«, b: 2» })'],
    [{ add: ["'b'"] }, "export default [['a', 'b']«, 'b'»]"],
    [{ at: 'routes', add: ['b'] }, 'export const routes: Routes = [a«, b»]'],
    [{ at: 'createRouter()', path: ['routes'], add: ['b'] }, 'const routes = [a«, b»]\ncreateRouter({ routes })'],
    [{ at: '@Module', path: ['imports'], add: ['B'] }, '@Module(«{ imports: [B] }»)\nclass A {}'],
    [{ path: ['a', 'b-c'], set: '1' }, 'export default { "z": 0«, "a": { "b-c": 1 }» }'],
  ])('makes %j in %j', (options, marked) => expectEdit(merge(options), marked));

  test('edits the script of a component', () => {
    const edit = merge({ path: ['components', 'B'], set: 'B' }, 'A.vue');
    expectEdit(edit, '<template><a /></template>\n<script>\nexport default { components: { A«, B» } }\n</script>\n');
  });

  test.each([
    ["import base from 'b'\nexport default { ...base }", '`...base` may hold "plugins"'],
    ['export default { plugins: [], ...rest() }', '`...rest()` may hold "plugins"'],
    ['export default { [key]: 1 }', 'computed key'],
    ['export default { plugins: imported() }', "can't follow to a list"],
    ['export default { plugins: { a: {} } }', 'not a list'],
    ['export default { plugins: a ? [] : undefined }', 'not always a list'],
    ['export default combine({ a: 1 }, { plugins: [] })', "can't follow to an object"],
    ['const c = { plugins: [] }; c.plugins = [b]; export default c', 'changes the same value'],
    ['const plugins = []; export default { plugins, worker: { plugins } }', 'another setting'],
    ['export default composePlugins(withA({ b: 1 }), (config) => config)', "can't follow to an object"],
    ['const a = {}; export default extendConfig(a, () => ({ plugins: [] }))', "can't follow to an object"],
    ['export default Object.assign({}, base, { a: 1 })', "can't follow to an object"],
    ['let c = { plugins: [] }; c = mergeConfig(c, { plugins: [] }); export default c', "can't follow to an object"],
    ['const c = { plugins: [a] }; c.plugins.pop(); export default c', 'takes items off'],
    ['const c = {}; const d = c; d.plugins = []; export default c', 'changes the same value'],
    ['const a = []; export default b ? { plugins: a } : { plugins: [c].concat(a) }', 'would get the item twice'],
    ['export const a = 1', 'no default export'],
    ['export default {', 'does not parse'],
  ])('refuses %j', (text, reason) => expectRefusal(plugin, text, reason));

  test.each([
    "export default preset().override('a', {})",
    'const compat = new Compat(); export default compat.config({})',
    "module.exports = require('a')",
    'export default flatRoutes() satisfies RouteConfig',
    "import routes from 'a'; export default createHashRouter(routes)",
  ])('does not take the arguments in %j for a list', (text) => {
    expectRefusal(merge({ add: ['x'] }), text, "can't follow to a list");
  });

  test.each([
    ['x()', '[a && x({ b: 1 })]', 0],
    ['x({ b: 2 })', '[x({ b: 1 })]', 1],
    ['x()', "[{ enforce: 'pre', ...x() }]", 0],
    ['x()', '[x.default()]', 0],
    ['a && x()', '[x()]', 0],
    ['a && x(1)', '[b && x(2)]', 1],
    ["['a']", "[['a', { b: 1 }]]", 1],
    ['x()', '[more()]\nfunction more() { return [x()] }', 0],
    ['A', '[forwardRef(() => A)]', 0],
    ["'a'", "[getAbsolutePath('a')]", 0],
    ["'a'", "[{ resolve: 'a', options: {} }]", 0],
    ['{ a: 1, b: 2 }', '[{ b: 2, a: 1 }]', 0],
    ["route('a', 'new.tsx')", "[route('a', 'own.tsx')]", 1],
    ["'a'", '[`a`]', 0],
    ["'a'", "[['a', { b: 1 }]]", 0],
    ["['a', { b: 2 }]", "['a']", 1],
    ['{ a: "b" }', "[{\n  'a': 'b', // c\n}]", 0],
  ])('finds %s in %j, with %i warnings', (item, list, count) => {
    const [text, warnings] = [`export default ${list}`, []];
    expect(apply(merge({ add: [item] }), text, warnings)).toBe(text);
    expect(warnings).toHaveLength(count);
  });

  test('what another config of a merge has is neither repeated nor overridden', () => {
    const text = 'const base = { plugins: [x()], port: 1 }; export default mergeConfig(base, {})';
    expect(apply(plugin, text)).toBe(text);
    expectRefusal(merge({ path: ['port'], set: '2' }), text, 'from another config');
  });

  test('set keeps a different value with a warning, unless it is to overwrite', () => {
    const [text, warnings] = ['const port = 1\nexport default { port }', []];
    expect(apply(merge({ path: ['port'], set: '2' }), text, warnings)).toBe(text);
    expect(warnings).toEqual([expect.stringContaining('kept port')]);
    expect(apply(merge({ path: ['port'], set: '2', overwrite: true }), text)).toContain('{ port: 2 }');
  });

  test("a unit is exchanged where it stands, and not taken out with the user's changes in it", () => {
    const [old, next] = ['x(1)', 'x(2)'].map((item) => merge({ add: [item] })).map(onlyUnit);
    expect(next.slot).toBe(old.slot);
    expect(old.replaceWith('export default [a, x( 1 ), b]', next)).toBe('export default [a, x(2), b]');
    expect(old.find('export default [x(3)]')).toBe('other');
    for (const item of ['x(3)', 'a && x(1)', 'x(1 /* mine */)']) {
      expect(old.remove(`export default [${item}]`)).toBeUndefined();
    }
  });

  test('a list that the edit made stays if something else is in it', () => {
    const edited = 'export default { plugins: [x(), mine()] }';
    expect(takeOut(plugin, 'export default {}', edited)).toBe('export default { plugins: [mine()] }');
  });
});

describe('ast-wrap', () => {
  test.each([
    [{ with: 'x($&)' }, 'export default «x(»{ a: 1 } satisfies B«)»;'],
    [{ with: 'x($&)' }, 'export default «x(»function a() {}«);»\n'],
    [{ at: '{children}', with: '<X>$&</X>' }, 'const a = (props) => <b>«<X>»{props.children}«</X>»</b>'],
    [{ at: '{children}', with: '<X>$&</X>' }, 'function A({ children }) { return «<X>{»children«}</X>» }'],
    [{ at: 'render()', with: '<X>$&</X>' }, 'root.render(«<X>»<A />«</X>»)'],
    [{ at: 'render()', with: '<X>$&</X>' }, 'render(() => «<X>»<A />«</X>», root)'],
    [{ at: '<A>', with: '<>$&<X /></>' }, 'render(\n\t«<>\n\t\t»<A />«\n\t\t<X />\n\t</>»,\n)'],
    [{ at: '.mount', with: '$&.use(x)' }, 'createApp(A)\r\n  .use(b)«\r\n  .use(x)»\r\n  .mount(c)'],
    [{ at: '<A>', with: '<div id="b">$&</div>' }, 'render(<div id="a">«<div id="b">»<A />«</div>»</div>)'],
    [{ at: '.mount', with: '$&.use(x)' }, '(await a)«.use(x)».mount(c)'],
  ])('makes %j in %j', (options, marked) => expectEdit(wrap(options), marked));

  test.each([
    [{ with: 'x($&)' }, 'const c = x({}); export default a(b(c))', 0],
    [{ with: 'x($&)' }, 'const c = x({}, 1); export default a(b(c))', 1],
    [{ at: '<A>', with: '<React.X>$&</React.X>' }, 'render(<X><A /></X>)', 1],
    [{ at: '<A>', with: '<X a="1">$&</X>' }, 'render(<X a="2"><B><A /></B></X>)', 1],
    [{ at: '.mount', with: '$&.use(x)' }, 'const app = make()\napp.use(x)\napp.mount()', 0],
    [{ at: '.mount', with: '$&.use(createX())' }, 'const x = createX()\nmake().use(x).mount()', 1],
    [{ at: '.mount', with: "$&.use(x('b'))" }, "make().use(x('a')).mount()", 1],
  ])('finds %j in %j, with %i warnings', (options, text, count) => {
    const warnings = [];
    expect(apply(wrap(options), text, warnings)).toBe(text);
    expect(warnings).toHaveLength(count);
  });

  test.each([
    [{ at: '<A>', with: '<X>$&</X>' }, 'a(<A />)\nb(<A />)', 'matches 2 times (lines 1, 2)'],
    [{ at: '<A>', with: '<X>$&</X>' }, "// <A />\na('<A />')", 'has no <A>'],
    [{ at: '<A>', with: '<X>$&</X>' }, 'a(<X><A /></X>)\nb(<A />)', 'matches 2 times'],
    [{ with: 'x(y($&))' }, 'export default y(a)', 'a part of the wrapper'],
    [{ with: 'x($&)' }, 'export default function A() {}\nA.b = 1', 'used elsewhere'],
    [{ at: 'render()', with: '<X>$&</X>' }, 'render(() => { if (a) return b; return c })', 'one value'],
    [{ at: 'render()', with: '<X>$&</X>' }, 'render(root, <A />)', 'not the first argument'],
  ])('refuses %j in %j', (options, text, reason) => expectRefusal(wrap(options), text, reason));

  test('a wrapper is exchanged and taken out between others', () => {
    const [old, next] = ['x($&, 1)', 'x($&, 2)'].map((code) => wrap({ with: code })).map(onlyUnit);
    const text = 'export default a(x(b(c), 1))';
    expect(old.replaceWith(text, next)).toBe('export default a(x(b(c), 2))');
    expect(old.remove(text)).toBe('export default a(b(c))');
    expect(next.remove(text)).toBeUndefined();
  });
});

describe('ast-insert', () => {
  test.each([
    [{ content: 'x();' }, "import a from 'a'\n\n«x()\n\n»a()\n"],
    [{ content: 'x();' }, "'use client'\n\n«x()\n»a()\n"],
    [{ content: 'x()' }, "const a = require('a');\n«x();\n»a();\n"],
    [{ content: 'x()', before: '.listen()' }, "b('a.listen()');\n«x();\n»// Start.\na.listen();\n"],
    [{ content: 'x()', after: '.listen()' }, 'a.listen(() => {\n  b()\n}) // Start.\n«x()\n»'],
    [{ content: "init('b', { c: 1 })" }, "«init('b', { c: 1 })\n»init('a', { c: 1 })\n"],
    [{ content: 'x()', before: 'export default' }, '«x()\n»module.exports = a\nmodule.exports = b(module.exports)\n'],
    [{ content: 'a.use(x)', before: '.listen()' }, 'a.use(x)\nfunction b(a) {\n«  a.use(x)\n»  a.listen()\n}\n'],
    [{ content: 'x(); y();', before: '.listen()' }, '«x();\n»y();\na.listen();\n'],
    [{ content: "a.use('/x', x)", before: '.listen()' }, "a.use('/b', b)\n«a.use('/x', x)\n»a.listen()\n"],
  ])('makes %j in %j', (options, marked) => expectEdit(insert(options), marked));

  test.each([
    ['a.js', "import a from 'a'\n«export * from 'x'\n»"],
    ['A.svelte', "<script>\n\timport a from 'a';\n«\texport * from 'x';\n»</script>\n"],
    ['A.astro', "---\nimport a from 'a';\n«export * from 'x';\n»---\n<p />\n"],
  ])('edits %s', (file, marked) => expectEdit(insert({ content: "export * from 'x';" }, file), marked));

  test('a statement that has run in a block further out is there', () => {
    const text = 'const a = make()\na.use(x)\ntry {\n  await a.listen()\n} catch {}\n';
    expect(apply(insert({ content: 'a.use(x)', before: '.listen()' }), text)).toBe(text);
  });

  test("keeps the user's version of a statement, with a warning", () => {
    const [text, warnings] = ['a.enableCors({ b: 1 })\na.listen()\n', []];
    expect(apply(insert({ content: 'a.enableCors()', before: '.listen()' }), text, warnings)).toBe(text);
    expect(warnings).toEqual([expect.stringContaining('kept `a.enableCors({ b: 1 })`')]);
  });

  test.each([
    [{ content: 'x()', before: '.listen()' }, 'a.then(() => b.listen())', 'no block'],
    [{ content: 'x()', after: '.listen()' }, 'function a() { return b.listen() }', 'would never run'],
    [{ content: 'await x()', before: '.listen()' }, 'function a() {\n  b.listen()\n}', 'would not be valid'],
    [{ content: 'const a = x()' }, "import a from 'a'", 'the name a is taken'],
    [
      { content: 'const a = x()', before: '.listen()' },
      "import a from 'a'\n{\n  b.listen(a)\n}",
      'the name a is taken',
    ],
    [{ content: "import x from 'x'" }, 'module.exports = 1', 'CommonJS'],
    [{ content: 'const x: X = 1' }, 'a()', 'would not be valid'],
  ])('refuses %j in %j', (options, text, reason) => expectRefusal(insert(options, 'a.js'), text, reason));
});

describe('an answer in code', () => {
  const join = (before, value, after) =>
    joinCode([before, value, after].map((text, index) => ({ text, isValue: index === 1 })));
  const answers = ['it\'s "a" \\ `b`', '$'.concat('{c}'), 'one\ntwo\u2028', '</script>', '*/ $& $', ''];

  test.each(["'", '"', '`'])('reads back the same between %s', (quote) => {
    for (const answer of answers) expect(new Function(`return ${join(quote, answer, quote)}`)()).toBe(answer);
  });

  test('stays inside a regex, a comment and JSX', () => {
    for (const answer of answers) {
      expect(new Function(`return ${join('/^', answer, '$/')}`)().test(answer)).toBe(true);
      expect(new Function(`return ${join('1 /* ', answer, ' */')}`)()).toBe(1);
    }
    expect(join('<A b="', '"{c}', '" />')).toBe('<A b="&quot;{c}" />');
    expect(join('<A>', '<b>{c}', '</A>')).toBe('<A>&lt;b&gt;&#123;c&#125;</A>');
  });

  test('must elsewhere be a name or a number', () => {
    expect(['a.b', '-1.5', 'größe'].map((answer) => join('x(', answer, ')'))).toEqual([
      'x(a.b)',
      'x(-1.5)',
      'x(größe)',
    ]);
    for (const answer of ['a, b', 'a()', 'a-b', ''])
      expect(() => join('x(', answer, ')')).toThrow('one name or number');
  });
});

describe('the syntax check', () => {
  test.each([
    ['a.js', 'with (a) { b = 010 }\nreturn'],
    ['a.js', 'export default await <a />'],
    ['a.js', '// @flow\nconst a: ?string = null'],
    ['a.ts', 'const a = <T>b; class C { constructor(@D() private e: F) {} }'],
    ['a.ts', 'export @a class B { accessor c = 1 }'],
    ['a.ts', 'export type A = 1; export const A = 1; export enum B { c } export enum B { d = 1 }'],
    ['a.ts', 'export default function a(): void; export default function a() {}'],
    ['a.ts', "import type { A } from 'a'; import b from 'b' with { type: 'json' }; const A = b"],
    ['a.d.ts', 'export const a: number; export function b(): void'],
    ['A.vue', '<script setup lang="ts">\nconst a: B = await c()\n</script>\n<template>{{ ( }}</template>'],
  ])('accepts %s: %j', (file, text) => expect(findSyntaxError(text, file)).toBeUndefined());

  test.each([
    ['a.ts', 'a(\nb();c)'],
    ['a.ts', 'const a = 1\nconst a = 2'],
    ['a.ts', "import a from 'a'\nimport { a } from 'b'"],
    ['a.ts', "import { a } from 'a'\nfunction a() {}"],
    ['a.ts', "export { A } from './a'\nexport { default as A } from './b'"],
    ['a.ts', "export const a = 1\nexport { a } from './a'"],
    ['a.tsx', 'export default 1\nexport default 2'],
    ['a.js', 'a()\nconst b: C = 1'],
    ['a.cjs', "a()\nimport b from 'b'"],
    ['A.svelte', '<script>\nlet = = 1\n</script>'],
  ])('finds the second line of %s: %j', (file, text) => expect(findSyntaxError(text, file)?.line).toBe(2));
});
