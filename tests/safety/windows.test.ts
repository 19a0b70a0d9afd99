import fs from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { isInside, relativePath } from '../../src/base/paths';
import { rename } from '../../src/tree/disk';
import { foldersAbove } from '../../src/tree/folders';
import { locateTarget } from '../../src/tree/path-guard';
import { Tree } from '../../src/tree/tree';
import { append, command } from '../support/actions';
import { projectWith, systemError, withFileCalls } from './support';

afterEach(() => vi.restoreAllMocks());

test.each([
  ['win32', 'EBUSY', 2, 3, true],
  ['win32', 'EPERM', 100, 8, false],
  ['win32', 'ENOENT', 1, 1, false],
  ['linux', 'EPERM', 1, 1, false],
] as const)('on %s, a rename that meets %s %i times is tried %i times', (platform, code, failures, tries, succeeds) => {
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  const renameSync = vi.spyOn(fs, 'renameSync').mockImplementation(() => {
    if (renameSync.mock.calls.length <= failures) throw systemError(code);
  });
  const renaming = expect(() => rename('a', 'b', platform));
  (succeeds ? renaming.not : renaming).toThrow();
  expect(renameSync).toHaveBeenCalledTimes(tries);
});

test('Windows paths are stored with forward slashes, and another drive is outside', () => {
  expect(relativePath('C:\\app', 'c:\\App\\src\\a.ts', path.win32)).toBe('src/a.ts');
  const files = ['C:\\app\\..a', 'C:\\app2', 'D:\\app\\a'];
  expect(files.map((file) => isInside('C:\\app', file, path.win32))).toEqual([true, false, false]);
  expect(foldersAbove('../../other/src/a')).toEqual(['../../other', '../../other/src']);
});

test.each([
  '.GIT/config',
  '.git./config',
  'git~1/config',
  'C:/Windows/a',
  '.XO/Local/a',
  'XO~1/applied/a',
  '.xo/SNAPSH~1/a',
  '.g\u200cit/config',
  '.xo/\u017fnapshots/a',
])('%s is no target', (target) => {
  expect(() => locateTarget(new Tree(projectWith().root), target)).toThrow(/outside|may not write/);
});

test.each([
  '.git::$INDEX_ALLOCATION/config',
  '.xo./applied/a',
  'src/NUL',
  'con.txt',
  'a /b',
  'aux.d/a',
  'a\tb',
  ...Array.from('?*<>|"', (one) => `a${one}b`),
])('on Windows, %s is no target', (target) => {
  const tree = new Tree(projectWith().root);
  expect(() => locateTarget(tree, target, 'win32')).toThrow('not a valid path');
  expect(locateTarget(tree, './src/../console.ts', 'win32')).toBe('console.ts');
});

/** Runs `work` while another program has `file` locked, from the moment that `isLocked` says so. */
function withLock(project, file, work, isLocked = () => true) {
  const absolute = path.join(project.root, file);
  const intercept = (name, args, original) => {
    if (!/^(open|rename|unlink)Sync$/.test(name) || !args.includes(absolute) || !isLocked()) return original(...args);
    throw Object.assign(systemError('EBUSY'), { path: absolute });
  };
  return withFileCalls(project.root, intercept, work);
}

test.each(['at the start', 'by the end'])('an unrelated file that is locked %s does not stop a run', async (when) => {
  const project = projectWith({ 'app.db': 'data' });
  const isLocked = () => when === 'at the start' || project.has('new');
  const result = await withLock(project, 'app.db', () => project.add([command('echo n > new')]), isLocked);
  expect(result).toMatchObject({ changes: [{ path: 'new' }], warnings: [] });
});

test('a rollback names the locked files that have changed, and puts back the rest', async () => {
  const project = projectWith({ 'app.db': 'data', a: 'mine' });
  const adding = () => project.add([command('echo more | tee app.db a; exit 1')]);
  await expect(withLock(project, 'app.db', adding)).rejects.toThrow('exit status 1');
  expect(project.said.join('\n')).toMatch(/another program had them locked:\n {2}app.db/);
  expect(project.read('a')).toBe('mine');
});

test('a new file that is locked stays, and does not hold up the rollback', async () => {
  const project = projectWith({ a: 'mine' });
  const adding = () => project.add([command('echo more | tee a app.log; exit 1')]);
  await expect(withLock(project, 'app.log', adding)).rejects.toThrow('exit status 1');
  expect(project.said.join('\n')).toMatch(/app.log is new, and stays because[^$]*Rolled back 1 file/);
  expect(project.read('a')).toBe('mine');
});

test('a changed file that is locked during the rollback is put back by the next command', async () => {
  const project = projectWith({ a: 'mine', later: 'mine too' });
  const adding = () => project.add([command('echo more | tee a later ../cue; exit 1')]);
  await expect(withLock(project, 'a', adding, () => project.has('../cue'))).rejects.toThrow('exit status 1');
  expect([project.read('a'), project.read('later')]).toEqual(['more\n', 'mine too']);
  await project.recover();
  expect(project.read('a')).toBe('mine');
});

test('a locked target is named as locked', async () => {
  const project = projectWith({ a: 'mine' });
  await expect(withLock(project, 'a', () => project.add([append('a', 'x')]))).rejects.toMatchObject({
    message: expect.stringContaining('locked'),
    hint: expect.stringContaining('Close the program'),
  });
});

test('on Windows, a file that can be opened but not replaced is locked, and keeps its mode', () => {
  const project = projectWith({ a: { text: 'mine', mode: 0o444 }, b: 'new' });
  const before = project.state();
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  vi.spyOn(fs, 'renameSync').mockImplementation(() => {
    throw systemError('EPERM');
  });
  expect(() => rename(`${project.root}/b`, `${project.root}/a`, 'win32')).toThrow('a is locked by another program');
  expect(project.state()).toEqual(before);
});
