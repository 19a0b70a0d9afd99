import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { append, command } from '../support/actions';
import { DIST } from '../support/project';
import { projectWith } from './support';

const NOBODY = 65534;
const isRoot = process.getuid?.() === 0;

/** Permissions don't bind root, who therefore runs a copy of xo as another user. */
function ordinary(files, setup) {
  const project = projectWith(files);
  project.sh(setup);
  onTestFinished(() => void project.sh('chmod -R u+rwx .'));
  fs.cpSync(DIST, `${project.top}/dist`, { recursive: true });
  const xo = (...args) => {
    if (isRoot) project.sh(`chown -R ${NOBODY}:${NOBODY} ..`);
    const user = isRoot ? { uid: NOBODY, gid: NOBODY } : {};
    return spawnSync(process.execPath, ['../dist/xo.js', ...args], {
      cwd: project.root,
      env: project.env,
      encoding: 'utf8',
      ...user,
    });
  };
  return { ...project, xo, add: (actions) => xo('add', project.define(actions)) };
}

test('a write into a read-only folder is refused and rolled back', () => {
  const project = ordinary({ a: 'a\n', 'locked/b': 'b\n' }, 'chmod 555 locked');
  const before = project.state(/^$/);
  const { status, stderr } = project.add([append('a', 'x'), append('locked/b', 'x')]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('Check the permissions')]);
  expect(project.state(/^$/)).toEqual(before);
  expect(project.xo('add', project.define([append('locked/b', 'x')]), '--dry-run').status).toBe(1);
});

test('read-only files and folders that xo and a command change are rolled back and undone', () => {
  const project = ordinary(
    { a: { text: 'a\n', mode: 0o444 }, 'locked/b': 'b\n', 'gone/c': 'c\n', 'src/d': 'd\n' },
    'chmod 555 locked gone',
  );
  const before = project.state();
  const script =
    'echo x >> locked/b; chmod u+w gone; rm -r gone; mkdir new; echo x > new/n; echo x > src/n; chmod 555 new src';
  project.add([append('a', 'x'), command(`${script}; exit 1`)]);
  expect(project.state()).toEqual(before);
  project.add([append('a', 'x'), command(script)]);
  expect(project.state().a).toMatch(/^444 a\s+x/);
  expect(project.xo('undo').status).toBe(0);
  expect(project.state()).toEqual(before);
});

test('a file that a command makes unreadable does not stop the rollback', () => {
  const project = ordinary({ a: 'a\n' }, 'true');
  const before = project.state(/^\.xo/);
  expect(project.add([command('echo b > a; chmod 0 a; exit 1')]).stderr).toContain('Rolled back 1 file');
  project.sh('chmod -R u+r .xo');
  expect(project.state(/^\.xo/)).toEqual(before);
});

test.runIf(isRoot)("root's edit and its undo leave a file with its owner", async () => {
  const project = projectWith({ a: 'a\n' });
  project.sh(`chown ${NOBODY} a`);
  await project.add([append('a', 'x')]);
  await project.undo();
  expect(fs.statSync(`${project.root}/a`).uid).toBe(NOBODY);
});
