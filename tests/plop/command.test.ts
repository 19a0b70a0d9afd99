import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { createProject, XO } from '../support/project';
import { addOut, PLOP, plopfile, WRITE_ANSWERS } from './support';

const PROMPTS = `[
  { type: 'input', name: 'name', message: 'Name?' },
  { type: 'confirm', name: 'ok', message: 'Sure?' },
  { type: 'list', name: 'area', message: 'Area?', choices: ['north', { name: 'South', value: 's' }] },
  { type: 'checkbox', name: 'tags', message: 'Tags?', choices: ['a', 'b', 'c'] },
]`;
const asking = (prompts = PROMPTS) => createProject({ 'plopfile.cjs': plopfile(WRITE_ANSWERS, { prompts }) });
const answersIn = (project) => JSON.parse(project.read('out.json'));

describe('as under Plop', () => {
  const several = `module.exports = (plop, config) => {
    const prompts = [{ type: 'input', name: 'name' }, { type: 'list', name: 'area', choices: ['north', 'south'] }];
    for (const name of ['sea', 'sea animal']) {
      const data = { from: name, argv: process.argv.slice(2).join(), force: config.force };
      plop.setGenerator(name, { prompts, actions: [{ type: 'add', path: 'out', template: '{{from}} {{name}} {{area}} {{argv}} {{force}}', data }] });
    }
  };`;

  test.each([
    [['sea', 'otter', '1'], {}],
    [['sea animal', '--unknown', '-f', '--', '--area=South', '--name', 'otter'], {}],
    [['sea', 'animal', '_', 'north', '--dest', 'new/place'], { cwd: 'deep', stdin: 'piped\n' }],
    [['sea', 'otter', '0', '--', 'for', 'the', 'plopfile'], {}],
    [['--', 'sea', '--name', 'otter', '--area', 'north'], {}],
    [['--cwd', 'tools', 'sea', 'otter'], { stdin: '\x1b[B\n' }],
    [['--plopfile', 'tools/plopfile.cjs', '--no-progress', 'sea', 'otter'], { stdin: '2\n' }],
  ])('%j', async (args, options) => {
    const files = { 'plopfile.cjs': several, 'tools/plopfile.cjs': several, deep: {} };
    const [theirs, ours] = [createProject(files), createProject(files)];
    const runs = await Promise.all([theirs.node([PLOP, ...args], options), ours.xo(['plop', ...args], options)]);
    expect(runs.map(({ status }) => status)).toEqual([0, 0]);
    expect(ours.state()).toEqual(theirs.state());
    expect(Object.keys(ours.state()).join()).toContain('out');
  });
});

describe('answers', () => {
  test('each line of a pipe answers one question', async () => {
    const project = asking();
    await project.xo(['plop', 'make'], { stdin: 'otter\r\nn\nSouth\n1j ' });
    expect(answersIn(project)).toEqual({ name: 'otter', ok: false, area: 's', tags: ['a', 'b'] });
  });

  test('a pipe that stays open does not keep xo waiting once it is answered', async () => {
    const project = asking(`[{ name: 'name', message: 'Name?' }]`);
    const driver = `const child = require('node:child_process').spawn(process.execPath, ${JSON.stringify([XO, 'plop'])});
      child.stdout.once('data', () => child.stdin.write('otter\\n'));
      child.on('exit', (status) => process.exit(status));`;
    expect((await project.node(['-e', driver])).status).toBe(0);
    expect(answersIn(project)).toEqual({ name: 'otter' });
  });

  test('a pipe that never sends anything is an error, and one that has begun is waited for', async () => {
    const project = asking(`[{ name: 'a', default: 'unmeant' }, { name: 'b', default: 'unmeant' }]`);
    // The limit is over as soon as it is set, once the file `hurry` exists.
    project.write({
      'clock.js': `const real = setTimeout;
        setTimeout = (work, delay) => real(work, delay === 15000 && require('fs').existsSync('hurry') ? 0 : delay);`,
      'plopfile.cjs': project
        .read('plopfile.cjs')
        .replace("name: 'a',", "$& filter: (a) => (fs.writeFileSync('hurry', ''), a),"),
    });
    const start = () =>
      spawn(process.execPath, ['-r', './clock.js', XO, 'plop'], { cwd: project.root, env: project.env });
    const slow = start();
    slow.stdin.write('early\n');
    slow.stdout.on('data', (text) => String(text).includes('? b') && setTimeout(() => slow.stdin.write('late\n'), 50));
    await once(slow, 'close');
    expect(answersIn(project)).toEqual({ a: 'early', b: 'late' });

    project.write({ 'out.json': null });
    const silent = start();
    const [said, [status]] = await Promise.all([silent.stderr.toArray(), once(silent, 'close')]);
    expect([status, said.join(''), project.has('out.json')]).toEqual([
      1,
      expect.stringMatching(/stopped waiting.*--yes/s),
      false,
    ]);
  });

  test("the command line's answers are listed first, as in Plop", async () => {
    const project = asking(`[{ name: 'a' }, { name: 'b', filter: (text) => text }, { name: 'c' }]`);
    await project.xo(['plop', 'make', '_', 'B', 'C'], { stdin: 'A\n' });
    expect(project.read('out.json')).toBe('{"b":"B","c":"C","a":"A"}');
  });

  test('with no terminal every missing answer is named', async () => {
    const { status, stderr } = await asking().xo(['plop', 'make', '_', 'y']);
    expect(stderr).toMatch(/--name <value> +Name\?\n.*--area.*\n.*--tags/);
    expect(status).toBe(1);
  });

  test('--yes takes what Enter would, and leaves the pipe alone', async () => {
    const project = asking();
    await project.xo(['plop', 'make', 'otter', '--yes'], { stdin: 'n\n' });
    expect(answersIn(project)).toEqual({ name: 'otter', ok: true, area: 'north', tags: [] });
  });

  test('defaults are computed and filtered as at the prompt', async () => {
    const project = asking(`[
      { name: 'name', default: async () => 'otter', filter: (text) => text + '!' },
      { type: 'confirm', name: 'ok', default: false },
      { type: 'rawlist', name: 'area', choices: [new plop.inquirer.Separator(), 'north', 'south'], default: 1 },
      { type: 'expand', name: 'size', choices: [{ key: 'a', value: 'small' }, { key: 'b', value: 'big' }], default: 'big' },
      { type: 'checkbox', name: 'tags', choices: ['a', { name: 'b', checked: true }] },
      { type: 'number', name: 'port', default: (answers) => answers.name.length },
    ]`);
    await project.xo(['plop', 'make']);
    expect(answersIn(project)).toEqual({ name: 'otter!', ok: false, area: 'south', size: 'big', tags: ['b'], port: 6 });
  });

  test('a prompts function, and a custom action that asks, take given answers', async () => {
    const prompts = `async (inquirer) => ({ ...(await inquirer.prompt({ name: 'name' })), ...(await inquirer.prompt({ port: { type: 'number' } })) })`;
    const actions = `[async (data) => { Object.assign(data, await plop.inquirer.prompt([{ name: 'late' }])); }, ...${addOut('{{name}} {{port}} {{late}}')}]`;
    const project = createProject({ 'plopfile.cjs': plopfile(actions, { prompts }) });
    await project.xo(['plop', 'make', 'otter', '80', '--', '--late', 'L']);
    expect(project.read('out.txt')).toBe('otter 80 L');
  });
});

test.each([
  [['make', '--', '--nmae', 'x'], 1, /"nmae" is an invalid argument.*\nDid you mean "name"/],
  [['make', 'a', 'y', 'north', 'a', 'more'], 1, /Too many/],
  [['make', 'a', 'y', 'nroth'], 1, /Did you mean "north"\? The choices are: north, s/],
  [['mak'], 1, /Could not find a generator for "mak"/],
  [['make', 'a', '--dryrun', '--yes'], 2, /Did you mean "--dry-run"/],
  [['--plopfile', 'absent.js'], 1, /No plopfile found at .*absent\.js/],
  [['--init'], 1, /"plopfile\.cjs" already exists/],
])('%j is refused', async (args, status, message) => {
  const project = asking();
  const before = project.state(/^$/);
  const run = await project.xo(['plop', ...args]);
  expect(run.stderr).toMatch(message);
  expect(run.status).toBe(status);
  expect(project.state(/^$/)).toEqual(before);
});

test.each(['--init', '--init-ts'])('%s writes a plopfile that runs', async (flag) => {
  const project = createProject();
  await project.xo(['plop', flag]);
  await project.xo(['plop', 'note', 'First Note']);
  expect(project.read('notes/first-note.md')).toBe('# First Note\n');
});

test('help, the version, preloads and type names', async () => {
  const project = createProject({ 'plopfile.cjs': plopfile(addOut('x')), 'first.cjs': "console.log('preloaded');" });
  expect((await project.xo(['plop', '-h'])).stdout).toContain('--plopfile');
  expect((await project.xo(['plop', '-v'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  const { stdout, stderr } = await project.xo([
    'plop',
    'otter',
    '-t',
    '--preload',
    './first.cjs',
    '--preload',
    'absent',
  ]);
  expect(stdout).toMatch(/^preloaded\n✔ {2}add \/out\.txt\nDone: 1 created/);
  expect(stderr).toContain('Could not preload absent');
});

test('--json is one value, whatever the plopfile prints, and holds the warnings', async () => {
  const actions = `['a comment', () => console.log('noise'), { type: 'addMany', destination: 'a', templateFiles: 'absent/*' }, { type: 'append', path: 'package.json', pattern: /absent/, template: 'x' }, ...${addOut('${{ github.sha }}')}]`;
  const { stdout } = await createProject({ 'plopfile.cjs': plopfile(actions) }).xo(['plop', 'otter', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: true,
    changes: [{ path: 'out.txt', kind: 'create' }],
    commands: ['action 2 (function)'],
    warnings: [/No template matches absent/, /matches nothing in package\.json/, /github\.sha/].map((one) =>
      expect.stringMatching(one),
    ),
  });
});

test('a dry run lists each action, and calls no custom one', async () => {
  const actions = `[...${addOut('x')}, () => fs.writeFileSync('made', ''), { type: 'append', path: 'made', template: 'x' }]`;
  const project = createProject({ 'plopfile.cjs': plopfile(actions) });
  const before = project.state(/^$/);
  const { stdout, status } = await project.xo(['plop', 'make', 'otter', '--dry-run']);
  expect(stdout).toMatch(
    /^\[dry-run\] add: out\.txt\n.*function: .*not previewed\n.*append: made .*depends on a custom action/,
  );
  expect(status).toBe(0);
  expect(project.state(/^$/)).toEqual(before);
});
