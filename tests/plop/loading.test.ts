import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { createProject, json } from '../support/project';
import { addOut, plopfile, WITH_PACKAGES } from './support';

const SET = `plop.setGenerator('make', { prompts: [{ type: 'input', name: 'name' }], actions: ${addOut('{{name}}')} });`;
const ESM = `export default function (plop) { ${SET} }`;
const typed = (type) => ({ 'package.json': json({ type }) });
const TRACE = { 'trace.cjs': "process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));" };

/** The heavy libraries that a run loads. */
async function librariesOf(files, args = ['make', 'otter']) {
  const project = createProject({ ...files, ...TRACE });
  const { stdout, status } = await project.xo(['plop', ...args], { env: { NODE_OPTIONS: '--require ./trace.cjs' } });
  expect(status).toBe(0);
  return [...new Set(Array.from(stdout.matchAll(/(?:vendor|node_modules)\/([\w-]+)/g), ([, name]) => name))];
}

test.each(
  Object.entries({
    'CommonJS in sloppy mode': { 'plopfile.js': `module.exports = function (plop) { leaked = 010; ${SET} };` },
    'sloppy CommonJS that holds a template of ESM': {
      'plopfile.cjs': `text = \`\nimport a from 'a';\`; module.exports = (plop) => { ${SET} };`,
    },
    'a name with a capital': { 'Plopfile.js': plopfile(addOut('{{name}}')) },
    'compiled CommonJS': { 'plopfile.js': `exports.__esModule = true; exports.default = (plop) => { ${SET} };` },
    'ESM in a package with no type': { 'plopfile.js': ESM },
    'ESM in a CommonJS package': { ...typed('commonjs'), 'plopfile.js': ESM },
    'ESM with an await at the top': { 'plopfile.mjs': `await null;\n${ESM}` },
    'ESM with a path that has no extension': { 'plopfile.mjs': "export { default } from './set';", 'set.ts': ESM },
    'sloppy CommonJS, in two files, in an ESM package': {
      ...typed('module'),
      'plopfile.js': "leaked = 1; module.exports = require('./set');",
      'set.js': `module.exports = function (plop) { alsoLeaked = 1; ${SET} };`,
    },
    'sloppy CommonJS that calls import(), in an ESM package': {
      ...typed('module'),
      'plopfile.js': "leaked = 010; module.exports = async (plop) => (await import('./set.js')).default(plop);",
      'set.js': ESM,
    },
    'TypeScript that reads an export after it has changed': {
      'plopfile.ts': "import { set, fill } from './late';\nif (!set) fill();\nexport default set;",
      'late.ts': `export let set;\nexport const fill = () => { set = (plop) => { ${SET} }; };`,
    },
    'TypeScript that imports types without saying so, and uses __dirname': {
      ...typed('module'),
      'plopfile.ts': `import { NodePlopAPI } from 'plop';\nexport default (plop: NodePlopAPI) => { plop.setPlopfilePath(__dirname); ${SET} };`,
    },
    'TypeScript that mixes import with module.exports': {
      'plopfile.cts': `import path from 'node:path';\nmodule.exports = (plop: any) => { path.join('a'); ${SET} };`,
    },
    "TypeScript with tsconfig's paths, and .js for .ts": {
      'tsconfig.json': json({ compilerOptions: { paths: { '@/*': ['./src/*'] } } }),
      'plopfile.mts': "import set from '@/index';\nexport default set;",
      'src/index.ts': "export { default } from './set.js';",
      'src/set.ts': ESM,
    },
    'TypeScript beside a tsconfig.json that does not load': {
      'tsconfig.json': json({ extends: 'absent/tsconfig.json' }),
      'plopfile.ts': ESM,
    },
    'TypeScript that imports .tsx and .jsx files': {
      'plopfile.ts': "export { default } from './card';",
      'card.tsx': "import './icon';\nexport const Card = () => <p />;\nexport { default } from './set.mjs';",
      'icon.jsx': 'export const Icon = () => <i />;',
      'set.mjs': ESM,
    },
    'CommonJS that requires a .jsx file': {
      'plopfile.cjs': "module.exports = require('./card.jsx').default;",
      'card.jsx': `export const Card = () => <p />;\n${ESM}`,
    },
    'a value from Plop, once Plop is uninstalled': {
      'plopfile.mjs': `import nodePlop from 'node-plop';\nimport { progressSpinner } from 'plop';\nawait nodePlop(); progressSpinner.stop();\n${ESM}`,
    },
    'a load that is not awaited': {
      'plopfile.cjs': "module.exports = (plop) => { plop.load('./pack'); };",
      'pack/index.mjs': `await new Promise((resolve) => setTimeout(resolve, 30));\n${ESM}`,
    },
    'a load that fails and is caught': {
      'plopfile.cjs': `module.exports = async (plop) => { await plop.load('./absent').catch(() => {}); ${SET} };`,
    },
    'a pack that has only exports': {
      'plopfile.cjs': "module.exports = (plop) => plop.load('pack');",
      'node_modules/pack/package.json': json({ type: 'module', exports: { import: './lib/main.js' } }),
      'node_modules/pack/lib/main.js': ESM,
    },
  }),
)('loads %s', async (_name, files) => {
  const project = createProject(files);
  expect(await project.xo(['plop', 'make', 'otter'])).toMatchObject({ status: 0, stderr: '' });
  expect(project.read('out.txt')).toBe('otter');
});

test.each([
  ['plopfile.cjs', "module.exports = () => {\n  throw new Error('no good');\n};", /plopfile\.cjs:2: no good/],
  ['plopfile.mjs', 'export default () => {\n\n  absent();\n};', /plopfile\.mjs:3: absent is not defined/],
  ['plopfile.ts', 'type A = 1;\n\nexport default (): void => {\n  absent();\n};', /plopfile\.ts:4: absent is not/],
  ['plopfile.js', 'module.exports = () => {\n  const = 1;\n};', /plopfile\.js:2: .*Unexpected token/],
  ['plopfile.mjs', 'export default () => {\n  const = 1;\n};', /plopfile\.mjs:2: .*Unexpected token/],
  ['plopfile.js', "\nrequire('absent-package');", /plopfile\.js:2: Cannot find module 'absent-package'\n/],
  ['plopfile.js', 'module.exports = {};', /plopfile\.js: This file exports no function/],
  [
    'plopfile.js',
    "module.exports = (plop) => {\n  plop.load('./absent');\n};",
    /plopfile\.js:2: Cannot find module '.\/absent'/,
  ],
  ['plopfile.js', 'module.exports = (plop) => plop.load(__filename);', /load each other/],
])('a broken %s exits 1 and says where: %j', async (name, source, message) => {
  const { status, stderr } = await createProject({ [name]: source }).xo(['plop', 'make']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(1);
});

const COUNT = "fs.appendFileSync('../runs', 'x');";
const [REQUIRE_FS, IMPORT_FS] = ["const fs = require('node:fs');", "import fs from 'node:fs';"];

test.each([
  ['plopfile.cjs', `${REQUIRE_FS} ${COUNT} JSON.parse('{');`, 1],
  ['plopfile.cjs', `${REQUIRE_FS} ${COUNT} require('./absent');`, 1],
  ['plopfile.cjs', `${REQUIRE_FS} ${COUNT} module.exports = require('./set');`, 0],
  ['plopfile.mjs', `${IMPORT_FS} ${COUNT} JSON.parse('{');`, 1],
  ['plopfile.mjs', `${IMPORT_FS} ${COUNT} await import('./absent.js');`, 1],
  ['plopfile.mjs', `${IMPORT_FS} ${COUNT} require('node:path'); ${ESM}`, 0],
  ['plopfile.ts', `${IMPORT_FS} ${COUNT} JSON.parse('{');`, 1],
  ['plopfile.ts', "export { default } from './counts.cjs';", 0],
  ['plopfile.mjs', "export { default } from './counts.cjs';", 0],
])('%s runs once: %s', async (name, source, status) => {
  const counts = `${REQUIRE_FS} ${COUNT} module.exports = require('./set').default;`;
  const project = createProject({ [name]: source, 'set.ts': ESM, 'counts.cjs': counts });
  expect((await project.xo(['plop', 'make', 'otter'])).status).toBe(status);
  expect(project.read('../runs')).toBe('x');
});

test("templates and the project's own Handlebars see each other's helpers", async () => {
  const setup = `const own = require('handlebars');
    own.registerHelper('bold', (text) => new own.SafeString('<b>' + text + '</b>'));
    own.registerPartial('sign', 'by {{name}}');`;
  const actions = `[...${addOut('{{bold name}} {{> sign}}')}, (data) => own.compile('{{upperCase name}}')(data)]`;
  const project = createProject({ ...WITH_PACKAGES, 'plopfile.cjs': plopfile(actions, { setup }) });
  expect((await project.xo(['plop', 'make', 'otter'])).stdout).toContain('OTTER');
  expect(project.read('out.txt')).toBe('<b>otter</b> by otter');
});

test('a dry run of a TypeScript plopfile leaves no cache in the project', async () => {
  const project = createProject({ 'plopfile.ts': ESM, node_modules: {} });
  const before = project.state(/^$/);
  expect((await project.xo(['plop', 'make', 'otter', '--dry-run'])).status).toBe(0);
  expect(project.state(/^$/)).toEqual(before);
  expect(fs.readdirSync(path.join(project.home, '.xo/cache/plopfiles/v2'))).toHaveLength(1);
});

describe('heavy libraries', () => {
  test('none loads for a plain plopfile that asks nothing', async () => {
    const prompts = `(inquirer) => inquirer.prompt([{ type: 'list', name: 'name', choices: [new inquirer.Separator(), 'otter'] }])`;
    const setup = "plop.setPrompt('own', class {}); plop.setHelper('own', (text) => text);";
    expect(
      await librariesOf({ 'plopfile.js': plopfile(addOut('{{#if name}}{{own name}}{{/if}}'), { prompts, setup }) }),
    ).toEqual([]);
    expect(await librariesOf({ 'plopfile.mjs': ESM })).toEqual([]);
  });

  test('only the TypeScript loader loads for a TypeScript plopfile', async () => {
    expect(await librariesOf({ 'plopfile.ts': ESM })).toEqual(['jiti']);
  });
});
