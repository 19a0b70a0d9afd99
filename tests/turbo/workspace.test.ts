import { expect, test } from 'vitest';
import { json } from '../support/project';
import { inTerminal, KEYS } from '../support/terminal';
import { CONFIG, createMonorepo } from './support';

const KIT = ['turbo', 'workspace', '--name', '@acme/kit', '--type', 'package'];
const echo = (name) => [name, `echo 'Add ${name} script here'`];

test('an empty workspace goes in the usual folder, is previewed, and is undone', async () => {
  const project = createMonorepo();
  const before = project.state();
  expect((await project.xo([...KIT, '--dry-run'])).stdout).toContain('packages/kit/package.json');
  expect(project.state()).toEqual(before);
  expect(await project.xo(KIT, { cwd: 'apps/web' })).toMatchObject({ status: 0, stderr: '' });
  const scripts = Object.fromEntries(['dev', 'build', 'test', 'lint'].map(echo));
  const manifest = json({ name: '@acme/kit', version: '0.0.0', private: true, scripts }).trimEnd();
  expect(['packages/kit/package.json', 'packages/kit/README.md'].map(project.read)).toEqual([
    manifest,
    '# `@acme/kit`',
  ]);
  await project.xo(['undo']);
  expect(project.state()).toEqual(before);
});

test('a copy keeps modes and links, and leaves out packages and history', async () => {
  const project = createMonorepo({
    'packages/ui/package.json': '{"version":"1.0.0","name":"@acme/ui"}',
    'packages/ui/run.sh': { text: 'run', mode: 0o755 },
    'packages/ui/link': { link: 'run.sh' },
    'packages/ui/node_modules.md': 'kept',
    'packages/ui/node_modules/a': '',
    'packages/ui/.git': 'gitdir: elsewhere',
    'packages/ui/.xo/applied/a.json': '',
  });
  const { stderr } = await project.xo([...KIT, '-c', '@acme/ui', '-d', 'kit']);
  expect(stderr).toContain('No workspace pattern matches kit');
  const copied = Object.entries(project.state()).filter(([file]) => file.startsWith('kit/'));
  expect(Object.fromEntries(copied)).toEqual({
    'kit/package.json': expect.stringContaining(json({ version: '1.0.0', name: '@acme/kit' })),
    'kit/run.sh': '755 run',
    'kit/link': 'link run.sh',
    'kit/node_modules.md': expect.stringContaining('kept'),
  });
});

test.each([
  [[...KIT, '-d', 'apps/web'], 1, /apps\/web is not empty/],
  [[...KIT, '-d', 'turbo.json'], 1, /is a file/],
  [[...KIT, '-d', '../outside'], 1, /outside the project/],
  [[...KIT, '-c', 'web', '-d', 'apps/new'], 1, /would replace:\s+apps\/new\/\.env/],
  [[...KIT, '-c', 'wbe'], 1, /Did you mean "web"/],
  [[...KIT, '-c', 'https://example.invalid/a/b'], 2, /only a URL on GitHub/],
  [[...KIT, '-c', 'web', '--empty'], 2, /opposite/],
  [['turbo', 'w', '-t', 'app', '-n', 'web'], 1, /apps\/web is not empty/],
  [['turbo', 'w', '-t', 'app', '-n', '../Up'], 1, /not a valid package name/],
  [['turbo', 'w', '-t', 'tool', '-n', 'a'], 2, /app or package/],
  [['turbo', 'w', '-t', 'app'], 1, /--name <value>/],
])('%j is refused', async (args, status, message) => {
  const project = createMonorepo({ 'apps/web/.env': 'theirs', 'apps/new/.env': 'mine' });
  const before = project.state();
  expect(await project.xo(args)).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(project.state()).toEqual(before);
});

test('a copy from GitHub needs consent for generators, and stays inside its repository', async () => {
  const project = createMonorepo({
    '../github/acme/kits.git/plain/package.json': json({ name: 'plain' }),
    '../github/acme/kits.git/coded/package.json': json({ name: 'coded' }),
    [`../github/acme/kits.git/coded/${CONFIG}`]: 'module.exports = () => {};',
    '../github/acme/kits.git/package.json': json({ workspaces: ['plain'] }),
    '../private/package.json': '{}',
  });
  project.write({ '../github/acme/kits.git/out': { link: `${project.top}/private` } });
  project.sh(`git config --global url."file://${project.top}/github/".insteadOf https://github.com/
    cd ../github/acme/kits.git && git init -q && git add . && git commit -qm first && git branch fix/one`);
  const copy = (place, folder, ...more) =>
    project.xo([...KIT, '-c', `https://github.com/acme/kits${place}`, '-d', `packages/${folder}`, ...more]);
  expect((await copy('', 'a')).stderr).toContain('root of a monorepo');
  expect((await copy('/tree/main/coded/turbo', 'a')).stderr).toContain('has no package.json');
  expect((await copy('/tree/main/out', 'a')).stderr).toContain('link out of its repository');
  expect((await copy('/tree/main/coded', 'a')).stderr).toContain(`write: packages/a/${CONFIG}`);
  expect(project.has('packages/a')).toBe(false);
  await copy('/tree/main/coded', 'a', '--trust');
  expect(project.has(`packages/a/${CONFIG}`)).toBe(true);
  await copy('/tree/fix/one/plain', 'b', '-p', 'plain');
  expect(project.read('packages/b/package.json')).toBe(json({ name: '@acme/kit' }));
});

test('in a terminal it asks for everything, and adds dependencies', async () => {
  const project = createMonorepo();
  const terminal = inTerminal(project, ['turbo', 'workspace', '--copy']);
  await terminal.answer('An app or a package?', KEYS.enter);
  await terminal.answer('name?', `docs${KEYS.enter}`);
  await terminal.answer('Which workspace to copy?', KEYS.enter);
  await terminal.answer('(apps/docs)', KEYS.enter);
  await terminal.answer('depend on other workspaces?', `y${KEYS.enter}`);
  await terminal.answer('optionalDependencies', KEYS.space + KEYS.enter);
  await terminal.answer('@acme/ui', KEYS.space + KEYS.enter);
  expect(await terminal.ended).toBe(0);
  expect(project.read('apps/docs/package.json')).toBe(
    json({ name: 'docs', dependencies: { '@acme/ui': 'workspace:*' } }),
  );
});

test('a copy holds no folder that some system takes for .git', async () => {
  const project = createMonorepo({ 'packages/ui/GIT~1/config': '' });
  expect(await project.xo([...KIT, '-c', '@acme/ui'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('inside .git'),
  });
  expect(project.has('packages/kit')).toBe(false);
});
