import fs from 'node:fs';
import { systemCode } from '../base/errors';
import { load } from '../base/libraries';
import { MIB } from '../base/limits';

/** Bytes that stay on disk until they are needed, so that a file of any size can be copied. */
export interface Extent {
  file: string;
  offset: number;
  size: number;
}

/** Bytes that were not kept, but can be recognised. */
interface Digest {
  sha256: string;
  size: number;
}

export type Content = Buffer | Extent | Digest;

export interface FileEntry {
  kind: 'file';
  content: Content;
  mode: number;
}

export type Leaf = FileEntry | { kind: 'link'; target: string };

/** What stands at a path. */
export type Entry = Leaf | { kind: 'folder'; mode: number };

export interface Change {
  /** From the project's root, with forward slashes. */
  path: string;
  before: Entry | undefined;
  after: Entry | undefined;
  /** Outside code wrote `after`, so it is saved before xo removes it. */
  outside?: boolean | undefined;
  /** An edit made this file only because it was missing, so undo keeps what others have added to it. */
  shared?: boolean | undefined;
}

/** Whether a call failed because another program has the file open, as happens on Windows. */
export function isLocked(error: unknown): boolean {
  return systemCode(error) === 'EBUSY';
}

/** A system error that says so, for a call whose own error does not, or does not name the file. */
export function lockedError(file: string, cause: unknown): Error {
  const error = new Error(`${file} is locked by another program.`, { cause });
  return Object.assign(error, { code: 'EBUSY', syscall: 'open', path: file });
}

/** What to throw for a failure to read `file`. */
export function readError(file: string, error: unknown): unknown {
  return isLocked(error) ? lockedError(file, error) : error;
}

export function statIfThere(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (systemCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** Sorted. A folder that is missing holds nothing. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    throw error;
  }
}

export function readEntry(file: string, stats = statIfThere(file)): Entry | undefined {
  if (!stats) return undefined;
  const mode = stats.mode & 0o7777;
  if (stats.isSymbolicLink()) return { kind: 'link', target: fs.readlinkSync(file) };
  if (stats.isDirectory()) return { kind: 'folder', mode };
  // Reading a pipe or a device would never end.
  return { kind: 'file', mode, content: stats.isFile() ? { file, offset: 0, size: stats.size } : Buffer.alloc(0) };
}

export function sizeOf(content: Content): number {
  return Buffer.isBuffer(content) ? content.length : content.size;
}

export function isDigest(content: Content): content is Digest {
  return !Buffer.isBuffer(content) && 'sha256' in content;
}

/** Stands for bytes of which only the size is known. No file has this digest. */
export function unknownContent(size: number): Digest {
  return { sha256: '0'.repeat(64), size };
}

export function chunksOf(content: Content, chunkSize = 4 * MIB): Iterable<Buffer> {
  return Buffer.isBuffer(content) ? [content] : readChunks(content, chunkSize);
}

function* readChunks(content: Extent | Digest, chunkSize: number): Generator<Buffer> {
  const extent = asExtent(content);
  if (extent.size === 0) return;
  const descriptor = openToRead(extent.file);
  try {
    for (let done = 0; done < extent.size; done += chunkSize) {
      yield readPart(descriptor, extent, done, Math.min(chunkSize, extent.size - done));
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

export function bytesOf(content: Content): Buffer {
  if (Buffer.isBuffer(content)) return content;
  const extent = asExtent(content);
  if (extent.size === 0) return Buffer.alloc(0);
  const descriptor = openToRead(extent.file);
  try {
    return readPart(descriptor, extent, 0, extent.size);
  } finally {
    fs.closeSync(descriptor);
  }
}

function asExtent(content: Extent | Digest): Extent {
  if ('sha256' in content) throw new Error('Only the digest of this file was kept.');
  return content;
}

function openToRead(file: string): number {
  try {
    return fs.openSync(file, 'r');
  } catch (error) {
    throw readError(file, error);
  }
}

function readPart(descriptor: number, { file, offset }: Extent, start: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  try {
    for (let done = 0; done < size; ) {
      const count = fs.readSync(descriptor, bytes, done, size - done, offset + start + done);
      if (count === 0) throw new Error(`${file} is shorter than it was a moment ago.`);
      done += count;
    }
  } catch (error) {
    throw readError(file, error);
  }
  return bytes;
}

export function digestOf(content: Content): Digest {
  if (isDigest(content)) return content;
  const hash = load.crypto().createHash('sha256');
  for (const chunk of chunksOf(content)) hash.update(chunk);
  return { sha256: hash.digest('hex'), size: sizeOf(content) };
}

export function sameContent(a: Content, b: Content): boolean {
  if (a === b) return true;
  if (sizeOf(a) !== sizeOf(b)) return false;
  if (isDigest(a) || isDigest(b) || sizeOf(a) > 16 * MIB) return digestOf(a).sha256 === digestOf(b).sha256;
  return bytesOf(a).equals(bytesOf(b));
}

/** Whether two entries hold the same thing, whatever their modes. */
export function contentEquals(a: Entry | undefined, b: Entry | undefined): boolean {
  if (a?.kind === 'file' && b?.kind === 'file') return sameContent(a.content, b.content);
  if (a?.kind === 'link' && b?.kind === 'link') return a.target === b.target;
  return a?.kind === b?.kind;
}

export function modeOf(entry: Entry | undefined): number | undefined {
  return entry?.kind === 'link' ? undefined : entry?.mode;
}

export function canRun(entry: Entry | undefined): boolean {
  return ((modeOf(entry) ?? 0) & 0o100) !== 0;
}

export function sameEntry(a: Entry | undefined, b: Entry | undefined): boolean {
  return modeOf(a) === modeOf(b) && contentEquals(a, b);
}

let umask: number | undefined;

/** The mode that the system gives a new file or folder which asks for `mode`. */
export function masked(mode: number): number {
  umask ??= process.umask();
  return mode & ~umask;
}
