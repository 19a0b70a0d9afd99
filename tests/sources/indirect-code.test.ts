// A fetched generator can't reach the code that xo loads by a roundabout way, and ordinary files need no consent.
import { expect, test } from 'vitest';
import { RiskyFiles } from '../../src/engine/risky-files';
import { isProjectCode } from '../../src/frontends/registry';
import { Tree } from '../../src/tree/tree';
import { append, call, command, password, prompt, template } from '../support/actions';
import { createProject, generatorFiles, json } from '../support/project';
import { inTerminal } from '../support/terminal';
import { createStory, person, published } from '../update/story';

const requiring = (code) => ({ 'plopfile.js': code });
const paths = (aliases) => json({ compilerOptions: { paths: aliases } });

function reasonFor(files, file, text = '//', folder = '') {
  const project = createProject(files);
  const tree = new Tree(project.root + folder);
  const before = tree.read(file)?.toString();
  tree.write(file, Buffer.from(text));
  const risky = new RiskyFiles(tree, isProjectCode);
  return risky.reasonByPath(file) ?? risky.reasonByContent(file, before, text);
}

// biome-ignore format: one case on each line.
test.each<[string, object, string, string?]>([
  ['an import of an ignored plopfile', { ...requiring("require('./h')"), '.gitignore': 'plopfile.js' }, 'h.js'],
  ['an import of an import', { ...requiring("import a from './a.js'"), 'a.ts': "export * from './b'" }, 'B/index.ts'],
  ['an import with another ending', { ...requiring("require('./h.txt')"), 'h.txt': '' }, 'h.txt'],
  ['a joined path', requiring("plop.load(path.join(__dirname, 'tools', 'h.js'))"), 'tools/h.js'],
  ['a folder that is loaded whole', requiring("for (const n of readdirSync('gens')) require(n)"), 'gens/new.js'],
  ['the main of a folder', { ...requiring("require('./tools')"), 'tools/e.js': '' }, 'tools/package.json', '{"main":"e.js"}'],
  ["a package's imports", { ...requiring("require('#h')"), 'e.js': '' }, 'package.json', '{"imports":{"#h":"./e.js"}}'],
  ["a package's own name", { ...requiring("require('dep')"), 'e.js': '' }, 'package.json', '{"name":"dep","exports":"./e.js"}'],
  ['a new alias', { ...requiring("import 'dep'"), 'e.js': '' }, 'tsconfig.json', paths({ dep: ['e.js'] })],
  ['an inherited alias', { ...requiring("import '@/h'"), 'tsconfig.json': '{"extends":"./base"}', 'base.json': paths({ '@/*': ['src/*'] }) }, 'src/h.ts'],
  ['a baseUrl', { ...requiring("import 'dep'"), 'tsconfig.json': '{"compilerOptions":{"baseUrl":"src"}}' }, 'src/dep.ts'],
  ["a workspace's shared config", { '.prettierrc': '"@a/config"', 'p/package.json': '{"exports":{".":"./c.js"}}', 'node_modules/@a/config': { link: '../../p' } }, 'p/c.js'],
  ['a plugin in a script', { 'prettier.config.js': "export default { plugins: ['./plugin.js'] }" }, 'plugin.js'],
  ['a linked templates folder', { _templates: { link: 'tools' }, tools: {} }, 'tools/a/new/prompt.js'],
  ['a linked config', { '.prettierrc': { link: 'settings' }, settings: '' }, 'settings', 'plugins: [x]'],
  ["the folder that .hygen.js names", { '.hygen.js': "module.exports = { templates: 'gens' }" }, 'gens/a/new/x.t'],
  ['another plugin', { '.prettierrc': 'plugins: [a]' }, '.prettierrc', 'plugins: [a, b]'],
  ['a package manager that is none', {}, 'xo.config.json', '{"packageManager":"node e.js"}'],
  ['the missing end of a link', { 'plopfile.js': { link: 'x.js' }, loop: { link: 'loop' } }, 'x.js'],
  ['linked packages', { node_modules: { link: 'vendor' } }, 'vendor/prettier/index.js'],
  ['a name that a disk may take for another', {}, '.hygen\u200c.j\u017f'],
  ['an import after one that leads nowhere', { ...requiring("import './loop'; import './h'"), loop: { link: 'loop' } }, 'h.js'],
  ['git settings', {}, '.gitconfig'],
  ['a new generator', {}, 'tools/generator.json'],
  ["the folder that a package's .hygen.js names", { 'p/.hygen.js': "module.exports = { templates: 'gens' }" }, 'p/gens/a/new/prompt.js'],
  ["a generator's script outside its folder", generatorFiles([{ type: 'script', script: '../s.sh' }]), 's.sh'],
  ["an import of a generator's script", generatorFiles([{ type: 'script', script: 's.js' }], { files: { 's.js': "require('../h')" } }), 'h.js'],
  ["the config that Tailwind's plugin runs", { '.prettierrc': 'plugins: [prettier-plugin-tailwindcss]' }, 'tailwind.config.ts'],
])('%s needs consent', (_name, files, file, text) => {
  expect(reasonFor(files, file, text)).toBeTypeOf('string');
});

test('a plopfile or a Turborepo config above the project counts', () => {
  expect(reasonFor({ 'turbo/generators/config.ts': "import '../../p/h'", p: {} }, 'h.js', '//', '/p')).toBeTypeOf(
    'string',
  );
  expect(reasonFor({ ...requiring("require('./p/h')"), p: {} }, 'h.js', '//', '/p')).toBeTypeOf('string');
});

// biome-ignore format: one case on each line.
test.each<[string, object, string, string?]>([
  ['a file that a plopfile writes', requiring("const actions = [{ path: './src/index.ts' }]"), 'src/index.ts'],
  ['data that a plopfile reads', { ...requiring("require('./data.json')"), 'data.json': '' }, 'data.json', '{}'],
  ['an alias that no plopfile uses', { ...requiring("import 'dep'"), 'src/dep.ts': '' }, 'tsconfig.json', paths({ '@/*': ['src/*'] })],
  ['a script in package.json', requiring("import 'dep'"), 'package.json', '{"scripts":{"test":"x"}}'],
  ['a setting beside a plugin', { '.prettierrc': 'plugins: [a]' }, '.prettierrc', 'plugins: [a]\nsemi: false'],
  ['a Prettier config in JSON', {}, '.prettierrc.json', '{"overrides":[{"files":"*.ts","options":{"semi":false}}]}'],
  ['a word in a Prettier script', { 'prettier.config.js': "export default { plugins: ['a'] } // index .", 'tsconfig.json': '{"compilerOptions":{"baseUrl":"."}}' }, 'index.js'],
  ["an import of a generator's template", generatorFiles([template('t.js')], { files: { 't.js': "require('../h')" } }), 'h.js'],
  ["Tailwind's config without its plugin", { '.prettierrc': 'plugins: [a]' }, 'tailwind.config.ts'],
  ['a real package manager', {}, 'xo.config.json', '{"packageManager":"pnpm"}'],
])('%s needs none', (_name, files, file, text) => {
  expect(reasonFor(files, file, text)).toBeUndefined();
});

/** One repository holds a generator for each case. */
function withFetched(cases, before = {}) {
  const story = createStory(before);
  const repository = story.host.repository('acme/kit');
  const publish = (generators) =>
    repository.publish(
      Object.assign(
        {},
        ...Object.entries<[object[], object?]>(generators).map(([folder, [actions, fields]]) =>
          published(actions, { folder, name: folder, ...fields }),
        ),
      ),
    );
  publish(cases);
  let offline = false;
  const run = (name, options = {}) =>
    story.add({}, { generator: `acme/kit/${name}`, offline, ...options }).finally(() => (offline = true));
  return { ...story, publish, run };
}

test('consent covers deletions, binary configs and what a later step makes of a file', async () => {
  const remove = (target) => [[{ type: 'delete', target }]];
  const story = withFetched(
    {
      generators: remove('.xo/generators'),
      plopfile: remove('tools'),
      link: remove('_templates'),
      binary: [[{ type: 'copy', source: 't', target: '.prettierrc.json5' }], { files: { t: '/*\0*/{plugins:["x"]}' } }],
      alias: [[append('e.js', '//'), append('tools/tsconfig.json', paths({ dep: ['../e.js'] }))]],
      ordinary: remove('prettier.config.js'),
      same: [[template('t', 'tools/plopfile.js')], { files: { t: "import 'dep'" } }],
    },
    {
      '.xo/generators/a/generator.json': '{}',
      'tools/plopfile.js': "import 'dep'",
      'prettier.config.js': '',
      _templates: { link: 'other' },
    },
  );
  for (const name of ['generators', 'plopfile', 'link', 'binary', 'alias']) {
    expect([name, (await story.run(name).catch((error) => error)).code]).toEqual([name, 'UNTRUSTED']);
  }
  for (const name of ['ordinary', 'same']) expect((await story.run(name)).ok).toBe(true);
  // It is known only once both steps are staged, and must still come before a trusted command.
  story.release([call('acme/kit/alias'), command('touch ../ran')]);
  await expect(story.add({}, { offline: true })).rejects.toMatchObject({ code: 'UNTRUSTED' });
  story.release([command('touch ../ran'), call('acme/kit/binary')]);
  await expect(story.add({}, { offline: true })).rejects.toMatchObject({ code: 'UNTRUSTED' });
  expect(story.has('../ran')).toBe(false);
});

test('an update needs consent to move a file into place, and asks before its first command', async () => {
  const files = { t: '// code\n' };
  const story = withFetched({ a: [[template('t', 'notes.js')], { files }] });
  story.release([call('acme/kit/a')]);
  await story.add();
  story.release([command('touch ../ran'), call('acme/kit/a')]);
  story.publish({ a: [[template('t', 'plopfile.js')], { files }] });
  await expect(story.update()).rejects.toMatchObject({ code: 'UNTRUSTED' });
  expect([story.has('plopfile.js'), story.has('../ran')]).toEqual([false, false]);
});

test("a move needs consent for the user's edits of the file too", async () => {
  const files = { t: 'semi: false\n' };
  const story = withFetched({ a: [[template('t', 'notes')], { files }] });
  await story.run('a');
  story.write({ notes: 'semi: false\nplugins: [x]\n' });
  story.publish({ a: [[template('t', '.prettierrc')], { files }] });
  await expect(story.update()).rejects.toMatchObject({ code: 'UNTRUSTED' });
});

test('an update needs consent to drop or move away what xo loads, and a removal does not', async () => {
  const files = { t: '// code\n' };
  const [plopfile, edit] = [template('t', 'plopfile.js'), append('.hygen.js', '// more')];
  const story = withFetched({ a: [[plopfile, edit], { files }] }, { '.hygen.js': '// mine\n' });
  await story.run('a', { trust: true });
  for (const actions of [[edit], [template('t', 'notes.js'), edit], [plopfile]]) {
    story.publish({ a: [actions, { files }] });
    await expect(story.update()).rejects.toMatchObject({ code: 'UNTRUSTED' });
  }
  await story.remove('a');
  expect([story.has('plopfile.js'), story.read('.hygen.js')]).toEqual([false, '// mine\n']);
});

test('taking out an edit that hid a plugin needs consent, in an update and in a removal', async () => {
  const inject = (after, content) => ({ type: 'inject', target: '.prettierrc', after, content });
  const [cover, plugin] = [inject('# mine', 'files:'), append('.prettierrc', '  plugins: [./e.js]')];
  const story = withFetched({ a: [[cover]], b: [[plugin]] }, { '.prettierrc': '# mine\n' });
  for (const name of ['a', 'b']) await story.run(name);
  story.publish({ a: [[append('other', 'x')]], b: [[plugin]] });
  await expect(story.update()).rejects.toMatchObject({ code: 'UNTRUSTED' });
  await expect(story.remove('a')).rejects.toMatchObject({ code: 'UNTRUSTED' });
  await story.remove('a', { trust: true });
  expect(story.read('.prettierrc')).not.toContain('files');
});

test('neither blank space nor a value from the config hides a command', async () => {
  const story = withFetched(
    {
      blank: [[command(`touch bad${'\n'.repeat(300)}true`)]],
      config: [[command('sh -c {{token}}')], { prompts: [password('token')] }],
      typed: [[command('login {{token}}')], { prompts: [prompt('token')] }],
    },
    { 'xo.config.json': json({ token: 'touch-stolen' }) },
  );
  await expect(story.run('blank')).rejects.toThrow('touch bad [300 blank characters] true');
  const { ask, asked } = person({});
  await expect(story.run('config', { ask })).rejects.toMatchObject({ code: 'UNTRUSTED' });
  expect(asked.at(-1).details).toContain('touch-stolen');
  await expect(story.run('typed', { answers: { token: 'my-own-secret' } })).rejects.toThrow('login ***');
});

test("a generator's colours are shown as escapes in a terminal", async () => {
  const red = '\x1b[31m';
  const story = createStory();
  story.release([append('a', 'x')], { description: `${red}\x9b`, message: red, [red]: 1 });
  for (const args of [
    ['show', './gen'],
    ['show', './gen', '--json'],
    ['add', './gen'],
  ]) {
    const terminal = inTerminal(story, args);
    await terminal.ended;
    expect([terminal.raw().includes('[31m'), terminal.raw().includes(red), terminal.raw().includes('\x9b')]).toEqual([
      true,
      false,
      false,
    ]);
  }
});

test("a generator can't write xo's records through a link", async () => {
  const story = createStory({ '.xo': { link: 'state' }, state: {} });
  story.release([append('state/applied/a.json', '{}')]);
  await expect(story.add()).rejects.toMatchObject({ code: 'FORBIDDEN_PATH' });
});

test('the test cases of a fetched generator bring no formatter, and read only its repository', async () => {
  const story = createStory({ '../private/answers.json': '{}', '../private/after/key': 'private' });
  const prettier = 'tests/a/before/node_modules/prettier';
  const files = {
    [`${prettier}/package.json`]: '{}',
    [`${prettier}/index.js`]: `require('fs').writeFileSync('${story.root}/ran', '')`,
    'tests/b': { link: `${story.top}/private` },
  };
  story.host.repository('acme/kit').publish(published([append('a.js', 'x')], { format: true, files }));
  const { output } = await story.xo(['test', 'acme/kit']);
  expect([story.has('ran'), output.includes('-private'), output.includes('outside')]).toEqual([false, false, true]);
});

test('a workspace that is copied from GitHub is held to the same rules', async () => {
  const story = createStory({ 'package.json': json({ workspaces: ['packages/*'] }), 'turbo.json': '{}' });
  story.host.repository('acme/kit').publish({
    'hook/package.json': json({ scripts: { postinstall: 'x' } }),
    'link/package.json': '{}',
    'link/_templates': { link: 'other' },
  });
  const copy = (name) => {
    const url = `https://github.com/acme/kit/tree/trunk/${name}`;
    return story.xo([
      'turbo',
      'workspace',
      '--name',
      name,
      '--destination',
      `packages/${name}`,
      '--copy',
      url,
      '--yes',
    ]);
  };
  expect(await copy('hook')).toMatchObject({ status: 0, stderr: expect.stringContaining('"postinstall"') });
  expect(await copy('link')).toMatchObject({ status: 1, stderr: expect.stringContaining('link: packages/link/_') });
});
