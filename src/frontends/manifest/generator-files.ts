import path from 'node:path';
import { withForwardSlashes } from '../../base/paths';
import { filesOnDisk, type GeneratorFiles } from '../../sources/files';
import type { Source } from '../../sources/source';

// A backslash, or a part that is empty, `.` or `..`. Normalising is slow, and most names need none.
const HAS_OTHER_SPELLING = /\\|(?:^|\/)\.{0,2}(?:\/|$)/;

export function filesOf({ folder, untrustedSource }: Source): GeneratorFiles {
  return filesOnDisk(folder, untrustedSource?.boundary);
}

/** How one of a generator's files is named in messages. */
export function labelOf({ label }: Source, file: string): string {
  return label === '.' ? file : `${label}/${file}`;
}

/** One spelling for each of a generator's files. */
export function sourcePath(written: string): string {
  if (!HAS_OTHER_SPELLING.test(written)) return written;
  return path.posix.normalize(withForwardSlashes(written)).replace(/(?<=.)\/$/, '');
}
