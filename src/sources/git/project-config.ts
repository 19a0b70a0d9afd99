import { findRepository, isSamePath } from '../../base/git-env';
import { runGit } from './process';

const CONNECTING = '^(url\\.|http\\.|credential\\.|core\\.sshcommand$)';

/** Lists the settings that decide how git reaches a remote. */
export const LIST_SETTINGS = ['config', '-z', '--get-regexp', CONNECTING];

/** What `LIST_SETTINGS` prints in the repository that holds `project`. Undefined if there is none. */
export async function listProjectSettings(
  project: string,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const repository = findRepository(project);
  if (!repository) return undefined;
  const options = { cwd: repository.root, signal };
  // If .git is not valid, git looks further, and may take ordinary files for a bare repository. Their config could
  // name a command. Giving --git-dir would prevent that too, but would turn off git's check of who owns the folder.
  const [found, listed] = await Promise.all([
    runGit(['rev-parse', '--absolute-git-dir'], options),
    runGit(LIST_SETTINGS, options),
  ]);
  const gitFolder = found.outcome === 'done' ? String(found.stdout).trimEnd() : undefined;
  return isSamePath(gitFolder, repository.gitFolder) ? String(listed.stdout) : undefined;
}

/**
 * xo fetches into a repository of its own, where git sees neither the project's config nor an `includeIf` for it.
 * Given what `LIST_SETTINGS` prints in both places, this is the environment that makes up the difference.
 */
export function settingsToCarry(inProject: string, elsewhere: string): NodeJS.ProcessEnv {
  const common = elsewhere.split('\0');
  const own = inProject.split('\0').filter((setting) => !common.includes(setting));
  const first = Number(process.env.GIT_CONFIG_COUNT) || 0;
  const env: NodeJS.ProcessEnv = { GIT_CONFIG_COUNT: String(first + own.length) };
  for (const [index, setting] of own.entries()) {
    const [key, ...lines] = setting.split('\n');
    env[`GIT_CONFIG_KEY_${first + index}`] = key;
    env[`GIT_CONFIG_VALUE_${first + index}`] = lines.length > 0 ? lines.join('\n') : 'true';
  }
  return env;
}
