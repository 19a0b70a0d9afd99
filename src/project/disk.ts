import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../base/errors';
import { type Change, type Content, chunksOf, type Entry, type FileEntry, masked, statIfThere } from './entry';

/** Makes the disk hold each change's `after`. Removals go first: on a full disk they make room for the rest. */
export function writeChanges(root: string, changes: Change[], progress?: (done: number, total: number) => void): void {
  const removals = changes.filter(({ before, after }) => before && before.kind !== after?.kind);
  for (const { path: file, before } of removals.sort((a, b) => b.path.length - a.path.length)) {
    if (before?.kind === 'folder') removeIfEmpty(path.resolve(root, file));
    else removeFile(path.resolve(root, file));
  }
  let done = 0;
  for (const { path: file, before, after } of changes) {
    if (after) writeEntry(path.resolve(root, file), after, before?.kind === after.kind);
    progress?.(++done, changes.length);
  }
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
  for (const chunk of chunksOf(content)) {
    for (let done = 0; done < chunk.length; ) done += fs.writeSync(descriptor, chunk, done);
  }
}

export function writeEntry(file: string, entry: Entry, isThere = false): void {
  if (entry.kind === 'folder') {
    if (!isThere) fs.mkdirSync(file, { recursive: true });
    if (isThere || entry.mode !== masked(0o777)) fs.chmodSync(file, entry.mode);
    return;
  }
  const destination = isThere ? temporaryFor(file) : file;
  if (isThere) removeFile(destination);
  if (entry.kind === 'link') fs.symlinkSync(entry.target, destination);
  else createFile(destination, entry, isThere ? statIfThere(file) : undefined);
  if (isThere) rename(destination, file);
}

// 'wx' never overwrites: a file that has appeared since the tree looked fails the run instead.
function createFile(file: string, { content, mode }: FileEntry, replaces: fs.Stats | undefined): void {
  const descriptor = fs.openSync(file, 'wx', mode);
  try {
    writeAll(descriptor, content);
    if (replaces) keepOwner(descriptor, replaces);
    if (replaces || mode !== masked(mode)) fs.fchmodSync(descriptor, mode);
  } finally {
    fs.closeSync(descriptor);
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
  for (let wait = 10; ; wait *= 2) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      const isHeld = platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(systemCode(error) ?? '');
      if (!isHeld || wait > 1000) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
}
