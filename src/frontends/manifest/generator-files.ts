import path from 'node:path';
import { XoError } from '../../base/errors';
import { withForwardSlashes } from '../../base/paths';
import { didYouMean } from '../../base/suggest';
import type { SourceFile } from '../../history/snapshots';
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

export function sourceFile({ source, files }: { source: Source; files: GeneratorFiles }, name: string): SourceFile {
  const file = files.file(name);
  if (file) return file;
  const folder = path.posix.dirname(name);
  const near = (files.list(folder) ?? []).map((other) => path.posix.join(folder, other));
  throw new XoError('SOURCE_NOT_FOUND', `There is no ${name} in ${source.label}.`, {
    hint: `${didYouMean(name, near)}The path is read from the generator's folder.`,
  });
}
