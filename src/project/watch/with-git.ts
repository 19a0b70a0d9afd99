import fs from 'node:fs';
import path from 'node:path';
import type { Host } from '../../base/host';
import { type Entry, statIfThere } from '../entry';
import { indexedOriginals } from './blobs';
import type { Copies } from './copies';
import { git, type Repository } from './repository';
import { isNeverWatched, walk } from './walk';
import type { Watcher } from './watcher';

const LIST_CHANGED = ['ls-files', '-z', '-v', '--modified', '--others', '--exclude-standard', '--exclude=node_modules'];

/** For a large repository: only what git can't give back is copied. */
export function watchWithGit(repository: Repository, copies: Copies, indexCopy: string, host: Host): Watcher {
  const { root } = repository;
  // With an index of xo's own, a command that stages or commits its changes can't hide them.
  if (fs.existsSync(repository.index)) copyWithTimes(repository.index, indexCopy);
  // H marks a clean file. Git was told not to look at those marked S or h, so they are copied too.
  const list = (...more: string[]): Set<string> => {
    const output = String(git(repository, [...LIST_CHANGED, ...more], { index: indexCopy }));
    const files = Array.from(output.matchAll(/(?:^|\0)[^H\0] ([^\0]+)/g), ([, file = '']) => file.replace(/\/$/, ''));
    return new Set(files.filter((file) => !isNeverWatched(file)));
  };
  const unclean = new Map([...list('--cached')].map((file) => [file, statIfThere(path.join(root, file))] as const));
  copies.take([...unclean].flatMap(([file, stats]): [string, fs.Stats][] => (stats ? [[file, stats]] : [])));
  // By the file system's clock, which lags the system's.
  fs.writeFileSync(`${indexCopy}.time`, '');
  const startedAt = fs.statSync(`${indexCopy}.time`).ctimeMs;

  // Git does not know a file that a changed .gitignore has uncovered, nor any folder, from a new one.
  const isNew = (file: string): boolean => {
    const stats = statIfThere(path.join(root, file));
    return stats !== undefined && (stats.birthtimeMs || stats.ctimeMs) >= startedAt;
  };

  return {
    originals() {
      const changed = [...list()].filter((file) => !unclean.has(file));
      const originals = new Map([...copies.changed(), ...indexedOriginals(repository, indexCopy, changed, host)]);
      for (const [file, stats] of unclean) if (!stats) originals.set(file, undefined);
      for (const file of changed) if (!originals.has(file) && isNew(file)) addNew(root, file, isNew, originals);
      return originals;
    },
  };
}

function addNew(
  root: string,
  file: string,
  isNew: (file: string) => boolean,
  originals: Map<string, Entry | undefined>,
): void {
  originals.set(file, undefined);
  const folder = path.posix.dirname(file);
  if (folder === '.' || originals.has(folder) || !isNew(folder)) return;
  addNew(root, folder, isNew, originals);
  const inside = walk(path.join(root, folder), (name) => !name.endsWith('/'));
  for (const name of inside?.found.keys() ?? []) originals.set(`${folder}/${name}`, undefined);
}

// Git trusts a file's timestamps only if they are older than the index, so the copy must be no younger.
function copyWithTimes(from: string, to: string): void {
  const { atime, mtime } = fs.statSync(from);
  fs.copyFileSync(from, to);
  fs.utimesSync(to, atime, Math.floor(mtime.getTime() / 1000));
}
