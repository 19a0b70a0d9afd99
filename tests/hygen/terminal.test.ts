import { expect, test } from 'vitest';
import { createProject } from '../support/project';
import { inTerminal, KEYS } from '../support/terminal';
import { action, HYGEN, RUN, template } from './setup';

const { enter, down, space, backspace, interrupt } = KEYS;

test('the same keys give the same files as under Hygen', async () => {
  const files = {
    ...action({
      'prompt.js': `module.exports = [
        { type: 'input', name: 'name', message: 'Name?', validate: (v) => v.length > 1 || 'Too short.', result: (v) => v + '!' },
        { type: 'select', name: 'kind', message: 'Kind?', choices: [{ name: 'a', value: 1 }, { name: 'b', value: 2 }] },
        { type: 'multiselect', name: 'parts', message: 'Parts?', choices: ['x', 'y', 'z'] },
        { type: 'list', name: 'tags', message: 'Tags?' },
        { type: 'confirm', name: 'tests', message: 'Tests?', initial: true },
        { type: 'password', name: 'token', message: 'Token?' },
      ];`,
      'a.t': template('to: a', '<%- JSON.stringify([name, kind, parts, tags, tests, token]) %>'),
      'b.t': template('to: b\nsh: cat > /dev/null; test -n <%= token %>', 'new'),
    }),
    a: 'old',
    b: 'old',
  };
  const drive = async (args, options) => {
    const project = createProject(files);
    const terminal = inTerminal(project, args, options);
    await terminal.answer('Name?', `a${enter}`);
    await terminal.answer('Too short.', `bx${backspace}${enter}`);
    await terminal.answer('Kind?', down + enter);
    await terminal.answer('Parts?', space + down + down + space + enter);
    await terminal.answer('Tags?', `p, q${enter}`);
    await terminal.answer('Tests?', enter);
    await terminal.answer('Token?', `hunter22${enter}`);
    await terminal.answer(options ? 'exists: a' : 'a already exists', 'y');
    await terminal.answer(options ? 'exists: b' : 'b already exists', enter);
    expect(await terminal.ended).toBe(0);
    return { files: ['a', 'b'].map(project.read), screen: terminal.screen() };
  };
  const [xo, hygen] = await Promise.all([drive(RUN, undefined), drive(RUN.slice(1), { script: HYGEN })]);
  expect(xo.files).toEqual(['["ab!","b",["x","z"],["p","q"],true,"hunter22"]', 'old']);
  expect(xo.files).toEqual(hygen.files);
  expect(xo.screen).not.toContain('hunter22');
});

test.each([
  ['Ctrl-D', '', '\x04', 130, 'Interrupted'],
  ['an error in `result`', "result() { throw new Error('no title') }", enter, 1, 'prompt.js:1: no title'],
  ['an error in `validate`', "validate() { throw new Error('no title') }", enter, 1, 'prompt.js:1: no title'],
])('%s ends the prompt and the run', async (_, more, keys, status, message) => {
  const hook = `module.exports = [{ type: 'input', name: 'a', message: 'Title?', ${more} }];`;
  const project = createProject(action({ 'prompt.js': hook, 'a.t': template('to: a') }));
  const terminal = inTerminal(project, RUN);
  await terminal.answer('Title?', keys);
  expect([await terminal.ended, project.has('a')]).toEqual([status, false]);
  await terminal.waitFor(message);
});

test.each([
  [
    'Title?',
    "exports.prompt = ({ prompter }) => prompter.prompt({ type: 'input', name: 'a', message: 'Title?' }).catch(() => ({}));",
  ],
  ['Overwrite?', 'module.exports = [];'],
])('Ctrl-C at %s leaves nothing', async (question, hook) => {
  const project = createProject({
    ...action({ 'index.js': hook, 'a.t': template('to: a\nsh: touch made'), 'b.t': template('to: b', 'new') }),
    b: 'old',
  });
  const before = project.state();
  const terminal = inTerminal(project, RUN);
  await terminal.answer(question, interrupt);
  expect(await terminal.ended).toBe(130);
  expect(project.state()).toEqual(before);
});
