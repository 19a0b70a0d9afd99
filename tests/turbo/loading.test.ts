import { expect, test } from 'vitest';
import { json } from '../support/project';
import { createMonorepo } from './support';

const HERE = 'turbo/generators';

/** A TypeScript config whose generator writes the value of `expression`. */
const writing = (top, expression) => `import { PlopTypes } from '@turbo/gen';
${top}
export default function (plop: PlopTypes.NodePlopAPI): void {
  const data = async () => ({ value: JSON.stringify(${expression}) });
  plop.setGenerator('show', { prompts: [], actions: [{ type: 'add', path: 'out', template: '{{{value}}}', data }] });
}`;

async function written(files, args: string[] = [], stdin: string | undefined = undefined) {
  const project = createMonorepo(files);
  expect(await project.xo(['turbo', 'show', ...args], { stdin })).toMatchObject({ status: 0, stderr: '' });
  return JSON.parse(project.read('out'));
}

test('a config imports what a bundler would find', async () => {
  const top = `import unused from 'absent';
    import { Kind } from '~/kind.js';
    import cjs from './a.cjs';
    import * as all from './all';
    import { owner } from './owner.json';
    import note from './note.txt';
    import modern from 'modern';`;
  const files = {
    'tsconfig.json': json({ extends: 'absent/base.json', compilerOptions: { paths: { '~/*': ['./lib/*'] } } }),
    'lib/kind.ts': "export enum Kind { App = 'app' }",
    'node_modules/modern/package.json': json({ type: 'module', exports: './main.js' }),
    'node_modules/modern/main.js': 'export default typeof require;',
    [`${HERE}/package.json`]: json({ type: 'module' }),
    [`${HERE}/a.cjs`]: "require('@turbo/gen'); module.exports = require('./b.mjs').b + require('~/kind').Kind.App;",
    [`${HERE}/b.mjs`]: 'export const b = typeof require;',
    [`${HERE}/all/index.ts`]: "export const z = 1; export * from '../b.mjs';",
    [`${HERE}/owner.json`]: json({ owner: 'ann' }),
    [`${HERE}/note.txt`]: 'text',
    [`${HERE}/config.ts`]: writing(top, '[Kind.App, cjs, Object.keys(all), owner, note, modern]'),
  };
  expect(await written(files)).toEqual(['app', 'functionapp', ['b', 'z'], 'ann', 'text', 'undefined']);
});

test('imports are live, and give only what is exported', async () => {
  const top = "import { count, bump } from './state'; import * as state from './state'; const first = count; bump();";
  const files = {
    [`${HERE}/state.ts`]: 'export let count = 0; export const bump = () => count++; export default { extra: 1 };',
    [`${HERE}/config.ts`]: writing(top, '[first, count, state.count, typeof state.extra]'),
  };
  expect(await written(files)).toEqual([0, 1, 1, 'undefined']);
});

test("TypeScript wins over the project's JavaScript of the same name, and CommonJS may import() it", async () => {
  const twins = (stem) => ({ [`${stem}.ts`]: "export const from = 'ts';", [`${stem}.js`]: "exports.from = 'js';" });
  const files = {
    ...twins(`${HERE}/a`),
    ...twins(`${HERE}/b/index`),
    ...twins('node_modules/pack/c'),
    [`${HERE}/late.cjs`]: "module.exports = () => import('./a');",
    [`${HERE}/config.ts`]: writing(
      "import late from './late.cjs';",
      "[await late(), ...['./b', './a.js', 'pack/c'].map((id) => require(id))].map((one) => one.from)",
    ),
  };
  expect(await written(files)).toEqual(['ts', 'ts', 'js', 'js']);
});

test('each file has the paths of its own tsconfig.json or jsconfig.json, with those that it inherits', async () => {
  const paths = { '@/*': ['absent/*', 'lib/*'], '@/ui': ['packages/ui/index'] };
  const files = {
    'tsconfig.json': json({ extends: ['absent/base.json', 'presets/base'] }),
    'node_modules/presets/base.json': json({
      extends: '../../tsconfig.json',
      compilerOptions: { baseUrl: '../..', paths },
    }),
    'lib/name.ts': "export default 'root';",
    'packages/ui/jsconfig.json': '{ /* its own */ "compilerOptions": { "paths": { "@/*": ["${configDir}/src/*"] } }, }',
    'packages/ui/index.ts': "export { default } from '@/name';",
    'packages/ui/src/name.ts': "export default 'ui';",
    [`${HERE}/config.ts`]: writing(
      "import a from '@/name'; import b from '@/ui'; import c from 'lib/name';",
      "[a, b, c, require.resolve('@/name').endsWith('name.ts')]",
    ),
  };
  expect(await written(files)).toEqual(['root', 'ui', 'root', true]);
});

test("__dirname is the config's folder, unless a file's paths exist only from its own", async () => {
  const reading = (path) => `const fs = require('node:fs'), path = require('node:path'), here = __dirname;
    module.exports = fs.readFileSync(${path}, 'utf8');`;
  const files = {
    [`${HERE}/templates/shared`]: 'shared',
    [`${HERE}/lib/own`]: 'own',
    [`${HERE}/lib/a.js`]: reading("path.join(__dirname, 'templates', 'shared')"),
    [`${HERE}/lib/b.js`]: reading('`${__dirname}/own`'),
    [`${HERE}/lib/c.js`]: reading("here + '/own'"),
    [`${HERE}/lib/d.js`]: "module.exports = require('node:path').basename(__dirname);",
    [`${HERE}/config.ts`]: writing('', 'values').replace(
      '\n',
      "\nconst values = [...'abcd'].map((name) => require('./lib/' + name));",
    ),
  };
  expect(await written(files)).toEqual(['shared', 'own', 'own', 'generators']);
});

test('a config runs once, may await at its top, and shares no module with another', async () => {
  const files = {
    'count.ts': 'export const runs = [];',
    [`${HERE}/config.ts`]: writing("import { runs } from '../../count'; runs.push(await 'root');", 'runs'),
    [`apps/web/${HERE}/config.mjs`]:
      "import { runs } from '../../../../count'; runs.push('web'); export default () => {};",
  };
  expect(await written(files)).toEqual(['root']);
});

test('@inquirer/prompts needs no install, and takes piped answers', async () => {
  const files = {
    [`${HERE}/config.mjs`]: `import { checkbox, confirm, input, number, search, select, Separator } from '@inquirer/prompts';
      const prompts = async () => ({ all: JSON.stringify([
        await input({ message: 'Your name?', required: true }),
        await select({ message: 'Size?', choices: [new Separator(), { value: 's' }, { name: 'Large', value: 'l' }] }),
        await checkbox({ message: 'Tags?', choices: ['a', 'b'], validate: (picked) => picked[0].value === 'b' }),
        await confirm({ message: 'Sure?', default: false }),
        await number({ message: 'Port?' }),
        await search({ message: 'City?', source: (term) => (term ? [term + 'n'] : []) }),
      ]) });
      export default (plop) => plop.setGenerator('show', { prompts, actions: [{ type: 'add', path: 'out', template: '{{{all}}}' }] });`,
  };
  const answers = await written(files, ['-i', 'your-name=ann'], 'Large\n2\n\n80\nBer\n\n');
  expect(answers).toEqual(['ann', 'l', ['b'], false, 80, 'Bern']);
});

test('a syntax error exits 1 with its place', async () => {
  const project = createMonorepo({ [`${HERE}/config.ts`]: '\nconst = 1;' });
  const stderr = expect.stringMatching(/config\.ts:2: .*Unexpected token/);
  expect(await project.xo(['turbo', 'show'])).toMatchObject({ status: 1, stderr });
});
