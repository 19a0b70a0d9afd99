import fs from 'node:fs';
import path from 'node:path';
import { type Change, statIfThere } from './entry';
import { Spellings } from './spellings';

const OPEN_TO_OWNER = 0o700;

/** The folders between the root and `file`, topmost first. Those that a plopfile's `..` passes are not among them. */
export function foldersAbove(file: string): string[] {
  const folders: string[] = [];
  for (let end = file.indexOf('/', 1); end > 0; end = file.indexOf('/', end + 1)) folders.push(file.slice(0, end));
  return folders.filter((folder) => !/(^|\/)\.\.$/.test(folder));
}

/** Whether Finder or Explorer makes a file of this name by itself, and makes it again when it is missing. */
export function isFolderCache(name: string): boolean {
  return /^((\._)?\.DS_Store|Thumbs\.db)$/.test(name);
}

/** Looks at paths from the root as git does: nothing is under a link. It remembers folders, so it serves for one look. */
export function statsWithoutLinks(root: string): (file: string) => fs.Stats | undefined {
  const folders = new Map<string, boolean>();
  const isFolder = (folder: string): boolean => {
    if (!folders.has(folder)) folders.set(folder, statIfThere(path.resolve(root, folder))?.isDirectory() === true);
    return folders.get(folder) === true;
  };
  return (file) => (foldersAbove(file).every(isFolder) ? statIfThere(path.resolve(root, file)) : undefined);
}

/** `statsWithoutLinks`, but a file is found only under its own spelling, even where the disk accepts others. */
export function statsAsSpelled(root: string): (file: string) => fs.Stats | undefined {
  const statOf = statsWithoutLinks(root);
  const spellings = new Spellings();
  return (file) => {
    const stats = statOf(file);
    return stats && spellings.pathOnDisk(root, file) === file ? stats : undefined;
  };
}

/** A command can change a file in a read-only folder. To reverse that, `work` runs with such folders made writable. */
export function withFoldersOpen(root: string, changes: Change[], work: () => void): void {
  const changed = new Set(changes.map((change) => change.path));
  const statOf = statsWithoutLinks(root);
  const toClose: [string, number][] = [];
  try {
    for (const folder of new Set([...changed].flatMap(foldersAbove))) {
      const stats = statOf(folder);
      if (!stats?.isDirectory() || stats.uid !== process.getuid?.()) continue;
      if ((stats.mode & OPEN_TO_OWNER) === OPEN_TO_OWNER) continue;
      fs.chmodSync(path.resolve(root, folder), stats.mode | OPEN_TO_OWNER);
      // A folder that is among the changes gets its mode from them.
      if (!changed.has(folder)) toClose.unshift([path.resolve(root, folder), stats.mode]);
    }
    work();
  } finally {
    for (const [folder, mode] of toClose) fs.chmodSync(folder, mode);
  }
}
