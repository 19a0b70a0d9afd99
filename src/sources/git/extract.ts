// A checkout or an archive would apply line-ending rules, filters and export attributes. Raw blobs have none of them.
import fs from 'node:fs';
import path from 'node:path';
import { systemCode, XoError } from '../../base/errors';
import { type BlobRequest, readBlobs } from './blobs';
import { withoutCredentials } from './credentials';
import type { Remote } from './remote';

interface Entry {
  mode: string;
  hash: string;
  /** One character for each byte, as git's names need not be UTF-8. */
  name: string;
}

const LINK = '120000';
const FOLDER = '040000';
const SUBMODULE = '160000';
const RUNNABLE = '100755';
const FORBIDDEN_NAME = process.platform === 'win32' ? /^(?:\.git|git~1)?[. ]*$|[\\:]/i : /^(?:\.{0,2}|\.git)$/i;

/** Writes the tree of `commit` to `folder`, which must not exist. A submodule becomes an empty folder. */
export async function extractTree(remote: Remote, commit: string, folder: string): Promise<void> {
  const entries = await listTree(remote, commit);
  checkNames(entries, remote.settings.url);
  const locate = ({ name }: Entry): Buffer =>
    Buffer.concat([Buffer.from(folder + path.sep), Buffer.from(name, 'latin1')]);

  fs.mkdirSync(folder);
  const files: BlobRequest[] = [];
  const links: BlobRequest[] = [];
  const open = new Set<number>();
  for (const entry of entries) {
    if (entry.mode === FOLDER || entry.mode === SUBMODULE) makeFolder(locate(entry));
    else if (entry.mode === LINK) links.push(linkRequest(entry, locate(entry)));
    else files.push(fileRequest(entry, locate(entry), open));
  }
  try {
    // Links come last, so that nothing is written through one.
    await readBlobs(remote, [...files, ...links]);
  } catch (error) {
    if (systemCode(error) !== 'EEXIST') throw error;
    throw unusable(remote.settings.url, "two files whose names this disk can't tell apart");
  } finally {
    for (const descriptor of open) fs.closeSync(descriptor);
  }
}

async function listTree(remote: Remote, commit: string): Promise<Entry[]> {
  const listing = await remote.local(['ls-tree', '-r', '-t', '-z', commit]);
  return [...listing.toString('latin1').matchAll(/(\d+) \w+ ([\da-f]+)\t([^\0]*)\0/g)].map(
    ([, mode = '', hash = '', name = '']) => ({ mode, hash, name }),
  );
}

// git checks names only on checkout, so a fetched tree can hold any.
function checkNames(entries: Entry[], url: string): void {
  const folders = new Set(['']);
  for (const { mode, name } of entries) {
    const start = name.lastIndexOf('/') + 1;
    if (FORBIDDEN_NAME.test(name.slice(start)) || !folders.has(name.slice(0, start))) {
      throw unusable(url, `the unsafe path ${JSON.stringify(Buffer.from(name, 'latin1').toString())}`);
    }
    if (mode === FOLDER) folders.add(`${name}/`);
  }
}

function makeFolder(folder: Buffer): void {
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    // Folders that differ only in letter case are one folder on some disks.
    if (systemCode(error) !== 'EEXIST') throw error;
  }
}

function fileRequest({ hash, mode }: Entry, file: Buffer, open: Set<number>): BlobRequest {
  let descriptor: number | undefined;
  const opened = (): number => {
    descriptor ??= fs.openSync(file, 'wx', mode === RUNNABLE ? 0o755 : 0o644);
    open.add(descriptor);
    return descriptor;
  };
  return {
    hash,
    write: (piece) => fs.writeFileSync(opened(), piece),
    end: () => {
      const finished = opened();
      open.delete(finished);
      fs.closeSync(finished);
    },
  };
}

function linkRequest({ hash }: Entry, file: Buffer): BlobRequest {
  const pieces: Buffer[] = [];
  return { hash, write: (piece) => pieces.push(piece), end: () => makeLink(Buffer.concat(pieces), file) };
}

function makeLink(target: Buffer, file: Buffer): void {
  try {
    fs.symlinkSync(target, file);
  } catch (error) {
    // Where links are not allowed, as on Windows by default, git too leaves a file that holds the target.
    if (systemCode(error) !== 'EPERM') throw error;
    fs.writeFileSync(file, target, { flag: 'wx' });
  }
}

function unusable(url: string, problem: string): XoError {
  return new XoError('FORBIDDEN_PATH', `${withoutCredentials(url)} holds ${problem}.`, {
    hint: "Use another version of the generator, or tell the generator's author.",
  });
}
