import { expect, test } from 'vitest';
import { createProject } from '../support/project';
import { inTerminal, KEYS } from '../support/terminal';
import { plopfile, WITH_PACKAGES, WRITE_ANSWERS } from './support';

function start(prompts, { setup = '', args = ['make'], files = {} } = {}) {
  const project = createProject({
    ...WITH_PACKAGES,
    'plopfile.cjs': plopfile(WRITE_ANSWERS, { prompts, setup }),
    ...files,
  });
  const terminal = inTerminal(project, ['plop', ...args]);
  const answers = async () => {
    expect(await terminal.ended).toBe(0);
    return JSON.parse(project.read('out.json'));
  };
  return { project, terminal, answers };
}

test('the picker, then every built-in type of question, around a given answer', async () => {
  const prompts = `[
    { name: 'name', message: 'Name?', filter: (text) => text.toUpperCase(), validate: (text) => text.length > 2 || 'Too short' },
    { type: 'number', name: 'port', message: (answers) => 'Port of ' + answers.name + '?' },
    { name: 'given' },
    { type: 'confirm', name: 'ok', message: 'Sure?', when: (answers) => answers.given === 'g' },
    { type: 'list', name: 'area', message: 'Area?', choices: ['north', new plop.inquirer.Separator(), 'south'] },
    { type: 'rawlist', name: 'raw', message: 'Raw?', choices: ['one', 'two'] },
    { type: 'expand', name: 'size', message: 'Size?', choices: [{ key: 'b', name: 'Big', value: 'big' }] },
    { type: 'checkbox', name: 'tags', message: 'Tags?', choices: async () => ['a', 'b'] },
    { type: 'password', name: 'db.secret', message: 'Secret?' },
  ]`;
  const setup = "plop.setWelcomeMessage('What now?'); plop.setGenerator('other', {});";
  const { terminal, answers } = start(prompts, { setup, args: ['--', '--given', 'g'] });
  await terminal.waitFor('What now?');
  await terminal.answer('make - Makes one', KEYS.down + KEYS.enter);
  await terminal.answer('Name?', `ot${KEYS.enter}`);
  await terminal.answer('Too short', `ter${KEYS.enter}`);
  await terminal.answer('Port of OTTER?', `80${KEYS.enter}`);
  await terminal.answer('Sure?', `n${KEYS.enter}`);
  await terminal.answer('Area?', KEYS.down + KEYS.enter);
  await terminal.answer('Raw?', `2${KEYS.enter}`);
  await terminal.answer('Size?', `b${KEYS.enter}`);
  await terminal.answer('Tags?', KEYS.space + KEYS.enter);
  await terminal.answer('Secret?', `hush${KEYS.enter}`);
  const wanted = {
    name: 'OTTER',
    port: 80,
    given: 'g',
    ok: false,
    area: 'south',
    raw: 'two',
    size: 'big',
    tags: ['a'],
  };
  expect(await answers()).toEqual({ ...wanted, db: { secret: 'hush' } });
});

test('inquirer-directory', async () => {
  const setup = "plop.setPrompt('directory', require('inquirer-directory'));";
  const prompts = `[{ type: 'directory', name: 'folder', message: 'Where?', basePath: 'src' }, { name: 'name', message: 'Name?' }]`;
  const { terminal, answers } = start(prompts, { setup, files: { 'src/parts': {} } });
  await terminal.answer('parts', KEYS.enter);
  await terminal.answer('go back a directory', KEYS.enter);
  await terminal.answer('Name?', `otter${KEYS.enter}`);
  expect(await answers()).toEqual({ folder: 'parts', name: 'otter' });
});

test('inquirer-autocomplete-prompt', async () => {
  const setup = "plop.setPrompt('autocomplete', (await import('inquirer-autocomplete-prompt')).default);";
  const source = `async (_answers, typed) => (typed ? ['found ' + typed] : ['heron'])`;
  const { terminal, answers } = start(
    `[{ type: 'autocomplete', name: 'animal', message: 'Animal?', source: ${source} }]`,
    { setup },
  );
  await terminal.answer('heron', 'ot');
  await terminal.answer('found ot', KEYS.enter);
  expect(await answers()).toEqual({ animal: 'found ot' });
});

test('inquirer-recursive, registered by a prompts function', async () => {
  const prompts = `(inquirer) => {
    inquirer.registerPrompt('recursive', require('inquirer-recursive'));
    return inquirer.prompt([{ type: 'recursive', name: 'fields', message: 'Another?', prompts: [{ name: 'field', message: 'Field?' }] }]);
  }`;
  const { terminal, answers } = start(prompts);
  await terminal.answer('Another?', KEYS.enter);
  await terminal.answer('Field?', `id${KEYS.enter}`);
  await terminal.answer('Another?', `n${KEYS.enter}`);
  expect(await answers()).toEqual({ fields: [{ field: 'id' }] });
});

test.each([
  ['Ctrl-C', KEYS.interrupt],
  ['Ctrl-D', '\x04'],
])('%s at a question ends the run with nothing written', async (_name, key) => {
  const { project, terminal } = start(`[{ name: 'name', message: 'Name?' }]`);
  await terminal.answer('Name?', key);
  expect(await terminal.ended).toBe(130);
  expect([project.has('out.json'), project.has('.xo')]).toEqual([false, false]);
});
