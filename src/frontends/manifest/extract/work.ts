// Finds the files that a generator is made from: those under some paths, or those that changed since a commit.
import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../../base/errors';
import { findGit, findRepository } from '../../../base/git-env';
import { LIMITS } from '../../../base/limits';
import { isInside, isSystemFile, relativePath } from '../../../base/paths';
import { realFolder } from '../../../project/root';
import { excludeRules, ignoredByFiles } from '../../../transaction/change-tracking/gitignore';
import { git, type Repository, repositoryAt, tryGit } from '../../../transaction/change-tracking/repository';
import { isNeverTracked, walk } from '../../../transaction/change-tracking/walk';
import { isPlainPath } from '../../../transaction/stored-format';
import { statIfThere } from '../../../tree/entry';
import { foldersAbove } from '../../../tree/folders';

export interface WorkFile {
  /** From the project's root. */
  path: string;
  /** Undefined for a new file. */
  before: Buffer | undefined;
  after: Buffer;
  canRun: boolean;
}

/** A change that the generator does not make. */
export interface Omission {
  path: string;
  reason: string;
}

export interface Work {
  files: WorkFile[];
  omissions: Omission[];
  /** The files that the commit has. Undefined when the work was given by its paths. */
  olderFiles: string[] | undefined;
}

const LOCKFILE =
  /(?:^|\/)(?:package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|bun\.lockb|go\.sum|(?:yarn|bun|deno|Cargo|composer|Gemfile|poetry|uv|Pipfile|flake|pubspec|mix)\.lock)$/;

function isLeftOut(file: string): boolean {
  return LOCKFILE.test(file) || /(?:^|\/)\.xo(?:\/|$)/.test(file) || isNeverTracked(file) || isSystemFile(file);
}

/** A path that the user gave, from the project's root. The root itself is the empty string. */
export function pathInProject(given: string, cwd: string, root: string): string {
  const absolute = path.resolve(cwd, given);
  const real = realFolder(absolute);
  if (!isInside(root, real)) {
    throw new XoError('FORBIDDEN_PATH', `${given} is outside the project (${root}).`, {
      hint: 'Give paths inside the project, or give --dir the project that holds them.',
    });
  }
  if (fs.existsSync(real)) return relativePath(root, real);
  throw new XoError('SOURCE_NOT_FOUND', `There is no file or folder ${given}.`, { hint: 'Check the path.' });
}

export function workAtPaths(root: string, paths: string[]): Work {
  const repository = repositoryAt(root);
  const isIgnored = repository
    ? ignoredByFiles(repository.top, { prefix: repository.prefix, excludes: excludeRules(repository) })
    : ignoredByFiles(root);
  const files = paths.flatMap((given) => {
    if (!fs.statSync(path.join(root, given)).isDirectory()) return [given];
    const prefix = given && `${given}/`;
    // An ignored folder that was asked for by name is wanted all the same.
    const isWanted = prefix !== '' && isIgnored(prefix);
    const found = walk(path.join(root, given), (file) => isLeftOut(file) || (!isWanted && isIgnored(prefix + file)));
    return [...(found?.found ?? [])].filter(([, stats]) => !stats.isDirectory()).map(([file]) => prefix + file);
  });
  const work: Work = { files: [], omissions: [], olderFiles: undefined };
  for (const file of [...new Set(files)].sort()) if (!isLeftOut(file)) addFile(work, root, file, undefined);
  return work;
}

/** With `paths`, only the changes under them count. */
export function workSince(root: string, ref: string, paths: string[]): Work {
  const repository = requireRepository(root);
  const commit = commitOf(repository, ref);
  const list = (...args: string[]): string[] => String(git(repository, args)).split('\0').slice(0, -1);
  const older = new Map(
    list('ls-tree', '-r', '-z', commit).map((line) => {
      const [mode = '', , blob = ''] = line.split(/[ \t]/, 3);
      return [line.slice(line.indexOf('\t') + 1), { mode, blob }];
    }),
  );
  // This also lists files that were only touched, which the comparison of bytes then drops.
  const changed = list(
    'diff-index',
    '--name-only',
    '-z',
    '--relative',
    '--no-renames',
    '--ignore-submodules=dirty',
    commit,
    '--',
  );
  const untracked = list('ls-files', '-z', '--others', '--exclude-standard').map((file) => file.replace(/\/$/, ''));
  const isAskedFor = (file: string): boolean =>
    paths.length === 0 || paths.some((given) => given === '' || `${file}/`.startsWith(`${given}/`));
  const work: Work = { files: [], omissions: [], olderFiles: [...older.keys()].filter(isPlainPath) };
  const deleted = new Map<string, Buffer | undefined>();
  for (const file of [...new Set([...changed, ...untracked])].sort()) {
    // A commit can be made to hold a name such as `..`.
    if (!isPlainPath(file) || isLeftOut(file) || !isAskedFor(file)) continue;
    const old = older.get(file);
    const before = old?.mode.startsWith('100') ? git(repository, ['cat-file', 'blob', old.blob]) : undefined;
    const stats = isBehindLink(root, file) ? undefined : statIfThere(path.join(root, file));
    if (!stats || (before && stats.isDirectory())) {
      if (old) deleted.set(file, before);
      continue;
    }
    const tracksMode = repository.settings.get('core.filemode') !== 'false' && process.platform !== 'win32';
    if (before && stats.isFile() && tracksMode && (old?.mode === '100755') !== ((stats.mode & 0o100) !== 0)) {
      work.omissions.push({ path: file, reason: 'its permission to run changed' });
    }
    addFile(work, root, file, before);
  }
  for (const [file, bytes] of deleted) {
    const moved = work.files.find(({ before, after }) => !before && after.length > 0 && bytes?.equals(after));
    work.files = work.files.filter((one) => one !== moved);
    work.omissions.push({ path: file, reason: moved ? `renamed to ${moved.path}` : 'deleted' });
  }
  return work;
}

/** As for git, a file is gone once a link has taken the place of its folder. */
function isBehindLink(root: string, file: string): boolean {
  return foldersAbove(file).some((folder) => statIfThere(path.join(root, folder))?.isSymbolicLink());
}

function addFile(work: Work, root: string, file: string, before: Buffer | undefined): void {
  const stats = fs.lstatSync(path.join(root, file));
  const reason = whyNotReadable(file, stats);
  if (reason) return void work.omissions.push({ path: file, reason });
  const after = fs.readFileSync(path.join(root, file));
  if (!before?.equals(after)) work.files.push({ path: file, before, after, canRun: (stats.mode & 0o100) !== 0 });
}

function whyNotReadable(file: string, stats: fs.Stats): string | undefined {
  if (stats.isSymbolicLink()) return 'a symbolic link';
  if (!stats.isFile()) return stats.isDirectory() ? 'a git repository of its own' : 'not a regular file';
  if (/[\\\p{Cc}]/u.test(file)) return 'its name has a backslash or a control character';
  return stats.size > LIMITS.textBytes ? 'too large for a template' : undefined;
}

function requireRepository(root: string): Repository {
  const repository = repositoryAt(root);
  if (repository) return repository;
  const instead = 'Or give the paths of the files in place of --since.';
  if (!findRepository(root)) {
    throw new XoError('REPOSITORY_NOT_FOUND', `--since needs git, and ${root} is not in a git repository.`, {
      hint: `Commit the project before you do the work that is to be extracted. ${instead}`,
    });
  }
  if (!findGit() || !tryGit({ root, program: findGit() ?? 'git', env: process.env }, ['--version'])) {
    throw new XoError('GIT_MISSING', '--since needs git, which is not installed or not on the PATH.', {
      hint: `Install git (https://git-scm.com/downloads). ${instead}`,
    });
  }
  throw new XoError('GIT_FAILED', `git can't read the repository of ${root}, or ignores that folder.`, {
    hint: `Check that git status lists the project's changes. ${instead}`,
  });
}

function commitOf(repository: Repository, ref: string): string {
  const found = ref.startsWith('-')
    ? undefined
    : tryGit(repository, ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`]);
  const commit = String(found ?? '').trim();
  if (/^[\da-f]{40,}$/.test(commit)) return commit;
  throw new XoError('REF_NOT_FOUND', `"${ref}" is not a commit, branch or tag of this repository.`, {
    hint: 'Give --since the commit from before the work: HEAD if the work is not committed, HEAD~1 if it is the last commit.',
  });
}
