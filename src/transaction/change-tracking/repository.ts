import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { upwardFrom } from '../../base/paths';
import { shellWord } from '../../base/words';
import { statIfThere } from '../../tree/entry';

// An index takes about 80 bytes a file.
const LARGE_INDEX_BYTES = 300_000;
export const MOST_PATHS_AS_ARGUMENTS = 100;

/** The git repository that the project is in. xo only ever reads it. */
export interface Repository {
  /** The project's root, which may be below the top of the repository. */
  root: string;
  /** The way from the top of the repository to the root, with a final slash; or nothing. */
  prefix: string;
  index: string;
  /** Known to be too large to copy, without a walk. */
  isLarge: boolean;
}

interface GitOptions {
  index?: string | undefined;
  input?: string;
}

/** What a program wrote to its descriptors 1 and 3. */
type Outputs = [Buffer, Buffer];

function spawn(root: string, file: string, args: string[], { index, input }: GitOptions = {}): Outputs | Error {
  // A git hook hands these down, and they would point git at the wrong place from another folder.
  const { GIT_DIR: _dir, GIT_WORK_TREE: _tree, GIT_INDEX_FILE: _index, ...inherited } = process.env;
  const { error, status, stdout, stderr, output } = load.childProcess().spawnSync(file, args, {
    cwd: root,
    env: { ...inherited, GIT_OPTIONAL_LOCKS: '0', GIT_INDEX_FILE: index },
    input,
    stdio: ['pipe', 'pipe', 'pipe', file === 'git' ? 'ignore' : 'pipe'],
    maxBuffer: Number.POSITIVE_INFINITY,
    windowsHide: true,
  });
  return error ?? (status === 0 ? [stdout, output[3] ?? Buffer.alloc(0)] : new Error(String(stderr).trim()));
}

function tryGit(root: string, args: string[]): string | undefined {
  const outputs = spawn(root, 'git', args);
  return outputs instanceof Error ? undefined : String(outputs[0]);
}

function orFail(outputs: Outputs | Error): Outputs {
  if (!(outputs instanceof Error)) return outputs;
  throw new XoError('GIT_FAILED', `git could not say what has changed here: ${outputs.message}`, {
    hint: 'Check that git status works in this project.',
  });
}

export function git({ root }: Repository, args: string[], options?: GitOptions): Buffer {
  return orFail(spawn(root, 'git', args, options))[0];
}

/** Runs two commands side by side, where there is a shell to do that while xo waits. */
export function gitBoth(repository: Repository, first: string[], second: string[], options: GitOptions): Outputs {
  if (process.platform === 'win32') return [git(repository, first, options), git(repository, second, options)];
  const line = (args: string[]): string => ['git', ...args].map((word) => shellWord(word)).join(' ');
  const script = `${line(second)} >&3 & ${line(first)}; status=$?; wait $! && exit $status`;
  return orFail(spawn(repository.root, '/bin/sh', ['-c', script], options));
}

/** Undefined if git is missing, or if its repository ignores the whole project and so knows nothing of it. */
export function repositoryAt(root: string): Repository | undefined {
  const top = [...upwardFrom(root)].find((folder) => fs.existsSync(path.join(folder, '.git')));
  if (top === undefined) return undefined;
  // In the usual layout git need not be asked, which counts where it is about to be run several times.
  const usual = path.join(root, '.git', 'index');
  if ((statIfThere(usual)?.size ?? 0) > LARGE_INDEX_BYTES) return { root, prefix: '', index: usual, isLarge: true };
  const found = tryGit(root, ['rev-parse', '--show-prefix', '--git-path', 'index']);
  if (found === undefined) return undefined;
  if (top !== root && tryGit(root, ['check-ignore', '--quiet', '.']) !== undefined) return undefined;
  const [prefix = '', indexPath = ''] = found.split(/\r?\n/);
  const index = path.resolve(root, indexPath);
  const indexBytes = fs.statSync(index, { throwIfNoEntry: false })?.size ?? 0;
  return { root, prefix, index, isLarge: top === root && indexBytes > LARGE_INDEX_BYTES };
}

/** Undefined if git can't tell, as after a command that removed the repository. */
export function ignoredByGit({ root, prefix }: Repository): ((file: string) => boolean) | undefined {
  const args = ['status', '--porcelain', '-z', '--ignored=matching', '--untracked-files=normal', '--no-renames', '.'];
  const lines = tryGit(root, args)?.split('\0');
  if (!lines) return undefined;
  const ignored = new Set(lines.filter((line) => line.startsWith('!! ')).map((line) => line.slice(3 + prefix.length)));
  return (file) => ignored.has(file);
}
