import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { isRunning, startOf } from '../../src/base/processes';
import { newRunId } from '../../src/transaction/stored-format';
import { append, command } from '../support/actions';
import { XO } from '../support/project';
import { projectWith, until } from './support';

const HIDE_PROC = `const fs = require('node:fs');
for (const name of ['readFileSync', 'readdirSync']) {
  const real = fs[name];
  fs[name] = (file, ...rest) => real(String(file).startsWith('/proc') ? '/no-proc' : file, ...rest);
}`;

/** A project whose xo has no /proc to read, as on macOS. */
function withoutProc() {
  const project = projectWith({ '../hide-proc.cjs': HIDE_PROC });
  const args = ['--require', `${project.top}/hide-proc.cjs`, XO];
  return { ...project, args, addWithoutProc: (actions) => project.start([...args, 'add', project.define(actions)]) };
}

/** A claim as a run that began at `time` in this folder would have left it. */
function claim(project, pid, time, start = '0') {
  project.write({ '.xo/local': {} });
  const folder = fs.statSync(`${project.root}/.xo/local`, { bigint: true }).ino.toString(36);
  const file = `.xo/local/lock.${time.toString(36).padStart(9, '0')}0000.${pid}.${start}.${folder}.library`;
  project.write({ [file]: '' });
  return file;
}

test('a process is running until it ends', () => {
  expect([process.pid, spawnSync('true').pid, 0, -1].map((pid) => isRunning(pid))).toEqual([true, false, false, false]);
});

test.runIf(process.platform === 'linux')('a reused process id is told by its start time', async () => {
  expect(isRunning(process.ppid, { start: startOf(process.ppid) })).toBe(true);
  const project = projectWith();
  const file = claim(project, process.ppid, Date.now(), '1');
  await project.add([append('a', 'x')], {}, { signal: AbortSignal.timeout(20_000) });
  expect(project.has(file)).toBe(false);
});

test('without /proc, a process that is younger than the claim does not hold the lock', async () => {
  const project = withoutProc();
  claim(project, process.pid, Math.floor(performance.timeOrigin) - 60_000);
  expect(await project.addWithoutProc([append('a', 'x')]).done).toMatchObject({ status: 0 });
});

test('without /proc, a living run is waited for, and a long wait says how to end it', async () => {
  const project = withoutProc();
  const file = claim(project, process.pid, Date.now());
  const { child, done } = project.addWithoutProc([append('a', 'x')]);
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  await until(() => said.includes(`delete ${file}`) || child.exitCode !== null);
  expect([said, project.has('a')]).toEqual([expect.stringContaining(`Process ${process.pid} is running xo`), false]);
  project.write({ [file]: null });
  expect(await done).toMatchObject({ status: 0 });
});

test('without /proc, an inner xo that lost its whole environment is part of the run', async () => {
  const project = withoutProc();
  const before = project.state();
  const inner = [process.execPath, ...project.args, 'add', project.define([append('a', 'inner')])];
  const { done } = project.addWithoutProc([command(`env -i ${inner.map((word) => `"${word}"`).join(' ')}`)]);
  expect(await done).toMatchObject({ status: 0 });
  expect(project.read('a')).toBe('inner');
  await project.undo();
  expect(project.state()).toEqual(before);
});

test('a claim of the first release, which names no folder, is waited for', async () => {
  const project = projectWith({ [`.xo/local/lock.${newRunId()}.${process.ppid}.0`]: { text: '', mode: 0o600 } });
  await expect(project.add([append('a', 'x')], {}, { signal: AbortSignal.timeout(300) })).rejects.toThrow(
    'Interrupted',
  );
});
