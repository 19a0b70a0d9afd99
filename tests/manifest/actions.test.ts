import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { append, call, command, prompt, template } from '../support/actions';
import { createProject, generatorFiles, json } from '../support/project';
import { local, withGenerator } from './support';

const BINARY = Buffer.from([0, 1, 0x7b, 0x7b, 0xff]);

test('the built command takes text edits, commands and calls, and a second run changes nothing', async () => {
  const actions = [
    { type: 'copy', source: 'raw', target: 'raw' },
    template('view.hbs', 'src/{{pascalCase part}}.ts'),
    append('notes', '- {{part}}'),
    { type: 'inject', target: 'main.ts', after: '// parts', content: 'use({{pascalCase part}});' },
    { type: 'replace', target: 'main.ts', search: 'v(\\d)', replace: 'version $1' },
    { type: 'json', target: 'package.json', merge: { parts: ['{{part}}'] } },
    { type: 'env', key: 'PART', value: 'is {{part}} #1' },
    { type: 'ast-add-import', target: 'main.ts', from: './src/{{pascalCase part}}', import: '{{pascalCase part}}' },
    command('printf %s "{{part}}" > said', { cwd: 'src' }),
    { type: 'script', script: 'note.cjs' },
    call('test/last'),
  ];
  const files = {
    raw: '{{part}}',
    'view.hbs': 'export const {{pascalCase part}} = "<{{part}}>";\n',
    'note.cjs': "require('fs').writeFileSync('seen', JSON.parse(process.env.XO_CONTEXT).part)",
  };
  const project = createProject({
    ...generatorFiles(actions, { prompts: [prompt('part')], files }),
    ...local('last', [append('notes', '- {{generatorName}}')]),
    'main.ts': "import 'a';\n// parts\n// v2\n",
  });
  expect((await project.xo(['add', './gen', '-i', 'part=café menu'])).status).toBe(0);
  const wanted = {
    raw: '{{part}}',
    'src/CaféMenu.ts': 'export const CaféMenu = "<café menu>";\n',
    notes: '- café menu\n- test/last',
    'main.ts': "import 'a';\nimport { CaféMenu } from './src/CaféMenu';\n// parts\nuse(CaféMenu);\n// version 2\n",
    'package.json': json({ name: 'demo', parts: ['café menu'] }),
    '.env': expect.stringMatching(/^PART=(['"])is café menu #1\1\n$/),
    'src/said': 'café menu',
    seen: 'café menu',
  };
  expect(Object.fromEntries(Object.keys(wanted).map((file) => [file, project.read(file)]))).toEqual(wanted);
  const state = project.state();
  const again = await project.xo(['add', './gen', '-i', 'part=café menu', '--json']);
  expect(JSON.parse(again.stdout)).toMatchObject({ ok: true, id: null, changes: [] });
  expect(project.state()).toEqual(state);
});

describe('an edit', () => {
  const inject = (more) => ({ type: 'inject', target: 'f.ts', content: 'new', ...more });
  const merge = (value, more = {}) => ({ type: 'json', target: 'f.ts', merge: value, ...more });
  const importing = (more) => ({ type: 'ast-add-import', target: 'f.ts', from: 'm', ...more });
  test.each([
    ['appends with no newline', append('f.ts', 'b', { newline: false }), 'a', 'ab'],
    ['appends again if not unique', append('f.ts', 'a', { unique: false }), 'a', 'a\na'],
    ['injects before an indented marker', inject({ before: '// m' }), '  // m\n', '  new\n  // m\n'],
    ['injects again if not unique', inject({ after: 'm', unique: false }), 'm\nnew\n', 'm\nnew\nnew\n'],
    ['keeps CRLF', inject({ after: 'm' }), 'm\r\nz\r\n', 'm\r\nnew\r\nz\r\n'],
    [
      'obeys flags',
      { type: 'replace', target: 'f.ts', search: '(?<x>A)', replace: '[$<x>]', flags: 'i' },
      'aa',
      '[a]a',
    ],
    ['unites lists', merge({ l: [2, 1] }, { deep: true, arrays: 'union' }), '{ "l": [1] }', '{ "l": [1, 2] }'],
    ['fills an empty JSON file', merge({ a: 1 }), '', json({ a: 1 })],
    [
      'sets a number in env',
      { type: 'env', target: 'f.ts', key: 'A', value: 1 },
      'export A=0 # why',
      'export A=1 # why',
    ],
    [
      'imports a default',
      importing({ import: 'M', isDefault: true }),
      "import { a } from 'm';",
      "import M, { a } from 'm';",
    ],
    ['is skipped by "if"', append('f.ts', 'b', { if: 'language === "typescript"' }), 'a', 'a'],
  ])('%s', async (_, action, before, after) => {
    const target = action.type === 'ast-add-import' ? 'f.ts' : 'f';
    const project = withGenerator([{ ...action, target }], { before: { [target]: before } });
    await project.run();
    expect(project.read(target)).toBe(after);
  });

  test.each([
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ])('keeps %s, the mode, and a link to the file', async (_, saved) => {
    const project = withGenerator([append('link', 'où')], {
      before: { real: saved('é\r\nx'), link: { link: 'real' } },
    });
    fs.chmodSync(path.join(project.root, 'real'), 0o640);
    await project.run();
    expect(project.state()).toMatchObject({
      link: 'link real',
      real: `640 ${saved('é\r\nx\r\noù').toString('latin1')}`,
    });
  });

  test('sets keys that every object has', async () => {
    const merge = '{"__proto__":{"a":1},"constructor":2}';
    const project = withGenerator([{ type: 'json', target: 'a.json', deep: true, merge: JSON.parse(merge) }]);
    await project.run();
    expect(JSON.stringify(JSON.parse(project.read('a.json')))).toBe(merge);
  });

  test('warns of a regex that matches nothing', async () => {
    const project = withGenerator([{ type: 'replace', target: 'package.json', search: 'zz', replace: '' }]);
    expect((await project.run()).warnings).toEqual([expect.stringMatching(/action 1 \(replace\): .*matches nothing/)]);
  });
});

describe('copy and template', () => {
  test('take a folder with dotfiles, names, run bits, binary files and empty folders', async () => {
    const files = { 'f/.{{name}}.hbs': '{{name}}', 'f/go': { text: 'x', mode: 0o755 }, 'f/bin': BINARY, 'f/empty': {} };
    const project = withGenerator([template('f', 't'), { type: 'copy', source: 'f', target: 'c' }], { files });
    await project.run();
    expect(project.state()).toMatchObject({
      't/.demo': expect.stringMatching(/ demo$/),
      'c/.{{name}}.hbs': expect.stringMatching(/ \{\{name}}$/),
      't/go': expect.stringMatching(/^7.. x$/),
      'c/go': expect.stringMatching(/^7.. x$/),
      't/bin': expect.stringContaining(BINARY.toString('latin1')),
      't/empty': expect.stringMatching(/\/$/),
    });
  });

  test('read backslashes as separators, and take spaces, accents and brackets', async () => {
    const actions = [template('f\\a.hbs', 'é x\\{{name}}\\[id] (1).ts'), template('f\\a.hbs', 'into\\')];
    const { changes } = await withGenerator(actions, { files: { 'f/a.hbs': 'x' } }).run({ generator: '.\\gen' });
    expect(changes.map((change) => change.path)).toEqual(['é x/demo/[id] (1).ts', 'into/a']);
  });

  const clashing = (fields = {}, more: object[] = []) =>
    withGenerator([template('t', 'a', fields), ...more], { files: { t: 'new' }, before: { a: 'mine', b: 'mine' } });

  test.each([
    [{}, { force: true }, 'new'],
    [{}, { skipExisting: true }, 'mine'],
    [{ overwrite: true }, {}, 'new'],
    [{ overwrite: true }, { skipExisting: true }, 'mine'],
    [{ skipIfExists: true }, {}, 'mine'],
    [{ skipIfExists: true }, { force: true }, 'mine'],
  ])('with %j from the author and %j from the user leave %s', async (fields, flags, wanted) => {
    const project = clashing(fields);
    await project.run(flags);
    expect(project.read('a')).toBe(wanted);
  });

  test('list every file that is in the way, and run no command', async () => {
    const project = clashing({}, [command('touch ../ran'), template('t', 'b')]);
    expect(await project.refusal({ yes: true })).toMatch(/2 files are in the way:\n {2}a\n {2}b\n.*--force/);
    expect(project.has('../ran')).toBe(false);
  });

  test('leave out only the file in the way when keeping going', async () => {
    const result = await clashing({}, [template('t', 'c')]).run({ keepGoing: true });
    expect(result).toMatchObject({ ok: false, changes: [{ path: 'c' }], error: { code: 'FILES_IN_THE_WAY' } });
  });

  test('know a file that they made and then edited, and overwrite one that a command made', async () => {
    const actions = [command('test -e b || echo old > b'), template('t', 'b'), template('t', 'a'), append('a', 'more')];
    const project = withGenerator(actions, { files: { t: 'new' } });
    await project.run();
    expect([project.read('a'), project.read('b')]).toEqual(['new\nmore', 'new']);
    expect((await project.run()).changes).toEqual([]);
  });
});

test('a command that renders to nothing is skipped', async () => {
  const project = withGenerator([command('{{#if framework}}exit 1{{/if}}'), command(' {{framework}}')]);
  expect(await project.run()).toMatchObject({ ok: true, commands: [] });
});

test.each([
  [
    'a marker in the middle of a line',
    ['A,', 'B,'].map((content) => ({ type: 'inject', target: 'f', after: '[', content })),
  ],
  ['an append that another follows', [append('f', 'x', { newline: false }), append('f', 'y')]],
])('a second run adds nothing at %s', async (_, actions) => {
  const project = withGenerator(actions, { before: { f: '  providers: [App],' } });
  expect((await project.run()).changes).toHaveLength(1);
  expect(await project.run()).toMatchObject({ id: null, changes: [] });
});

test('a failed create names what it leaves in the new folder', async () => {
  const project = withGenerator([command('git init -q && exit 1')], { type: 'project' });
  await expect(project.run({ dir: 'new' })).rejects.toMatchObject({ code: 'COMMAND_FAILED' });
  expect(project.log.at(-1)).toMatch(/new stays, because it still holds \.xo\.$/);
});

test('"in" finds only the signals that a project has', async () => {
  const actions = ['pkg:vue', 'language'].map((key) => append('f', key, { if: `'${key}' in signals` }));
  const project = withGenerator(actions);
  await project.run();
  expect(project.read('f')).toBe('language');
});

describe('a script', () => {
  test('in TypeScript leaves no cache in the project, and env in a shebang can set variables', async () => {
    const files = { 'a.ts': 'const a: number = 1;\n', b: '#!/usr/bin/env -S WORD=hi sh\necho $WORD > out\n' };
    const actions = Object.keys(files).map((script) => ({ type: 'script', script }));
    const project = withGenerator(actions, { files, before: { node_modules: {} } });
    await project.run();
    expect([project.read('out'), project.has('node_modules/.cache')]).toEqual(['hi\n', false]);
  });

  test.each(['', '#!/bin/sh -e\r\n'])('for a shell runs when saved with CRLF, after %j', async (shebang) => {
    const files = { 's.sh': `${shebang}basename "$0" > out\r\nexit 0\r\n` };
    const project = withGenerator([{ type: 'script', script: 's.sh' }], { files });
    await project.run();
    expect(project.read('out')).toBe('s.sh\n');
  });

  test.each([
    ['#!/usr/bin/env no-such-language\n', {}, /COMMAND_FAILED .*could not be started.*\nIt needs no-such-language\./],
    ['#!/bin/sh\n', { large: 'x'.repeat(3_000_000) }, /COMMAND_FAILED .*E2BIG.*\n.*too large/],
  ])("that can't be started says why: %j", async (text, config, wanted) => {
    const before = { 'xo.config.json': JSON.stringify(config) };
    const project = withGenerator([{ type: 'script', script: 's' }], { files: { s: text }, before });
    expect(await project.refusal()).toMatch(wanted);
  });

  test.each([
    ['a.sh', 'printf ok > out'],
    ['a', '#!/bin/sh\nprintf ok > out'],
    ['a.mjs', "import fs from 'node:fs'; fs.writeFileSync('out', 'ok');"],
    ['a.ts', "import fs from 'node:fs'; const ok: string = 'ok'; fs.writeFileSync('out', ok);"],
  ])('%s runs without a run bit', async (script, text) => {
    const project = createProject(generatorFiles([{ type: 'script', script }], { files: { [script]: text } }));
    await project.xo(['add', './gen']);
    expect(project.read('out')).toBe('ok');
  });
});

describe('xo-call', () => {
  const inner = generatorFiles([append('out', '{{a}} {{b}} {{c}} {{language}}')], {
    folder: 'gen/inner',
    prompts: [prompt('a', { default: 'own' }), prompt('b'), prompt('c')],
  });

  test("gives the caller's answers as defaults, its own as final, and fresh signals", async () => {
    const actions = [append('tsconfig.json', '{}'), call('./inner', { b: '{{a}}!' })];
    const project = withGenerator(actions, { prompts: [prompt('a', { default: 'outer' })], before: inner });
    await project.run({ answers: { b: 'flag', c: 'flag' } });
    expect(project.read('out')).toBe('outer outer! flag typescript');
  });

  test.each([
    [{ bb: 1 }, /no prompt named "bb".*\nDid you mean "b"/],
    [{ b: [] }, /does not fit "b".*\nFix the "answers" of that xo-call/],
    [{ b: 1 }, /MISSING_ANSWERS .*action 1 \(xo-call\).*\n {2}-i c=<text>/],
  ])('with the answers %j is refused', async (answers, message) => {
    expect(await withGenerator([call('./inner', answers)], { before: inner }).refusal()).toMatch(message);
  });

  test('stops at 32 levels', async () => {
    const levels = Array.from({ length: 34 }, (_, level) => local(`${level}`, [call(`test/${level + 1}`)]));
    const project = withGenerator([call('test/0')], { before: Object.assign({}, ...levels) });
    expect(await project.refusal()).toMatch(/^LIMIT .*32 levels/);
  });
});
