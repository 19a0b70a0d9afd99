// git sets variables for its hooks and aliases that tie every git started from them to one repository.
import fs from 'node:fs';
import path from 'node:path';
import { findProgram, upwardFrom } from './paths';

/** Settings given by `git -c` or through the environment. They name no repository. */
const SETTING_VARIABLES = ['GIT_CONFIG_COUNT', 'GIT_CONFIG_PARAMETERS'];
const PATH_VARIABLES = ['GIT_COMMON_DIR', 'GIT_DIR', 'GIT_INDEX_FILE', 'GIT_OBJECT_DIRECTORY', 'GIT_WORK_TREE'];
/** What `git rev-parse --local-env-vars` prints, and the two that git sets for the hooks of a push. */
const REPOSITORY_VARIABLES = [
  ...SETTING_VARIABLES,
  ...PATH_VARIABLES,
  'GIT_ALTERNATE_OBJECT_DIRECTORIES',
  'GIT_CONFIG',
  'GIT_GRAFT_FILE',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_INTERNAL_SUPER_PREFIX',
  'GIT_NO_REPLACE_OBJECTS',
  'GIT_PREFIX',
  'GIT_REPLACE_REF_BASE',
  'GIT_SHALLOW_FILE',
  'GIT_NAMESPACE',
  'GIT_QUARANTINE_PATH',
];

/** What to give `spawn` to start the user's git with no shell. Undefined if it is known not to be installed. */
export function findGit(): string | undefined {
  return findProgram(process.platform === 'win32' ? 'git.exe' : 'git');
}

/** `keepSettings` is for xo's own git calls: CI often gives `safe.directory` and credentials that way. */
export function withoutRepositoryVariables(env: NodeJS.ProcessEnv, { keepSettings = false } = {}): NodeJS.ProcessEnv {
  const rest = { ...env };
  for (const name of REPOSITORY_VARIABLES) if (!keepSettings || !SETTING_VARIABLES.includes(name)) delete rest[name];
  return rest;
}

/** The environment of a generator's command. git's variables stay only where they describe the repository of `cwd`. */
export function environmentForCommand(cwd: string, env: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  // git never sets GIT_CONFIG_COUNT, so on its own it is the user's choice for every repository.
  if (REPOSITORY_VARIABLES.every((name) => name === 'GIT_CONFIG_COUNT' || env[name] === undefined)) return { ...env };
  const gitFolder = env.GIT_DIR || findRepository(process.cwd())?.gitFolder;
  const here = findRepository(cwd);
  const isSameRepository = isSamePath(here?.gitFolder, gitFolder);
  if (isSamePath(cwd, env.GIT_WORK_TREE || (isSameRepository ? here?.root : undefined))) {
    // Relative paths were meant from where xo started.
    const paths = PATH_VARIABLES.flatMap((name) => (env[name] ? [[name, path.resolve(env[name])]] : []));
    return { ...env, ...Object.fromEntries(paths) };
  }
  if (!here || !isSameRepository) return withoutRepositoryVariables(env);
  // In a subfolder git finds the repository by itself, and a `git init` there must make a new one.
  // Only the temporary index of a commit in progress can't be found that way.
  const index = env.GIT_INDEX_FILE;
  const isTemporary = index && !isSamePath(index, path.join(here.gitFolder, 'index'));
  const rest = withoutRepositoryVariables(env, { keepSettings: true });
  return isTemporary ? { ...rest, GIT_INDEX_FILE: path.resolve(index) } : rest;
}

/**
 * The repository whose working tree holds `folder`. Only a `.git` entry counts. git also takes any folder with HEAD,
 * objects and refs for a bare repository and obeys its config, although a clone or a generator can bring such files.
 */
export function findRepository(folder: string): { root: string; gitFolder: string } | undefined {
  for (const root of upwardFrom(realPath(folder))) {
    const entry = path.join(root, '.git');
    if (!fs.existsSync(entry)) continue;
    // In a linked worktree or a submodule, .git is a file that names the real folder.
    const named = fs.statSync(entry).isFile() ? /^gitdir: (.+)/.exec(fs.readFileSync(entry, 'utf8'))?.[1] : undefined;
    return { root, gitFolder: named ? path.resolve(root, named) : entry };
  }
  return undefined;
}

export function isSamePath(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && b !== undefined && realPath(a) === realPath(b);
}

function realPath(file: string): string {
  return fs.existsSync(file) ? fs.realpathSync.native(file) : path.resolve(file);
}
