import { isAscii } from 'node:buffer';
import path from 'node:path';
import { foldersAbove, statsWithoutLinks } from '../../tree/folders';
import { isXoState } from '../../tree/path-guard';
import { ignoredByFiles } from './gitignore';
import { git, gitBoth, MOST_PATHS_AS_ARGUMENTS, type Repository } from './repository';
import { isNeverTracked, walk } from './walk';

const LIST = ['--literal-pathspecs', 'ls-files', '-z', '-v'];
const UNTRACKED = [...LIST, '--others', '--exclude-standard', '--exclude=node_modules'];
// It goes by timestamps alone, on every core.
const TOUCHED = ['diff-files', '-z', '--name-only', '--relative', '--no-renames', '--ignore-submodules'];
const MOST_TOUCHED = 2000;

// Only with --directory does git name an empty folder, and then it keeps quiet about what the others hold.
const UNTRACKED_TOPS = [...UNTRACKED, '--directory'];

/** The paths that may not be as `index` has them, or that git is told to pass over; and the folders of the rest. */
export function initialDirtyPaths(repository: Repository, index: string): { dirty: Set<string>; folders: Set<string> } {
  const [output, differing] = gitBoth(repository, [...UNTRACKED_TOPS, '--cached'], TOUCHED, { index });
  const listed = output.toString(isAscii(output) ? 'latin1' : 'utf8');
  // One match takes all the files of a folder that are listed together.
  const runs = listed.matchAll(/(?:^|\0). ([^\0]*)\/[^\0/]*(?:\0. \1\/[^\0/]*(?=\0))*(?=\0)/g);
  const folders = new Set(['']);
  for (const [, folder = ''] of runs) for (const one of [folder, ...foldersAbove(folder)]) folders.add(one);
  return { dirty: dirtyAmong(listed, differing, repository, index), folders };
}

/** The paths that may not be as `index` has them. Untracked ones are looked for only `among` these, if given. */
export function currentDirtyPaths(repository: Repository, index: string, among: string[] | undefined): Set<string> {
  const [listed, differing] =
    among?.length === 0
      ? [Buffer.alloc(0), git(repository, TOUCHED, { index })]
      : gitBoth(repository, [...UNTRACKED_TOPS, '--', ...(among ?? [])], TOUCHED, { index });
  return dirtyAmong(String(listed), differing, repository, index);
}

function dirtyAmong(listed: string, differing: Buffer, repository: Repository, index: string): Set<string> {
  const touched = String(differing).split('\0').slice(0, -1);
  // In a checkout that was copied, every timestamp is off, and git has to read the files.
  const modified =
    touched.length > MOST_TOUCHED ? marked(git(repository, [...LIST, '--modified'], { index })) : touched;
  const statOf = statsWithoutLinks(repository.root);
  const isSubmodule = (file: string): boolean => !file.endsWith('/') && statOf(`${file}/.git`) !== undefined;
  const tops = [...marked(listed), ...modified]
    .filter((file) => !isNeverTracked(file) && !isSubmodule(file))
    .map(withoutSlash);
  const folders = tops.filter((file) => statOf(file)?.isDirectory());
  return new Set([...tops, ...(folders.length > 0 ? contentsOf(folders, repository, index) : [])]);
}

/** What untracked folders hold. */
function contentsOf(folders: string[], repository: Repository, index: string): string[] {
  const { root } = repository;
  const files = untrackedIn(folders, repository, index);
  const under = (folder: string, isLeftOut: (name: string) => boolean): string[] => {
    const fromRoot = (name: string): string => path.posix.join(folder, name);
    const walked = walk(path.join(root, folder), (name) => isNeverTracked(fromRoot(name)) || isLeftOut(name));
    return Array.from(walked?.found.keys() ?? [], fromRoot);
  };
  const isIgnored = ignoredByFiles(root);
  const innerFolders = folders.flatMap((folder) =>
    under(folder, (name) => !name.endsWith('/') || isIgnored(`${folder}/${name}`)),
  );
  // Git does not go into another repository.
  const unopened = files.filter((file) => file.endsWith('/'));
  return [
    ...files.map(withoutSlash),
    ...innerFolders,
    ...unopened.flatMap((folder) => under(folder, ignoredByFiles(path.join(root, folder)))),
  ].filter((file) => !isNeverTracked(file));
}

function untrackedIn(folders: string[], repository: Repository, index: string): string[] {
  // Often the only one is xo's own, which is not worth a process.
  if (folders.every(isXoState)) return folders.map((folder) => `${folder}/`);
  if (folders.length > MOST_PATHS_AS_ARGUMENTS) return marked(git(repository, UNTRACKED, { index }));
  // Nothing in them is tracked, so git need not load an index.
  return marked(git(repository, [...UNTRACKED, '--', ...folders], { index: `${index}.none` }));
}

// H marks a file that is merely tracked.
function marked(output: Buffer | string): string[] {
  return Array.from(String(output).matchAll(/(?:^|\0)[^H\0] ([^\0]+)/g), ([, file = '']) => file);
}

function withoutSlash(file: string): string {
  return file.replace(/\/$/, '');
}
