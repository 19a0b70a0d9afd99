import path from 'node:path';
import { statsWithoutLinks } from '../folders';
import { ignoredByFiles } from './gitignore';
import { git, MOST_PATHS_AS_ARGUMENTS, type Repository } from './repository';
import { isNeverWatched, walk } from './walk';

const OTHERS = [
  '--literal-pathspecs',
  'ls-files',
  '-z',
  '-v',
  '--others',
  '--exclude-standard',
  '--exclude=node_modules',
];

/** The files and folders that are not as `index` has them. `withUnchecked` adds those that git is told not to look at. */
export function listUnclean(repository: Repository, index: string, withUnchecked = false): Set<string> {
  const { root } = repository;
  const statOf = statsWithoutLinks(root);
  const isSubmodule = (file: string): boolean => statOf(`${file}/.git`) !== undefined;
  const list = (...more: string[]): string[] => {
    const output = String(git(repository, [...OTHERS, ...more], { index }));
    // H marks a clean file; S and h mark the unchecked.
    const lines = [...output.matchAll(/(?:^|\0)([^H\0]) ([^\0]+)/g)];
    return lines.flatMap(([, mark, file = '']) =>
      isNeverWatched(file) || (mark !== '?' && isSubmodule(file)) ? [] : file,
    );
  };
  // Only with --directory does git name an empty folder, and then it keeps quiet about what the others hold.
  const tops = list('--modified', '--directory', ...(withUnchecked ? ['--cached'] : [])).map(withoutSlash);
  const folders = tops.filter((file) => statOf(file)?.isDirectory());
  const unclean = new Set(tops);
  if (folders.length === 0) return unclean;
  const where = folders.length > MOST_PATHS_AS_ARGUMENTS ? [] : folders;
  const addAll = (folder: string, isLeftOut: (file: string) => boolean): void => {
    for (const name of walk(path.join(root, folder), isLeftOut)?.found.keys() ?? [])
      unclean.add(path.posix.join(folder, name));
  };
  for (const file of list('--', ...where)) {
    unclean.add(withoutSlash(file));
    // A repository inside this one.
    if (file.endsWith('/')) addAll(file, ignoredByFiles(path.join(root, file)));
  }
  const isIgnored = ignoredByFiles(root);
  for (const folder of folders) addAll(folder, (name) => !name.endsWith('/') || isIgnored(`${folder}/${name}`));
  return unclean;
}

function withoutSlash(file: string): string {
  return file.replace(/\/$/, '');
}
