import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../base/errors';
import { LIMITS } from '../base/limits';
import { listed } from '../base/words';
import { removeFile, temporaryFor, writeChanges } from '../tree/disk';
import {
  bytesOf,
  type Change,
  contentEquals,
  type Entry,
  isDigest,
  masked,
  namesIn,
  readEntry,
  sameEntry,
  sizeOf,
} from '../tree/entry';
import { foldersAbove, withFoldersOpen } from '../tree/folders';
import type { Backups } from './local/backups';
import { netChanges } from './local/journal-format';

/**
 * Makes every path in a journal what it was first, and returns the paths of the files that it changed.
 * It goes by what is on disk, so it can be cut off at any point and run again.
 */
export function restorePaths(root: string, journalled: Change[], backups: Backups): string[] {
  const written = new Map<string, Entry[]>();
  for (const { path: file, after, outside } of journalled) {
    if (after && !outside) written.set(file, [...(written.get(file) ?? []), after]);
  }
  // Shortest first, so that a link which has taken a folder's place is known before anything under it is looked at.
  const changes = netChanges(journalled).sort((a, b) => a.path.length - b.path.length);
  const restorations = new Map<string, Change>();
  const notFolders = new Set<string>();
  const restored: string[] = [];
  const makeWay = (folder: string): void => {
    const absolute = path.resolve(root, folder);
    if (restorations.has(folder) || fs.existsSync(`${absolute}/.`)) return;
    if (entryAt(absolute)) backups.move(folder);
    restorations.set(folder, { path: folder, before: undefined, after: { kind: 'folder', mode: masked(0o777) } });
  };
  withFoldersOpen(root, changes, () => {
    for (const change of changes) {
      const { path: file, before } = change;
      const absolute = path.resolve(root, file);
      const folders = foldersAbove(file);
      const isCutOff = folders.some((folder) => notFolders.has(folder));
      if (!isCutOff && file !== '' && entryAt(temporaryFor(absolute))) removeFile(temporaryFor(absolute));
      let now = isCutOff ? undefined : entryAt(absolute);
      if (now?.kind !== 'folder') notFolders.add(file);
      if (unlessUnreadable(() => sameEntry(now, before))) continue;
      if ((before ?? now)?.kind !== 'folder') restored.push(file);
      if (now && !unlessUnreadable(() => isDisposable(absolute, now, change, written.get(file) ?? []))) {
        backups.move(file);
        notFolders.add(file);
        now = undefined;
      }
      if (before && !now) folders.forEach(makeWay);
      restorations.set(file, { path: file, before: now, after: before });
    }
    writeChanges(root, [...restorations.values()]);
  });
  return restored;
}

/** What is at a path from a journal, which may be one that the system refused to make. */
export function entryAt(absolute: string): Entry | undefined {
  try {
    return readEntry(absolute);
  } catch (error) {
    if (systemCode(error) === 'ENAMETOOLONG') return undefined;
    throw error;
  }
}

function isDisposable(absolute: string, now: Entry | undefined, { before, after }: Change, written: Entry[]): boolean {
  if (now?.kind === 'folder') return !before || before.kind === 'folder' || namesIn(absolute).length === 0;
  // Only where no file stood does xo write in place.
  const mayBeCutShort = before?.kind !== after?.kind;
  return [before, ...written].some((entry) => contentEquals(now, entry) || (mayBeCutShort && isCutShort(now, entry)));
}

/** Whether `now` is the beginning of `whole`, as a crash leaves a new file. */
export function isCutShort(now: Entry | undefined, whole: Entry | undefined): boolean {
  if (now?.kind !== 'file' || whole?.kind !== 'file') return false;
  const size = sizeOf(now.content);
  if (size === 0) return true;
  if (isDigest(whole.content) || size > sizeOf(whole.content) || size > LIMITS.textBytes) return false;
  return bytesOf(whole.content).subarray(0, size).equals(bytesOf(now.content));
}

// A file that can't be read can still be saved.
function unlessUnreadable(compare: () => boolean): boolean {
  try {
    return compare();
  } catch (error) {
    if (systemCode(error) === 'EACCES') return false;
    throw error;
  }
}

export function irreversibleNote(commands: string[]): string | undefined {
  if (commands.length === 0) return undefined;
  return `Note: xo can't reverse anything that these did outside the project's own files:${listed(new Set(commands))}`;
}
