import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { upwardFrom } from '../../base/paths';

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

function spawnGit(root: string, args: string[], { index, input }: GitOptions = {}): Buffer | Error {
  // A git hook hands these down, and they would point git at the wrong place from another folder.
  const { GIT_DIR: _dir, GIT_WORK_TREE: _tree, GIT_INDEX_FILE: _index, ...inherited } = process.env;
  const env = { ...inherited, GIT_OPTIONAL_LOCKS: '0', GIT_INDEX_FILE: index };
  const { error, status, stdout, stderr } = load
    .childProcess()
    .spawnSync('git', args, { cwd: root, env, input, maxBuffer: Number.POSITIVE_INFINITY, windowsHide: true });
  return error ?? (status === 0 ? stdout : new Error(String(stderr).trim()));
}

export function git({ root }: Repository, args: string[], options?: GitOptions): Buffer {
  const output = spawnGit(root, args, options);
  if (Buffer.isBuffer(output)) return output;
  throw new XoError('GIT_FAILED', `git could not say what has changed here: ${output.message}`, {
    hint: 'Check that git status works in this project.',
  });
}

/** Undefined if git is missing, or if its repository ignores the whole project and so knows nothing of it. */
export function repositoryAt(root: string): Repository | undefined {
  const top = [...upwardFrom(root)].find((folder) => fs.existsSync(path.join(folder, '.git')));
  if (top === undefined) return undefined;
  const found = spawnGit(root, ['rev-parse', '--show-prefix', '--git-path', 'index']);
  if (!Buffer.isBuffer(found)) return undefined;
  if (top !== root && Buffer.isBuffer(spawnGit(root, ['check-ignore', '--quiet', '.']))) return undefined;
  const [prefix = '', indexPath = ''] = String(found).split(/\r?\n/);
  const index = path.resolve(root, indexPath);
  const indexBytes = fs.statSync(index, { throwIfNoEntry: false })?.size ?? 0;
  return { root, prefix, index, isLarge: top === root && indexBytes > LARGE_INDEX_BYTES };
}

/** Undefined if git can't tell, as after a command that removed the repository. */
export function ignoredByGit({ root, prefix }: Repository): ((file: string) => boolean) | undefined {
  const args = ['status', '--porcelain', '-z', '--ignored=matching', '--untracked-files=normal', '--no-renames', '.'];
  const output = spawnGit(root, args);
  if (!Buffer.isBuffer(output)) return undefined;
  const lines = String(output).split('\0');
  const ignored = new Set(lines.filter((line) => line.startsWith('!! ')).map((line) => line.slice(3 + prefix.length)));
  return (file) => ignored.has(file);
}
