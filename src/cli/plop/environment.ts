import fs from 'node:fs';
import path from 'node:path';
import { findPlopfile } from '../../frontends/plop/find';

export interface LaunchOptions {
  /** Where the search for a plopfile starts. */
  cwd?: string | undefined;
  /** The plopfile, if it is not to be searched for. */
  configPath?: string | undefined;
  /** Modules to require first. */
  preload?: string | string[] | undefined;
  completion?: string | undefined;
}

export interface PlopEnvironment {
  cwd: string;
  preload: string[];
  configPath: string | undefined;
  configBase: string | undefined;
  /** Where files go, if not beside the plopfile. `--dest` wins over it. */
  dest?: string | undefined;
}

export function findEnvironment({ cwd, configPath, preload = [] }: LaunchOptions): PlopEnvironment {
  const file = configPath ? path.resolve(configPath) : findPlopfile(cwd ?? '.');
  const configBase = file && path.dirname(file);
  return { cwd: path.resolve(cwd ?? configBase ?? '.'), preload: [preload].flat(), configPath: file, configBase };
}

/** Gives a warning for each module that fails. Many name a TypeScript loader, which the run does not need. */
export function preloadModules({ cwd, preload }: PlopEnvironment): string[] {
  return preload.flatMap((name) => {
    try {
      require(require.resolve(name, { paths: [cwd] }));
      return [];
    } catch (error) {
      return [`Could not preload ${name}: ${String(error).split('\n')[0]}`];
    }
  });
}

export function isFile(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFile();
}
