import { describe, expect, test } from 'vitest';
import { isProjectCode } from '../../src/frontends/registry';
import { generatorFiles, json } from '../support/project';
import { inTerminal, KEYS } from '../support/terminal';
import { adds, CONFIG, config, createMonorepo } from './support';

const PAGE = config('page', adds('{{name}}.txt', '{{pkg "name"}}'));
const NAMESAKES = { [CONFIG]: PAGE, [`apps/web/${CONFIG}`]: PAGE, [`packages/ui/${CONFIG}`]: PAGE };

test('each generator writes into its own workspace, from any folder', async () => {
  const project = createMonorepo(NAMESAKES);
  for (const name of ['root/page', 'web/page', '@acme/ui/page']) {
    expect((await project.xo(['turbo', 'run', name, '-a', 'a'], { cwd: 'apps/web' })).status).toBe(0);
  }
  expect(['a.txt', 'apps/web/a.txt', 'packages/ui/a.txt'].map(project.read)).toEqual(['mono', 'web', '@acme/ui']);
});

test.each([
  [['page', '-a', 'a'], 1, /Several workspaces.*root\/page.*web\/page.*@acme\/ui\/page/s],
  [['web/pge'], 1, /Did you mean "web\/page"/],
  [['old/page'], 1, /Could not find a generator/],
  [[], 1, /No generator was named/],
  [['web/page'], 1, /-i name=<value>/],
  [['web/page', '-a', 'a', '--dry'], 2, /no flag --dry/],
  [['web/page', '-a', '--dry-run'], 2, /-a needs a value/],
  [['web/page', '-a', 'a', '--force=false'], 2, /takes no value/],
  [['gen', 'web/page'], 2, /start with: xo turbo web\/page/],
  [['page', '-c', 'absent.ts'], 1, /no config at absent\.ts/],
  [['page', '-r', 'absent'], 1, /no folder/],
])('with no terminal, %j fails and writes nothing', async (args, status, message) => {
  const project = createMonorepo({ ...NAMESAKES, 'apps/old/package.json': '{}', [`apps/old/${CONFIG}`]: PAGE });
  const before = project.state();
  expect(await project.xo(['turbo', ...args])).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(project.state()).toEqual(before);
});

test('actions see turbo.paths and turbo.configs, and prompts do not', async () => {
  const actions = `(data) => [{ type: 'add', path: 'seen.json', template: '{{{all}}}', data: { all: JSON.stringify(data) } }]`;
  const project = createMonorepo({
    'apps/web/turbo.json': '{}',
    'packages/ui/turbo.jsonc': '{ /* inherits */ "extends": ["//"], }',
    [`packages/ui/${CONFIG}`]: config(
      'show',
      actions,
      `[{ name: 'name', filter: (_, answers) => typeof answers.turbo }]`,
    ),
  });
  await project.xo(['turbo', 'show', '--args', 'a'], { cwd: 'packages' });
  expect(JSON.parse(project.read('packages/ui/seen.json').replaceAll(project.root, '~'))).toEqual({
    name: 'undefined',
    turbo: {
      paths: { cwd: '~/packages', root: '~', workspace: '~/packages/ui' },
      configs: [
        { config: { tasks: {} }, turboConfigPath: '~/turbo.json', workspacePath: '~', isRootConfig: true },
        {
          config: { extends: ['//'] },
          turboConfigPath: '~/packages/ui/turbo.jsonc',
          workspacePath: '~/packages/ui',
          isRootConfig: false,
        },
      ],
    },
  });
});

test('answers come from --args, -i and a pipe, and words left over get a warning', async () => {
  const prompts = `[{ name: 'a' }, { name: 'b', type: 'list', choices: ['x', 'y'] }, { name: 'c' }]`;
  const project = createMonorepo({ 'plopfile.cjs': config('g', adds('out', '{{a}} {{b}} {{c}}'), prompts) });
  const args = ['turbo', 'g', '--args', '_', 'Y', '_', 'more', '-i', 'c=named'];
  expect((await project.xo(args, { stdin: 'piped\n' })).stderr).toMatch(/1 word that no prompt takes/);
  expect(project.read('out')).toBe('piped y named');
});

test('a word of --args stays text, and is validated before its filter; -i is as if typed', async () => {
  const prompts = `[
    { name: 'id', type: 'number' },
    { name: 'tags', filter: (text) => text.split(','), validate: (text) => text.trim() !== '' },
    { name: 'size', filter: (text) => text.toLowerCase(), validate: (text) => text === 'xl' },
    { name: 'port', type: 'number' },
  ]`;
  const project = createMonorepo({
    [CONFIG]: config('g', adds('out', '{{id}} {{tags.[1]}} {{size}} {{port}}'), prompts),
  });
  expect((await project.xo(['turbo', 'g', '-a', '007', 'a,b', 's', '-i', 'port=080'])).stderr).toMatch(
    /"size" is not valid/,
  );
  await project.xo(['turbo', 'g', '-a', '007', 'a,b', 'XL', '-i', 'port=080']);
  expect(project.read('out')).toBe('007 b xl 80');
});

test('with --config, paths lead from the root, and those that start with ../ from the file', async () => {
  const actions = `[...${adds('plain')}, ...${adds('../../apps/up')}]`;
  const project = createMonorepo({ [CONFIG]: 'throw 1;', 'tools/gen.cjs': config('g', actions, '[]') });
  const run = await project.xo(['turbo', 'g', '-c', '../tools/gen.cjs'], { cwd: 'apps' });
  expect(run).toMatchObject({ status: 0, stderr: '' });
  expect(['plain', 'apps/up'].map(project.has)).toEqual([true, true]);
});

test('a broken config stops only its own generators', async () => {
  const project = createMonorepo({ [CONFIG]: PAGE, [`apps/web/${CONFIG}`]: '\nabsent();' });
  const stderr = expect.stringMatching(/apps\/web\/turbo\/generators\/config\.cjs:2: absent is not defined/);
  expect(await project.xo(['turbo', 'page', '-a', 'a'])).toMatchObject({ status: 0, stderr });
  expect(await project.xo(['turbo', 'other'])).toMatchObject({ status: 1, stderr });
});

test.each(['turbo', 'run'])('a timer that a config leaves running does not keep xo %s alive', async (command) => {
  const project = createMonorepo({ [CONFIG]: config('g', `[() => { setInterval(() => {}, 1000); }]`, '[]') });
  expect(await project.xo([command, 'g'])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('did not await'),
  });
});

describe('a run in a workspace that also changes the root', () => {
  const actions = `[...${adds('{{name}}.txt')}, ({ turbo, name }) => {
    require('node:fs').appendFileSync(turbo.paths.root + '/turbo.json', ' ');
    if (name === 'bad') throw new Error('no good');
  }]`;
  const files = { [`apps/web/${CONFIG}`]: config('page', actions) };
  const inWeb = { cwd: 'apps/web' };

  test('is previewed, and rolled back as a whole', async () => {
    const project = createMonorepo(files);
    const before = project.state();
    const preview = JSON.parse((await project.xo(['turbo', 'page', '-a', 'a', '--diff', '--json'], inWeb)).stdout);
    expect(preview.changes).toEqual([{ path: 'apps/web/a.txt', kind: 'create', diff: expect.stringContaining('+x') }]);
    expect((await project.xo(['turbo', 'page', '-a', 'bad'], inWeb)).status).toBe(1);
    expect(project.state()).toEqual(before);
  });

  test.each([
    ['.', {}],
    ['apps/web', {}],
    ['apps/web', { 'turbo.json': null }],
  ])('is listed and undone from %s, with %j', async (cwd, more) => {
    const project = createMonorepo({ ...files, ...more });
    const before = project.state();
    await project.xo(['turbo', 'page', '-a', 'a'], inWeb);
    expect((await project.xo(['history'], { cwd })).stdout).toMatch(/2 files .*page /);
    expect((await project.xo(['undo'], { cwd })).status).toBe(0);
    expect(project.state()).toEqual(before);
  });

  test("is undone in turn with the workspace's own runs", async () => {
    const own = generatorFiles([{ type: 'copy', source: 'own', target: 'own' }], { files: { own: 'x' } });
    const project = createMonorepo({ ...files, ...own });
    const present = () => ['first.txt', 'own', 'last.txt'].filter((file) => project.has(`apps/web/${file}`));
    await project.xo(['turbo', 'page', '-a', 'first'], inWeb);
    await project.xo(['add', '../../gen'], inWeb);
    await project.xo(['turbo', 'page', '-a', 'last'], inWeb);
    for (const left of [['first.txt', 'own'], ['first.txt'], []]) {
      await project.xo(['undo'], inWeb);
      expect(present()).toEqual(left);
    }
  });
});

test('xo list, xo show and xo run reach the generators', async () => {
  const part = config('part', adds('{{turbo.paths.workspace}}/{{name}}'));
  const project = createMonorepo({ ...NAMESAKES, [`packages/ui/${CONFIG}`]: part });
  const { stdout } = await project.xo(['list'], { cwd: 'apps/web' });
  expect(stdout).toMatch(/In Turborepo configs.*root\/page.*web\/page.* part /s);
  expect((await project.xo(['show', 'part'])).stdout).toContain(`packages/ui/${CONFIG}`);
  await project.xo(['run', '@acme/ui/part', 'made'], { cwd: 'apps/web' });
  expect(project.has('packages/ui/made')).toBe(true);
  expect(project.has('.xo/local/runs')).toBe(true);
});

test('configs and plopfiles count as code that a fetched generator needs consent to write', () => {
  const code = [
    'turbo/generators/config.ts',
    'apps/web/Turbo/generators/lib/a.mjs',
    'turbo/generators',
    'a/plopfile.mts',
  ];
  const others = ['turbo/generators/templates/a.hbs', 'turbo.json', 'src/turbo/a.ts', 'my-plopfile.js'];
  expect([...code, ...others].filter((file) => isProjectCode(file, '.'))).toEqual(code);
});

test('in a terminal it asks which namesake is meant, and prints how to repeat the run', async () => {
  const project = createMonorepo({ ...NAMESAKES, 'package.json': json({}) });
  const terminal = inTerminal(project, ['turbo', 'page']);
  await terminal.answer('web/page', KEYS.down + KEYS.enter);
  await terminal.answer('Name?', `otter${KEYS.enter}`);
  expect(await terminal.ended).toBe(0);
  expect(project.read('apps/web/otter.txt')).toBe('web');
  expect(terminal.screen()).toContain('xo turbo run web/page -i name=otter');
});
