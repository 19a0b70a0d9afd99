import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../base/errors';
import { load } from '../../base/libraries';
import { LIMITS } from '../../base/limits';
import { bytesOf, type Entry, isDigest, sizeOf, statIfThere } from '../../tree/entry';

const MOST_SYNCED_ONE_BY_ONE = 32;
const SECTOR_BYTES = 512;
// Windows syncs no folder and no read-only file, and some network disks sync nothing. A run must still work there.
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EISDIR', 'EPERM', 'EACCES', 'EBADF', 'EBUSY', 'ENOENT'];

/** Waits until a file's bytes, or a folder's list of names, are on the disk. */
export function syncPath(file: string): void {
  try {
    const descriptor = fs.openSync(file, process.platform === 'win32' ? 'r+' : 'r');
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    if (!CANNOT_SYNC.includes(systemCode(error) ?? '')) throw error;
  }
}

/** Syncs those of `files`, from the root, that are there, and their folders. Call it before their other copy goes. */
export function syncFiles(root: string, files: string[]): void {
  const present = [...new Set(files)].flatMap((file) => {
    const absolute = path.resolve(root, file);
    const stats = statIfThere(absolute);
    return stats?.isFile() ? { absolute, device: stats.dev } : [];
  });
  const onePerDisk = new Map(present.map(({ absolute, device }) => [device, path.dirname(absolute)]));
  if (present.length > MOST_SYNCED_ONE_BY_ONE && syncDisks([...onePerDisk.values()])) return;
  for (const { absolute } of present) syncPath(absolute);
  for (const folder of new Set(present.map(({ absolute }) => path.dirname(absolute)))) syncPath(folder);
}

// Only Linux has one call that syncs a whole disk and waits for it.
function syncDisks(folders: string[]): boolean {
  if (process.platform !== 'linux') return false;
  return load.childProcess().spawnSync('/bin/sync', ['-f', ...folders], { stdio: 'ignore' }).status === 0;
}

/** Whether `now` is what a power cut can leave of `written`: its first sectors or none, or zeros in place of some. */
export function isHalfWritten(now: Entry | undefined, written: Entry | undefined): boolean {
  if (now?.kind !== 'file' || written?.kind !== 'file') return false;
  const [size, wholeSize] = [sizeOf(now.content), sizeOf(written.content)];
  if (size > wholeSize || size > LIMITS.textBytes) return false;
  if (size < wholeSize && size % SECTOR_BYTES !== 0) return false;
  const bytes = bytesOf(now.content);
  if (isDigest(written.content)) return wholeSize > 0 && bytes.every((byte) => byte === 0);
  const whole = bytesOf(written.content);
  return !bytes.equals(whole) && bytes.every((byte, index) => byte === 0 || byte === whole[index]);
}
