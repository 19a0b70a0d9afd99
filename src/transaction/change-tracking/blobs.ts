import path from 'node:path';
import { load } from '../../base/libraries';
import { withLineEnding } from '../../base/lines';
import { chunksOf, type Entry, masked, readEntry, sizeOf, statIfThere } from '../../tree/entry';
import { foldersAbove, statsWithoutLinks } from '../../tree/folders';
import { git, MOST_PATHS_AS_ARGUMENTS, type Repository, tryGit } from './repository';
import type { TrackingContext } from './tracking';

const LINK = '120000';
const LFS_POINTER = 'version https://git-lfs.';

interface Indexed {
  file: string;
  mode: string;
  blob: string;
  /** Of the file as it was on disk, which is not the blob's where git converts line endings or uses LFS. */
  size: number;
}

/** What those of `files` that git tracks held, given that they were clean when the index was saved. */
export function indexedOriginals(
  repository: Repository,
  files: string[],
  { reportLost }: TrackingContext,
): Map<string, Entry | 'lost'> {
  const originals = new Map<string, Entry | 'lost'>();
  const indexed = files.length > 0 ? lookUp(repository, files) : [];
  if (indexed.length === 0) return originals;
  const output = git(repository, ['cat-file', '--batch'], { input: indexed.map(({ blob }) => `${blob}\n`).join('') });
  let at = 0;
  for (const one of indexed) {
    const start = output.indexOf('\n', at) + 1;
    // A missing object has a heading with no size, and no content.
    const size = output.toString('latin1', at, start).split(' ')[2];
    const blob = size === undefined ? undefined : output.subarray(start, start + Number(size));
    at = blob ? start + blob.length + 1 : start;
    const entry = blob && toEntry(repository, one, blob, reportLost);
    originals.set(one.file, entry ?? 'lost');
    if (!entry && !isUnchanged(repository, one)) reportLost(one.file, 'git no longer has their old content');
  }
  return originals;
}

// git may look through a link that has taken a folder's place, and name only the link.
function lookUp(repository: Repository, files: string[]): Indexed[] {
  const wanted = new Set(files);
  const paths = files.length > MOST_PATHS_AS_ARGUMENTS ? [] : files;
  const output = git(repository, ['--literal-pathspecs', 'ls-files', '-z', '--stage', '--debug', '--', ...paths]);
  const entries = String(output).matchAll(/(1[02]0\d{3}) (\w+) 0\t([^\0]+)\0[^\0]*?size: (\d+)/g);
  return Array.from(entries, ([, mode = '', blob = '', file = '', size]) => ({
    file,
    mode,
    blob,
    size: Number(size),
  })).filter(({ file }) => [file, ...foldersAbove(file)].some((one) => wanted.has(one)));
}

function toEntry(
  repository: Repository,
  indexed: Indexed,
  blob: Buffer,
  reportLost: TrackingContext['reportLost'],
): Entry | undefined {
  if (indexed.mode === LINK) return { kind: 'link', target: String(blob) };
  const content = asOnDisk(repository, indexed, blob);
  // git notes a size of 0 for a file whose timestamps it does not trust.
  if (content && content.length !== indexed.size && indexed.size !== 0) {
    reportLost(indexed.file, 'git checks them out with other line endings than they had');
  }
  return content && { kind: 'file', mode: modeOnDisk(repository, indexed), content };
}

function asOnDisk(repository: Repository, { file, blob: id, size }: Indexed, blob: Buffer): Buffer | undefined {
  const isPointer = blob.toString('latin1', 0, LFS_POINTER.length) === LFS_POINTER && blob.includes(`\nsize ${size}\n`);
  if (!isPointer) {
    if (blob.length === size) return blob;
    const withCrlf = Buffer.from(withLineEnding(blob.toString('latin1'), '\r\n'), 'latin1');
    if (withCrlf.length === size) return withCrlf;
  }
  const checkedOut = tryGit(repository, ['cat-file', '--filters', `--path=${repository.prefix}${file}`, id]);
  return isPointer && checkedOut?.equals(blob) ? undefined : checkedOut;
}

/** Whether a file was only touched. A blob's name is a hash of its content, so the blob itself is not needed. */
function isUnchanged({ root }: Repository, { file, blob }: Indexed): boolean {
  const stats = statsWithoutLinks(root)(file);
  const entry = stats && readEntry(path.join(root, file), stats);
  if (!entry || entry.kind === 'folder') return false;
  const content = entry.kind === 'link' ? Buffer.from(entry.target) : entry.content;
  const hash = load.crypto().createHash(blob.length === 40 ? 'sha1' : 'sha256');
  hash.update(`blob ${sizeOf(content)}\0`);
  for (const chunk of chunksOf(content)) hash.update(chunk);
  return hash.digest('hex') === blob;
}

// git keeps only the run bit. While that agrees, the mode that the file has now is the better guess.
function modeOnDisk({ root }: Repository, { file, mode }: Indexed): number {
  const canRun = mode === '100755';
  const now = statIfThere(path.join(root, file));
  return now?.isFile() && Boolean(now.mode & 0o100) === canRun ? now.mode & 0o7777 : masked(canRun ? 0o777 : 0o666);
}
