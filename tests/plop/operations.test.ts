import path from 'node:path';
import { expect, test } from 'vitest';
import { quietHost } from '../../src/engine/options';
import { plopFrontend } from '../../src/frontends/plop/frontend';
import { generate } from '../../src/operations/generate';
import { createProject } from '../support/project';
import { addOut, plopfile, WRITE_ANSWERS } from './support';

const PROMPTS = `[
  { name: 'name', message: 'Name?' },
  { type: 'list', name: 'size', message: () => 'Size?', choices: [{ name: 'Small', value: 1 }, { name: 'Big', value: 0 }], default: 1 },
  { type: 'checkbox', name: 'tags', choices: ['a', 'b'], default: ['a'] },
]`;

function setUp(source, files = {}) {
  const project = createProject({ 'plopfile.cjs': source, 'src/deep': {}, ...files });
  const run = async (options, channels = {}) =>
    (await generate({ generator: 'make', cwd: project.root, ...options }, quietHost(channels))).result;
  return { project, run };
}

test('generators are described without being run, and the plopfile is loaded once', async () => {
  const actions = `['hello', { type: 'add', path: 'a', templateFile: 'plopfile.cjs' }, function format() {}]`;
  const setup = "fs.appendFileSync(__dirname + '/loads', '.'); await plop.load('./pack.cjs');";
  const pack =
    "module.exports = (plop) => plop.setGenerator('packed', { description: 'Packed', prompts() {}, actions: () => [] });";
  const { project, run } = setUp(plopfile(actions, { prompts: PROMPTS, setup }), { 'pack.cjs': pack });
  const search = { root: project.root, cwd: path.join(project.root, 'src/deep'), host: quietHost() };
  const handles = await plopFrontend.discover(search);
  expect(await Promise.all(handles.map(async (one) => ({ ...one, ...(await one.describe()) })))).toMatchObject([
    {
      name: 'packed',
      description: 'Packed',
      prompts: [{ name: '(computed)' }],
      actions: ['(computed from the answers)'],
    },
    {
      name: 'make',
      prompts: [{ name: 'name', type: 'input', message: 'Name?' }, { choices: ['Small', 'Big'] }, { default: ['a'] }],
      actions: ['comment: hello', 'add: plopfile.cjs → a', 'function: format'],
    },
  ]);
  expect(await run({ generator: 'packed' })).toMatchObject({ ok: true });
  expect(project.read('loads')).toBe('.');
  await expect(run({ generator: 'constructor' })).rejects.toMatchObject({ code: 'GENERATOR_NOT_FOUND' });
  expect(project.read('loads'), 'a later run starts afresh').toBe('..');
});

test('answers may be words, text or real values', async () => {
  const { project, run } = setUp(plopfile(WRITE_ANSWERS, { prompts: PROMPTS }));
  await run({ words: ['otter'], answers: { size: 0, tags: ['b'] } });
  expect(JSON.parse(project.read('out.json'))).toEqual({ name: 'otter', size: 0, tags: ['b'] });
});

test('a host that can ask is asked', async () => {
  const { project, run } = setUp(plopfile(WRITE_ANSWERS, { prompts: PROMPTS }));
  await run({}, { ask: async (question) => question.default ?? `${question.type} ${question.message}` });
  expect(JSON.parse(project.read('out.json'))).toEqual({ name: 'input Name?', size: 0, tags: ['a'] });
});

test.each([PROMPTS, `(inquirer) => inquirer.prompt(${PROMPTS})`])(
  'missing and unknown answers are refused',
  async (prompts) => {
    const { run } = setUp(plopfile(WRITE_ANSWERS, { prompts }));
    await expect(run({})).rejects.toMatchObject({
      code: 'MISSING_ANSWERS',
      message: expect.stringContaining('-i name='),
    });
    await expect(run({ answers: { name: 'a', szie: 1 } })).rejects.toMatchObject({
      hint: expect.stringContaining('"size"?'),
    });
  },
);

test('skipExisting, force, diff and dir apply, and a program is not kept waiting', async () => {
  const { project, run } = setUp(plopfile(`[...${addOut('{{name}}\n')}, () => 'custom']`), { 'out.txt': 'old\n' });
  const words = ['otter'];
  await expect(run({ words })).rejects.toMatchObject({ code: 'FILES_IN_THE_WAY' });
  expect((await run({ words, skipExisting: true })).changes).toEqual([]);
  expect((await run({ words, force: true, diff: true })).changes[0].diff).toContain('-old\n+otter');
  expect((await run({ words, dir: 'src' })).changes).toEqual([{ path: 'out.txt', kind: 'create' }]);
  expect([project.read('out.txt'), project.read('src/out.txt')]).toEqual(['old\n', 'otter\n']);
});
