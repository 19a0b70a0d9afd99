import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { findGit, findRepository, withoutRepositoryVariables } from '../../base/git-env';
import { load } from '../../base/libraries';
import { relativePath } from '../../base/paths';
import { shellWord } from '../../base/words';

// An index takes about 80 bytes a file.
const LARGE_INDEX_BYTES = 300_000;
export const MOST_PATHS_AS_ARGUMENTS = 100;

// A file system monitor could hide a change, and would be left running.
const FIXED_SETTINGS = ['-c', 'core.fsmonitor=false'];
const FIXED_VARIABLES = {
  GIT_OPTIONAL_LOCKS: '0',
  GIT_NO_REPLACE_OBJECTS: '1',
  GIT_LITERAL_PATHSPECS: undefined,
  GIT_GLOB_PATHSPECS: undefined,
  GIT_NOGLOB_PATHSPECS: undefined,
  GIT_ICASE_PATHSPECS: undefined,
};

/** How to run git. */
interface GitCall {
  /** The folder that git runs in: the project's root, which may be below the top of the repository. */
  root: string;
  program: string;
  env: NodeJS.ProcessEnv;
}

/** The git repository that the project is in. xo only ever reads it. */
export interface Repository extends GitCall {
  top: string;
  /** The path from the top of the repository to the root, with a final slash; or nothing. */
  prefix: string;
  /** Holds the index. */
  gitFolder: string;
  /** Holds the objects and the config. It differs from `gitFolder` in a linked worktree. */
  commonFolder: string;
  /** As they were when tracking began, by lower-case name. */
  settings: Map<string, string>;
  /** Known to be too large to copy, without a walk. */
  isLarge: boolean;
}

interface GitOptions {
  input?: string;
  /** The highest exit status that is not a failure. */
  okStatus?: number;
}

/** What a program wrote to its descriptors 1 and 3. */
type Outputs = [Buffer, Buffer];

function spawn({ root, program, env }: GitCall, args: string[], options: GitOptions = {}): Outputs | Error {
  const { error, status, stdout, stderr, output } = load.childProcess().spawnSync(program, args, {
    cwd: root,
    env,
    input: options.input,
    stdio: ['pipe', 'pipe', 'pipe', program === '/bin/sh' ? 'pipe' : 'ignore'],
    maxBuffer: Number.POSITIVE_INFINITY,
    windowsHide: true,
  });
  const isOk = status !== null && status <= (options.okStatus ?? 0);
  return error ?? (isOk ? [stdout, output[3] ?? Buffer.alloc(0)] : new Error(String(stderr).trim()));
}

/** Undefined if git fails. */
export function tryGit(call: GitCall, args: string[]): Buffer | undefined {
  const outputs = spawn(call, [...FIXED_SETTINGS, ...args]);
  return outputs instanceof Error ? undefined : outputs[0];
}

function orFail(outputs: Outputs | Error): Outputs {
  if (!(outputs instanceof Error)) return outputs;
  throw new XoError('GIT_FAILED', `git could not say what has changed here: ${outputs.message}`, {
    hint: 'Check that git status works in this project.',
  });
}

export function git(repository: Repository, args: string[], options?: GitOptions): Buffer {
  return orFail(spawn(repository, [...FIXED_SETTINGS, ...args], options))[0];
}

/** Runs two commands side by side, where there is a shell to do that while xo waits. */
export function gitBoth(repository: Repository, first: string[], second: string[]): Outputs {
  if (process.platform === 'win32') return [git(repository, first), git(repository, second)];
  const line = (args: string[]): string =>
    [repository.program, ...FIXED_SETTINGS, ...args].map((word) => shellWord(word)).join(' ');
  const script = `${line(second)} >&3 & ${line(first)}; status=$?; wait $! && exit $status`;
  return orFail(spawn({ ...repository, program: '/bin/sh' }, ['-c', script]));
}

export function withVariables(repository: Repository, variables: NodeJS.ProcessEnv): Repository {
  return { ...repository, env: { ...repository.env, ...variables } };
}

/** Undefined if git is missing, or if its repository ignores the whole project and so knows nothing of it. */
export function repositoryAt(root: string): Repository | undefined {
  const found = findRepository(root);
  const program = found && findGit();
  if (!found || !program) return undefined;
  const top = found.root;
  const inherited = { ...withoutRepositoryVariables(process.env, { keepSettings: true }), ...FIXED_VARIABLES };
  // git checks who owns a repository only when it finds it by itself. This command runs nothing from a config.
  const answer = tryGit({ root: top, program, env: inherited }, ['rev-parse', '--git-dir', '--git-common-dir']);
  const [gitFolder, commonFolder] = String(answer ?? '')
    .split(/\r?\n/, 2)
    .map((folder) => path.resolve(top, folder));
  if (!gitFolder || !commonFolder || !isSameFolder(gitFolder, found.gitFolder)) return undefined;

  // From here on the repository is named, so that git can't take the project's own files for a bare one.
  const call = { root, program, env: { ...inherited, GIT_DIR: gitFolder, GIT_WORK_TREE: top } };
  const below = relativePath(top, fs.realpathSync.native(root));
  if (below && tryGit(call, ['check-ignore', '--quiet', '.'])) return undefined;
  const indexBytes = fs.statSync(path.join(gitFolder, 'index'), { throwIfNoEntry: false })?.size ?? 0;
  const isLarge = !below && indexBytes > LARGE_INDEX_BYTES;
  return { ...call, top, prefix: below && `${below}/`, gitFolder, commonFolder, settings: settingsOf(call), isLarge };
}

function isSameFolder(a: string, b: string): boolean {
  return a === b || (fs.existsSync(a) && fs.existsSync(b) && fs.realpathSync.native(a) === fs.realpathSync.native(b));
}

function settingsOf(call: GitCall): Map<string, string> {
  const entries = String(tryGit(call, ['config', '--list', '-z']) ?? '').matchAll(/([^\n\0]+)(?:\n([^\0]*))?\0/g);
  return new Map(Array.from(entries, ([, name = '', value = 'true']) => [name, value]));
}
