// What a person reads in a terminal of 80 columns, and the advice that follows an update or a removal.
import { expect, test } from 'vitest';
import { wrapped } from '../../src/cli/wrap';
import { createProject, generatorFiles, json } from '../support/project';
import { inTerminal } from '../support/terminal';

const tooWide = (text) => text.split('\n').filter((line) => line.length > 80);

async function screenOf(project, words) {
  const terminal = inTerminal(project, words.split(' '));
  await terminal.ended;
  return terminal.screen();
}

test.each([
  ['one two three four five six', 'one two three four\nfive six'],
  ['  an indented line stays as it is', '  an indented line stays as it is'],
  ['There is no "price tag list" here', 'There is no\n"price tag list"\nhere'],
  ['To go on: xo update page --source a/b', 'To go on:\nxo update page --source a/b'],
  ['\x1b[31mError:\x1b[39m twelve chars', '\x1b[31mError:\x1b[39m twelve chars'],
  ['a/path/that/is/longer/than/a/line x', 'a/path/that/is/longer/than/a/line\nx'],
])('%j is broken only between words', (text, wanted) => {
  expect(wrapped(text, 20)).toBe(wanted);
  expect(wrapped(text, undefined)).toBe(text);
});

test.each(['plop --help', 'turbo --help', 'turbo workspace --help', 'hygen --help'])(
  'xo %s fits in 80 columns',
  async (words) => {
    const { status, stdout } = await createProject({}).xo(words.split(' '));
    expect([status, tooWide(stdout)]).toEqual([0, []]);
  },
);

test('history, signals and an error fit on the screen, and are whole when piped', async () => {
  const project = createProject({ 'package.json': json({ name: 'app' }) });
  await project.xo(['add', 'prettier', 'vitest', 'generator', '-i', 'name=a-long-name-for-a-generator', '--yes']);
  const [history, signals, error] = await Promise.all(
    ['history', 'signals', 'remove nope'].map((words) => screenOf(project, words)),
  );
  expect(history).toMatch(/^ {2}\w+ {2}[\d: -]+ \d+ files {2}xo\/prettier, xo\/vitest.*…\n$/);
  expect(signals).toMatch(/ … and \d+ file: signals that are false/);
  expect(error).toContain('updated or\nremoved');
  expect(tooWide(history + signals + error)).toEqual([]);
  expect((await project.xo(['signals'])).stdout).toMatch(/file:Dockerfile +false/);
  expect((await project.xo(['history'])).stdout).toContain('xo/prettier, xo/vitest, xo/generator');
  for (const typed of ['pret', 'pretier']) {
    expect((await project.xo(['remove', typed])).stderr).toContain('Did you mean "prettier"?');
  }
});

test('an update or a removal that changes dependencies says to install them', async () => {
  const needing = (range) => generatorFiles([{ type: 'package', dependencies: { ms: range } }]);
  const project = createProject({ 'package.json': json({ name: 'app' }), 'pnpm-lock.yaml': '', ...needing('^1.0.0') });
  const said = async (words) => (await project.xo(words.split(' '))).stdout;
  expect(await said('update')).toBe('There is nothing to update.\n');
  await said('add ./gen');
  project.write(needing('^2.0.0'));
  expect(await said('update --dry-run')).not.toContain('install');
  expect(await said('update')).toContain('It changed dependencies. Next: pnpm install');
  expect(await said('update')).toBe('Everything is up to date.\n');
  expect(await said('remove ./gen')).toContain('It changed dependencies. Next: pnpm install');
});

test('the folder of personal generators is named from the home folder', async () => {
  const { stderr } = await createProject({}).xo(['add', 'nope'], { env: { XO_HOME: '' } });
  expect(stderr).toContain('\n  ~/.xo/generators\n');
});

test("a React component and its export follow the project's style", async () => {
  const project = createProject({
    'package.json': json({ dependencies: { react: '19' } }),
    'src/main.jsx': 'import a from "a"\nimport b from "b"\n\nrun(a, b)\n',
  });
  expect((await project.xo(['run', 'react-component', '-i', 'name=', '--yes'])).stderr).toContain("can't be empty");
  await project.xo(['run', 'react-component', 'card', '--yes']);
  expect(project.read('src/components/index.js')).toBe('export * from "./Card"\n');
  expect(project.read('src/components/Card.jsx')).toContain('</div>\n');
});
