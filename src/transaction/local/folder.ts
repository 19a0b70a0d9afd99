import fs from 'node:fs';
import path from 'node:path';
import { isInside } from '../../base/paths';
import { removeFile, removeIfEmpty } from '../../tree/disk';
import { namesIn } from '../../tree/entry';

export const LOCAL = '.xo/local';
export const JOURNAL_ENDING = '.journal';
const IGNORE_ALL = '*\n';

export function localPath(root: string, ...parts: string[]): string {
  return path.join(root, LOCAL, ...parts);
}

export function journalFile(root: string, id: string): string {
  return localPath(root, id + JOURNAL_ENDING);
}

/** Makes `.xo/local`, for its owner alone. Returns how many folders it made above that: `.xo`, the root, and so on. */
export function makeLocalFolder(root: string): number {
  const xo = path.join(root, '.xo');
  const topmost = fs.mkdirSync(xo, { recursive: true });
  fs.mkdirSync(localPath(root), { recursive: true, mode: 0o700 });
  if (topmost === undefined) return 0;
  return path.relative(path.dirname(path.toNamespacedPath(topmost)), path.toNamespacedPath(xo)).split(path.sep).length;
}

export function hideFromGit(root: string): void {
  const file = localPath(root, '.gitignore');
  if (fs.statSync(file, { throwIfNoEntry: false })?.size) return;
  fs.chmodSync(localPath(root), 0o700);
  fs.writeFileSync(file, IGNORE_ALL, { mode: 0o600 });
}

/** Gives up the lock. If `.xo/local` then holds nothing, it goes, with the `made` folders above it that are empty. */
export function leaveLocalFolder(root: string, lock: string, made: number): void {
  let isUnused: boolean;
  try {
    removeIfEmpty(localPath(root, 'runs'));
    isUnused = namesIn(localPath(root)).every((name) => name === '.gitignore' || name === path.basename(lock));
    if (isUnused) removeFile(localPath(root, '.gitignore'));
  } finally {
    removeFile(lock);
  }
  if (isUnused) removeLocalFolder(root, made);
}

/** Removes `.xo/local` and the `made` folders above it, as far as they are empty. */
export function removeLocalFolder(root: string, made: number): void {
  let folder = localPath(root);
  for (let left = made; left >= 0; left--) {
    if (isInside(folder, process.cwd()) || !removeIfEmpty(folder)) return;
    folder = path.dirname(folder);
  }
}
