import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { quietHost } from '../../src/engine/options';
import { runStaged } from '../../src/transaction/run';
import { append, command } from '../support/actions';
import { crashAt, projectWith, withFileCalls } from './support';

const FILES = { a: 'first a\n', b: 'first b\n' };
const EDITS = [append('a', 'xo'), append('b', 'xo')];
const atCommit = (name, [, to]) => name === 'renameSync' && to.endsWith('.jsonl');

/** What `work` syncs, replaces and deletes, in order. */
async function eventsOf(project, work) {
  const events: string[] = [];
  const opened = new Map();
  const named = (file) => (path.relative(project.root, file) || '.').replace(/\b0[\da-z]{12}\b/, 'ID');
  const intercept = (name, args, original) => {
    const result = original(...args);
    if (name === 'openSync') opened.set(result, args[0]);
    if (name === 'fsyncSync') events.push(`sync ${named(opened.get(args[0]))}`);
    if (name === 'renameSync') events.push(`replace ${named(args[1])}`);
    if (name === 'unlinkSync') events.push(`delete ${named(args[0])}`);
    return result;
  };
  await withFileCalls(project.root, intercept, work);
  return events;
}

const syncsAmong = (events) => events.filter((event) => event.startsWith('sync'));
const before = (events, event) => {
  expect(events).toContain(event);
  return events.slice(0, events.indexOf(event));
};

function damage(project, ending, change) {
  const name = fs.readdirSync(`${project.root}/.xo/local`, { recursive: true }).find((one) => one.endsWith(ending));
  project.write({ [`.xo/local/${name}`]: change(project.read(`.xo/local/${name}`)) });
}

test('a run that only creates files syncs nothing', async () => {
  const project = projectWith();
  expect(syncsAmong(await eventsOf(project, () => project.add([append('new/a', 'x')])))).toEqual([]);
});

test('the undo data, the journal and their folders are synced once, before the first file is replaced', async () => {
  const names = Array.from({ length: 40 }, (_, index) => `f${index}`);
  const project = projectWith(Object.fromEntries(names.map((name) => [name, 'old\n'])));
  const events = await eventsOf(project, () => project.add(names.map((name) => append(name, 'x'))));
  const synced = ['.xo/local/runs/ID.data', '.xo/local/ID.journal', '.xo/local/runs', '.xo/local', '.xo', '.'];
  expect(before(events, 'replace f0')).toEqual(synced.map((file) => `sync ${file}`));
  expect(syncsAmong(events)).toHaveLength(synced.length);
});

test('what a command has replaced is synced before the run counts as done', async () => {
  const project = projectWith(FILES);
  const events = await eventsOf(project, () => project.add([command('echo new > a')]));
  expect(before(events, 'replace .xo/local/runs/ID.jsonl')).toContain('sync .xo/local/runs/ID.data');
});

test.each(['an undo', 'a rollback', 'a recovery'])('%s syncs the files before its journal goes', async (what) => {
  const project = projectWith(FILES);
  if (what === 'an undo') await project.add(EDITS);
  if (what === 'a recovery') await crashAt(project, atCommit, () => project.add(EDITS));
  const failing = () => expect(project.add([...EDITS, command('exit 1')])).rejects.toThrow('exit 1');
  const events = await eventsOf(project, what === 'a rollback' ? failing : project.undo);
  expect(before(events, 'delete .xo/local/ID.journal')).toEqual(expect.arrayContaining(['sync a', 'sync b', 'sync .']));
});

test('what a forced undo saves is synced before it is replaced', async () => {
  const project = projectWith(FILES);
  await project.add(EDITS);
  project.write({ a: Buffer.from([0, 1, 2]) });
  const events = await eventsOf(project, () => project.undo({ force: true }));
  expect(before(events, 'replace a')).toContain('sync .xo/local/saved/ID/a');
});

test.each(['undo', 'recovery'])('%s writes no damaged bytes, and --force puts back the other files', async (what) => {
  const project = projectWith(FILES);
  if (what === 'undo') await project.add(EDITS);
  else await crashAt(project, atCommit, () => project.add(EDITS));
  damage(project, '.data', (text) => text.replace('first a', 'fXrst a'));
  const damaged = project.state();
  await expect(project.undo()).rejects.toThrow(/is damaged, so xo can't put back:\n {2}a$/);
  expect(project.state()).toEqual(damaged);
  await project.undo({ force: true });
  expect([project.state().a, project.read('b')]).toEqual([damaged.a, 'first b\n']);
  expect(await project.add([append('c', 'x')])).toMatchObject({ ok: true });
});

test('a rollback writes no damaged bytes', async () => {
  const project = projectWith(FILES);
  const overwrite = 'for f in .xo/local/runs/?????????????.data; do printf X | dd of="$f" conv=notrunc; done; exit 1';
  await expect(project.add([...EDITS, command(overwrite)])).rejects.toThrow();
  expect(['a', 'b'].map(project.read)).toEqual(['first a\n\nxo', 'first b\n']);
  expect(project.said.join('\n')).toContain('damaged:\n  a\n');
});

test('damaged undo data does no harm where the file was never replaced', async () => {
  const project = projectWith(FILES);
  const pristine = project.state();
  await crashAt(
    project,
    (name) => name === 'fsyncSync',
    () => project.add(EDITS),
  );
  damage(project, '.data', (text) => '\0'.repeat(text.length));
  await project.recover();
  expect(project.state()).toEqual(pristine);
});

test('a damaged line that still parses is noticed', async () => {
  const project = projectWith(FILES);
  await project.add(EDITS);
  damage(project, '.jsonl', (text) => text.replace('"path":"a"', '"path":"c"'));
  await expect(project.undo()).rejects.toThrow('.jsonl is damaged');
});

test('a blank journal is set aside with its data, and says so', async () => {
  const project = projectWith(FILES);
  await crashAt(project, atCommit, () => project.add(EDITS));
  damage(project, '.journal', () => '');
  await project.recover();
  expect(project.said.join('\n')).toContain('its journal is blank');
  expect(Object.values(project.saved()).join('')).toContain('first a\n');
});

test.each([
  ['empty', () => ''],
  ['zeros', (text) => '\0'.repeat(text.length)],
])('a file that a power cut left as %s gets its first bytes back', async (_name, cut) => {
  const dead = projectWith(FILES);
  await crashAt(dead, atCommit, () => dead.add(EDITS));
  // Writes reach the disk in any order, so an untouched file does not show where the run stopped.
  dead.write({ a: FILES.a, b: cut(dead.read('b')), '.xo/applied': null, '.xo/snapshots': null });
  await dead.recover();
  expect(dead.read('b')).toBe('first b\n');

  const done = projectWith(FILES);
  await done.add(EDITS);
  done.write({ b: cut(done.read('b')) });
  await expect(done.undo()).rejects.toMatchObject({ code: 'UNDO_REFUSED' });
  await done.undo({ force: true });
  expect(done.read('b')).toBe('first b\n');
});

test('a file that is missing where the run may not have reached is saved, and synced before the journal goes', async () => {
  const project = projectWith(FILES);
  await crashAt(
    project,
    (name) => name === 'fsyncSync',
    () => project.add(EDITS),
  );
  project.write({ b: null });
  const events = await eventsOf(project, project.recover);
  expect(project.saved()).toEqual({ b: 'first b\n' });
  expect(before(events, 'delete .xo/local/ID.journal')).toContain('sync .xo/local/saved/ID/b');
});

test('a deleted file that a rollback had half put back is made whole', async () => {
  const project = projectWith({ 'longer-name': 'whole\n', b: 'first b\n' });
  const deleting = ['longer-name', 'b'].map((target) => ({ type: 'delete', target }));
  await crashAt(
    project,
    (name) => name === 'fsyncSync',
    () => project.add(deleting),
  );
  project.write({ b: 'fir' });
  await project.recover();
  expect(project.read('b')).toBe('first b\n');
});

test('a journal with a damaged line is kept when --force has put back the rest', async () => {
  const project = projectWith(FILES);
  await crashAt(project, atCommit, () => project.add(EDITS));
  damage(project, '.journal', (text) => text.replace('"path":"a"', '"path":"c"'));
  await expect(project.undo()).rejects.toMatchObject({ hint: expect.stringContaining('xo undo --force') });
  await project.undo({ force: true });
  expect(project.read('b')).toBe('first b\n');
  expect(Object.values(project.saved()).join('')).toContain('first a\n');
});

test('where the first bytes of a renamed file are damaged, --force saves it under its new name', async () => {
  const project = projectWith(FILES);
  await runStaged(
    { root: project.root, kind: 'update', generator: 'test/gen', dryRun: false, host: quietHost() },
    async ({ tree }) => tree.rename('a', 'renamed'),
  );
  damage(project, '.data', (text) => text.replace('first a', 'fXrst a'));
  await project.undo({ force: true });
  expect(project.saved()).toEqual({ renamed: 'first a\n' });
});

test("undoing an earlier run does not pass off a later run's damaged bytes as intact", async () => {
  const project = projectWith(FILES);
  const { id } = await project.add([append('a', 'one')]);
  const later = await project.add([append('a', 'two')]);
  damage(project, `${later.id}.data`, (text) => text.replace('first a', 'fXrst a'));
  await project.undo({ id });
  await expect(project.undo()).rejects.toThrow('.data is damaged');
  expect(project.read('a')).toMatch(/^first a\s+two$/);
});
