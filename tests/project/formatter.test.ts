import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { findFormatter } from '../../src/project/formatter';
import { isFormatterScript, modulesInFormatterConfig } from '../../src/project/formatter-config';
import { CHECKOUT, createProject, json } from '../support/project';

const installed = (name, from = name) => ({
  [`node_modules/${name}`]: { link: path.join(CHECKOUT, 'node_modules', from) },
});
const UNFORMATTED = 'const a   = "⚠"';

async function formatterOf(files, folder = '.') {
  const warnings: string[] = [];
  const formatter = await findFormatter(path.join(createProject(files).root, folder), (one) => warnings.push(one));
  return { name: formatter?.name, warnings, format: (file, text = UNFORMATTED) => formatter?.format(text, file) };
}

test('a project that has installed no formatter has none', async () => {
  expect((await formatterOf({ '.prettierrc': '{}' })).name).toBeUndefined();
});

describe.each(['prettier', 'prettier-2'])('%s', (version) => {
  const prettier = installed('prettier', version);

  test("follows the workspace's config and ignore files, for files that don't exist", async () => {
    const files = {
      ...prettier,
      'package.json': json({ workspaces: ['app'] }),
      '.prettierrc': json({ singleQuote: true, overrides: [{ files: '*.mjs', options: { semi: false } }] }),
      '.editorconfig': '[*]\nindent_style = tab\n',
      '.prettierignore': 'app/made\n',
      'app/package.json': '{}',
    };
    const { format, warnings } = await formatterOf(files, 'app');
    expect(await format('new/a.ts')).toBe("const a = '⚠';\n");
    expect(await format('a.mjs', 'if (a) { b }')).toBe('if (a) {\n\tb\n}\n');
    expect(await format('made/a.ts')).toBeUndefined();
    expect(await format('a.unknown')).toBeUndefined();
    expect(await format('a.ts', 'const (')).toBeUndefined();
    expect(warnings).toEqual([]);
  });

  test("loads the project's plugins, and warns once of one that is missing", async () => {
    const plugin = `module.exports = {
      languages: [{ name: 'shout', extensions: ['.shout'], parsers: ['shout'] }],
      parsers: { shout: { astFormat: 'shout', parse: (text) => ({ text }), locStart: () => 0, locEnd: () => 0 } },
      printers: { shout: { print: (path) => path.getValue().text.toUpperCase() } },
    };`;
    const config = { ...prettier, '.prettierrc': 'plugins: [shout]' };
    const working = await formatterOf({ ...config, 'node_modules/shout/index.js': plugin });
    expect(await working.format('a.shout', 'hi')).toBe('HI');
    const { format, warnings } = await formatterOf(config);
    expect([await format('a.ts'), await format('b.ts')]).toEqual([undefined, undefined]);
    expect(warnings).toEqual([expect.stringMatching(/^Prettier failed.*shout/)]);
  });
});

describe('Biome', () => {
  const biome = installed('@biomejs/biome');

  test('follows its config, and leaves the files that it excludes', async () => {
    const config = { files: { includes: ['**', '!made'] }, javascript: { formatter: { quoteStyle: 'single' } } };
    const { format, warnings } = await formatterOf({ ...biome, 'biome.json': json(config) });
    expect(await format('new/a.ts')).toBe("const a = '⚠';\n");
    expect(await format('made/a.ts')).toBeUndefined();
    expect(await format('a.unknown')).toBeUndefined();
    expect(await format('a.ts', 'const (')).toBeUndefined();
    expect(warnings).toEqual([]);
  });

  test('a broken config is a warning', async () => {
    const { format, warnings } = await formatterOf({ ...biome, 'biome.json': '{ "nonsense": 1 }' });
    expect(await format('a.ts')).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(/^Biome failed.*nonsense/)]);
  });

  test.each([
    ['Biome', { 'biome.json': '{}' }],
    ['Prettier', {}],
    ['Prettier', { 'biome.json': '{}', '.prettierrc': '{}' }],
    ['Prettier', { 'biome.json': json({ formatter: { enabled: false } }) }],
  ])('with both installed, %s is chosen for %j', async (name, files) => {
    expect((await formatterOf({ ...biome, ...installed('prettier'), ...files })).name).toBe(name);
  });
});

test.each([
  ['prettier.config.mjs', '', true],
  ['sub/.Prettierrc.ts', '', true],
  ['.prettierrc', '', false],
  ['.prettierrc', '{ "semi": false, "plugins": [] }', false],
  ['.prettierrc', 'plugins: [./x.js]', true],
  ['.prettierrc', '"@acme/prettier-config"', true],
  ['.prettierrc', '{ broken', true],
  ['.prettierrc.json', '{ "overrides": [{ "options": { "plu\\u0067ins": ["x"] } }] }', true],
  ['.prettierrc.json5', "{ parser: './x.js' }", true],
  ['.prettierrc.yaml', 'parser: typescript', false],
  ['.prettierrc.toml', 'semi = false', false],
  ['.prettierrc.toml', 'plugins = ["x"]', true],
  ['package.json', '{ "devDependencies": { "prettier": "3" }, "plugins": ["x"] }', false],
  ['package.json', '{ "prettier": { "semi": false } }', false],
  ['package.json', '{ "prettier": "./x.js" }', true],
  ['package.yaml', 'prettier:\n  plugins: [x]', true],
  ['other.json', '{ "plugins": ["x"] }', false],
])('whether %s with %j loads code: %s', (file, text, expected) => {
  expect(isFormatterScript(file) || modulesInFormatterConfig(file, text).length > 0).toBe(expected);
});
