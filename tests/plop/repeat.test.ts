import { expect, test } from 'vitest';
import { createProject } from '../support/project';
import { inTerminal, KEYS } from '../support/terminal';
import { plopfile, WRITE_ANSWERS } from './support';

const PROMPTS = `[
  { name: 'given' },
  { name: 'name', message: 'Name?', filter: (text) => text + '!' },
  { type: 'list', name: 'size', message: 'Size?', choices: [{ name: 'Big', value: { n: 9 } }] },
  { type: 'checkbox', name: 'tags', message: 'Tags?', choices: ['a', { name: 'b,c', checked: true }] },
  { name: 'apiToken', message: 'Token?' },
  { name: 'url', message: 'Url?', default: (all) => 'db://' + all.apiToken },
]`;

test.each([
  [
    'plop',
    'xo plop make --force -- --given=g --name=-x --size=Big --tags=1',
    ['--apiToken=hush-hush', '--url=db://hush-hush'],
  ],
  [
    'run',
    'xo run make -i given=g -i name=-x -i size=Big -i tags=1 --force',
    ['-i', 'apiToken=hush-hush', '-i', 'url=db://hush-hush'],
  ],
])('xo %s prints the command that repeats it, without secrets', async (command, wanted, secrets) => {
  const project = createProject({ 'plopfile.cjs': plopfile(WRITE_ANSWERS, { prompts: PROMPTS }) });
  const terminal = inTerminal(project, [command, 'make', 'g', '--force']);
  const typed = { 'Name?': '-x', 'Size?': '', 'Tags?': '', 'Token?': 'hush-hush', 'Url?': '' };
  for (const [question, keys] of Object.entries(typed)) await terminal.answer(question, keys + KEYS.enter);
  await terminal.waitFor(`  ${wanted}\nSecrets are left out. Give them by name too: apiToken, url\n`);
  expect(await terminal.ended).toBe(0);

  const made = project.read('out.json');
  project.write({ 'out.json': null });
  const again = await project.xo([...wanted.split(' ').slice(1), ...secrets]);
  expect([again.status, project.read('out.json')]).toEqual([0, made]);
  expect(again.output).not.toContain('without questions');
});

test('no command is printed for a question that was answered in two ways', async () => {
  const prompts = `async (inquirer) => {
    for (const message of ['First?', 'Second?']) await inquirer.prompt([{ name: 'it', message }]);
    return {};
  }`;
  const terminal = inTerminal(createProject({ 'plopfile.cjs': plopfile(WRITE_ANSWERS, { prompts }) }), ['plop']);
  await terminal.answer('First?', `a${KEYS.enter}`);
  await terminal.answer('Second?', `b${KEYS.enter}`);
  expect(await terminal.ended).toBe(0);
  expect(terminal.screen()).not.toContain('without questions');
});

test.each([
  ['a short password', [], 'Secrets are left out. Give them by name too: pin\n'],
  ["a flag of the plopfile's own", ['--key=12'], 'To reverse it: xo undo\n'],
])('the last line does not give away %s', async (_name, flags, last) => {
  const prompts = `[{ type: 'password', name: 'pin', message: 'Pin?' }]`;
  const project = createProject({ 'plopfile.cjs': plopfile(WRITE_ANSWERS, { prompts }) });
  const terminal = inTerminal(project, ['plop', 'make', ...flags]);
  await terminal.answer('Pin?', `7${KEYS.enter}`);
  expect(await terminal.ended).toBe(0);
  await terminal.waitFor(last);
  expect(terminal.screen().slice(-last.length)).toBe(last);
});
