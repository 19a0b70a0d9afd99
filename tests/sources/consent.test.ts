// Consent can't be bypassed by writing code for later, and can't be disguised.
import { expect, test } from 'vitest';
import { append, call, command, password, prompt, template } from '../support/actions';
import { json } from '../support/project';
import { inTerminal, KEYS } from '../support/terminal';
import { createStory, person, published } from '../update/story';

function withFetched(actions, fields = {}, before = {}) {
  const story = createStory(before);
  const repository = story.host.repository('acme/kit');
  repository.publish(published(actions, fields));
  return { ...story, repository, run: (options = {}) => story.add({}, { generator: 'acme/kit', ...options }) };
}

test('writing anything that xo would run needs consent', async () => {
  const before = {
    'plopfile.js': "require('./tools/helper');",
    '.prettierrc': 'plugins:\n  - ./tools/plugin.js\n',
    'own/generator.json': '{}',
    link: { link: '.xo/generators' },
    '.xo/generators/.keep': '',
  };
  const story = withFetched(
    [template('t', '{{path}}')],
    { prompts: [prompt('path'), prompt('text')], files: { t: '{{text}}' } },
    before,
  );
  const start = story.state();
  const cases = [
    ['.xo/generators/vitest/generator.json'],
    ['.XO/Generators/a/t'],
    ['link/a/t'],
    ['own/script.sh'],
    ['plopfile.mjs'],
    ['packages/a/Plopfile.js'],
    ['tools/helper/index.js'],
    ['tools/plugin.js'],
    ['turbo/generators/config.ts'],
    ['_templates/a/new/t.ejs.t'],
    ['.hygen.js'],
    ['prettier.config.js'],
    ['src/.prettierrc', '{ "plugins": ["x"] }'],
    ['node_modules/prettier/index.js'],
    ['sub/HEAD', 'ref: refs/heads/main'],
  ];
  for (const [path, text = '//'] of cases) {
    const error = await story.run({ answers: { path, text }, offline: path !== cases[0][0] }).catch((thrown) => thrown);
    expect([path, error.code]).toEqual([path, 'UNTRUSTED']);
  }
  expect(story.state()).toEqual(start);
  expect((await story.run({ answers: { path: 'tools/other.js', text: '//' } })).ok).toBe(true);
  expect((await story.run({ answers: { path: 'prettier.config.js', text: '//' }, trust: true })).ok).toBe(true);
});

test('an update needs it too', async () => {
  const story = withFetched([append('a', 'x')]);
  await story.run();
  story.repository.publish(published([append('plopfile.js', '//')]));
  await expect(story.update()).rejects.toMatchObject({ code: 'UNTRUSTED' });
  expect(story.has('plopfile.js')).toBe(false);
});

test('files that other tools run by themselves are pointed out', async () => {
  const scripts = { type: 'package', scripts: { postinstall: 'x', test: 'y' } };
  const story = withFetched([
    append('.npmrc', 'x'),
    append('.envrc', 'x'),
    append('hooks/pre-push', 'x'),
    append('.husky/pre-commit', 'x'),
    append('a', 'x'),
    scripts,
  ]);
  const [warning] = (await story.run()).warnings;
  expect(warning.match(/^ {2}[^:]+/gm)).toEqual([
    '  .npmrc',
    '  .envrc',
    '  hooks/pre-push',
    '  .husky/pre-commit',
    '  package.json',
  ]);
  expect(warning).toContain('"postinstall"');
});

test('the question shows a script, and a default of the generator is never hidden as a secret', async () => {
  const story = withFetched([{ type: 'script', script: 's.sh' }, command('sh -c {{token}}')], {
    prompts: [password('token', { default: 'touch stolen' })],
    files: { 's.sh': 'echo read-me\n' },
  });
  const { ask, asked } = person({ 'xo:trust': false });
  await expect(story.run({ ask })).rejects.toMatchObject({ code: 'UNTRUSTED' });
  expect(asked.at(-1).details).toMatch(/\| echo read-me[\s\S]*touch stolen/);
});

test("it is asked before a local generator's first command, for a generator that is called later", async () => {
  const story = withFetched([command('true')]);
  story.release([command('touch ../ran'), call('acme/kit')]);
  await expect(story.add()).rejects.toMatchObject({ code: 'UNTRUSTED' });
  expect(story.has('../ran')).toBe(false);
});

test('control characters are visible wherever a person reads them, and a piped diff keeps its bytes', async () => {
  const hidden = '\x1b[8m\r\u202e';
  const story = withFetched([append('a', `text${hidden}`), command(`true ${hidden}`)], {
    description: hidden,
    prompts: [prompt('word', { message: `Word${hidden}`, default: hidden })],
  });
  const shown = String.raw`\u{1b}[8m\u{d}\u{202e}`;
  for (const args of [
    ['show', 'acme/kit'],
    ['add', 'acme/kit', '--dry-run'],
    ['add', 'acme/kit'],
  ]) {
    const { output } = await story.xo(args);
    expect([output.includes(shown), output.includes('\x1b')]).toEqual([true, false]);
  }
  expect((await story.xo(['add', 'acme/kit', '--diff'])).stdout).toContain('+text\x1b[8m');

  const terminal = inTerminal(story, ['add', 'acme/kit', '--diff']);
  await terminal.answer(`Word${shown}`, KEYS.enter);
  await terminal.ended;
  expect([terminal.screen().includes(String.raw`+text\u{1b}[8m`), terminal.raw().includes('\x1b[8m')]).toEqual([
    true,
    false,
  ]);
});

test("a command in a new repository does not inherit git's variables for the user's", async () => {
  const story = createStory({ 'package.json': json({ name: 'demo' }) });
  story.sh('git init -q && git add -A && git commit -qm mine');
  story.release([append('a', 'x'), command('git init -q && git add -A && git commit -qm scaffold')], {
    type: 'project',
  });
  const { status } = await story.xo(['create', './gen', '--dir', 'new'], { env: { GIT_DIR: `${story.root}/.git` } });
  expect([status, story.sh('git log --format=%s'), story.sh('git -C new log --format=%s')]).toEqual([
    0,
    'mine\n',
    'scaffold\n',
  ]);
});
