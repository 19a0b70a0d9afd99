// Configs are generated in many shapes and styles, edited, and then executed to see what the edit did.
import fc from 'fast-check';
import * as prettier from 'prettier';
import { expect, test } from 'vitest';
import { findSyntaxError } from '../../src/formats/js/syntax-errors';
import { apply, insert, merge, takeOut, wrap } from '../support/code-edits';
import { seeded } from '../support/seeded';

const styles = fc.record({
  indent: fc.constantFrom('  ', '    ', '\t'),
  quote: fc.constantFrom("'", '"'),
  semicolon: fc.constantFrom(';', ''),
  comma: fc.constantFrom(',', ''),
  ending: fc.constantFrom('\n', '\r\n'),
});
const layouts = fc.constantFrom('line', 'lines', 'comments');

function bracketed([open, close]: string, members, layout, comma) {
  const padding = open === '{' && members.length > 0 ? ' ' : '';
  if (layout === 'line' || members.length === 0) return open + padding + members.join(', ') + padding + close;
  const note = layout === 'comments' ? ' // plugins: [added()],' : '';
  const lines = members.map((member, index) => member + (index < members.length - 1 ? ',' : comma) + note);
  return `${open}\n${lines.join('\n').replace(/^/gm, '\t')}\n${close}`;
}

const inward = (code) => code.replaceAll('\n', '\n\t');
// Each gives the statements that come first, and what is exported. `§` is a semicolon that may be left out.
const SHAPES = [
  (a) => ['', a],
  (a) => ['', `defineConfig(${a})`],
  (a) => [`const config = ${a} satisfies Config§\n`, 'config'],
  (a) => [`const config = ${a} as Config§\n`, "withExtras(config, { plugins: ['option'] })"],
  (a) => ['', `defineConfig(() => (${a}))`],
  (a, b) => ['', `flag ? ${a} : ${b}`],
  (a) => [`const base = ${a}§\n`, "{ ...base, name: 'x' }"],
  (a) => [`const config = { plugins: ['outer'] }§\n`, `() => {\n\tconst config = ${inward(a)}§\n\treturn config§\n}`],
  (a, b) => [
    '',
    `async () => {\n\tconst other = () => ({ plugins: [] })§\n\tif (flag) return ${inward(a)}§\n\treturn ${inward(b)}§\n}`,
  ],
];

const objects = fc.record({
  items: fc.option(fc.subarray(['one()', "'two'", 'flag && three()', "...['four']", "five({ plugins: ['x'] })"])),
  others: fc.subarray(["css: { plugins: ['nested'] }", "text: 'plugins: ['", 'server: { open: true }', 'go() {}']),
  position: fc.nat(4),
  key: fc.constantFrom('plugins', "'plugins'"),
  tail: fc.constantFrom('', '.filter(Boolean)'),
  list: layouts,
  layout: layouts,
});

const configs = fc
  .tuple(styles, fc.constantFrom(...SHAPES), objects, objects, fc.constantFrom('export default', 'module.exports ='))
  .map(([style, shape, first, second, exported]) => {
    const print = ({ items, others, position, key, tail, list, layout }) => {
      const plugins = items ? [`${key}: ${bracketed('[]', items, list, style.comma)}${tail}`] : [];
      return bracketed('{}', others.toSpliced(position, 0, ...plugins), layout, style.comma);
    };
    // An empty list that only one branch had can't be told from one that the edit made in the other.
    const [head, value] = shape(
      print(first),
      print(first.items?.length === 0 || !second.items?.length ? first : second),
    );
    return `const load = require('load')§\n\n${head}${exported} ${value}§\n`
      .replaceAll('§', style.semicolon)
      .replaceAll("'", style.quote)
      .replaceAll('\t', style.indent)
      .replaceAll('\n', style.ending);
  });

/** What the config exports, with each wrapper that it went through, and what it logged. */
async function execute(text, flag) {
  const [module, wrappers, log] = [{ exports: {} as unknown }, [] as string[], [] as string[]];
  const names = {
    module,
    flag,
    log,
    require: () => ({}),
    defineConfig: (config) => config,
    withExtras: (config) => config,
    withAdded: (config) => wrappers.push('added') && config,
    ...Object.fromEntries(['one', 'three', 'five', 'added'].map((name) => [name, () => name])),
  };
  const code = text.replace('export default', 'module.exports =').replace(/ (satisfies|as) Config/, '');
  new Function(...Object.keys(names), code)(...Object.values(names));
  const config = typeof module.exports === 'function' ? await module.exports() : module.exports;
  return { config: JSON.parse(JSON.stringify(config)), wrappers, log };
}

function isSubsequence(part, whole) {
  let matched = 0;
  for (const character of whole) if (character === part[matched]) matched++;
  return matched === part.length;
}

const ADDED = ['added()', "'text'", "{\n  name: 'long',\n  deep: [1],\n}"];
const VALUES = ['added', 'text', { name: 'long', deep: [1] }];
const edits = fc.oneof(
  fc.tuple(fc.subarray([0, 1, 2], { minLength: 1 }), fc.boolean()).map(([chosen, first]) => ({
    edit: merge({ path: ['plugins'], add: chosen.map((index) => ADDED[index]), first }),
    effect: ({ config }) => {
      const [own, added] = [config.plugins ?? [], chosen.map((index) => VALUES[index])];
      return { config: { ...config, plugins: first ? [...added, ...own] : [...own, ...added] } };
    },
  })),
  fc.tuple(fc.nat(2), fc.boolean()).map(([index, first]) => ({
    edit: merge({ path: ['server', 'proxy', '/api'], set: ADDED[index], first }),
    effect: ({ config }) => ({ config: { ...config, server: { ...config.server, proxy: { '/api': VALUES[index] } } } }),
  })),
  fc.constant({ edit: wrap({ with: 'withAdded($&)' }, 'c.ts'), effect: () => ({ wrappers: ['added'] }) }),
  fc.constantFrom({}, { before: 'export default' }, { after: 'export default' }).map((place) => ({
    edit: insert({
      content: "// Why.\nconst word = 'a';\n[word, 'b'].forEach((one) => {\n  log.push(one);\n});",
      ...place,
    }),
    effect: () => ({ log: ['a', 'b'] }),
  })),
);

test('an edit parses, only adds, has its effect, is idempotent, and comes out again to the byte', async () => {
  await fc.assert(
    fc.asyncProperty(configs, edits, async (text, { edit, effect }) => {
      const warnings = [];
      const edited = apply(edit, text, warnings);
      expect(findSyntaxError(edited, 'c.ts')).toBeUndefined();
      expect(isSubsequence(text, edited), edited).toBe(true);
      expect(edited).not.toMatch(text.includes('\r') ? /(?<!\r)\n/ : /\r/);
      expect(edited).not.toContain(text.includes('"') ? "'" : '"');
      for (const flag of [true, false]) {
        const before = await execute(text, flag);
        expect(await execute(edited, flag), edited).toEqual({ ...before, ...effect(before) });
      }
      expect(apply(edit, edited, warnings)).toBe(edited);
      expect(warnings).toEqual([]);
      expect(takeOut(edit, text, edited)).toBe(text);
    }),
    seeded(300),
  );
});

test('adding the units one at a time has the effect of the whole edit', async () => {
  await fc.assert(
    fc.asyncProperty(configs, edits, async (text, { edit }) => {
      const edited = edit.units().reduce((result, unit) => unit.add(result), text);
      expect(await execute(edited, true), edited).toEqual(await execute(apply(edit, text), true));
    }),
    seeded(100),
  );
});

test('after Prettier, an edit is still there, and can be taken out', async () => {
  const options = fc.record({ printWidth: fc.constantFrom(20, 200), semi: fc.boolean(), singleQuote: fc.boolean() });
  await fc.assert(
    fc.asyncProperty(configs, edits, options, async (text, { edit }, style) => {
      const formatted = await prettier.format(apply(edit, text), { parser: 'babel-ts', ...style });
      expect(apply(edit, formatted)).toBe(formatted);
      expect(edit.units().filter((unit) => unit.find(formatted) !== 'here')).toEqual([]);
      expect(await execute(takeOut(edit, text, formatted), true), formatted).toEqual(await execute(text, true));
    }),
    seeded(50),
  );
});
