import fs from 'node:fs';
import path from 'node:path';
import type { Host } from '../../base/host';
import { type Entry, masked, readEntry, sameEntry } from '../../tree/entry';
import { foldersAbove, statsWithoutLinks } from '../../tree/folders';
import { indexedOriginals } from './blobs';
import type { Copies } from './copies';
import { currentDirtyPaths, initialDirtyPaths } from './dirty-paths';
import { isIgnoreFile } from './gitignore';
import type { IndexCopy } from './index-copy';
import { possibleNewPaths } from './new-paths';
import type { Repository } from './repository';
import type { ChangeTracker } from './tracker';

/** For a large repository: only what git can't give back is copied. */
export function trackWithGit(repository: Repository, copies: Copies, index: IndexCopy, host: Host): ChangeTracker {
  const { root } = repository;
  const indexCopy = index.file;
  const statAtStart = statsWithoutLinks(root);
  const { folders, ...first } = initialDirtyPaths(repository, indexCopy);
  const dirty = new Map([...first.dirty].map((file) => [file, statAtStart(file)] as const));
  for (const [file, stats] of dirty) if (stats?.isDirectory()) folders.add(file);
  copies.take([...dirty].flatMap(([file, stats]): [string, fs.Stats][] => (stats ? [[file, stats]] : [])));
  // By the file system's clock, which lags the system's.
  fs.writeFileSync(`${indexCopy}.time`, '', { mode: 0o600 });
  const startedAt = fs.statSync(`${indexCopy}.time`).ctimeMs;
  let haveRulesChanged = false;

  return {
    originals() {
      index.restoreIfDeleted();
      const statOf = statsWithoutLinks(root);
      const newPaths = possibleNewPaths(root, folders, startedAt);
      const changed = [...currentDirtyPaths(repository, indexCopy, newPaths)].filter((file) => !dirty.has(file));
      const indexed = indexedOriginals(repository, indexCopy, changed, host);
      const originals = new Map<string, Entry | undefined>([...indexed, ...copies.changed()]);
      for (const [file, stats] of dirty) if (!stats) originals.set(file, undefined);
      const differs = (file: string): boolean => !sameEntry(originals.get(file), readEntry(path.join(root, file)));
      haveRulesChanged ||= [...originals.keys(), ...changed].some((file) => isIgnoreFile(file) && differs(file));
      // Git does not list a folder that held tracked files and has gone.
      for (const folder of [...originals].flatMap(([file, entry]) => (entry ? foldersAbove(file) : []))) {
        if (originals.has(folder) || statOf(folder)?.isDirectory()) continue;
        originals.set(folder, { kind: 'folder', mode: masked(0o777) });
      }
      for (const file of changed) {
        const stats = originals.has(file) ? undefined : statOf(file);
        // Only its age tells a new file from one that a changed .gitignore has uncovered.
        if (stats && (!haveRulesChanged || (stats.birthtimeMs || stats.ctimeMs) >= startedAt)) {
          originals.set(file, undefined);
        }
      }
      return originals;
    },
  };
}
