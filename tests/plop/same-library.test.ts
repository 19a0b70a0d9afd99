import path from 'node:path';
import { expect, test } from 'vitest';
import { json } from '../support/project';
import { expectSame, nodePlop, WITH_PACKAGES } from './support';

const PACK = `module.exports = (plop, config) => {
  const prefix = config.prefix ?? '';
  if (config.include) plop.setDefaultInclude(config.include);
  plop.setHelper(prefix + 'loud', (text) => text.toUpperCase());
  plop.setHelper('quiet', (text) => text.toLowerCase());
  plop.setPartial('sign', 'by {{name}}');
  plop.setActionType('noted', () => 'noted');
  plop.setGenerator('packed', { description: 'From a pack', actions: [{ type: 'add', path: 'out', templateFile: 'own.hbs' }] });
  plop.setGenerator('second', { actions: [] });
};`;

const partsOf = (plop) => ({
  generators: plop.getGeneratorList(),
  helpers: plop.getHelperList(),
  partials: plop.getPartialList(),
  actionTypes: plop.getActionTypeList(),
});

test('the API has the same members, and they start out the same', async () => {
  await expectSame({ 'plopfile.cjs': 'module.exports = () => {};' }, async (library, root) => {
    const plop = await library(path.join(root, 'plopfile.cjs'));
    const getters = ['getWelcomeMessage', 'getDefaultInclude', 'getPlopfilePath', 'getDestBasePath'];
    return [
      Object.keys(plop).sort(),
      partsOf(plop),
      getters.map((name) => plop[name]()),
      plop.getHelper('pascalCase')('a b'),
    ];
  });
});

test('generators are named, listed and returned in the same way', async () => {
  await expectSame({}, async (library, root) => {
    const plop = await library();
    plop.setPlopfilePath(path.join(root, 'package.json'));
    const made = [
      plop.setGenerator('', {}),
      plop.setGenerator('b c', { description: 'B', extra: 1 }),
      plop.setGenerator(),
    ];
    const failures = await Promise.allSettled([made[0].runPrompts(), (async () => plop.getGenerator('absent'))()]);
    return [made, made.map((one) => Object.keys(one)), plop.getGeneratorList(), failures];
  });
});

test.each([
  ['by default', {}, undefined],
  ['everything', { prefix: 'p-' }, true],
  ["the pack's own choice", { include: { helpers: true } }, undefined],
  ['by list and under other names', null, { generators: { packed: 'renamed' }, helpers: ['quiet'], actionTypes: true }],
  ['nothing', {}, {}],
])('load includes %s', async (_name, config, include) => {
  await expectSame({ 'pack/index.js': PACK }, async (library, root) => {
    const plop = await library();
    plop.setPlopfilePath(root);
    await plop.load('./pack', config, include);
    return partsOf(plop);
  });
});

test('a loaded generator keeps its own templates and helpers, and takes the destination', async () => {
  const files = {
    'plopfile.cjs': "module.exports = (plop) => plop.load(['./middle/load.cjs']);",
    'middle/load.cjs': "module.exports = (plop) => plop.load('a-pack');",
    'node_modules/a-pack/package.json': json({ main: 'lib/plopfile.js' }),
    'node_modules/a-pack/lib/plopfile.js': PACK,
    'node_modules/a-pack/lib/own.hbs': '{{loud name}} {{> sign}} {{pkg "name"}}',
  };
  const { project } = await expectSame(files, async (library, root) => {
    const generator = (await library(path.join(root, 'plopfile.cjs'))).getGenerator('packed');
    return [generator.description, await generator.runActions({ name: 'otter' })];
  });
  expect(project.read('out')).toBe('OTTER by otter demo');
  expect(project.has('.xo')).toBe(false);
});

test('a pack from npm', async () => {
  await expectSame(WITH_PACKAGES, async (library, root) => {
    const plop = await library();
    plop.setPlopfilePath(root);
    await plop.load('plop-pack-fancy-comments', { prefix: 'js-', upperCaseHeaders: true });
    return [partsOf(plop), plop.renderString('{{js-header "a title"}}', {})];
  });
});

test('a destination that is not there yet is made', async () => {
  await expectSame({}, async (library, root) => {
    const plop = await library('', { destBasePath: path.join(root, 'new/deep') });
    return plop.setGenerator('make', { actions: [{ type: 'add', path: 'a' }] }).runActions();
  });
});

test('what a plopfile throws reaches the caller', async () => {
  await expectSame({ 'plopfile.cjs': "module.exports = () => { throw new Error('no'); };" }, (library, root) =>
    library(path.join(root, 'plopfile.cjs')),
  );
});

const CHOICES = ['a', 'B', { name: 'Sea', value: 'c', key: 's' }, { name: 'named' }, { name: 'deep', value: { a: 1 } }];

test.each([
  [{ type: 'input' }, ['text', '', 0, false]],
  [{ type: 'input', default: 'unused', filter: (text) => `${text}!` }, ['text', '']],
  [{ type: 'input', validate: async (text) => text === 'good' || 'not good' }, ['good', 'bad']],
  [{ type: 'input', when: false }, ['hidden']],
  [{ type: 'input', bypass: (text, prompt) => `${prompt.name}:${text}` }, ['own']],
  [{ type: 'confirm' }, ['y', 'YES', 't', 'true', 'n', 'No', 'f', false, 'maybe']],
  [{ type: 'list', choices: CHOICES }, ['A', 'b', 'sea', 'c', 's', '1', 'named', 'deep', 'absent', '9']],
  [{ type: 'rawlist', choices: CHOICES }, ['0']],
  [{ type: 'expand', choices: CHOICES }, ['s']],
  [{ type: 'checkbox', choices: CHOICES }, ['', 'a', 'sea,0,deep', 'a,x,y']],
])('bypass answers for %o', async (prompt, given) => {
  await expectSame({}, async (library) => {
    const generator = (await library()).setGenerator('make', { prompts: [{ name: 'it', ...prompt }] });
    const results = [];
    for (const answer of given) results.push(await generator.runPrompts([answer]).catch((error) => error));
    return results;
  });
});

test("a prompts function gets plop.inquirer, and a plugin's bypass is used", async () => {
  await expectSame({}, async (library) => {
    const plop = await library();
    plop.setPrompt('doubled', Object.assign(class {}, { bypass: (text) => text + text }));
    const dynamic = plop.setGenerator('a', { prompts: async (inquirer) => ({ isSame: inquirer === plop.inquirer }) });
    const plugged = plop.setGenerator('b', { prompts: [{ type: 'doubled', name: 'it' }] });
    return [await dynamic.runPrompts(), await plugged.runPrompts(['ab']), 'doubled' in plop.inquirer.prompt.prompts];
  });
});

test("plop.handlebars and templates see each other's helpers", async () => {
  const plop = await nodePlop();
  plop.handlebars.registerHelper('bold', (text) => new plop.handlebars.SafeString(`<b>${text}</b>`));
  expect(plop.renderString('{{bold "a"}}', {})).toBe('<b>a</b>');
  expect(plop.handlebars.compile('{{pascalCase "a b"}}')({})).toBe('AB');
});
