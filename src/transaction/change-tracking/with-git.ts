import type fs from 'node:fs';
import { type Entry, masked } from '../../tree/entry';
import { foldersAbove, statsWithoutLinks } from '../../tree/folders';
import { Spellings } from '../../tree/spellings';
import { indexedOriginals } from './blobs';
import { currentDirtyPaths, initialPaths } from './dirty-paths';
import { possibleNewPaths } from './new-paths';
import type { SavedRepository } from './saved-repository';
import type { ChangeTracker, TrackingContext } from './tracking';

/** For a large repository: only what git can't give back is copied. */
export function trackWithGit(context: TrackingContext, saved: SavedRepository): ChangeTracker {
  const { root, copies, startedAt } = context;
  const statAtStart = statsWithoutLinks(root);
  const { folders, ignored, ...first } = initialPaths(saved.open(), saved);
  const dirty = new Map([...first.dirty].map((file) => [file, statAtStart(file)] as const));
  for (const [file, stats] of dirty) if (stats?.isDirectory()) folders.add(file);
  // Where letter case is ignored, git's index may spell a name otherwise than the disk.
  const spellings = new Spellings();
  const present = [...dirty].flatMap(([file, stats]): [string, fs.Stats][] =>
    stats ? [[spellings.pathOnDisk(root, file), stats]] : [],
  );
  copies.take(present);
  const ignoresCase = spellings.ignoresCase(root);
  // What was ignored at the start is not new, even if a command has since changed the rules.
  const wasIgnored = (file: string): boolean => [file, ...foldersAbove(file)].some((one) => ignored.has(one));

  return {
    folders,
    close: () => saved.close(),
    originals() {
      const repository = saved.open();
      const statOf = statsWithoutLinks(root);
      const newPaths = possibleNewPaths(root, folders, startedAt);
      const changed = [...currentDirtyPaths(repository, saved, newPaths)].filter((file) => !dirty.has(file));
      const indexed = indexedOriginals(repository, changed, context);
      const originals = new Map<string, Entry | undefined>(copies.changed());
      for (const [file, entry] of indexed) if (entry !== 'lost' && !originals.has(file)) originals.set(file, entry);
      for (const [file, stats] of dirty) if (!stats) originals.set(file, undefined);
      // git does not list a folder that held tracked files and has gone.
      for (const folder of [...originals].flatMap(([file, entry]) => (entry ? foldersAbove(file) : []))) {
        if (originals.has(folder) || statOf(folder)?.isDirectory()) continue;
        originals.set(folder, { kind: 'folder', mode: masked(0o777) });
      }
      // Nor does it list one that was renamed by case alone.
      for (const folder of ignoresCase ? folders : []) {
        const stats = folder && !originals.has(folder) ? statOf(folder) : undefined;
        if (!stats?.isDirectory() || stats.ctimeMs < startedAt) continue;
        originals.set(folder, { kind: 'folder', mode: stats.mode & 0o7777 });
      }
      for (const file of changed) {
        if (!originals.has(file) && !indexed.has(file) && !wasIgnored(file) && statOf(file)) {
          originals.set(file, undefined);
        }
      }
      return originals;
    },
  };
}
