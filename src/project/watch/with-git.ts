import fs from 'node:fs';
import path from 'node:path';
import type { Host } from '../../base/host';
import { type Entry, masked, readEntry, sameEntry } from '../entry';
import { foldersAbove, statsWithoutLinks } from '../folders';
import { indexedOriginals } from './blobs';
import type { Copies } from './copies';
import { isIgnoreFile } from './gitignore';
import type { Repository } from './repository';
import { listUnclean } from './unclean';
import type { Watcher } from './watcher';

/** For a large repository: only what git can't give back is copied. */
export function watchWithGit(repository: Repository, copies: Copies, indexCopy: string, host: Host): Watcher {
  const { root } = repository;
  // With an index of xo's own, a command that stages or commits its changes can't hide them.
  const ensureIndex = keepCopy(repository.index, indexCopy);
  ensureIndex();
  const statAtStart = statsWithoutLinks(root);
  const unclean = new Map(
    [...listUnclean(repository, indexCopy, true)].map((file) => [file, statAtStart(file)] as const),
  );
  copies.take([...unclean].flatMap(([file, stats]): [string, fs.Stats][] => (stats ? [[file, stats]] : [])));
  // By the file system's clock, which lags the system's.
  fs.writeFileSync(`${indexCopy}.time`, '', { mode: 0o600 });
  const startedAt = fs.statSync(`${indexCopy}.time`).ctimeMs;
  let haveRulesChanged = false;

  return {
    originals() {
      ensureIndex();
      const statOf = statsWithoutLinks(root);
      const changed = [...listUnclean(repository, indexCopy)].filter((file) => !unclean.has(file));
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

/** Returns a function that puts `from`, as it is now, at `to` unless it is there. */
function keepCopy(from: string, to: string): () => void {
  const stats = fs.statSync(from, { throwIfNoEntry: false });
  const bytes = stats && fs.readFileSync(from);
  return () => {
    if (!stats || !bytes || fs.existsSync(to)) return;
    fs.writeFileSync(to, bytes, { mode: 0o600 });
    // Git trusts a file's timestamps only if they are older than the index, so the copy must be no younger.
    fs.utimesSync(to, stats.atime, Math.floor(stats.mtimeMs / 1000));
  };
}
