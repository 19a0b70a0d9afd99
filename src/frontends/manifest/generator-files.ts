import path from 'node:path';
import { withForwardSlashes } from '../../base/paths';
import { filesOnDisk, type GeneratorFiles } from '../../sources/files';
import type { Source } from '../../sources/source';

export function filesOf({ folder, untrustedSource }: Source): GeneratorFiles {
  return filesOnDisk(folder, untrustedSource?.boundary);
}

/** How one of a generator's files is named in messages. */
export function labelOf({ label }: Source, file: string): string {
  return label === '.' ? file : `${label}/${file}`;
}

/** One spelling for each of a generator's files. */
export function sourcePath(written: string): string {
  return path.posix.normalize(withForwardSlashes(written)).replace(/(?<=.)\/$/, '');
}
