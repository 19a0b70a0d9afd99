import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { startOf } from '../../src/base/processes';
import { append, command } from '../support/actions';
import { XO } from '../support/project';
import { projectWith, until } from './support';

// It outlives the shell that starts it, and a shell's background job does not hear Ctrl-C.
const WRITER = `(sh -c 'echo $$ > ../pid; for i in $(seq 600); do echo late >> late; touch ../cue; sleep 0.05; done' >/dev/null 2>&1 &)`;
const WAIT = 'until [ -e ../cue ]; do sleep 0.01; done';
const onLinux = test.runIf(process.platform === 'linux');

onLinux.each([
  ['SIGINT', 'its group', 130],
  ['SIGINT', 'xo alone', 130],
  ['SIGTERM', 'its group', 143],
  ['SIGTERM', 'xo alone', 143],
])("%s to %s ends a command's grandchildren and rolls back", async (signal, whom, status) => {
  const project = projectWith({ a: 'a\n' });
  const before = project.state();
  const generator = project.define([append('a', 'xo'), command(`${WRITER}; sleep 30`)]);
  const child = spawn(process.execPath, [XO, 'add', generator], {
    cwd: project.root,
    env: project.env,
    detached: true,
    stdio: 'ignore',
  });
  await until(() => project.has('../cue'));
  process.kill(whom === 'its group' ? -Number(child.pid) : Number(child.pid), signal);
  expect(await once(child, 'exit')).toEqual([status, null]);
  expect(startOf(Number(project.read('../pid')))).toBeUndefined();
  expect(project.state()).toEqual(before);
});

onLinux('a failed run ends what its earlier commands left running', async () => {
  const project = projectWith();
  const before = project.state();
  await expect(project.add([command(`${WRITER}; ${WAIT}`), command('exit 1')])).rejects.toThrow('exit status 1');
  expect(startOf(Number(project.read('../pid')))).toBeUndefined();
  expect(project.state()).toEqual(before);
});

onLinux('a command that ignores SIGTERM is killed', async () => {
  const project = projectWith();
  const interruption = new AbortController();
  const actions = [command("trap '' TERM; echo $$ > ../pid; touch made ../cue; sleep 30")];
  const adding = project.add(actions, {}, { signal: interruption.signal });
  await until(() => project.has('../cue'));
  interruption.abort();
  await expect(adding).rejects.toMatchObject({ code: 'INTERRUPTED' });
  expect([startOf(Number(project.read('../pid'))), project.has('made')]).toEqual([undefined, false]);
});

onLinux('a server that a command starts neither holds up a good run nor is ended by it', async () => {
  const project = projectWith();
  await project.add([command('sleep 100 & echo $! > ../pid')]);
  const pid = Number(project.read('../pid'));
  expect(startOf(pid)).toBeDefined();
  process.kill(pid);
});
