import path from 'node:path';
import type { Host } from '../../base/host';
import { withLineEnding } from '../../base/lines';
import { type Entry, masked, statIfThere } from '../../tree/entry';
import { foldersAbove } from '../../tree/folders';
import { git, MOST_PATHS_AS_ARGUMENTS, type Repository } from './repository';

const LINK = '120000';

interface Indexed {
  file: string;
  mode: string;
  blob: string;
  /** Of the file as it was on disk, which is not the blob's where git converts line endings or filters. */
  size: number;
}

/** What those of `files` that git tracks held, given that they were clean when `index` was copied. */
export function indexedOriginals(
  repository: Repository,
  index: string,
  files: string[],
  host: Host,
): Map<string, Entry> {
  const originals = new Map<string, Entry>();
  const indexed = files.length > 0 ? lookUp(repository, index, files) : [];
  if (indexed.length === 0) return originals;
  const output = git(repository, ['cat-file', '--batch'], { input: indexed.map(({ blob }) => `${blob}\n`).join('') });
  let at = 0;
  for (const one of indexed) {
    const start = output.indexOf('\n', at) + 1;
    const size = Number(output.toString('latin1', at, start).split(' ')[2]);
    const blob = output.subarray(start, start + size);
    at = start + size + 1;
    if (one.mode === LINK) originals.set(one.file, { kind: 'link', target: String(blob) });
    else {
      originals.set(one.file, {
        kind: 'file',
        mode: modeOnDisk(repository, one),
        content: asOnDisk(repository, one, blob, host),
      });
    }
  }
  return originals;
}

// Git may look through a link that has taken a folder's place, and name only the link.
function lookUp(repository: Repository, index: string, files: string[]): Indexed[] {
  const wanted = new Set(files);
  const paths = files.length > MOST_PATHS_AS_ARGUMENTS ? [] : files;
  const output = git(repository, ['--literal-pathspecs', 'ls-files', '-z', '--stage', '--debug', '--', ...paths], {
    index,
  });
  const entries = String(output).matchAll(/(1[02]0\d{3}) (\w+) 0\t([^\0]+)\0[^\0]*?size: (\d+)/g);
  return Array.from(entries, ([, mode = '', blob = '', file = '', size]) => ({
    file,
    mode,
    blob,
    size: Number(size),
  })).filter(({ file }) => [file, ...foldersAbove(file)].some((one) => wanted.has(one)));
}

function asOnDisk(repository: Repository, { file, blob: id, size }: Indexed, blob: Buffer, host: Host): Buffer {
  if (blob.length === size) return blob;
  const withCrlf = Buffer.from(withLineEnding(blob.toString('latin1'), '\r\n'), 'latin1');
  if (withCrlf.length === size) return withCrlf;
  const checkedOut = git(repository, ['cat-file', '--filters', `--path=${repository.prefix}${file}`, id]);
  // Git notes a size of 0 for a file whose timestamps it does not trust.
  if (checkedOut.length !== size && size !== 0) {
    host.warn(`${file} can only be put back as git checks it out, which may differ in its line endings.`);
  }
  return checkedOut;
}

// Git keeps only the run bit. While that agrees, the mode that the file has now is the better guess.
function modeOnDisk({ root }: Repository, { file, mode }: Indexed): number {
  const canRun = mode === '100755';
  const now = statIfThere(path.join(root, file));
  return now?.isFile() && Boolean(now.mode & 0o100) === canRun ? now.mode & 0o7777 : masked(canRun ? 0o777 : 0o666);
}
