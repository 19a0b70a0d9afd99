import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../base/errors';
import { LIMITS } from '../base/limits';
import { listed } from '../base/words';
import { removeFile, respell, temporaryFor, writeChanges } from '../tree/disk';
import {
  bytesOf,
  type Change,
  contentEquals,
  type Entry,
  isDigest,
  isLocked,
  masked,
  namesIn,
  readEntry,
  sameEntry,
  sizeOf,
} from '../tree/entry';
import { foldersAbove, statsWithoutLinks, withFoldersOpen } from '../tree/folders';
import { isXoState } from '../tree/path-guard';
import { folded, joinSpellings, Spellings } from '../tree/spellings';
import type { Backups } from './local/backups';
import { isNewSnapshot, netChanges } from './local/journal-format';

/**
 * Makes every path in a journal what it was first, and returns the paths of the files that it changed.
 * It goes by what is on disk, so it can be cut off at any point and run again.
 * A locked file fails it only once all the rest is back. If that file is new and `leaveLocked` is given, it just stays.
 */
export function restorePaths(
  root: string,
  journalled: Change[],
  backups: Backups,
  leaveLocked?: (file: string) => void,
): string[] {
  const written = new Map<string, Entry[]>();
  for (const { path: file, after, outside } of journalled) {
    if (after && !outside) written.set(folded(file), [...(written.get(folded(file)) ?? []), after]);
  }
  // Shortest first, so that a link which has taken a folder's place is known before anything under it is looked at.
  let changes: Change[] = joinSpellings(root, netChanges(journalled)).sort((a, b) => a.path.length - b.path.length);
  const restored = new Set<string>();
  let failure: unknown;
  for (;;) {
    try {
      withFoldersOpen(root, changes, () => writeChanges(root, prepare(root, changes, { written, backups, restored })));
      break;
    } catch (error) {
      const locked = changes.find((change) => isLockOn(error, path.resolve(root, change.path)));
      if (!locked) throw error;
      changes = changes.filter((change) => change !== locked);
      restored.delete(locked.path);
      if (locked.before || !leaveLocked) failure ??= error;
      else leaveLocked(locked.path);
    }
  }
  if (failure) throw failure;
  return [...restored];
}

interface Restoring {
  /** What xo itself wrote, by folded path. */
  written: Map<string, Entry[]>;
  backups: Backups;
  restored: Set<string>;
}

/** Corrects spellings, moves aside what xo did not write, and returns what is left to write. */
function prepare(root: string, changes: Change[], { written, backups, restored }: Restoring): Change[] {
  const restorations = new Map<string, Change>();
  const notFolders = new Set<string>();
  const spellings = new Spellings();
  const makeWay = (folder: string): void => {
    const absolute = path.resolve(root, folder);
    if (restorations.has(folder) || fs.existsSync(`${absolute}/.`)) return;
    if (entryAt(absolute)) backups.move(folder);
    restorations.set(folder, { path: folder, before: undefined, after: { kind: 'folder', mode: masked(0o777) } });
  };
  for (const change of changes) {
    const { path: file, before } = change;
    const absolute = path.resolve(root, file);
    const folders = foldersAbove(file);
    const isCutOff = folders.some((folder) => notFolders.has(folded(folder)) && !isFolder(path.resolve(root, folder)));
    if (!isCutOff && file !== '' && entryAt(temporaryFor(absolute))) removeFile(temporaryFor(absolute));
    let now = isCutOff ? undefined : entryAt(absolute);
    if (now?.kind !== 'folder') notFolders.add(folded(file));
    const isRespelled = now && before && file !== '' && restoreSpelling(absolute, spellings);
    const isSame = unlessUnreadable(() => sameEntry(now, before));
    if ((isRespelled || !isSame) && (before ?? now)?.kind !== 'folder') restored.add(file);
    if (isSame) continue;
    if (now && !unlessUnreadable(() => isDisposable(absolute, now, change, written.get(folded(file)) ?? []))) {
      backups.move(file);
      notFolders.add(folded(file));
      now = undefined;
    }
    if (before && !now) folders.forEach(makeWay);
    restorations.set(file, { path: file, before: now, after: before });
  }
  return [...restorations.values()];
}

function isFolder(absolute: string): boolean {
  return entryAt(absolute)?.kind === 'folder';
}

/** Whether the disk listed the file under another spelling, which it no longer does. */
function restoreSpelling(absolute: string, spellings: Spellings): boolean {
  const [folder, name] = [path.dirname(absolute), path.basename(absolute)];
  const listedAs = spellings.onDisk(folder, name);
  // A short name on Windows also finds a file, but is no spelling of its name.
  if (listedAs === name || folded(listedAs) !== folded(name)) return false;
  respell(path.join(folder, listedAs), absolute);
  return true;
}

function isLockOn(error: unknown, absolute: string): boolean {
  const file = isLocked(error) && (error as NodeJS.ErrnoException).path;
  return typeof file === 'string' && path.toNamespacedPath(file) === path.toNamespacedPath(absolute);
}

/** The topmost folders that the run made and the rollback had to leave, since they hold what xo does not track. */
export function foldersLeft(root: string, changes: Change[]): string[] {
  const statOf = statsWithoutLinks(root);
  const made = joinSpellings(root, netChanges(changes)).flatMap(({ path: file, before }) => (before ? [] : file));
  const left = new Set(made.filter((file) => file !== '' && !isXoState(file) && statOf(file)?.isDirectory()));
  return [...left].filter((folder) => !foldersAbove(folder).some((above) => left.has(above)));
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

function isDisposable(absolute: string, now: Entry | undefined, change: Change, written: Entry[]): boolean {
  const { before, after, outside } = change;
  if (now?.kind === 'folder') return !before || before.kind === 'folder' || namesIn(absolute).length === 0;
  if (!outside && isNewSnapshot(change)) return true;
  // xo writes in place only where no file stood. After a command, a shorter file may be somebody's edit.
  const mayBeCutShort = !outside && before?.kind !== after?.kind;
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
