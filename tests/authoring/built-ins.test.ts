import { expect, test } from 'vitest';
import { CHECKOUT, createProject, json } from '../support/project';

const react = (more = {}) => ({
  'package.json': json({ dependencies: { react: '^19.0.0' } }),
  'tsconfig.json': '{}',
  ...more,
});

test('all pass xo check, with no warning, and xo test', async () => {
  const project = createProject();
  const [checked, tested] = await Promise.all(
    ['check', 'test'].map(async (command) =>
      JSON.parse((await project.xo([command, `${CHECKOUT}/generators`, '--json'])).stdout),
    ),
  );
  expect(checked).toMatchObject({ faults: [], warnings: [], generators: { length: 5 } });
  expect(tested.cases.filter(({ status }) => status !== 'passed')).toEqual([]);
  expect(tested).toMatchObject({ ok: true, warnings: [] });
});

test.each([
  ['xo/ts-lib', [], { src: {}, 'package.json': null }],
  ['xo/vitest', [], {}],
  ['xo/vitest', [], { 'package.json': json({ scripts: { test: 'node --test' } }) }],
  ['xo/github-ci', [], {}],
  ['xo/react-component', ['card', '-i', 'test=yes', '-i', 'story=yes'], react()],
  ['xo/generator', ['acme/fresh'], {}],
])('%s runs with no terminal, and changes nothing the second time', async (name, args, files) => {
  const project = createProject(files);
  expect(await project.xo(['run', name, ...args])).toMatchObject({ status: 0, stderr: '' });
  const once = project.state();
  expect((await project.xo(['run', name, ...args])).status).toBe(0);
  expect(project.state()).toEqual(once);
});

test.each([
  ['My Lib', 'my-lib'],
  ['chart_kit.js', 'chart_kit.js'],
  ['Ma Bibliothèque', 'ma-bibliotheque'],
  ['日本', 'my-lib'],
])('xo/ts-lib in the folder %s is named %s', async (folder, name) => {
  const project = createProject();
  await project.xo(['create', 'xo/ts-lib', '--dir', folder, '--yes']);
  expect(JSON.parse(project.read(`${folder}/package.json`)).name).toBe(name);
});

test.each([
  ['xo/ts-lib', {}, 'package.json'],
  ['xo/github-ci', { '.github/workflows/ci.yml': 'mine' }, 'in the way'],
  ['xo/github-ci', { '../package.json': json({ workspaces: ['*'] }) }, 'inWorkspace'],
  ['xo/react-component card', {}, 'pkg:react'],
  ['xo/react-component 3d', react(), 'does not fit'],
  ['xo/generator ../up', {}, 'does not fit'],
])('%s refuses, and changes nothing (%#)', async (words, files, reason) => {
  const project = createProject(files);
  const before = project.state();
  const { status, stderr } = await project.xo(['run', ...words.split(' '), '--yes']);
  expect([status, stderr]).toEqual([1, expect.stringContaining(reason)]);
  expect(project.state()).toEqual(before);
});

test('xo/vitest leaves a project that has Vitest as it is', async () => {
  const manifest = json({ scripts: { test: 'vitest --coverage' }, devDependencies: { vitest: '^3.0.0' } });
  const project = createProject({ 'package.json': manifest, 'vitest.config.mts': 'mine' });
  expect(JSON.parse((await project.xo(['add', 'xo/vitest', '--json'])).stdout)).toMatchObject({
    ok: true,
    changes: [],
  });
});

test.each([
  ['index.ts', "export * from './A'", "export * from './A'\nexport * from './Card';\n"],
  ['index.ts', "export * from './A';\r\n", "export * from './A';\r\nexport * from './Card';\r\n"],
  ['index.tsx', "export * from './A';", "export * from './A';\nexport * from './Card';\n"],
])('xo/react-component adds a line to the barrel %s holding %j', async (barrel, before, after) => {
  const project = createProject(react({ [`src/components/${barrel}`]: before }));
  await project.xo(['add', 'xo/react-component', '-i', 'name=card']);
  expect(project.read(`src/components/${barrel}`)).toBe(after);
  expect(project.sh('ls src/components | LC_ALL=C sort')).toBe(`Card.tsx\n${barrel}\n`);
});

test("xo/generator's output passes xo check and xo test", async () => {
  const project = createProject();
  await project.xo(['add', 'xo/generator', '-i', 'name=acme/fresh', '-i', 'description=Says "hi"']);
  for (const result of await Promise.all(['check', 'test'].map((command) => project.xo([command, 'acme/fresh']))))
    expect(result).toMatchObject({ status: 0, stderr: '' });
});
