import fs from 'node:fs';
import path from 'node:path';
import type { Host } from '../../base/host';
import { type Entry, masked, readEntry, sameEntry } from '../entry';
import { foldersAbove, statsWithoutLinks } from '../folders';
import { possibleArrivals } from './arrivals';
import { indexedOriginals } from './blobs';
import type { Copies } from './copies';
import { isIgnoreFile } from './gitignore';
import type { IndexCopy } from './index-copy';
import type { Repository } from './repository';
import { firstLook, laterLook } from './unclean';
import type { Watcher } from './watcher';

/** For a large repository: only what git can't give back is copied. */
export function watchWithGit(repository: Repository, copies: Copies, index: IndexCopy, host: Host): Watcher {
  const { root } = repository;
  const indexCopy = index.file;
  const statAtStart = statsWithoutLinks(root);
  const { folders, ...first } = firstLook(repository, indexCopy);
  const unclean = new Map([...first.unclean].map((file) => [file, statAtStart(file)] as const));
  for (const [file, stats] of unclean) if (stats?.isDirectory()) folders.add(file);
  copies.take([...unclean].flatMap(([file, stats]): [string, fs.Stats][] => (stats ? [[file, stats]] : [])));
  // By the file system's clock, which lags the system's.
  fs.writeFileSync(`${indexCopy}.time`, '', { mode: 0o600 });
  const startedAt = fs.statSync(`${indexCopy}.time`).ctimeMs;
  let haveRulesChanged = false;

  return {
    originals() {
      index.revive();
      const statOf = statsWithoutLinks(root);
      const arrivals = possibleArrivals(root, folders, startedAt);
      const changed = [...laterLook(repository, indexCopy, arrivals)].filter((file) => !unclean.has(file));
      const indexed = indexedOriginals(repository, indexCopy, changed, host);
      const originals = new Map<string, Entry | undefined>([...indexed, ...copies.changed()]);
      for (const [file, stats] of unclean) if (!stats) originals.set(file, undefined);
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
