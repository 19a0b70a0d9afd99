import fs from 'node:fs';
import path from 'node:path';
import { statIfThere } from '../../tree/entry';
import { statsWithoutLinks } from '../../tree/folders';
import { readableNames } from './walk';

/**
 * Whether a `.git` and all that is directly in it were made at or after `time`.
 * One that was only moved here is older, and is the user's.
 */
export function isMadeSince(dotGit: string, time: number): boolean {
  const isNew = (file: string): boolean => {
    const stats = statIfThere(file);
    return stats !== undefined && (stats.birthtimeMs || stats.ctimeMs) >= time;
  };
  if (!isNew(dotGit)) return false;
  if (!fs.lstatSync(dotGit).isDirectory()) return true;
  return readableNames(dotGit)?.every((name) => isNew(path.join(dotGit, name))) === true;
}

/** The `.git` entries in `folders` that were made at or after `time`, as paths from the root. */
export function newRepositories(root: string, folders: Iterable<string>, time: number): string[] {
  const statOf = statsWithoutLinks(root);
  const hasGit = (folder: string): boolean => fs.existsSync(path.join(root, folder, '.git'));
  return [...new Set(folders)]
    .filter(hasGit)
    .map((folder) => path.posix.join(folder, '.git'))
    .filter((file) => statOf(file) && isMadeSince(path.join(root, file), time));
}
