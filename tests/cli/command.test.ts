import { describe, expect, test, vi } from 'vitest';
import { local } from '../manifest/support';
import { append, command, prompt, template } from '../support/actions';
import { createProject, generatorFiles, XO } from '../support/project';

const EVERYTHING = /^$/;
const projectWith = (actions, fields = {}, before = {}) =>
  createProject({ ...generatorFiles(actions, fields), ...before });

describe('a mistake on the command line', () => {
  test.each([
    ['sginals', 2, 'Did you mean "signals"?'],
    ['constructor', 2, 'There is no command "constructor".'],
    ['version', 2, 'Did you mean "--version"?'],
    ['test/one', 2, 'Did you mean "xo run test/one"?'],
    ['add', 2, 'xo add needs a generator.'],
    ['add ./gen --froce', 2, 'Did you mean "--force"?'],
    ['add ./gen -f', 2, 'Did you mean "--force"?'],
    ['add ./gen -dry-run', 2, 'no flag -dry-run.\nDid you mean "--dry-run"?'],
    ['add ./gen --check', 2, 'It is for xo update.'],
    ['add ./gen --title x', 2, '-i title=<value>'],
    ['run ./gen -5', 2, 'Put -- before'],
    ['add ./gen --dir --yes', 2, '--dir needs a value.'],
    ['add ./gen --force=no', 2, '--force takes no value.'],
    ['add ./gen --force --skip-existing', 2, 'Give one of them.'],
    ['create ./gen a&b', 2, "--dir 'a&b'"],
    ['create ./gen', 1, 'xo add ./gen'],
    ['add ./gen -i title', 1, '-i title=<value>'],
    ['add ./gen --answers absent', 1, 'There is no answers file absent.'],
    ['add ./gen --dir absent', 1, 'There is no folder'],
    ['run ./gen spare', 1, 'no prompt left for "spare"'],
    ['add test/oen --offline', 1, 'Did you mean "test/one"?'],
  ])('xo %s exits %i', async (line, status, message) => {
    const project = projectWith([append('a', 'x')], {}, local('one', []));
    const state = project.state(EVERYTHING);
    const result = await project.xo(line.split(' '));
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toMatch(/^\s+at /m);
    expect(project.state(EVERYTHING)).toEqual(state);
  });

  test('has a stack trace with DEBUG=xo', async () => {
    expect((await createProject().xo(['nope'], { env: { DEBUG: 'xo' } })).stderr).toMatch(/^\s+at /m);
  });
});

test.each([
  ['', 'Commands'],
  ['--help', 'Commands'],
  ['help update', '--to REF'],
  ['add -h', '--skip-existing'],
  ['--version', /^\d+\.\d+\.\d+\n$/],
])('xo %s prints within 80 columns, and no colour into a pipe', async (line, wanted) => {
  const { status, stdout } = await createProject({}, { NO_COLOR: '' }).xo(line.split(' ').filter(Boolean));
  expect([status, stdout.includes('\x1b')]).toEqual([0, false]);
  expect(stdout).toMatch(wanted);
  expect(stdout).not.toMatch(/.{81}/);
});

describe('the root', () => {
  const scaffold = { type: 'project' };
  test.each([
    ['add ../../gen', {}, 'out', 'demo'],
    ['add ../../gen --dir ..', {}, 'a/out', 'a'],
    ['create ../../gen', scaffold, 'a/b/out', 'b'],
    ['run ../../gen', scaffold, 'a/b/out', 'b'],
    ['create ../../gen --dir c/é', scaffold, 'a/b/c/é/out', 'é'],
  ])('of xo %s, from a/b', async (line, fields, file, name) => {
    const project = projectWith([append('out', '{{name}}')], fields, { 'a/b': {} });
    await project.xo(line.split(' '), { cwd: 'a/b' });
    expect(project.read(file)).toBe(name);
  });

  test('is not the home folder, unless one stands in it', async () => {
    const project = createProject({ '../home/.xo': {}, '../home/notes': {} });
    expect((await project.xo(['signals'], { cwd: '../home/notes' })).stdout).toMatch(/projectName +notes\n/);
  });

  test('is named in the summary when it is elsewhere', async () => {
    const { stdout } = await projectWith([append('a', 'x')], scaffold).xo(['create', './gen', '--dir', 'my app']);
    expect(stdout).toBe("  create  a\ntest/gen: 1 created in 'my app'.\nTo reverse it: xo undo --dir 'my app'\n");
  });

  test('is gone again when making it fails', async () => {
    const project = projectWith([append('a', 'x'), command('exit 1')], scaffold);
    expect((await project.xo(['create', './gen', '--dir', 'new/app'])).status).toBe(1);
    expect(project.has('new')).toBe(false);
  });
});

describe('answers', () => {
  const prompts = [prompt('a'), prompt('b', { default: 'default' }), prompt('c', { type: 'confirm' })];
  const file = { 'given.json': Buffer.from('\ufeff{ "a": "file", /* note */ "b": "file", "c": false, }', 'utf16le') };
  test.each([
    ['add ./gen --answers given.json --input b=x=y', 'file x=y false'],
    ['add ./gen -yi a=', ' default true'],
    ['run ./gen -i a=flag _ no', 'flag default false'],
    ['run ./gen -- -5 --json y', '-5 --json true'],
  ])('come from xo %s', async (line, wanted) => {
    const project = projectWith([append('out', '{{a}} {{b}} {{c}}')], { prompts }, file);
    await project.xo(line.split(' '));
    expect(project.read('out')).toBe(wanted);
  });

  test('are not read from a pipe, by xo or by a command', async () => {
    const project = projectWith([command('cat > out')], { prompts: [prompt('a')] });
    expect(await project.xo(['add', './gen'], { stdin: 'x\n' })).toMatchObject({ status: 1 });
    await project.xo(['run', './gen', 'x'], { stdin: 'x\n' });
    expect(project.read('out')).toBe('');
  });
});

describe('a file in the way', () => {
  test.each([
    ['--yes', 1, 'mine', false],
    ['--dry-run', 1, 'mine', false],
    ['--force', 0, 'new', true],
    ['--skip-existing', 0, 'mine', true],
    ['--keep-going', 1, 'mine', true],
  ])('with %s', async (flag, status, text, hasOther) => {
    const project = projectWith([template('t', 'a'), template('t', 'b')], { files: { t: 'new' } }, { a: 'mine' });
    const result = await project.xo(['add', './gen', flag]);
    expect([result.status, project.read('a'), project.has('b')]).toEqual([status, text, hasOther]);
  });
});

describe('a preview', () => {
  const inject = { type: 'inject', target: 'made', after: 'x', content: 'y' };
  const actions = [template('t', 'a'), append('b', '', { if: 'false' }), command('echo x > made'), inject];

  test('lists each action that would run, and writes nothing at all', async () => {
    const project = projectWith(actions, { files: { t: 'new\n' } });
    const state = project.state(EVERYTHING);
    expect((await project.xo(['add', './gen', '--dry-run'])).stdout.split('\n')).toEqual([
      '[dry-run] template: t → a',
      '[dry-run] command: echo x > made',
      '[dry-run] inject: made (depends on "echo x > made")',
      '  create  a',
      'Dry run: 1 file would change, and 1 command would run. Nothing was written.',
      '',
    ]);
    expect((await project.xo(['add', './gen', '--diff'])).stdout).toContain('+++ b/a\n@@ -0,0 +1 @@\n+new\n');
    expect(project.state(EVERYTHING)).toEqual(state);
  });

  test('fails on a missing file when no command comes before', async () => {
    expect((await projectWith([inject]).xo(['add', './gen', '--dry-run'])).status).toBe(1);
  });
});

describe('--json', () => {
  const actions = [append('a', '{{nmae}}'), { type: 'package', scripts: { a: 'b' } }, command('echo noise; rm gone')];

  test('prints one value, with all else on stderr', async () => {
    const { stdout, stderr } = await projectWith(actions, {}, { gone: '' }).xo(['add', './gen', '--json']);
    expect(JSON.parse(stdout)).toEqual({
      ok: true,
      id: expect.any(String),
      dryRun: false,
      changes: [
        { path: 'a', kind: 'create' },
        { path: 'package.json', kind: 'modify' },
        { path: 'gone', kind: 'delete' },
      ],
      commands: ['echo noise; rm gone'],
      warnings: [expect.stringContaining('nmae')],
    });
    expect(stderr).toContain('\nnoise\n');
  });

  const error = (code) => ({ ok: false, error: { code, message: expect.any(String), hint: expect.any(String) } });
  test.each([
    ['add ./gen --dry-run', 0, { ok: true, id: null, dryRun: true }],
    ['add ./gen', 1, { ...error('COMMAND_FAILED'), changes: [], warnings: [expect.any(String)] }],
    ['add ./gen --keep-going', 1, { ...error('COMMAND_FAILED'), id: expect.any(String) }],
    ['add --nope', 2, error('USAGE')],
    ['create ./gen', 1, error('WRONG_TYPE')],
    ['signals', 0, { projectName: 'demo' }],
    ['--version', 0, { version: expect.any(String) }],
  ])('with xo %s', async (line, status, wanted) => {
    const result = await projectWith(actions).xo([...line.split(' '), '--json']);
    expect([result.status, JSON.parse(result.stdout)]).toMatchObject([status, wanted]);
  });
});

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const)('%s rolls the run back and exits %i', async (signal, status) => {
  const project = projectWith([append('a', 'x'), command('touch ../started; sleep 60')]);
  const state = project.state();
  const { child, done } = project.start([XO, 'add', './gen']);
  await vi.waitFor(() => expect(project.has('../started')).toBe(true), { timeout: 30_000, interval: 10 });
  child.kill(signal);
  expect([(await done).status, project.state()]).toEqual([status, state]);
});
