import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSignals } from '../../src/project/signals';
import { Tree } from '../../src/tree/tree';
import { createProject, generatorFiles, json, stubEnvironment } from '../support/project';

const pkg = (fields, folder = '.') => ({ [`${folder}/package.json`]: json(fields) });
const tsconfig = (compilerOptions, more = {}) => ({ 'tsconfig.json': json({ compilerOptions, ...more }) });
const ESM = pkg({ type: 'module' });

function expectSignals(files, expected, folder = '.', agent = '') {
  const project = createProject(files);
  stubEnvironment({ HOME: project.home, npm_config_user_agent: agent });
  const signals = readSignals(new Tree(path.join(project.root, folder)));
  expect(Object.fromEntries(Object.keys(expected).map((key) => [key, signals.get(key)]))).toEqual(expected);
}

describe('packageManager', () => {
  const allowing = (...names) => ({ devEngines: { packageManager: names.map((name) => ({ name })) } });
  test.each([
    ['yarn', pkg({ packageManager: 'yarn@4', ...allowing('pnpm') })],
    ['pnpm', { ...pkg({ devEngines: { packageManager: { name: 'pnpm' } } }), 'yarn.lock': '' }],
    ['yarn', { ...pkg(allowing('pnpm', 'yarn')), 'yarn.lock': '' }],
    ['npm', { 'package-lock.json': '', 'pnpm-workspace.yaml': '' }],
    ['pnpm', { 'pnpm-workspace.yaml': 'onlyBuiltDependencies: [sharp]' }],
    ['bun', {}],
  ])('is %s for %j, when Bun started xo', (packageManager, files) => {
    expectSignals(files, { packageManager, isMonorepo: false }, '.', 'bun/1.3.0 npm/? node/v22');
  });

  test('in xo test does not depend on what started xo', async () => {
    const actions = [{ type: 'append', target: 'out', content: '{{packageManager}}' }];
    const project = createProject(generatorFiles(actions, { files: { 'tests/a/after/out': 'npm' } }));
    expect((await project.xo(['test', './gen'], { env: { npm_config_user_agent: 'pnpm/10' } })).status).toBe(0);
  });
});

test.each([
  ['apps/a', true, 'pnpm'],
  ['apps/not-made-yet', true, 'pnpm'],
  ['apps/old', false, 'npm'],
  ['examples/a', false, 'npm'],
])("the workspace's patterns decide about %s", (folder, inWorkspace, packageManager) => {
  const files = { 'pnpm-workspace.yaml': "packages:\n  - apps/*\n  - '!apps/old'\n", ...pkg({}, 'apps/a') };
  expectSignals(files, { inWorkspace, packageManager }, folder);
});

test.each([
  ['', {}],
  ['.js', ESM],
  ['', pkg({ type: 'module', devDependencies: { vite: '8' } })],
  ['', tsconfig({ module: 'nodenext' })],
  ['.js', { ...ESM, ...tsconfig({ module: 'NodeNext' }) }],
  [
    '.js',
    {
      ...ESM,
      ...tsconfig({}, { extends: 'base' }),
      'node_modules/base/tsconfig.json': json({ compilerOptions: { module: 'node16' } }),
    },
  ],
  ['.ts', { ...ESM, ...tsconfig({ module: 'nodenext', rewriteRelativeImportExtensions: true }) }],
  ['', { ...ESM, ...tsconfig({ moduleResolution: 'bundler', allowImportingTsExtensions: true }) }],
  ['.js', { ...tsconfig({ moduleResolution: 'bundler' }), 'src/a.ts': "import { b } from './b.js';" }],
  ['', { ...ESM, 'tsconfig.json': '{ broken' }],
  ['', { ...ESM, ...tsconfig({}, { extends: './tsconfig.json' }) }],
])('importExtension is %j (%#)', (importExtension, files) => expectSignals(files, { importExtension }));

test('tsconfig signals follow references and extends', () => {
  const files = {
    'tsconfig.json': json({
      files: [],
      references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }],
    }),
    'tsconfig.node.json': '{}',
    'tsconfig.app.json': '// App\n{ "extends": "./base", "compilerOptions": { "strict": false } }',
    'base.json': json({ compilerOptions: { strict: true, paths: { a: ['b'] } } }),
  };
  expectSignals(files, {
    tsconfigFile: 'tsconfig.app.json',
    'tsconfig:strict': false,
    'tsconfig-base:strict': true,
    'tsconfig:paths': '{"a":["b"]}',
    'tsconfig:constructor': undefined,
  });
});

test.each([
  [
    {
      'index.html': '<script type="module" src="/web/start.js"></script>',
      'web/start.js': "import 'lib/a.css'\nimport './b.css'",
      'web/b.css': '',
    },
    'web/start.js',
    'web/b.css',
  ],
  [
    { 'src/main.ts': "// import './a.css'\nimport '../../outside.css'", 'src/a.css': '', '../outside.css': '' },
    'src/main.ts',
    undefined,
  ],
  [
    { ...pkg({ dependencies: { next: '16' } }), 'pages/_app.tsx': 'import "@/styles/a.css";', 'styles/a.css': '' },
    'pages/_app.tsx',
    'styles/a.css',
  ],
  [
    {
      ...pkg({ dependencies: { '@sveltejs/kit': '2' } }),
      'src/routes/+layout.svelte': "<script>\n\timport '../app.css';\n</script>",
      'src/app.css': '',
    },
    'src/routes/+layout.svelte',
    'src/app.css',
  ],
  [{}, undefined, undefined],
])("the app's entry file and stylesheet (%#)", (files, appEntryFile, appStylesheet) => {
  expectSignals(files, { appEntryFile, appStylesheet });
});

describe('git', () => {
  test('outside a repository', () =>
    expectSignals({}, { inGit: false, gitRoot: undefined, gitHooksFolder: undefined }));

  test.each([
    [undefined, { '.git/hooks/pre-commit.sample': '' }],
    ['../../.git/hooks', { '.git/hooks/pre-push': '' }],
    [
      '../b/.husky',
      { '.git': {}, ...pkg({ workspaces: ['apps/*'] }), ...pkg({}, 'apps/b'), 'apps/b/.husky/pre-commit': '' },
    ],
    ['../../.husky', { '.git': {}, '.husky/pre-commit': '' }],
    ['.husky', { '.git/config': '[core]\n\thooksPath = apps/a/.husky/_\n', 'apps/a/.husky/pre-commit': '' }],
  ])('in a package, with hooks in %s', (gitHooksFolder, files) => {
    const expected = { inGit: true, gitRoot: '../..', pathFromGitRoot: 'apps/a', gitHooksFolder };
    expectSignals({ ...files, ...pkg({}, 'apps/a') }, expected, 'apps/a');
  });
});

test.each([
  [undefined, {}],
  ['prettier', { '.prettierrc.toml': '' }],
  ['prettier', pkg({ prettier: {} })],
  ['biome', { '.prettierrc': '', 'app/biome.jsonc': '' }],
])('configuredFormatter is %s for %j', (configuredFormatter, files) => {
  expectSignals({ ...files, ...pkg({}, 'app') }, { configuredFormatter }, 'app');
});

test('version: gives the range in package.json', () => {
  expectSignals(pkg({ devDependencies: { '@a/b': '^3.1' } }), { 'version:@a/b': '^3.1', 'version:c': undefined });
});

test('uses: finds whole names in code, but not in comments or tests', () => {
  const files = { 'lib/a.ts': "import { Used } from '@a/b'; // Comment", 'lib/a.test.ts': 'Tested', '.env': 'Secret' };
  const unused = Object.fromEntries(['Use', 'Comment', 'Tested', 'Secret'].map((name) => [`uses:${name}`, false]));
  expectSignals(files, { 'uses:Used': true, 'uses:@a/b': true, ...unused });
});

describe('code style', () => {
  const style = (codeQuotes, codeSemicolons, codeIndentation) => ({ codeQuotes, codeSemicolons, codeIndentation });
  const TABS = 'import a from "a";\nif (a) {\n\ta("b");\n}\n';
  const JSX = `import a from 'a'\n/**\n * "Hi";\n */\nexport const B = () => (\n    <p id="a" lang="b">It's {a}</p>\n)\n`;
  test.each([
    [{}, style(undefined, undefined, undefined)],
    [{ 'a.js': TABS }, style('double', 'always', 'tab')],
    [{ 'src/b.jsx': JSX.replaceAll('\n', '\r\n') }, style('single', 'never', '4')],
    [
      { 'a.vue': `<script setup lang="ts">\nimport a from 'a'\n</script>\n<style>\na {\n\tb: "c";\n}\n</style>` },
      style('single', 'never', undefined),
    ],
    [{ 'src/b.jsx': JSX, 'a.js': TABS, 'c.js': TABS }, style('double', 'always', 'tab')],
    [
      { 'b.jsx': JSX, '.gitignore': 'made/', 'made/a.js': TABS, 'made/b.js': TABS, 'dist/a.js': TABS, 'a.d.ts': TABS },
      style('single', 'never', '4'),
    ],
  ])('of sample %#', (files, expected) => expectSignals(files, expected));

  test('matchStyle gives it to the scripts among the templates', async () => {
    const text = "if (a) {\r\n  b('c', `\r\n  d`)\r\n}\r\n";
    const action = { type: 'template', source: 't', target: 'out', matchStyle: true };
    const files = { 't/a.ts.hbs': text, 't/a.md': text, 't/broken.ts.hbs': "('a'" };
    const project = createProject({ 'a.js': TABS, ...generatorFiles([action], { files }) });
    await project.xo(['add', './gen']);
    expect(['a.ts', 'a.md', 'broken.ts'].map((name) => project.read(`out/${name}`))).toEqual([
      'if (a) {\r\n\tb("c", `\r\n  d`);\r\n}\r\n',
      text,
      "('a'",
    ]);
  });

  test("a package with no code has its workspace's", () => {
    const files = { ...pkg({ workspaces: ['*'] }), ...pkg({}, 'new'), 'old/a.js': TABS };
    expectSignals(files, style('double', 'always', 'tab'), 'new');
  });
});

test.each([
  ['^18.2.0', '18'],
  ['4', '4'],
  ['^17 || ^19.0.0-rc.1', '19'],
  ['>=16', undefined],
  ['workspace:*', undefined],
])('the major version of %s is %s', (range, major) => {
  expectSignals(pkg({ dependencies: { a: range } }), { 'major:a': major, 'major:b': undefined });
});

test('contains ignores spaces, quotes and comments, and stays in the project', () => {
  const files = {
    'a.ts': 'x({ "alias" :\n[] }) // old',
    'src/ui/a.css': '@import "a"; /* b */',
    hook: '# lint',
    '../up': 'x',
  };
  expectSignals(files, {
    'contains:a.ts:alias: [': true,
    'contains:a.ts:old': false,
    'contains:*.css:@import a': true,
    'contains:*.css:b': false,
    'contains:hook:lint': false,
    'contains:missing:x': false,
    'contains:../up:x': false,
  });
});
