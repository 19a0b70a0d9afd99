import { expect, onTestFinished, test } from 'vitest';
import { createGitHost } from '../support/git-server';
import { createProject, generatorFiles, json } from '../support/project';

const greeter = (files, { actions = [], folder = 'gen' } = {}) =>
  generatorFiles([{ type: 'template', source: 't', target: 'a' }, ...actions], {
    folder,
    prompts: [{ name: 'who', type: 'input', message: 'Who?' }],
    files: { t: 'hello {{who}}\n', 'tests/basic/answers.json': json({ who: 'otter' }), ...files },
  });
const PASSING = { 'tests/basic/after/a': 'hello otter\n' };

test('a difference fails with a diff, until --update writes after/', async () => {
  const files = { 'tests/basic/before/.kept': 'k', 'tests/basic/after/a': 'bye\n', 'tests/basic/after/old': 'o\n' };
  const project = createProject(greeter(files));
  const before = project.state(/^$/);
  const [failed] = await Promise.all([
    project.xo(['test', 'gen']),
    project.xo(['test', 'gen', '--update', '--dry-run']),
  ]);
  expect(failed.status).toBe(1);
  for (const text of ['FAIL  gen/tests/basic', '-bye\n+hello otter', '-o\n', '--update'])
    expect(failed.stdout).toContain(text);
  expect(project.state(/^$/)).toEqual(before);

  expect((await project.xo(['test', 'gen', '--update'])).status).toBe(0);
  expect(project.sh('ls -A gen/tests/basic/after | LC_ALL=C sort')).toBe('.kept\na\n');
  expect(await project.xo(['test'], { cwd: 'gen' })).toMatchObject({
    status: 0,
    stdout: 'pass  tests/basic\n1 passed, 0 failed.\n',
  });
});

test('commands run only with --run-commands, and --json stays one value', async () => {
  const project = createProject(
    greeter(PASSING, { actions: [{ type: 'command', command: 'echo noise; echo b > b' }] }),
  );
  const [without, ran] = await Promise.all([
    project.xo(['test', 'gen']),
    project.xo(['test', 'gen', '--run-commands', '--json']),
  ]);
  expect(without.status).toBe(0);
  expect(JSON.parse(ran.stdout)).toMatchObject({
    ok: false,
    cases: [{ generator: 'gen', name: 'basic', status: 'failed', details: expect.stringContaining('+b') }],
  });
  expect(project.has('b')).toBe(false);
});

test('the run bit is compared', async () => {
  const project = createProject(greeter({ ...PASSING, t: { text: 'hello {{who}}\n', mode: 0o755 } }));
  expect((await project.xo(['test', 'gen'])).status).toBe(1);
});

test('a broken case or generator fails alone, and keeps its after/', async () => {
  const cases = {
    ...PASSING,
    'tests/broken/answers.json': '{',
    'tests/broken/after/a': 'kept',
    'tests/misspelt/answers.json': json({ woh: 'x' }),
    'tests/unanswered': {},
    'tests/.cache': {},
    'tests/dangling': { link: 'absent' },
    'tests/README.md': '',
  };
  const project = createProject({
    ...greeter({}, { folder: 'all/a', actions: [{ type: 'nonsense' }] }),
    ...greeter(cases, { folder: 'all/b' }),
    ...generatorFiles([], { folder: 'all/c' }),
  });
  const { status, stdout } = await project.xo(['test', 'all', '--update', '--json']);
  const result = JSON.parse(stdout);
  expect(status).toBe(1);
  expect(result.cases.map(({ name, status, details }) => [name, status, details])).toEqual([
    ['basic', 'failed', expect.stringContaining('all/a/generator.json')],
    ['basic', 'passed', ''],
    ['broken', 'failed', expect.stringContaining('tests/broken/answers.json:1')],
    ['misspelt', 'failed', expect.stringContaining('Did you mean "who"?')],
    ['unanswered', 'failed', expect.stringContaining("the case's answers.json")],
  ]);
  expect(result.warnings).toEqual(['There are no test cases in all/c/tests.']);
  expect(project.read('all/b/tests/broken/after/a')).toBe('kept');
});

test('having no cases at all is a failure', async () => {
  const { status, stderr } = await createProject(generatorFiles([])).xo(['test', 'gen']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('no test cases in gen/tests')]);
});

test('a fetched generator is tested, but its cached copy is not updated', async () => {
  const host = createGitHost();
  onTestFinished(host.close);
  const repository = host.repository('acme/kit');
  repository.publish(greeter({ 'tests/basic/after/a': 'stale\n' }, { folder: '.' }));
  const project = createProject();
  const updated = await project.xo(['test', repository.url, '--update']);
  expect([updated.status, updated.stderr]).toEqual([2, expect.stringContaining('Clone its repository')]);
  expect((await project.xo(['test', repository.url])).stdout).toContain('-stale');
});
