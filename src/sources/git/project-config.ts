const CONNECTING = '^(url\\.|http\\.|credential\\.|core\\.sshcommand$)';

/** Lists the settings that decide how git reaches a remote. */
export const LIST_SETTINGS = ['config', '-z', '--get-regexp', CONNECTING];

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
