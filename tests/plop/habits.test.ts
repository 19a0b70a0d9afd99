// What plopfiles in the wild get away with under Plop.
import { expect, test } from 'vitest';
import { createProject } from '../support/project';
import { expectSame, plopfile, running, WITH_PACKAGES, WRITE_ANSWERS } from './support';

async function answersOf({ prompts, setup = '', files = {}, args = [], stdin = '' }) {
  const project = createProject({ ...files, 'plopfile.cjs': plopfile(WRITE_ANSWERS, { prompts, setup }) });
  expect(await project.xo(['plop', 'make', ...args], { stdin })).toMatchObject({ status: 0 });
  return JSON.parse(project.read('out.json'));
}

class Note {
  type = 'add';
  get path() {
    return 'note';
  }
  transform() {
    return this.type;
  }
}

test.each([
  ['an instance of a class', new Note()],
  ['a base that a condition made false', { type: 'addMany', destination: 'out', templateFiles: 't/*', base: false }],
  ['no templateFiles', { type: 'addMany', destination: 'out' }],
  ['a transform that rejects with an object', { type: 'add', path: 'a', transform: () => Promise.reject({ a: 1 }) }],
  ['its own CRLF for a file that has both endings', { type: 'modify', path: 't/a', pattern: /b/, template: '$&\r\nx' }],
])('an action with %s', async (_name, action) => {
  await expectSame(
    { 't/a': 'a\n\nb\r\nc\n' },
    running(() => [action]),
  );
});

test('a question sees the answer that was given to a later one', async () => {
  const prompts = `[{ name: 'skipped', when: (all) => !all.name }, { name: 'folder', default: (all) => all.name }, { name: 'name' }]`;
  for (const args of [
    ['--', '--name', 'z'],
    ['_', '_', 'z'],
  ]) {
    expect(await answersOf({ prompts, args })).toEqual({ name: 'z', folder: 'z' });
  }
});

test('choices that a callback fills in are there for a given answer', async () => {
  const setup = "const kinds = []; fs.readdir('kinds', (_error, names) => kinds.push(...names));";
  const prompts = `[{ type: 'list', name: 'kind', choices: kinds }]`;
  expect(await answersOf({ prompts, setup, files: { 'kinds/a': '' }, args: ['a'] })).toEqual({ kind: 'a' });
});

test('an import and a copy that are not awaited end before the next action', async () => {
  const setup = "import('./loud.mjs').then((loud) => plop.setHelper('loud', loud.default));";
  const copy = "() => void fs.promises.readFile('a').then((text) => fs.promises.writeFile('b', text))";
  const project = createProject({
    a: 'a',
    'loud.mjs': 'export default (text) => text.toUpperCase();',
    'plopfile.cjs': plopfile(`[${copy}, { type: 'append', path: 'b', template: '{{loud name}}' }]`, { setup }),
  });
  expect(await project.xo(['plop', 'make', 'x'])).toMatchObject({ status: 0 });
  expect(project.read('b')).toBe('a\nX');
});

test("a prompt type that is registered on the project's own Inquirer", async () => {
  const setup =
    "(await import('inquirer')).default.registerPrompt('twice', class { static bypass = (text) => text + text; });";
  const prompts = `[{ type: 'twice', name: 'it' }]`;
  expect(await answersOf({ prompts, setup, files: WITH_PACKAGES, args: ['ab'] })).toEqual({ it: 'abab' });
});

test('piped lines go round a recursive prompt', async () => {
  const setup = "plop.setPrompt('recursive', class {});";
  const prompts = `[{ type: 'recursive', name: 'fields', prompts: [{ name: 'id' }] }, { name: 'last' }]`;
  const answers = await answersOf({ prompts, setup, stdin: 'y\na\n\nb\nn\nend\n' });
  expect(answers).toEqual({ fields: [{ id: 'a' }, { id: 'b' }], last: 'end' });
});

test("actions keep their order when a library's class has replaced Promise", async () => {
  const setup = 'globalThis.Promise = class extends Promise {};';
  const actions = `[
    async (data) => {
      await new Promise((resolve) => setTimeout(resolve, 20));
      data.word = 'late';
    },
    { type: 'add', path: 'a.txt', template: '{{word}}', transform: async (text) => text + '!' },
    { type: 'append', path: 'a.txt', template: '{{more}}', data: async () => ({ more: 'and more' }) },
    { type: 'add', path: 'b.txt', template: '[{{word}}]' },
  ]`;
  const project = createProject({ 'plopfile.cjs': plopfile(actions, { setup, prompts: '[]' }) });
  expect(await project.xo(['plop', 'make'])).toMatchObject({ status: 0 });
  expect([project.read('a.txt'), project.read('b.txt')]).toEqual(['late!\nand more', '[late]']);
});

test('a promise that a helper leaves behind settles before the next action', async () => {
  const setup = `let state = 'unset';
plop.setHelper('state', () => {
  Promise.resolve().then(() => (state = 'set'));
  return state;
});`;
  const actions = "['a', 'b'].map((path) => ({ type: 'add', path, template: '{{state}}' }))";
  const project = createProject({ 'plopfile.cjs': plopfile(actions, { setup, prompts: '[]' }) });
  expect(await project.xo(['plop', 'make'])).toMatchObject({ status: 0 });
  expect([project.read('a'), project.read('b')]).toEqual(['unset', 'set']);
});
