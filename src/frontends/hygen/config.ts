import { XoError } from '../../base/errors';
import { type Host, unlessInterrupted } from '../../base/host';
import { shownPath } from '../../base/paths';
import { findConfigFile, findTemplatesFolder } from './find';
import type { Locals } from './flags';
import { importExports, withHygenPackages } from './project-code';

/** Hygen's settings, with those of `.hygen.js` on top. A `helpers` function gets this object. */
export interface Config {
  /** Undefined if the project has none. It may be relative to the start folder. */
  templates: string | undefined;
  /** The folder that `to` starts from. */
  cwd: string;
  helpers?: Locals | ((locals: Locals, config: Config) => Locals | undefined);
  localsDefaults?: Locals;
  /** Gives hooks a prompter other than Enquirer. */
  createPrompter?(): unknown;
  /** Runs `sh` in place of the shell. */
  exec?(command: string, body: string): unknown;
  logger: Record<string, (message: string) => void>;
  debug: boolean;
}

export interface Project {
  /** The folder that the run was started in. */
  start: string;
  /** The process's folder before any of the project's code ran, to tell whether that code has changed it. */
  processFolder: string;
  config: Config;
  configFile: string | undefined;
}

export async function openProject(start: string, host: Host): Promise<Project> {
  const processFolder = process.cwd();
  const configFile = findConfigFile(start);
  const loading = configFile && withHygenPackages(() => importExports(configFile));
  const settings = loading ? await unlessInterrupted(host, loading) : undefined;
  const logger = Object.fromEntries(['log', 'ok', 'notice', 'warn', 'err', 'colorful'].map((key) => [key, host.step]));
  const defaults = { templates: findTemplatesFolder(start), cwd: start, logger, debug: Boolean(process.env.DEBUG) };
  const config: Config = { ...defaults, ...(settings as object | undefined) };
  config.templates ??= defaults.templates;
  for (const key of ['templates', 'cwd'] as const) {
    if (typeof config[key] === 'string' || config[key] === defaults[key]) continue;
    throw new XoError('HOOK_FAILED', `"${key}" is not a path.`, {
      place: shownPath(configFile ?? start),
      hint: 'Give it the path of one folder, as a string.',
    });
  }
  return { start, processFolder, config, configFile };
}
