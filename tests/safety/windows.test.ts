import fs from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { isInside, relativePath } from '../../src/base/paths';
import { rename } from '../../src/tree/disk';
import { foldersAbove } from '../../src/tree/folders';
import { locateTarget } from '../../src/tree/path-guard';
import { Tree } from '../../src/tree/tree';
import { projectWith, systemError } from './support';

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

test.each(['.GIT/config', '.git./config', 'git~1/config', 'C:/Windows/a', '.XO/Local/a'])(
  '%s is no target',
  (target) => {
    expect(() => locateTarget(new Tree(projectWith().root), target)).toThrow(/outside|may not write/);
  },
);

test.each(['.git::$INDEX_ALLOCATION/config', '.xo./applied/a', 'src/NUL', 'con.txt', 'a /b'])(
  'on Windows, %s is no target',
  (target) => {
    const tree = new Tree(projectWith().root);
    expect(() => locateTarget(tree, target, 'win32')).toThrow('not a valid path');
    expect(locateTarget(tree, './src/../console.ts', 'win32')).toBe('console.ts');
  },
);
