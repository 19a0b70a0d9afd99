// Where a Turborepo's root and its generator configs are. Nothing here runs the project's code.
import fs from 'node:fs';
import path from 'node:path';
import { isObject } from '../../../base/json';
import { load } from '../../../base/libraries';
import { isInside, upwardFrom } from '../../../base/paths';
import { findRoot, realFolder } from '../../../project/root';
import { findWorkspaceRoot, workspaceMembers } from '../../../project/workspaces';

const TURBO_FILES = ['turbo.json', 'turbo.jsonc'];
/** In the order in which Turborepo prefers them. */
const EXTENSIONS = ['ts', 'js', 'cjs', 'mts', 'mjs'];

const ROOT_NAME = 'root';

/** A file that defines generators. */
export interface TurboConfig {
  file: string;
  /** The name of its workspace, or `root`. */
  workspace: string;
  /** The folder that its actions' paths lead from. */
  destination: string;
}

/** The nearest folder with a turbo.json that extends no other. */
export function findTurboJsonRoot(cwd: string): string | undefined {
  return [...upwardFrom(realFolder(cwd))].find((folder) => {
    const found = readTurboJson(folder);
    return found !== undefined && !('extends' in found.config);
  });
}

/** Without a turbo.json, the root of the workspaces or else of the package. */
export function findMonorepoRoot(cwd: string): string {
  return findTurboJsonRoot(cwd) ?? findWorkspaceRoot(cwd) ?? findRoot(cwd);
}

/** The root's config, then those of each workspace. */
export function findConfigs(root: string, { withPlopfile }: { withPlopfile: boolean }): TurboConfig[] {
  const [own] = [...configsIn(root), ...(withPlopfile ? existing(root, 'plopfile') : [])];
  return [
    ...(own ? [{ file: own, workspace: ROOT_NAME, destination: root }] : []),
    ...workspaceMembers(root).flatMap(({ name, folder }) =>
      configsIn(folder).map((file) => ({ file, workspace: name, destination: folder })),
    ),
  ];
}

/** The config that `--config` names. It writes into the workspace that holds it, or else into the root. */
export function namedConfig(root: string, file: string): TurboConfig {
  const holder = workspaceMembers(root).findLast(({ folder }) => isInside(folder, realFolder(file)));
  return { file, workspace: ROOT_NAME, destination: holder?.folder ?? root };
}

export function configsIn(folder: string): string[] {
  return existing(folder, 'turbo/generators/config');
}

/** What actions see under the name `turbo`. `configFolder` is the folder of the plopfile that defines the generator. */
export function turboData(root: string, cwd: string, configFolder: string): object {
  const workspace = [...upwardFrom(configFolder)].find((folder) => fs.existsSync(path.join(folder, 'package.json')));
  const configs = [root, ...workspaceMembers(root).map(({ folder }) => folder)].flatMap((folder) => {
    const found = readTurboJson(folder);
    const isRootConfig = folder === root;
    // The root's file extends no other, and a workspace's must.
    if (!found || isRootConfig === 'extends' in found.config) return [];
    return { config: found.config, turboConfigPath: found.file, workspacePath: folder, isRootConfig };
  });
  return { paths: { cwd, root, workspace }, configs };
}

function existing(folder: string, stem: string): string[] {
  return EXTENSIONS.map((extension) => path.join(folder, `${stem}.${extension}`)).filter((file) => fs.existsSync(file));
}

function readTurboJson(folder: string): { file: string; config: object } | undefined {
  for (const file of TURBO_FILES.map((name) => path.join(folder, name))) {
    const config = fs.existsSync(file) ? parseIfValid(file) : undefined;
    if (isObject(config)) return { file, config };
  }
  return undefined;
}

// Most of these files are plain JSON, and then the JSON5 parser need not be loaded.
function parseIfValid(file: string): unknown {
  for (const parse of [JSON.parse, (text: string): unknown => load.json5().parse(text)]) {
    try {
      return parse(fs.readFileSync(file, 'utf8'));
    } catch {
      // Turborepo reports a broken file in its own words.
    }
  }
  return undefined;
}
