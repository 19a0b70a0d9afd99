import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { append, command } from '../support/actions';
import { crashAt, projectWith, until } from './support';

const renaming =
  (file) =>
  (name, [, to]) =>
    name === 'renameSync' && to.endsWith(file);
const atCommit = renaming('.jsonl');
const EDITS = ['a', 'b', 'c'].map((file) => append(file, 'xo'));
const FILES = { a: 'a\n', b: 'b\n', c: 'c\n' };

test('later work in a file that the dead run wrote is saved and named, and other files are left alone', async () => {
  const project = projectWith(FILES);
  await crashAt(project, atCommit, () => project.add([...EDITS, append('new/d', 'xo')]));
  project.write({ b: 'an hour of work\n', 'new/mine': 'mine\n' });
  await project.recover();
  expect(['a', 'b', 'c', 'new/mine'].map(project.read)).toEqual(['a\n', 'b\n', 'c\n', 'mine\n']);
  expect(project.saved()).toEqual({ b: 'an hour of work\n' });
  expect(project.said.join('\n')).toMatch(/test\/gen was cut off[\s\S]*\.xo\/local\/saved\/\w+\/:\n {2}b$/);
});

test('later work in a file that the dead run never reached stays in place', async () => {
  const project = projectWith(FILES);
  await crashAt(project, renaming('/b'), () => project.add([...EDITS, append('d', 'xo')]));
  project.write({ c: 'c\nmine\n', d: 'mine\n' });
  await project.recover();
  expect(['a', 'b', 'c', 'd'].map(project.read)).toEqual(['a\n', 'b\n', 'c\nmine\n', 'mine\n']);
  expect(fs.readdirSync(project.root)).toEqual(['a', 'b', 'c', 'd', 'package.json']);
});

test.each([{ src: null }, { src: 'now a file' }])(
  'a folder that has gone since the crash is made again: %j',
  async (later) => {
    const project = projectWith({ 'src/deep/a': 'a\n' });
    const before = project.state();
    await crashAt(project, atCommit, () => project.add([append('src/deep/a', 'xo')]));
    project.write(later);
    await project.recover();
    expect(project.state()).toEqual(before);
    expect(project.saved()).toEqual(later.src ? later : {});
  },
);

test('the recovery of an undo does not reach through a link that stands for a folder', async () => {
  const project = projectWith({ 'src/a': 'a\n' });
  await project.add([command('mv src lib && ln -s lib src')]);
  const after = project.state();
  await crashAt(
    project,
    (name, [file]) => name === 'unlinkSync' && file.endsWith('.json'),
    () => project.undo(),
  );
  await project.recover();
  expect(project.state()).toEqual(after);
});

test('a dry run warns of a dead run and leaves it, and a plain undo then reverses only that run', async () => {
  const project = projectWith(FILES);
  await project.add([append('a', 'good')]);
  const good = project.state();
  await crashAt(project, atCommit, () => project.add(EDITS));
  const crashed = project.state(/^$/);
  const { warnings } = await project.add([append('z', 'z')], {}, { dryRun: true });
  expect(warnings).toEqual([expect.stringContaining('A run of test/gen was cut off')]);
  expect(await project.undo({ dryRun: true })).toMatchObject({ undone: null });
  expect(project.state(/^$/)).toEqual(crashed);
  expect(await project.undo()).toMatchObject({ undone: null });
  expect(project.state()).toEqual(good);
});

test('a damaged journal is named, and nothing is put back from it', async () => {
  const project = projectWith(FILES);
  await crashAt(project, atCommit, () => project.add(EDITS));
  project.sh('for f in .xo/local/runs/*.data; do : > "$f"; done');
  const crashed = project.state();
  await expect(project.undo()).rejects.toThrow(/\.xo\/local\/runs\/\w+\.data is damaged/);
  expect(project.state()).toEqual(crashed);
});

test('a real run is killed in mid-write, and so is its recovery', async () => {
  const names = Array.from({ length: 200 }, (_, index) => `src/f${String(index).padStart(3, '0')}`);
  const project = projectWith(Object.fromEntries(names.map((name) => [name, 'old\n'])));
  const before = project.state();
  const generator = project.define(names.map((name) => append(name, 'new')));
  const preload = path.join(project.top, 'die.cjs');
  const dieAtRename = `const fs = require('fs'), { renameSync } = fs;
    fs.renameSync = (from, to) => to.endsWith(process.env.FATAL) ? process.kill(process.pid, 'SIGKILL') : renameSync(from, to);`;
  fs.writeFileSync(preload, dieAtRename);
  const killed = (args, FATAL) => project.xo(args, { env: { NODE_OPTIONS: `--require ${preload}`, FATAL } });
  expect((await killed(['add', generator], 'f150')).status).toBe('SIGKILL');
  expect([project.read('src/f149'), project.read('src/f150')]).toEqual(['old\n\nnew', 'old\n']);
  expect((await killed(['undo'], 'f050')).status).toBe('SIGKILL');
  expect((await project.xo(['undo'])).stderr).toContain('put back 100 files');
  expect(project.state()).toEqual(before);
});

test('after a kill in a command, what earlier commands did is put back', async () => {
  const project = projectWith(FILES);
  const before = project.state();
  const generator = project.define([
    command('rm a && echo x > made'),
    command('touch ../cue; until [ -e ../stop ]; do sleep 0.05; done'),
  ]);
  const { child, done } = project.startXo(['add', generator]);
  await until(() => project.has('../cue'));
  child.kill('SIGKILL');
  project.write({ '../stop': '' });
  await done;
  await project.recover();
  expect(project.state()).toEqual(before);
});
