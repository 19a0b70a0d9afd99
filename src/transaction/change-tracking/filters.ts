import path from 'node:path';
import { textIfReadable } from './gitignore';
import { git, type Repository } from './repository';

const CONVERSIONS = ['filter', 'ident', 'working-tree-encoding'];
const NAMES_CONVERSION = /\s(filter=(?!lfs\s)|ident\s|working-tree-encoding=)/;

/**
 * The tracked files that git converts when it stores them. A filter may drop part of a file, or a command may change
 * it, so git can't be relied on to give them back. Git LFS is left out: it is exact, and its files are large.
 */
export function convertedFiles(repository: Repository, attributeFiles: string[]): string[] {
  const { root, top, prefix, commonFolder, settings } = repository;
  const above = Array.from(prefix.matchAll(/\//g), ({ index }) => prefix.slice(0, index));
  const mayConvert =
    [...settings.keys()].some((name) => /^filter\.(?!lfs\.)|^core\.attributesfile$/.test(name)) ||
    [
      path.join(commonFolder, 'info/attributes'),
      ...['', ...above].map((folder) => path.join(top, folder, '.gitattributes')),
      ...attributeFiles.map((file) => path.join(root, file)),
    ].some((file) => NAMES_CONVERSION.test(`${textIfReadable(file)}\n`));
  if (!mayConvert) return [];
  const input = String(git(repository, ['ls-files', '-z']));
  const output = String(git(repository, ['check-attr', '-z', '--stdin', ...CONVERSIONS], { input }));
  return Array.from(output.matchAll(/([^\0]+)\0[^\0]+\0([^\0]*)\0/g)).flatMap(([, file = '', value = '']) =>
    ['unspecified', 'unset', 'lfs'].includes(value) ? [] : file,
  );
}
