import { describe, expect, test } from 'vitest';
import { json } from '../support/project';
import { crlf } from '../support/seeded';
import { projectWithWork } from './support';

const SINCE = { since: 'HEAD', name: 'invoice' };
const INVOICE = { Pascal: 'Invoice', camel: 'invoice', kebab: 'invoice' };
const PRICE_TAG = { Pascal: 'PriceTag', camel: 'priceTag', kebab: 'price-tag' };

/** In a sample, «…» is written once for each name. */
const written = (sample, ...names) =>
  sample.replace(/«([^»]*)»/g, (_, part) =>
    names.map((name) => part.replace(/Pascal|camel|kebab/g, (style) => name[style])).join(''),
  );

describe('an addition becomes the action that fits, and works for the next name', () => {
  test.each([
    [
      'app.module.ts',
      "import { Module } from 'nest';\n«import { PascalModule } from './kebab/kebab.module';\n»\n@Module({\n  imports: [Home«, PascalModule»],\n})\nexport class App {}\n",
      ['ast-add-import', 'ast-merge'],
    ],
    [
      'router.ts',
      "export default createRouter({\n  routes: [\n    { path: '/' },\n«    {\n      path: '/kebab',\n      component: () => import('./Pascal.vue'),\n    },\n»  ],\n})\n",
      ['ast-merge'],
    ],
    [
      'store.js',
      'const store = configure({\n  reducer: {\n    home: a,\n«    camel: camelReducer,\n»  },\n});\n',
      ['ast-merge'],
    ],
    [
      'app.cjs',
      "const home = require('./home');\n«const camel = require('./kebab');\n»\napp.use('/', home);\n«app.use('/kebab', camel);\n»app.listen(80);\n",
      ['ast-add-import', 'ast-insert'],
    ],
    ['routes.js', "const routes = [\n  { path: '/' },\n«  { path: '/kebab' },\n»  { path: '*' },\n];\n", ['inject']],
    [
      'App.tsx',
      'const App = () => (\n  <Routes>\n    <Route path="/" />\n«    <Route path="/kebab" element={<Pascal />} />\n»  </Routes>\n);\n',
      ['inject'],
    ],
    [
      'vite.config.js',
      "export default {\n  base: '/',\n  resolve: {\n    alias: {\n«      '@kebab': '/kebab',\n»    },\n  },\n};\n",
      ['ast-merge'],
    ],
    [
      'pages.jsx',
      'const all = [\n«  { path: `/${camel}`, el: <Pascal a={camel} style={{ top: 0 }} /> },\n»];\n',
      ['ast-merge'],
    ],
    ['ci.yml', 'steps:\n  - run: build\n«  - run: test kebab ${{ matrix.os }}\n»  - run: deploy\n', ['inject']],
    [
      'noted.js',
      "«// For the kebab.js file\nimport camel from './kebab';\n»import a from 'a';\nconst all = [a«, camel»];\n",
      ['ast-merge', 'inject'],
    ],
    ['index.ts', "export * from './home';\n«export * from './kebab';\n»", ['lines']],
    [
      'api.ts',
      'export const a = 1;\n«\n/** For the page. */\nexport function getPascal() {\n  return {};\n}\n»',
      ['append'],
    ],
    ['.gitignore', 'dist\n«kebab.log\n»', ['lines']],
    ['urls.py', "urls = [\n    path('home'),\n«    path('kebab/', PascalView),\n»    # more\n]\n", ['inject']],
    ['compose.yml', 'services:\n  web:\n    image: web\n«  kebab:\n    image: acme/kebab\n»', ['yaml']],
    ['en.json', '{\n  // Texts\n  "pages": ["home"«, "kebab"»],\n  "home": 1«,\n  "camel": 2»\n}\n', ['json']],
    ['package.json', '{\n  "scripts": {\n    "a": "b"«,\n    "seed:kebab": "node kebab.js"»\n  }\n}\n', ['package']],
    ['windows.ts', crlf('const all = [\n  home,\n«  camel,\n»];\n'), ['ast-merge']],
  ])('%s', async (file, sample, types) => {
    const project = projectWithWork({ [file]: written(sample) }, { [file]: written(sample, INVOICE) });
    const { actions, warnings, rearranged } = await project.extract(SINCE);
    expect({ types: actions.map(({ type }) => type), warnings, rearranged }).toEqual({
      types,
      warnings: [],
      rearranged: [],
    });
    await project.run('price tag');
    expect(project.read(file)).toBe(written(sample, INVOICE, PRICE_TAG));
    expect((await project.run('price tag')).changes).toEqual([]);
  });

  test.each([
    ['types.ts', "export type Page = 'home'« | 'kebab'»;\n"],
    ['chain.ts', "app\n  .route('/', home)«\n  .route('/kebab', camel)»;\n"],
    ['list.json', '[\n  { "id": "home" }«,\n  { "id": "kebab" }»\n]\n'],
    ['enum.ts', 'enum Page {\n  Home«,\n  Pascal»\n}\n'],
    ['main.tsx', 'render(«<PascalProvider>»<App />«</PascalProvider>»);\n'],
  ])('%s', async (file, sample) => {
    const project = projectWithWork({ [file]: written(sample) }, { [file]: written(sample, INVOICE) });
    expect((await project.extract(SINCE)).warnings).toEqual([]);
    await project.run('price tag');
    const wanted =
      file === 'main.tsx'
        ? 'render(<InvoiceProvider><PriceTagProvider><App /></PriceTagProvider></InvoiceProvider>);\n'
        : written(sample, PRICE_TAG, INVOICE);
    expect(project.read(file)).toBe(wanted);
    expect((await project.run('price tag')).changes).toEqual([]);
  });
});

test('an item in the middle of a list is added at its end, and the result says so', async () => {
  const project = projectWithWork({ 'a.js': 'const all = [a, z];\n' }, { 'a.js': 'const all = [a, invoice, z];\n' });
  expect(await project.extract(SINCE)).toMatchObject({ rearranged: ['a.js'], omitted: [] });
});

test('a new object in a config is shared by every name', async () => {
  const config = (...names) =>
    `export default { base: '/', resolve: { alias: { ${names.map((name) => `${name}: './${name}'`).join(', ')} } } };\n`;
  const project = projectWithWork({ 'a.js': "export default { base: '/' };\n" }, { 'a.js': config('invoice') });
  await project.extract(SINCE);
  await project.run('order');
  expect(project.read('a.js')).toBe(config('invoice', 'order'));
});

test('a field of an old block and a new block that ends alike stay apart', async () => {
  const sample = 'model User {\n  id Int\n«  camel Pascal\n»}\n«\nmodel Pascal {\n  id Int\n}\n»';
  const project = projectWithWork({ 'a.prisma': written(sample) }, { 'a.prisma': written(sample, INVOICE) });
  await project.extract(SINCE);
  await project.run('price tag');
  expect(project.read('a.prisma')).toMatch(
    /^model User \{\n {2}id Int\n {2}priceTag PriceTag\n {2}invoice Invoice\n\}/,
  );
});

test('what was there before keeps its name', async () => {
  const old = {
    'routes/index.js': "import { routeGuard } from './route-guard';\nexport const routes = [home];\n",
    'routes/route-guard.js': '',
  };
  const project = projectWithWork(old, {
    'routes/index.js': old['routes/index.js'].replace('home', 'home, { route, guard: routeGuard }'),
    'routes/route.js': "import { routeGuard } from './route-guard';\nexport const route = routeGuard;\n",
  });
  await project.extract({ since: 'HEAD', name: 'route' });
  await project.run('price tag');
  expect(project.read('routes/index.js')).toContain('{ priceTag, guard: routeGuard }]');
  expect(project.read('routes/price-tag.js')).toBe(
    "import { routeGuard } from './route-guard';\nexport const priceTag = routeGuard;\n",
  );
});

test('it lists what it cannot express, and leaves out what is not work', async () => {
  const project = projectWithWork(
    {
      '.gitignore': 'dist\n',
      'gone.txt': 'a',
      'old.txt': 'moved',
      'logo.png': Buffer.from([0, 1]),
      'run.sh': 'x',
      'config.js': 'const port = 1;\nconst all = [];\n',
      'package.json': json({ version: '1', dependencies: { a: '1' } }),
    },
    {
      'invoice.js': '',
      'gone.txt': null,
      'old.txt': null,
      'new.txt': 'moved',
      'logo.png': Buffer.from([0, 2]),
      'run.sh': { text: 'x', mode: 0o755 },
      'config.js': 'const port = 2;\nconst all = [invoice];\n',
      'package.json': json({ version: '2', dependencies: { a: '1', b: '2' } }),
      'dist/invoice.js': '',
      'package-lock.json': '{}',
    },
  );
  const { omitted, warnings } = await project.extract(SINCE);
  expect(omitted.map(({ path, reason }) => `${path}: ${reason}`)).toEqual([
    'config.js: the change at line 1',
    'gone.txt: deleted',
    'logo.png: a binary file that changed',
    'old.txt: renamed to new.txt',
    'package.json: the change at line 2',
    'run.sh: its permission to run changed',
  ]);
  expect(warnings).toEqual([expect.stringContaining('gone.txt: deleted')]);
  expect(project.manifest().actions).toEqual([
    { type: 'template', source: 'templates', target: '.' },
    { type: 'ast-merge', target: 'config.js', at: 'all', add: '{{camelCase name}}' },
    { type: 'package', dependencies: { b: '2' } },
  ]);
  expect((await project.run('order')).changes.map(({ path }) => path).sort()).toEqual(['config.js', 'order.js']);
});

test('secrets stay out of the generator and its test case', async () => {
  const project = projectWithWork(
    { '.env': 'OLD=hunter-one\n' },
    {
      '.env': 'OLD=hunter-one\nINVOICE_URL=db://hunter-two\nINVOICE_ON=true\n',
      'invoice/.env.local': 'A=hunter-three\n',
      'invoice/key.pem': '-----BEGIN PRIVATE KEY-----\nhunter\n',
      '.npmrc': '_authToken=hunter-four\n',
    },
  );
  const result = await project.extract(SINCE);
  expect(JSON.stringify([result, project.state(/^(?!\.xo)/)])).not.toContain('hunter');
  await project.run('price tag');
  expect(project.read('.env')).toMatch(/^OLD=hunter-one\n.*\nPRICE_TAG_URL=\nPRICE_TAG_ON=true\n$/s);
});

test('the work may be committed, in a subfolder of the repository, and limited to paths', async () => {
  const project = projectWithWork(
    { 'web/package.json': '{}', 'web/src/all.js': 'const all = [];\n' },
    { 'web/src/all.js': 'const all = [invoice];\n', 'web/src/invoice.js': '', 'web/notes.txt': '', 'invoice.txt': '' },
  );
  project.sh('git add -A && git commit -qm work');
  await project.extract({ since: 'HEAD~1', name: 'invoice', dir: 'web', paths: ['web/src'] });
  const { changes } = await project.run('order', { dir: 'web' });
  expect(changes.map(({ path }) => path).sort()).toEqual(['src/all.js', 'src/order.js']);
});

test('a new file of exports takes a line for each name', async () => {
  const project = projectWithWork({}, { 'index.js': "export * from './invoice';\n" });
  await project.extract(SINCE);
  await project.run('order');
  expect(project.read('index.js')).toBe("export * from './invoice';\nexport * from './order';\n");
});

test('a shorthand property stays one, and a translation gets words', async () => {
  const project = projectWithWork(
    { 'routes.ts': 'export const routes = { home };\n', 'en.json': '{ "home": "Home" }\n' },
    {
      'routes.ts': 'export const routes = { home, invoice };\n',
      'en.json': '{ "home": "Home", "invoice": "Invoice" }\n',
    },
  );
  await project.extract({ since: 'HEAD', name: 'invoice' });
  await project.run('line item');
  expect(project.read('routes.ts')).toBe('export const routes = { home, invoice, lineItem };\n');
  expect(project.read('en.json')).toContain('"lineItem": "Line Item"');
});

test('nothing is read through a link that has taken the place of a folder', async () => {
  const work = { '../private/a.txt': 'one\ninvoice key\n', src: { link: '../private' }, 'invoice.txt': 'x' };
  const { actions, omitted } = await projectWithWork({ 'src/a.txt': 'one\n' }, work).tryExtract(SINCE);
  expect([actions.length, omitted.map(({ path }) => path).sort()]).toEqual([1, ['src', 'src/a.txt']]);
});

test('a commit with a folder named .. leads to nothing outside the project', async () => {
  const project = projectWithWork({}, { '../a': 'one\ninvoice key\n', 'invoice.txt': 'x' });
  const since = project.sh(`
    inner=$(printf '100644 blob %s\\ta' $(echo one | git hash-object -w --stdin) | git mktree)
    git commit-tree -m odd $(printf '040000 tree %s\\t..' $inner | git mktree)`);
  const { actions } = await project.tryExtract({ ...SINCE, since: since.trim() });
  expect(actions.map(({ target }) => target).join()).not.toContain('..');
});
