import { expect, test, vi } from 'vitest';
import { createProject, XO } from '../support/project';
import { plopfile } from './support';

const ADD = `{ type: 'add', path: 'new/{{name}}', template: 'x' }`;
const CHANGE = `() => { fs.writeFileSync('kept', 'changed'); fs.writeFileSync('made', ''); fs.rmSync('gone'); }`;
const FAIL = `{ type: 'modify', path: 'absent', pattern: /a/ }`;
const LATE = `() => { setTimeout(() => fs.writeFileSync('kept', 'late'), 100); }`;
const FOREVER = `require('node:child_process').spawn('sh', ['-c', 'echo $$ > ../pid; touch ../started; exec sleep 60'])`;
const MAKE = ['plop', 'make', 'otter'];

function setUp(actions, options = {}) {
  const project = createProject({ 'plopfile.cjs': plopfile(`[${actions}]`, options), kept: 'kept', gone: 'here' });
  return { project, before: project.state() };
}

async function interrupt(project) {
  const { child, done } = project.start([XO, ...MAKE]);
  await vi.waitFor(() => expect(project.has('../started')).toBe(true), { timeout: 30_000, interval: 10 });
  child.kill('SIGINT');
  const run = await done;
  expect(project.sh('ps -o stat= -p $(cat ../pid) | grep -v Z || true')).toBe('');
  return run;
}

test.each([
  ['built-in and custom actions', [ADD, CHANGE]],
  ['work that was not awaited', [LATE, ADD]],
  ['a run that ends in process.exit(0)', [ADD, CHANGE, '() => process.exit(0)']],
  [
    'an xo that a custom action starts',
    [
      `() => String(require('node:child_process').execFileSync(process.execPath, [process.argv[1], 'plop', '--init-ts', '-f']))`,
    ],
  ],
])('undo reverses %s', async (_name, actions) => {
  const { project, before } = setUp(actions);
  expect((await project.xo(MAKE)).status).toBe(0);
  expect(project.state()).not.toEqual(before);
  expect((await project.xo(['undo'])).status).toBe(0);
  expect(project.state()).toEqual(before);
});

test.each([
  ['a built-in action', [ADD, CHANGE, FAIL], /action 3 \(modify\): File does not exist: absent/],
  [
    'a custom action',
    [ADD, CHANGE, `async () => { throw new Error('no good'); }`],
    /action 3 \(function\): plopfile\.cjs:4: no good/,
  ],
  ['an unknown type', [ADD, `{ type: 'apend' }`], /Did you mean "append"/],
  ['an action after work that was not awaited', [LATE, FAIL], /File does not exist/],
  [
    'work that was not awaited',
    [ADD, `() => { setTimeout(() => { throw new Error('late'); }); }`],
    /plopfile\.cjs:4: late/,
  ],
  ['a promise that is never settled', [ADD, '() => new Promise(() => {})'], /stopped short/],
])('the failure of %s rolls the run back', async (_name, actions, message) => {
  const { project, before } = setUp(actions);
  const { status, stderr } = await project.xo(MAKE);
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
  expect(project.state()).toEqual(before);
});

test('--keep-going keeps what succeeded, until an action insists on stopping', async () => {
  const { project, before } = setUp([FAIL, ADD, `{ ...${FAIL}, abortOnFail: process.argv.includes('--insist') }`]);
  expect((await project.xo([...MAKE, '--keep-going', '--insist'])).status).toBe(1);
  expect(project.state()).toEqual(before);
  expect(await project.xo([...MAKE, '--keep-going'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('2 actions failed'),
  });
  expect(project.has('new/otter')).toBe(true);
});

test("earlier files are on disk for each kind of the plopfile's own code", async () => {
  const read = (name) => `fs.readFileSync('${name}', 'utf8')`;
  const add = (name, more) => `{ type: 'add', path: '${name}', template: 'x', ${more} }`;
  const actions = [
    add('a', ''),
    add('b', `skip: () => { ${read('a')}; }`),
    add('c', `data: () => ({ seen: ${read('b')} })`),
    add('d', `transform: () => ${read('c')}`),
    add('e', `template: '{{read}}'`),
  ];
  const { project } = setUp(actions, { setup: `plop.setHelper('read', () => ${read('d')});` });
  await project.xo(MAKE);
  expect(project.read('e')).toBe('x');
});

test('an interrupt during a custom action ends its processes and rolls back', async () => {
  const { project, before } = setUp([ADD, CHANGE, `() => new Promise((resolve) => ${FOREVER}.on('exit', resolve))`]);
  expect((await interrupt(project)).status).toBe(130);
  expect(project.state()).toEqual(before);
});

test('an interrupt after the last action ends the work that is left, and keeps the run', async () => {
  const { project } = setUp([ADD, `() => { setTimeout(() => ${FOREVER}, 200); }`]);
  expect((await interrupt(project)).status).toBe(130);
  expect(project.has('new/otter')).toBe(true);
});

test('--keep-going stops once something else has changed a file whose edit is staged', async () => {
  const edit = `{ type: 'append', path: 'kept', template: 'theirs' }`;
  // The getter runs while the edit is staged, and `skip` then makes xo write it.
  const meanwhile = `{ ...${ADD}, get force() { fs.writeFileSync('kept', 'mine'); }, skip() {} }`;
  const { project } = setUp([edit, meanwhile, `() => fs.writeFileSync('../reached', '')`]);
  const { stdout } = await project.xo([...MAKE, '--keep-going', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ error: { code: 'DISK_CHANGED' }, commands: [] });
  expect([project.read('kept'), project.has('../reached'), project.has('new')]).toEqual(['mine', false, false]);
});

test.each([
  ['modify', 'kept'],
  ['add', 'fresh'],
])('%s does not overwrite a file that is saved during its transform', async (type, file) => {
  const saving = (text) =>
    `{ type: '${type}', path: '${file}', transform: async () => (await fs.promises.writeFile('${file}', '${text}'), 'theirs') }`;
  const { project } = setUp([ADD, saving('mine')]);
  expect(JSON.parse((await project.xo([...MAKE, '--json'])).stdout).error.code).toBe('DISK_CHANGED');
  expect([project.read(file), project.has('new')]).toEqual(['mine', false]);
  // A transform may write its own result.
  expect((await setUp([saving('theirs')]).project.xo(MAKE)).status).toBe(0);
});

test('a failure ends the processes that a custom action started, before the rollback', async () => {
  const start = `async () => { const child = require('node:child_process').spawn('sleep', ['60'], { env: { PATH: process.env.PATH }, stdio: 'ignore' });
    fs.writeFileSync('../pid', String(child.pid)); child.unref(); }`;
  const { project } = setUp([start, FAIL]);
  expect((await project.xo(MAKE)).status).toBe(1);
  expect(project.sh('ps -o stat= -p $(cat ../pid) | grep -v Z || true')).toBe('');
});

test("git that a custom action starts in a new repository does not commit to the user's", async () => {
  const commit = `() => String(require('node:child_process').execSync('mkdir app && cd app && git init -q && git commit -q --allow-empty -m theirs'))`;
  const { project } = setUp([commit]);
  project.sh('git init -q && git commit -q --allow-empty -m mine');
  expect((await project.xo(MAKE, { env: { GIT_DIR: `${project.root}/.git` } })).status).toBe(0);
  expect(project.sh('git log --format=%s; git -C app log --format=%s')).toBe('mine\ntheirs\n');
});

test.each([
  ['plop', 'make', 'otter'],
  ['turbo', 'make', '-a', 'otter'],
])('a --dry-run that npm has kept for itself still applies to xo %s', async (...args) => {
  const { project, before } = setUp([ADD, CHANGE]);
  const { stdout } = await project.xo(args, { env: { npm_command: 'run', npm_config_dry_run: 'true' } });
  expect(stdout).toContain('Dry run');
  expect(project.state()).toEqual(before);
});

test("an edit's template may not be larger than the limit", async () => {
  const { project } = setUp([`{ type: 'append', path: 'kept', templateFile: '../huge' }`]);
  project.sh('dd if=/dev/null of=../huge bs=1048576 seek=65');
  expect((await project.xo(MAKE)).stderr).toMatch(/huge.*64 MiB/s);
});

test('files outside the project are rolled back too', async () => {
  const { project } = setUp([`{ type: 'add', path: '../beside/a' }`, CHANGE, FAIL]);
  await project.xo(MAKE);
  expect(project.has('../beside')).toBe(false);
});
