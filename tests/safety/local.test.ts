import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { Backups } from '../../src/transaction/local/backups';
import { runIds } from '../../src/transaction/local/undo-data';
import { append, command } from '../support/actions';
import { XO } from '../support/project';
import { projectWith, until, withFileCalls } from './support';

const xo = `"${process.execPath}" "${XO}"`;

test('runs take turns, in one process and in several', async () => {
  const project = projectWith({ log: '' });
  const generator = project.define([command('echo in >> log; sleep 0.1; echo out >> log')]);
  await Promise.all([
    project.xo(['add', generator]),
    project.xo(['add', generator]),
    project.run(generator),
    project.run(generator),
  ]);
  expect(project.read('log')).toBe('in\nout\n'.repeat(4));
  expect(runIds(project.root)).toHaveLength(4);
});

test('a run that waits for its turn can be interrupted', async () => {
  const project = projectWith();
  const first = project.add([command('touch ../cue; until [ -e ../stop ]; do sleep 0.01; done')]);
  await until(() => project.has('../cue'));
  await expect(project.add([append('a', 'x')], {}, { signal: AbortSignal.timeout(50) })).rejects.toThrow('Interrupted');
  project.write({ '../stop': '' });
  expect(await first).toMatchObject({ ok: true, changes: [] });
});

test.runIf(process.platform === 'linux')(
  "a dead run's lock is taken over, even if its process id is in use again",
  async () => {
    const project = projectWith({ '.xo/local/lock.a.4194305.1': '', [`.xo/local/lock.b.${process.ppid}.1`]: '' });
    await project.add([append('a', 'x')]);
    expect(fs.readdirSync(`${project.root}/.xo/local`)).toEqual(['.gitignore', 'runs']);
  },
);

test.each(['', 'env -u XO_PARENT_RUNS '])('an xo that a command starts is part of the run: %sxo', async (prefix) => {
  const project = projectWith();
  const before = project.state();
  const inner = project.define([append('a', 'inner')]);
  await project.add([append('a', 'outer'), command(`${prefix}${xo} add ${inner}`)]);
  expect(project.read('a')).toMatch(/outer\s+inner/);
  await project.undo();
  expect(project.state()).toEqual(before);
});

test('an inner xo that dies does not bring back what the outer one rolled back', async () => {
  const project = projectWith({ a: 'a\n' });
  const before = project.state();
  const inner = project.define([append('a', 'inner'), { type: 'command', command: 'kill -9 $PPID' }]);
  await expect(project.add([append('a', 'outer'), command(`${xo} add ${inner}`)])).rejects.toThrow();
  await project.recover();
  expect(project.state()).toEqual(before);
});

test('undo data is for its owner alone, and git does not see it', async () => {
  const project = projectWith({ '.env': 'OLD=secret\n' });
  await project.add([append('.env', 'x'), command('true')]);
  const local = Object.entries<string>(project.state(/^(?!\.xo\/local)/));
  expect(new Set(local.map(([, value]) => value.slice(0, 3)))).toEqual(new Set(['700', '600']));
  expect(local).toHaveLength(5);
  expect(project.sh('git init -q; git status --porcelain -uall')).not.toContain('local');
});

test('undo data is pruned to 200 runs and 256 MiB, and saved files go after 30 days', async () => {
  const ids = Array.from({ length: 210 }, (_, index) => `000000000${1000 + index}`);
  const project = projectWith(Object.fromEntries(ids.map((id) => [`.xo/local/runs/${id}.jsonl`, ''])));
  project.write({
    [`.xo/local/saved/${ids[0]}/a`]: '',
    [`.xo/local/saved/${ids[1]}/a`]: '',
    '.xo/local/runs/0000000001205.data': '',
  });
  const local = path.join(project.root, '.xo/local');
  fs.utimesSync(`${local}/saved/${ids[0]}`, 0, Date.now() / 1000 - 31 * 86_400);
  const first = await project.add([append('a', 'x')]);
  expect(runIds(project.root)).toEqual([...ids.slice(11), first.id]);
  expect(fs.readdirSync(`${local}/saved`)).toEqual([ids[1]]);
  fs.truncateSync(`${local}/runs/0000000001205.data`, 256 * 2 ** 20);
  const second = await project.add([append('b', 'x')]);
  expect(runIds(project.root)).toEqual([...ids.slice(206), first.id, second.id]);
});

test('a run and its undo read no more as the history grows', async () => {
  const project = projectWith();
  const generator = project.define([append('{{n}}', 'x')], {
    prompts: [{ name: 'n', type: 'input', message: 'Name' }],
  });
  const readsAfter = async (prefix) => {
    for (let n = 0; n < 25; n++) await project.run(generator, { answers: { n: prefix + n } });
    const intercept = vi.fn((_name, args, original) => original(...args));
    await withFileCalls(project.root, intercept, () =>
      project.run(generator, { answers: { n: prefix } }).then(() => project.undo()),
    );
    return intercept.mock.calls.filter(([name]) => /^(open|readFile)Sync/.test(name)).length;
  };
  expect(await readsAfter('a')).toBe(await readsAfter('b'));
});

test("an inner xo does not prune the outer run's undo data", async () => {
  const project = projectWith({ a: 'a\n' });
  const inner = project.define([append('b', 'inner')]);
  await project.add([
    append('a', 'outer'),
    command(`${xo} add ${inner} && cat .xo/local/runs/?????????????.data > ../seen`),
  ]);
  expect(project.read('../seen')).toContain('outer');
});

test('an xo that a program starts beside its own run waits for that run', async () => {
  const project = projectWith({ log: '' });
  const first = project.add([command('touch ../cue; until [ -e ../stop ]; do sleep 0.01; done; echo first >> log')]);
  await until(() => project.has('../cue'));
  const { child, done } = project.startXo(['add', project.define([command('echo second >> log')])]);
  await new Promise((resolve) => child.stderr.once('data', resolve));
  project.write({ '../stop': '' });
  await Promise.all([first, done]);
  expect([project.read('log'), runIds(project.root).length]).toEqual(['first\nsecond\n', 2]);
});

test('undoing a new project from inside it leaves the folder that the shell is in', async () => {
  const project = projectWith();
  await project.add([append('a', 'x')], { type: 'project' }, { dir: `${project.root}/new` });
  expect(await project.xo(['undo', '--dir', '.'], { cwd: 'new' })).toMatchObject({ status: 0 });
  expect(fs.readdirSync(`${project.root}/new`)).toEqual([]);
});

test('a saved file stays in its folder, whatever its path and whatever links were saved before it', () => {
  const project = projectWith({ '../outside': {} });
  const backups = new Backups(project.root);
  const file = { kind: 'file', mode: 0o644, content: Buffer.from('x') } as const;
  backups.copy('out', { kind: 'link', target: `${project.top}/outside` });
  backups.copy('out/a', file);
  backups.copy('../b', file);
  expect(Object.keys(project.saved()).sort()).toEqual(['__/b', 'out', 'out_a']);
});
