import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { quietHost } from '../../src/engine/options';
import { runStaged } from '../../src/transaction/run';
import { append, template } from '../support/actions';
import { crashAt, projectWith, systemError, withFileCalls } from './support';

const FILES = {
  'kept.txt': { text: 'kept\n', mode: 0o640 },
  'old/gone.sh': { text: 'gone\n', mode: 0o755 },
  swap: 'file\n',
};
const ACTIONS = [template('t', 'new/deep/a.txt'), append('kept.txt', 'more')];

const withoutIds = (state) =>
  Object.fromEntries(
    Object.entries(state).map(([file, value]) => (/^\.xo\/applied\//.test(file) ? ['record', ''] : [file, value])),
  );

/** Makes every kind of change, and calls `between` half way. */
function everyChange({ root }, between = async (_run) => {}) {
  return runStaged({ root, kind: 'generate', generator: 'test/gen', dryRun: false, host: quietHost() }, async (run) => {
    run.tree.write('kept.txt', Buffer.from('kept\nmore\n'));
    run.tree.write('new/a.txt', Buffer.from('a new file\n'));
    for (const file of ['old/gone.sh', 'old']) run.tree.set(file, undefined);
    run.flush();
    await between(run);
    run.tree.set('swap', { kind: 'link', target: 'kept.txt' });
    run.tree.write('new/a.txt', Buffer.from('written twice\n'));
  });
}

async function fail(run) {
  run.flush();
  throw new Error('The generator failed.');
}

const SCENES = {
  'a generator': { act: (project, generator) => project.run(generator) },
  'a rollback': { act: (project) => everyChange(project, fail) },
  'a run of every kind of change': {
    act: (project) => everyChange(project, (run) => run.outside('nothing', async () => {})),
  },
  'an undo': { prepare: (project) => everyChange(project), act: (project) => project.undo() },
  'a recovery': {
    prepare: (project) =>
      crashAt(
        project,
        (name, [, to]) => name === 'renameSync' && to.endsWith('.jsonl'),
        () => everyChange(project),
      ),
    act: (project) => project.undo(),
  },
};

describe.each(['once', 'from then on'])('each file call fails in turn, %s', (how) => {
  test.each(Object.keys(SCENES))('in %s', async (name) => {
    const { prepare, act } = SCENES[name];
    const project = projectWith(FILES);
    const generator = project.define(ACTIONS, { files: { t: 'a new file\n' } });
    const pristine = withoutIds(project.state());
    await prepare?.(project);
    const start = path.join(project.top, 'start');
    fs.cpSync(project.root, start, {
      recursive: true,
      verbatimSymlinks: true,
      filter: (file) => !file.includes('/lock.'),
    });
    const before = name === 'a recovery' ? pristine : withoutIds(project.state());

    const attempt = async (target) => {
      fs.rmSync(project.root, { recursive: true });
      fs.cpSync(start, project.root, { recursive: true, verbatimSymlinks: true });
      let calls = 0;
      let failed = '';
      const intercept = (call, args, original) => {
        // It reports a failure as "not there", and can't throw.
        if (call === 'existsSync') return original(...args);
        const index = calls++;
        if (index < target || (index > target && how === 'once')) return original(...args);
        if (index === target) failed = `call ${index}: ${call} ${args[0]}`;
        if (call === 'closeSync') original(...args);
        if (call === 'writeSync' && index === target) original(args[0], args[1].subarray(0, args[1].length >> 1));
        throw systemError('EIO');
      };
      const isDone = await withFileCalls(project.root, intercept, () =>
        act(project, generator).then(
          () => true,
          () => false,
        ),
      );
      return { calls, isDone, failed };
    };

    const { calls } = await attempt(Number.POSITIVE_INFINITY);
    const after = withoutIds(project.state());
    expect(calls).toBeGreaterThan(30);
    for (let target = 0; target < calls; target++) {
      const { isDone, failed } = await attempt(target);
      await project.recover();
      expect(withoutIds(project.state()), failed).toEqual(isDone ? after : before);
      expect(project.saved(), failed).toEqual({});
      if (!isDone || name.includes('undo') || name === 'a recovery') continue;
      await project.undo();
      expect(withoutIds(project.state()), `undo after ${failed}`).toEqual(before);
    }
  });
});

test('a file that appears while xo writes stays where it is', async () => {
  const project = projectWith();
  const intercept = (name, args, original) => {
    if (name === 'openSync' && args[0].endsWith('/a')) project.write({ a: 'mine', b: 'mine too' });
    return original(...args);
  };
  const adding = withFileCalls(project.root, intercept, () => project.add([append('a', 'x'), append('b', 'x')]));
  await expect(adding).rejects.toMatchObject({ code: 'DISK_CHANGED' });
  expect([project.read('a'), project.read('b'), project.has('.xo')]).toEqual(['mine', 'mine too', false]);
});

test('a name that the system refuses leaves nothing behind', async () => {
  const project = projectWith();
  await expect(project.add([append(`new/${'x'.repeat(300)}`, 'x')])).rejects.toMatchObject({ code: 'FILE_SYSTEM' });
  expect(fs.readdirSync(project.root)).toEqual(['package.json']);
});

test("a command's changes are put back later, if a full disk stops the rollback", async () => {
  const project = projectWith({ a: 'precious\n' });
  const before = project.state();
  const intercept = (name, args, original) => {
    if (name === 'openSync' && args[1] === 'wx') throw systemError('ENOSPC');
    return original(...args);
  };
  const actions = [{ type: 'command', command: 'rm a && exit 1' }];
  await expect(withFileCalls(project.root, intercept, () => project.add(actions))).rejects.toThrow('exit status 1');
  expect(project.said.join()).toContain('cut short');
  await project.recover();
  expect(project.state()).toEqual(before);
});
