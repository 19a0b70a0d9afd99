import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../base/errors';
import { resolveIn } from '../base/paths';
import {
  type Change,
  type Content,
  chunksOf,
  type Entry,
  isLocked,
  type Leaf,
  lockedError,
  masked,
  statIfThere,
} from './entry';

/** Makes the disk hold each change's `after`. Removals go first: on a full disk they make room for the rest. */
export function writeChanges(root: string, changes: Change[], progress?: (done: number, total: number) => void): void {
  for (const { path: file, before } of removalsAmong(changes)) {
    if (before?.kind === 'folder') removeIfEmpty(path.resolve(root, file));
    else removeFile(path.resolve(root, file));
  }
  const folderModes: [string, number][] = [];
  let done = 0;
  for (const { path: file, before, after } of changes) {
    const absolute = resolveIn(root, file);
    const isThere = before?.kind === after?.kind;
    if (after?.kind === 'folder') {
      if (!isThere) writeEntry(absolute, after);
      if (isThere || after.mode !== masked(0o777)) folderModes.push([absolute, after.mode]);
    } else if (after) (isThere ? replaceEntry : writeEntry)(absolute, after);
    progress?.(++done, changes.length);
  }
  // Last, since nothing could be written into a folder that is to be read-only.
  for (const [folder, mode] of folderModes.reverse()) fs.chmodSync(folder, mode);
}

/** Throws what writing would, for want of permission. */
export function checkWritable(root: string, changes: Change[]): void {
  for (const folder of new Set(changes.map((change) => path.dirname(path.resolve(root, change.path))))) {
    if (fs.existsSync(folder)) fs.accessSync(folder, fs.constants.W_OK);
  }
}

/** The changes that begin by taking something away, in the order in which they do. */
export function removalsAmong(changes: Change[]): Change[] {
  const removals = changes.filter(({ before, after }) => before && before.kind !== after?.kind);
  return removals.sort((a, b) => b.path.length - a.path.length);
}

/** Where the new bytes of `file` wait for the rename. Recovery knows the name, and so finds what a crash left. */
export function temporaryFor(file: string): string {
  return path.join(path.dirname(file), `.${path.basename(file).slice(0, 50)}.xo-new`);
}

export function removeFile(file: string): void {
  if (statIfThere(file)) fs.unlinkSync(file);
}

/** Whether the folder is gone. One that still holds something stays. */
export function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch (error) {
    const code = systemCode(error) ?? '';
    if (!['ENOENT', 'ENOTEMPTY', 'EEXIST', 'ENOTDIR', 'EBUSY'].includes(code)) throw error;
    return code === 'ENOENT';
  }
}

export function writeAll(descriptor: number, content: Content): void {
  if (!Buffer.isBuffer(content)) for (const chunk of chunksOf(content)) writeAll(descriptor, chunk);
  else for (let done = 0; done < content.length; ) done += fs.writeSync(descriptor, content, done);
}

/** It never overwrites: a file that has appeared since the tree looked fails the run. A folder gets the usual mode. */
export function writeEntry(file: string, entry: Entry, replaces?: fs.Stats): void {
  if (entry.kind !== 'file') {
    if (entry.kind === 'link') fs.symlinkSync(entry.target, file);
    else fs.mkdirSync(file, { recursive: true });
    return;
  }
  const descriptor = fs.openSync(file, 'wx', entry.mode);
  removingOnFailure(file, () => {
    try {
      writeAll(descriptor, entry.content);
      if (replaces) keepOwner(descriptor, replaces);
      if (replaces || entry.mode !== masked(entry.mode)) fs.fchmodSync(descriptor, entry.mode);
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

function replaceEntry(file: string, entry: Leaf): void {
  const temporary = temporaryFor(file);
  removeFile(temporary);
  writeEntry(temporary, entry, statIfThere(file));
  removingOnFailure(temporary, () => rename(temporary, file));
}

function removingOnFailure(file: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    removeFile(file);
    throw error;
  }
}

function keepOwner(descriptor: number, { uid, gid }: fs.Stats): void {
  if (!process.getuid || (uid === process.getuid() && gid === process.getgid?.())) return;
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch (error) {
    // Only root may give a file away. Anyone else gets what an editor would give them: a file of their own.
    if (!['EPERM', 'EINVAL'].includes(systemCode(error) ?? '')) throw error;
  }
}

/** On Windows a virus scanner or an indexer often holds a file for a moment, so there it tries again. */
export function rename(from: string, to: string, platform = process.platform): void {
  let modeBefore: number | undefined;
  for (let wait = 10; ; wait *= 2) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      const isHeld = platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(systemCode(error) ?? '');
      if (!isHeld) throw error;
      const target = statIfThere(to);
      if (wait > 1000) {
        const isTargetLocked = target?.isFile() && !isDenied(to);
        if (modeBefore !== undefined) fs.chmodSync(to, modeBefore);
        throw isTargetLocked ? lockedError(to, error) : error;
      }
      // Windows also refuses to replace a read-only file. The new one has the mode that it should.
      if (target?.isFile() && !(target.mode & 0o200)) {
        modeBefore = target.mode;
        fs.chmodSync(to, 0o666);
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
}

// Windows gives one error for replacing a locked file and a forbidden one. Opening the file tells them apart.
function isDenied(file: string): boolean {
  try {
    fs.closeSync(fs.openSync(file, 'r+'));
    return false;
  } catch (error) {
    return !isLocked(error);
  }
}

/** Gives a file or a folder another spelling of its own name. */
export function respell(from: string, to: string): void {
  rename(from, to);
  if (fs.readdirSync(path.dirname(to)).includes(path.basename(to))) return;
  // On Linux, a rename of a file to itself does nothing.
  const between = `${to}.xo-renamed`;
  rename(from, between);
  rename(between, to);
}
