import { isAscii } from 'node:buffer';
import path from 'node:path';
import { foldersAbove, statsWithoutLinks } from '../../tree/folders';
import { isXoState } from '../../tree/path-guard';
import { convertedFiles } from './filters';
import { ignoredByFiles } from './gitignore';
import { git, gitBoth, MOST_PATHS_AS_ARGUMENTS, type Repository, withVariables } from './repository';
import type { SavedRepository } from './saved-repository';
import { isNeverTracked, readableNames, walk } from './walk';

const LIST = ['--literal-pathspecs', 'ls-files', '-z', '-v'];
const UNTRACKED = [...LIST, '--others', '--exclude=node_modules'];
// It goes by timestamps alone, on every core.
const TOUCHED = ['diff-files', '-z', '--name-only', '--relative', '--no-renames', '--ignore-submodules'];
const MOST_TOUCHED = 2000;
// With this git names an untracked folder, even an empty one, in place of what it holds.
const TOPS_ONLY = '--directory';

type Excludes = Pick<SavedRepository, 'excludes' | 'excludeFile'>;

interface InitialPaths {
  /** The paths that git can't give back as they are: untracked, changed, converted by a filter, or marked to be skipped. */
  dirty: Set<string>;
  /** The ignored files, and the topmost ignored folders. */
  ignored: Set<string>;
  /** The folders that hold tracked files. */
  folders: Set<string>;
}

export function initialPaths(repository: Repository, excludes: Excludes): InitialPaths {
  // Without ignore rules, one search lists the ignored paths too.
  const [output, touched] = gitBoth(repository, [...UNTRACKED, TOPS_ONLY, '--cached'], TOUCHED);
  const listed = output.toString(isAscii(output) ? 'latin1' : 'utf8');
  const tops = marked(listed);
  const untracked = tops.filter(({ mark }) => mark === '?').map(({ file }) => withoutSlash(file));
  const ignored = ignoredAmong(repository, untracked);
  const kept = tops.map(({ file }) => file).filter((file) => !ignored.has(withoutSlash(file)));
  const attributeFiles = [...attributeFilesIn(listed)];
  const changed = [...modified(repository, touched), ...convertedFiles(repository, attributeFiles)];
  const dirty = withContents(repository, excludes, [...kept, ...changed]);

  const statOf = statsWithoutLinks(repository.root);
  for (const folder of dirty) {
    const names = statOf(folder)?.isDirectory() ? readableNames(path.join(repository.root, folder)) : [];
    for (const name of names ?? []) if (!dirty.has(`${folder}/${name}`)) ignored.add(`${folder}/${name}`);
  }
  // One match takes all the files of a folder that are listed together.
  const runs = listed.matchAll(/(?:^|\0)[^?] ([^\0]*)\/[^\0/]*(?:\0. \1\/[^\0/]*(?=\0))*(?=\0)/g);
  const folders = new Set(['']);
  for (const [, folder = ''] of runs) for (const one of [folder, ...foldersAbove(folder)]) folders.add(one);
  return { dirty, ignored, folders };
}

/** The paths that may not be as the index has them. Untracked ones are looked for only `among` these, if given. */
export function currentDirtyPaths(repository: Repository, excludes: Excludes, among?: string[]): Set<string> {
  const [listed, touched] =
    among?.length === 0
      ? [Buffer.alloc(0), git(repository, TOUCHED)]
      : gitBoth(repository, [...notIgnored(excludes), TOPS_ONLY, '--', ...(among ?? [])], TOUCHED);
  return withContents(repository, excludes, [...filesIn(listed), ...modified(repository, touched)]);
}

function notIgnored({ excludeFile }: Excludes): string[] {
  return [...UNTRACKED, `--exclude-from=${excludeFile}`, '--exclude-per-directory=.gitignore'];
}

function ignoredAmong(repository: Repository, files: string[]): Set<string> {
  if (files.length === 0) return new Set();
  // The dot keeps git from reading a name that starts with a colon as a pattern.
  const input = files.map((file) => `./${file}\0`).join('');
  const output = git(repository, ['check-ignore', '--no-index', '-z', '--stdin'], { input, okStatus: 1 });
  return new Set(Array.from(String(output).matchAll(/\.\/([^\0]+)\0/g), ([, file = '']) => file));
}

function* attributeFilesIn(listed: string): Generator<string> {
  const ending = '.gitattributes\0';
  for (let at = listed.indexOf(ending); at >= 0; at = listed.indexOf(ending, at + 1)) {
    yield listed.slice(listed.lastIndexOf('\0', at) + 'H '.length + 1, at + ending.length - 1);
  }
}

function modified(repository: Repository, touchedOutput: Buffer): string[] {
  const touched = String(touchedOutput).split('\0').slice(0, -1);
  // In a checkout that was copied, every timestamp is off, and git has to read the files.
  return touched.length > MOST_TOUCHED ? filesIn(git(repository, [...LIST, '--modified'])) : touched;
}

/** Adds what the untracked folders among `listed` hold, and drops what is never tracked. */
function withContents(repository: Repository, excludes: Excludes, listed: string[]): Set<string> {
  const statOf = statsWithoutLinks(repository.root);
  const isSubmodule = (file: string): boolean => !file.endsWith('/') && statOf(`${file}/.git`) !== undefined;
  const tops = listed.filter((file) => !isNeverTracked(file) && !isSubmodule(file)).map(withoutSlash);
  const folders = tops.filter((file) => statOf(file)?.isDirectory());
  return new Set([...tops, ...(folders.length > 0 ? contentsOf(folders, repository, excludes) : [])]);
}

function contentsOf(folders: string[], repository: Repository, excludes: Excludes): string[] {
  const { root, top, prefix } = repository;
  const files = untrackedIn(folders, repository, excludes);
  const under = (folder: string, isLeftOut: (name: string) => boolean): string[] => {
    const fromRoot = (name: string): string => path.posix.join(folder, name);
    const walked = walk(path.join(root, folder), (name) => isNeverTracked(fromRoot(name)) || isLeftOut(name));
    return Array.from(walked?.found.keys() ?? [], fromRoot);
  };
  const isIgnored = ignoredByFiles(top, { prefix, excludes: excludes.excludes });
  const innerFolders = folders.flatMap((folder) =>
    under(folder, (name) => !name.endsWith('/') || isIgnored(`${folder}/${name}`)),
  );
  // git does not go into another repository.
  const unopened = files.filter((file) => file.endsWith('/'));
  return [
    ...files.map(withoutSlash),
    ...innerFolders,
    ...unopened.flatMap((folder) => under(folder, ignoredByFiles(path.join(root, folder)))),
  ].filter((file) => !isNeverTracked(file));
}

function untrackedIn(folders: string[], repository: Repository, excludes: Excludes): string[] {
  // Often the only one is xo's own, which is not worth a process.
  if (folders.every(isXoState)) return folders.map((folder) => `${folder}/`);
  if (folders.length > MOST_PATHS_AS_ARGUMENTS) return filesIn(git(repository, notIgnored(excludes)));
  // Nothing in them is tracked, so git need not load an index.
  const withoutIndex = withVariables(repository, { GIT_INDEX_FILE: `${repository.env.GIT_INDEX_FILE}.none` });
  return filesIn(git(withoutIndex, [...notIgnored(excludes), '--', ...folders]));
}

/** The entries of a listing, other than those marked H, which are merely tracked. */
function marked(listed: string): { mark: string; file: string }[] {
  return Array.from(listed.matchAll(/(?:^|\0)([^H\0]) ([^\0]+)/g), ([, mark = '', file = '']) => ({ mark, file }));
}

function filesIn(listed: Buffer): string[] {
  return marked(String(listed)).map(({ file }) => file);
}

function withoutSlash(file: string): string {
  return file.replace(/\/$/, '');
}
