import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { generate, remove, update } from '../../src/entries/library';
import { CHECKOUT, createProject, json, stubEnvironment } from '../support/project';
import FIRST_RELEASE from './first-release-projects.json';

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
  expect(checked).toMatchObject({ faults: [], warnings: [], generators: { length: 12 } });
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
  ['index.ts', "export * from './A'", "export * from './A'\nexport * from './Card'\n"],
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

// What the first release's built-ins left in three projects, with their records and snapshots.
test.each(Object.entries(FIRST_RELEASE))('xo update changes no file of %s from the first release', async (_, files) => {
  const project = createProject(files);
  const before = project.state(/^\.xo/);
  expect(await update({ cwd: project.root })).toMatchObject({ ok: true, warnings: [] });
  expect(project.state(/^\.xo/)).toEqual(before);
});

const CASES = fs
  .readdirSync(`${CHECKOUT}/generators`, { recursive: true, encoding: 'utf8' })
  .filter((file) => /^[\w-]+\/tests\/[\w-]+\/before$/.test(file))
  .map((file) => path.dirname(file));

test.each(CASES)('xo remove gives back the project of %s', async (folder) => {
  const project = createProject({ 'package.json': null });
  const [generator] = folder.split('/');
  fs.cpSync(`${CHECKOUT}/generators/${folder}/before`, project.root, { recursive: true });
  const answers = JSON.parse(fs.readFileSync(`${CHECKOUT}/generators/${folder}/answers.json`, 'utf8'));
  const before = project.state(/^\.xo/);
  stubEnvironment(project.env);
  await generate({ generator, cwd: project.root, answers, yes: true });
  await remove({ generator, cwd: project.root });
  expect(project.state(/^\.xo/)).toEqual(before);
});

describe('the features', () => {
  const manifest = (dependencies = {}) =>
    json({ name: 'web', type: 'module', dependencies: { react: '^19.0.0', vite: '^8.0.0', ...dependencies } });
  const VITE_APP = {
    'package.json': manifest(),
    'tsconfig.json': json({ compilerOptions: { moduleResolution: 'bundler' } }),
    'index.html': '<script type="module" src="/src/main.tsx"></script>',
    'vite.config.ts': "import react from '@vitejs/plugin-react'\n\nexport default {\n  plugins: [react()],\n}\n",
    'src/main.tsx': "import { createRoot } from 'react-dom/client'\n\ncreateRoot(root).render(<App />)\n",
  };
  const FEATURES = ['tailwind', 'path-alias', 'tanstack-query', 'prettier', 'git-hooks', 'drizzle'];

  /** The app as a package of a workspace, in git. */
  function createApp(more = {}) {
    const files = Object.entries({ ...VITE_APP, ...more }).map(([name, text]) => [`apps/web/${name}`, text]);
    const project = createProject({
      '.git': {},
      'package.json': json({ workspaces: ['apps/*'] }),
      ...Object.fromEntries(files),
    });
    stubEnvironment(project.env);
    const cwd = `${project.root}/apps/web`;
    return {
      ...project,
      cwd,
      add: (generator) => generate({ generator, cwd, yes: true }),
      files: () => project.state(/\.xo/),
    };
  }

  test('give the same lines in either order, end with a next step, and change nothing the second time', async () => {
    const results: object[] = [];
    for (const order of [FEATURES, FEATURES.toReversed()]) {
      const app = createApp();
      for (const name of order)
        expect(await app.add(name)).toMatchObject({ ok: true, warnings: [], messages: expect.any(Array) });
      for (const name of order)
        expect([name, await app.add(name)]).toMatchObject([name, { changes: [], warnings: [] }]);
      const linesOf = (text) => text.slice(4).split(/,?\n/).sort();
      results.push(Object.entries(app.files()).map(([name, text]) => [name, linesOf(text)]));
    }
    expect(results[1]).toEqual(results[0]);
  });

  test.each([
    [
      'tailwind',
      {
        'package.json': manifest({ tailwindcss: '4', '@tailwindcss/vite': '4' }),
        'vite.config.ts': "import tw from '@tailwindcss/vite'\nexport default { plugins: [tw()] }",
        'src/main.tsx': "import './a.css'",
        'src/a.css': '@import "tailwindcss";\n',
      },
    ],
    [
      'tanstack-query',
      {
        'package.json': manifest({ '@tanstack/react-query': '5' }),
        'src/App.tsx': 'export default () => <QueryClientProvider client={mine} />',
      },
    ],
    [
      'path-alias',
      {
        'tsconfig.json': json({ compilerOptions: { paths: { '@/*': ['./src/*'] } } }),
        'vite.config.ts': "export default { resolve: { alias: { '@': resolve('src') } } }",
      },
    ],
  ])('%s leaves a project that was set up by hand as it is', async (name, files) => {
    expect((await createApp(files).add(name)).changes).toEqual([]);
  });

  const NEXT = { 'package.json': manifest({ next: '16' }) };
  const LAYOUT = 'export default ({ children }) => <body>{children}</body>\n';
  const NEXT_APP = { ...NEXT, 'app/layout.tsx': LAYOUT };

  test.each([
    ['drizzle', { '.gitignore': 'dist' }, '.gitignore', 'dist\n.env\nlocal.db\n'],
    ['drizzle', { '.gitignore': '' }, '.gitignore', 'local.db'],
    ['tailwind', { 'index.html': null }, 'vite.config.ts', 'tailwindcss()'],
    ['tailwind', { 'package.json': '{}' }, 'vite.config.ts', 'tailwindcss()'],
    ['tailwind', { 'vite.config.ts': null }, 'vite.config.ts', 'plugins: [tailwindcss()]'],
    ['tailwind', { 'src/main.tsx': null, 'src/index.css': '' }, 'src/index.css', '@import'],
    ['tailwind', { 'index.html': '<link rel="stylesheet" href="/a.css">', 'a.css': '' }, 'a.css', '@import'],
    ['tailwind', { ...NEXT, 'pages/index.tsx': '' }, 'pages/_app.tsx', './tailwind.css'],
    [
      'tailwind',
      { ...NEXT_APP, 'postcss.config.mjs': "export default { plugins: ['a'] }" },
      'postcss.config.mjs',
      "['@tailwindcss/postcss', 'a']",
    ],
    [
      'tailwind',
      { ...NEXT_APP, 'postcss.config.json': '{ "plugins": ["a"] }' },
      'postcss.config.json',
      '@tailwindcss/postcss',
    ],
    ['path-alias', { 'vite.config.ts': null }, 'vite.config.ts', "'@': '/src'"],
    ['path-alias', { 'tsconfig.json': null }, 'tsconfig.json', './src/*'],
    ['path-alias', { 'vite.config.ts': 'export default { resolve: { alias: [] } }' }, 'vite.config.ts', "find: '@'"],
    [
      'tanstack-query',
      { 'src/main.tsx': 'hydrateRoot(root, <App />)\n' },
      'src/main.tsx',
      '><App /></QueryClientProvider>',
    ],
    ['tanstack-query', { ...NEXT, 'pages/index.tsx': '' }, 'pages/_app.tsx', '<QueryProvider>'],
    ['tanstack-query', { ...NEXT, 'app/[locale]/layout.tsx': LAYOUT }, 'app/[locale]/layout.tsx', '<QueryProvider>'],
    ['prettier', { 'src/main.tsx': 'a()\r\n', 'vite.config.ts': null }, '.prettierrc', '"endOfLine": "auto"'],
    ['git-hooks', { 'package.json': manifest({ 'lint-staged': '16' }) }, 'package.json', '"*": "prettier'],
    ['drizzle', { 'src/db/schema.ts': 'export type Row = {}' }, 'drizzle.config.ts', 'src/db/drizzle/schema.ts'],
    [
      'nest-module',
      { 'package.json': manifest({ '@nestjs/common': '11' }), 'src/app/app.module.ts': '@Module({})\nclass A {}\n' },
      'src/app/app.module.ts',
      '[ExampleModule]',
    ],
  ])('%s fits a project that is unlike the starter (%#)', async (generator, files, file, text) => {
    const app = createApp(files);
    const before = app.files();
    await app.add(generator);
    expect(app.read(`apps/web/${file}`)).toContain(text);
    expect(await app.add(generator)).toMatchObject({ changes: [], warnings: [] });
    await remove({ generator, cwd: app.cwd });
    expect(app.files()).toEqual(before);
  });

  test.each([
    [
      'tailwind',
      { 'src/main.tsx': "import './a.css'", 'src/a.css': '@import "tailwindcss" source(none);' },
      'src/a.css',
    ],
    [
      'tailwind',
      { 'vite.config.ts': "import t from '@tailwindcss/vite'", 'src/b.css': '@import "tailwindcss";' },
      'src/main.tsx',
    ],
    ['git-hooks', { '.husky/pre-commit': 'npx --no-install lint-staged\n' }, '.husky/pre-commit'],
    ['drizzle', { 'compose.yaml': 'services:\n  db:\n    image: postgres:15\n' }, 'compose.yaml'],
  ])('%s does not add again what the project has in other words (%#)', async (generator, files, file) => {
    const app = createApp(files);
    const before = app.read(`apps/web/${file}`);
    await generate({
      generator,
      cwd: app.cwd,
      yes: true,
      answers: generator === 'drizzle' ? { database: 'postgresql' } : {},
    });
    expect(app.read(`apps/web/${file}`)).toBe(before);
  });

  test('prettier stays whole when git-hooks, which brought it first, is removed', async () => {
    const [alone, both] = [createApp(), createApp()];
    await alone.add('prettier');
    for (const name of ['git-hooks', 'prettier']) await both.add(name);
    await remove({ generator: 'git-hooks', cwd: both.cwd });
    expect(both.files()).toEqual(alone.files());
  });

  test('can be removed in the order in which they were added', async () => {
    const app = createApp();
    const before = app.files();
    for (const name of FEATURES) await app.add(name);
    for (const generator of FEATURES) await remove({ generator, cwd: app.cwd });
    expect(app.files()).toEqual(before);
  });

  test('tanstack-query wires in a package that is only installed', async () => {
    const app = createApp({ 'package.json': manifest({ '@tanstack/react-query': '5' }) });
    expect((await app.add('tanstack-query')).changes).toMatchObject([{ path: 'src/main.tsx' }]);
  });

  test.each([
    [
      'tailwind',
      { 'package.json': json({ dependencies: { express: '5', vite: '8' } }), 'index.html': null },
      'Vite, SvelteKit',
    ],
    ['tailwind', { 'package.json': manifest({ '@sveltejs/kit': '2' }), 'vite.config.ts': null }, 'SvelteKit'],
    ['tailwind', { 'package.json': manifest({ vite: '4' }) }, 'Vite 5.2'],
    ['tailwind', { 'package.json': manifest({ next: '16' }) }, 'root layout'],
    ['tanstack-query', { 'package.json': manifest({ react: '17' }) }, 'React 18'],
    ['tanstack-query', { 'package.json': json({ dependencies: { vue: '2' } }) }, 'Vue 3.3'],
    ['tailwind', { 'package.json': manifest({ tailwindcss: '^3.4.0' }) }, 'Tailwind 3'],
    ['tailwind', { 'package.json': manifest({ vite: '^4.5.0' }) }, 'Vite 5.2'],
    ['path-alias', { 'package.json': manifest({ nuxt: '4' }) }, 'Vite, SvelteKit'],
    ['path-alias', { 'tsconfig.json': json({ compilerOptions: { baseUrl: '../..' } }) }, 'baseUrl'],
    [
      'path-alias',
      { 'tsconfig.json': json({ extends: './base' }), 'base.json': json({ compilerOptions: { paths: { a: ['b'] } } }) },
      'inherits',
    ],
    ['tanstack-query', { 'package.json': '{}' }, 'React, Next.js or Vue'],
    ['tanstack-query', { 'package.json': manifest({ react: '^17.0.0' }) }, 'React 18'],
    ['tanstack-query', { 'src/main.tsx': null }, 'where the app starts'],
    ['git-hooks', { '../../.git': null }, 'git init'],
    ['git-hooks', { '../../.git/hooks/pre-push': '' }, 'another folder'],
    ['git-hooks', { 'package.json': manifest({ lefthook: '2' }) }, 'another tool'],
    ['drizzle', { 'tsconfig.json': null }, 'TypeScript'],
    ['nest-module', {}, 'NestJS'],
    ['github-ci', { '../../package.json': '{}' }, 'top of a repository'],
  ])('%s refuses a project that it does not fit (%#)', async (name, files, reason) => {
    const refusal = { code: 'RULES_NOT_MET', message: expect.stringContaining(reason) };
    await expect(createApp(files).add(name)).rejects.toMatchObject(refusal);
  });
});
