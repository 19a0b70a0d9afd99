import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../src/base/limits';
import { readCommandLine } from '../../src/frontends/hygen/flags';
import { hygenFrontend } from '../../src/frontends/hygen/frontend';
import { inject } from '../../src/frontends/hygen/inject';
import { createProject, DIST, json, XO } from '../support/project';
import { action, injection, RUN, template } from './setup';

const latin1 = (text) => Buffer.from(text, 'latin1');

describe('an injection', () => {
  test.each([
    ['one\ntwo', 'X', { append: true }, 'one\ntwo\nX'],
    ['one\n  ', 'X', { append: true }, 'one\nX\n  '],
    ['a\r\nb\r\nc\n', 'X', { append: true }, 'a\r\nb\r\nc\nX\r\n'],
    ['a\r\n', 'X\nY', { prepend: true }, 'X\r\nY\r\na\r\n'],
    ['a\n', 'X\r\nY', { prepend: true }, 'X\nY\na\n'],
    ['a\n', 'X\n', { prepend: 'false', append: 'true', eof_last: 'false' }, 'a\nX\n'],
  ])('into %j of %j with %j', (text, body, attributes, wanted) => {
    expect(inject(text, body, attributes, expect.unreachable)).toBe(wanted);
  });

  test('stops a regex that would run for ever', () => {
    const { regexMilliseconds } = LIMITS;
    onTestFinished(() => void Object.assign(LIMITS, { regexMilliseconds }));
    Object.assign(LIMITS, { regexMilliseconds: 20 });
    expect(() => inject(`${'a'.repeat(60)}!`, 'X', { after: '^(a+)+$' }, expect.unreachable)).toThrow(/past the limit/);
  });

  test.each([
    [{ after: 'absent' }, /nothing matches after: absent/],
    [{ before: 'absent' }, /before/],
    [{}, /no at_line/],
  ])('with %j changes nothing, and says why', (attributes, reason) => {
    const warnings = [];
    expect(inject('a\n', 'X', attributes, (warning) => warnings.push(warning))).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(reason)]);
  });
});

test.each([
  ['a b --dry c', ['a', 'b', 'c'], { dry: true }, ['dryRun']],
  ['a -y b -h', ['a', 'b'], { y: true, h: true }, ['yes', 'help']],
  ['--json a b', ['a', 'b'], { json: true }, ['json']],
  ['a b c --json x', ['a', 'b', 'c'], { json: 'x' }, []],
  ['a b --diff x --name c', ['a', 'b'], { diff: 'x', name: 'c' }, []],
  ['a b --yes=1 --dry false', ['a', 'b'], { yes: 1, dry: 'false' }, ['dryRun']],
  ['a b --x --diff c', ['a', 'b', 'c'], { x: true, diff: true }, ['diff']],
  ['a b -- --dry-run', ['a', 'b'], {}, ['dryRun']],
  ['a b --v 1.10 --w 0x10 --n 2', ['a', 'b'], { v: '1.10', w: '0x10', n: 2 }, []],
])('reads the command line %s', (line, words, flags, own) => {
  const read = readCommandLine(line.split(' '));
  expect([read.words, read.flags, [...read.own]]).toEqual([words, flags, own]);
});

test('a run is previewed, recorded and undone, with the runs that its commands start', async () => {
  const project = createProject({
    ...action({
      'a.t': template('to: src/<%= name %>.js\nmessage: Made {bold.green <%= name %>}', 'a\n'),
      'b.t': injection('src/<%= name %>.js', 'append: true', 'b'),
      'c.t': template('sh: hygen part new one && npx hygen part new two && echo hidden output'),
    }),
    '_templates/part/new/a.t': template('to: <%= name %>.part'),
  });
  const before = project.state();
  const preview = await project.xo([...RUN, 'x', '--diff']);
  expect(preview.stdout).toMatch(/sh: hygen part new one.*\+a\n\+b\n/s);
  expect(project.state(/^$/)).toEqual(before);

  const { stdout } = await project.xo([...RUN, 'x', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, messages: ['Made x'] });
  expect(['src/x.js', 'one.part', 'two.part'].map(project.read)).toEqual(['a\nb\n', '', '']);
  expect((await project.xo(['history'])).stdout).toContain('page new');
  expect((await project.xo(['undo'])).status).toBe(0);
  expect(project.state()).toEqual(before);
});

test('files in the way are all named, and --yes keeps them', async () => {
  const templates = Object.fromEntries(
    ['a', 'b', 'c', 'same'].map((name) => [`${name}.t`, template(`to: ${name}`, 'new')]),
  );
  const project = createProject({ ...action(templates), a: 'mine', c: 'mine', same: 'new' });
  expect(await project.xo(RUN)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/way:\n {2}a\n {2}c\nSet HYGEN_OV/),
  });
  expect((await project.xo(RUN, { stdin: 'this is no answer\ny\n' })).status).toBe(1);
  expect(project.has('b')).toBe(false);
  expect((await project.xo([...RUN, '--yes'])).status).toBe(0);
  expect(['a', 'b', 'c'].map(project.read)).toEqual(['mine', 'new', 'mine']);
});

test("hooks load in any module style, and get Hygen's packages after it is uninstalled", async () => {
  const project = createProject({
    'package.json': json({ type: 'module' }),
    '.hygen.js': "import { pascalCase } from 'change-case';\nexport default { helpers: { pascalCase } };",
    'words.cjs': `module.exports = () => [
      require('chalk').red('red'), require('inflection').undasherize('a-b'), require('yargs-parser')('-n 1').n,
      require('fs-extra').readJsonSync('package.json').type, require('execa').commandSync('echo hi').stdout,
      require('js-yaml').safeLoad('7'), typeof require('ora')().start, typeof require('debug')('a'), require('ejs').render('<%= 8 %>'),
    ];`,
    ...action({
      'index.ts': `import words from '../../../words.cjs';
        import { Select } from 'enquirer';
        export const params = async (): Promise<object> => {
          setInterval(() => undefined, 1000);
          return { words: words(), kind: await new Select({ name: 'kind', choices: ['x', 'y'] }).run() };
        };`,
      'a.t': template('to: a', '<%= h.pascalCase(name) %> <%= kind %> <%= words %>'),
    }),
  });
  expect(await project.xo([...RUN, 'step-2'], { stdin: 'y\n' })).toMatchObject({ status: 0, stderr: '' });
  expect(project.read('a')).toBe('Step_2 y red,AB,1,module,hi,7,function,function,8');
});

test('what Hygen drops or garbles comes out right', async () => {
  const project = createProject({
    ...action({
      'myindex.js': template('to: mine', '<%= delimiter %><%- include("../part") %>'),
      'lib/index.js': template('to: never'),
      'old.t': latin1(template('to: old', 'café')),
      'off.t': template('to: <%= false %>'),
      'logo.png': Buffer.from('\0\xff<%', 'latin1'),
      'bad.t': injection('data.json', 'prepend: true', 'oops'),
      'out.t': template('to: ../outside', 'x'),
    }),
    '_templates/page/part.ejs': '<%= Name %>',
    'data.json': '{}\n',
  });
  const { status, stderr } = await project.xo([...RUN, 'a', '--delimiter', ';']);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/lib\/index.js is skipped.*does not parse/s)]);
  expect([project.read('mine'), project.has('never'), project.has('false'), project.read('../outside')]).toEqual([
    ';A',
    false,
    false,
    'x',
  ]);
  expect(project.state().old).toMatch(/ café$/);
});

const ASK = "{ type: 'input', name: 'title', message: 'Title?', validate: (v) => v.length > 2 || 'Too short.' }";

test.each([
  [{ 'b.t': template('to: b', '\none\n<%= nmae %>') }, [], /b\.t:6: nmae is not defined\nDid you mean "name"/],
  [{ 'b.t': template('to: <%= ( %>') }, [], /b\.t: "to": .*token[^\n]*\nFix the template/],
  [{ 'b.t': template('x: 1\nto: <%= a ? b : c %>: d') }, [], /b\.t:3: The front matter is not valid YAML/],
  [{ 'b.t': template('setup: owner/repo') }, [], /b\.t: xo does not support "setup"/],
  [{ 'b.t': template('to: b\nfrom: absent') }, [], /b\.t: There is no file _templates\/absent/],
  [{ 'b.t': injection('a', 'after: use(', 'x') }, [], /b\.t: "after" is a regex/],
  [{ 'b.t': template('sh: echo why >&2; exit 3') }, [], /exit status 3\.\nwhy/],
  [{ 'b.t': template('to: b', '<%= locals.json %>') }, ['--json', 'x'], /--json is a flag of xo/],
  [{}, ['--name'], /name must be one piece of text/],
  [
    { 'prompt.js': `module.exports = [${ASK}, { type: 'confirm', name: 'more' }];` },
    [],
    /--title <value> {2}Title\?\n {2}--more/,
  ],
  [{ 'prompt.js': `module.exports = [${ASK}];` }, ['--yes'], /refused for "title": Too short/],
  [
    { 'index.js': `exports.prompt = ({ prompter }) => prompter.prompt(${ASK}).catch(() => ({}));` },
    [],
    /needs an answer/,
  ],
  [
    { 'prompt.js': "module.exports = [{ type: 'select', name: 'a', choices() {\nthrow new Error('none') } }];" },
    [],
    /prompt\.js:2: none/,
  ],
  [
    { 'index.js': `exports.prompt = ({ prompter }) => prompter.prompt(${ASK}).catch(() => process.exit(0));` },
    [],
    /needs an answer/,
  ],
  [
    {
      'prompt.js':
        "module.exports = [{ type: 'input', name: 'a', skip: true, result() {\nthrow new Error('none') } }];",
    },
    [],
    /prompt\.js:2: none/,
  ],
  [{ 'index.js': 'exports.params = () => new Promise(() => setTimeout(() => nosuch));' }, [], /generator's own code/],
  [{ shared: { link: '..' } }, [], /new\/shared: This is a link to a folder/],
  [{ 'b.t': template('to: .xo/local/b') }, [], /inside xo's own records/],
  [{ 'b.t': template('to: _templates') }, [], /_templates is a folder/],
])('an error says where it is, and nothing is left: %#', async (files, args, message) => {
  const project = createProject(action({ 'a.t': template('to: a', 'a'), ...files }));
  const { status, output } = await project.xo([...RUN, ...args]);
  expect([status === 0, output, project.has('a')]).toEqual([false, expect.stringMatching(message), false]);
});

test('a pipe that stays open and silent is not waited on for ever', async () => {
  const project = createProject({
    ...action({ 'prompt.js': `module.exports = [${ASK}];`, 'a.t': template('to: a') }),
    'clock.js': 'const real = setTimeout; setTimeout = (work, delay) => real(work, delay === 15000 ? 1 : delay);',
  });
  const child = spawn(process.execPath, ['-r', './clock.js', XO, ...RUN], { cwd: project.root, env: project.env });
  const [said, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  expect([status, said.join('')]).toEqual([1, expect.stringMatching(/stopped waiting.*--title/s)]);
});

test("hygen is xo's in a hook, and behind a package runner", async () => {
  const project = createProject({
    ...action({
      'index.js': "exports.params = () => void require('child_process').execSync('hygen part new hook');",
      'a.t': template('sh: npx --no-install hygen part new npx && HYGEN_TS=7 yarn hygen part new yarn'),
    }),
    '_templates/part/new/a.t': template('to: <%= name %>', '<%= ts %>'),
  });
  const before = project.state();
  expect((await project.xo([...RUN, '--dry-run'])).status).toBe(0);
  expect(project.state()).toEqual(before);
  await project.xo(RUN, { env: { HYGEN_TS: '1' } });
  expect(['hook', 'npx', 'yarn'].map(project.read)).toEqual(['1', '1', '7']);
});

test('init self writes generators that write generators, and init repo is refused', async () => {
  const project = createProject();
  expect((await project.xo(['hygen', 'init', 'repo', 'a/b'])).stderr).toContain('does not support "init repo"');
  await project.xo(['hygen', 'init', 'self']);
  await project.xo(['hygen', 'generator', 'with-prompt', 'page', '--action', 'new']);
  await project.xo([...RUN, 'home', '--message', 'Hi']);
  expect(project.read('app/home.js')).toBe('export const greeting = "Hi";\n');
  expect((await project.xo(['hygen', 'page', 'nwe'])).stderr).toContain('Did you mean "page new"?');
});

test('xo list, show and run know the actions, also from a folder below', async () => {
  const project = createProject({
    ...action({
      'prompt.js': `module.exports = [{ type: 'confirm', name: 'tests', message: 'Tests?' },
        { type: 'multiselect', name: 'parts', message: 'Parts?', choices: ['x', 'y', 'z'] }];`,
      'a.t': template('to: <%= name %>.json', '<%- JSON.stringify([tests, parts, size]) %>'),
    }),
    '_templates/note/_default/a.t': template('to: a'),
    src: {},
  });
  const { stdout } = await project.xo(['list']);
  expect(stdout).toMatch(/Hygen templates\n\s+note.*\n\s+page new/);
  expect((await project.xo(['run', 'page'])).stderr).toContain('Did you mean "page new"?');
  const shown = JSON.parse((await project.xo(['show', 'page', 'new', '--json'])).stdout);
  expect(shown).toMatchObject({
    type: 'hygen',
    files: ['<%= name %>.json'],
    prompts: [{ name: 'tests' }, { choices: ['x', 'y', 'z'] }],
  });
  await project.xo(['run', 'page', 'new', 'home', '-i', 'tests=no', '-i', 'parts=x,z', '-i', 'size=2'], { cwd: 'src' });
  expect(project.read('home.json')).toBe('[false,["x","z"],2]');
});

test('templates and .hygen.js count as code that xo loads', () => {
  const files = ['.hygen.js', 'apps/web/_templates/a/b/prompt.js', '.gen/a/b/c.ejs.t', 'src/templates.ts'];
  expect(files.map((file) => hygenFrontend.loads(file, '.'))).toEqual([true, true, true, false]);
});

test.each([
  [
    '.hygen.js',
    "const folder = require('path').join(__dirname, 'tools', 'gen');\nmodule.exports = { templates: folder };",
  ],
  ['package.json', json({ scripts: { new: 'HYGEN_TMPLS=tools/gen hygen' } })],
])('so does a templates folder that %s names in passing', (name, text) => {
  const { root } = createProject({ [name]: text, 'tools/gen/a/b/c.t': '' });
  const files = ['tools/gen/a/b/prompt.js', 'tools/gen/x/y/z.t', 'tools/build.js'];
  expect(files.map((file) => hygenFrontend.loads(file, root))).toEqual([true, true, false]);
});

test('a program answers the prompts and the overwrite question through the library', async () => {
  const project = createProject({
    ...action({
      'prompt.js': `module.exports = [{ type: 'numeral', name: 'size', initial: 4 }, { type: 'select', name: 'kind', choices: ['x', 'y'] },
        { type: 'snippet', name: 'line', template: 'a \${b}' }];`,
      'a.t': template('to: a', '<%- JSON.stringify([size, kind, line.result]) %>'),
    }),
    a: 'old',
  });
  const answers = json({ size: 7, kind: 'y', line: 'zz', 'xo:overwrite': true });
  const call = `generate({ generator: 'page new', ask: async ({ name }) => (${answers})[name] })`;
  expect(await project.node(['-e', `require(${json(`${DIST}/library.js`)}).${call}`])).toMatchObject({
    status: 0,
    output: '',
  });
  expect(project.read('a')).toBe('[7,"y","a zz"]');
});

test('a name with no value does not turn a target absolute', async () => {
  const project = createProject({ '_templates/a/new/t': '---\nto: <%= locals.base %>/x\n---\n' });
  const run = (...flags) => project.xo(['hygen', 'a', 'new', ...flags, '--dry-run']);
  expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining('locals.base') });
  expect((await run('--base', project.root)).status).toBe(0);
});

test("the files that macOS and Windows leave in an action's folder are not rendered", async () => {
  const left = { '.DS_Store': '<% x', '._a.t': '<% x', 'Thumbs.db': '<% x' };
  const project = createProject(action({ ...left, 'a.t': template('to: a', 'made') }));
  expect([(await project.xo(RUN)).status, project.read('a')]).toEqual([0, 'made']);
});

test("a preview does not call the config's exec", async () => {
  const project = createProject({
    ...action({ 'a.t': template('sh: anything') }),
    '.hygen.js': "module.exports = { exec: () => require('fs').writeFileSync('ran', '') };",
  });
  expect([(await project.xo([...RUN, '--dry-run'])).status, project.has('ran')]).toEqual([0, false]);
});

test('a force that is the text "false" overwrites nothing', async () => {
  const project = createProject({ ...action({ 'a.t': template('to: a\nforce: "false"', 'new') }), a: 'mine' });
  expect([(await project.xo(RUN)).status, project.read('a')]).toEqual([1, 'mine']);
});
