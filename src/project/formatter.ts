// The formatter that the project has installed, run on text that is not on disk yet.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { messageOf } from '../base/errors';
import { isObject, parseJson } from '../base/json';
import { load } from '../base/libraries';
import { relativePath, upwardFrom } from '../base/paths';
import { Tree } from '../tree/tree';
import { BIOME_CONFIGS } from './formatter-config';
import { foldersUpToWorkspace } from './workspaces';

export interface Formatter {
  name: 'Prettier' | 'Biome';
  /**
   * `text` as the formatter would leave it in `file`, a path from the root that need not exist.
   * Undefined if the file is ignored, is in a language that the formatter does not know, or does not parse.
   */
  format(text: string, file: string): Promise<string | undefined>;
}

type Warn = (message: string) => void;

/** The part of Prettier's API that versions 2 and 3 share. Version 2 returns some results at once. */
interface Prettier {
  version: string;
  clearConfigCache(): unknown;
  resolveConfigFile(file: string): Promise<string | null>;
  resolveConfig(file: string, options: object): Promise<{ plugins?: unknown[]; parser?: string } | null>;
  getFileInfo(file: string, options: object): Promise<{ ignored: boolean; inferredParser: string | null }>;
  format(text: string, options: object): string | Promise<string>;
}

const BIOME_TIMEOUT_MILLISECONDS = 60_000;

/** The project's Prettier or Biome. A formatter that fails is reported through `warn`, and never stops a run. */
export async function findFormatter(root: string, warn: Warn): Promise<Formatter | undefined> {
  const warnings = new Set<string>();
  const warnOnce: Warn = (message) => {
    if (!warnings.has(message)) warn(message);
    warnings.add(message);
  };
  const [prettierFolder, biomeFolder] = ['prettier', '@biomejs/biome'].map((name) => findPackage(root, name));
  const biomeConfig = biomeFolder && findUpward(root, BIOME_CONFIGS);
  const biome = biomeFolder && !isFormatterOff(biomeConfig) ? biomeFormatter(root, biomeFolder, warnOnce) : undefined;
  if (!prettierFolder) return biome;
  try {
    const prettier: Prettier = createRequire(path.join(root, 'package.json'))(prettierFolder);
    await prettier.clearConfigCache();
    // Many tools install Prettier for themselves, so with both installed, the config says which is the project's.
    if (biome && biomeConfig && !(await prettier.resolveConfigFile(path.join(root, 'package.json')))) return biome;
    return prettierFormatter(root, prettier, warnOnce);
  } catch (error) {
    warnOnce(failure('Prettier', messageOf(error)));
    return undefined;
  }
}

function failure(name: Formatter['name'], reason: string): string {
  return `${name} failed, so files are left unformatted: ${reason.trim().split('\n')[0]}`;
}

function findUpward(root: string, names: string[]): string | undefined {
  const files = [...upwardFrom(root)].flatMap((folder) => names.map((name) => path.join(folder, name)));
  return files.find((file) => fs.existsSync(file));
}

// Node's own search would also try NODE_PATH and global folders, and would remember a miss from before an install.
function findPackage(root: string, name: string): string | undefined {
  const manifest = findUpward(root, [`node_modules/${name}/package.json`]);
  if (manifest) return path.dirname(fs.realpathSync(manifest));
  const resolved = process.versions.pnp ? resolveFrom(root, `${name}/package.json`) : undefined;
  return resolved && path.dirname(resolved);
}

function resolveFrom(root: string, request: string): string | undefined {
  try {
    return createRequire(path.join(root, 'package.json')).resolve(request);
  } catch {
    return undefined;
  }
}

function prettierFormatter(root: string, prettier: Prettier, warn: Warn): Formatter {
  const ignoreNames =
    Number.parseInt(prettier.version, 10) < 3 ? ['.prettierignore'] : ['.prettierignore', '.gitignore'];
  // In a workspace, Prettier is run from the package or from the workspace's root.
  const ignoreFiles = foldersUpToWorkspace(new Tree(root))
    .flatMap((folder) => ignoreNames.map((name) => path.join(folder, name)))
    .filter((file) => fs.existsSync(file));
  const format = async (text: string, filepath: string): Promise<string | undefined> => {
    for (const ignorePath of ignoreFiles) {
      if ((await prettier.getFileInfo(filepath, { ignorePath, resolveConfig: false })).ignored) return undefined;
    }
    const config = await prettier.resolveConfig(filepath, { editorconfig: true });
    // Prettier looks for plugins from the current folder, which need not be the project.
    const plugins = (config?.plugins ?? []).map((one) => (typeof one === 'string' && resolveFrom(root, one)) || one);
    const { ignored, inferredParser } = await prettier.getFileInfo(filepath, { plugins, resolveConfig: false });
    if (ignored || !(config?.parser ?? inferredParser)) return undefined;
    return prettier.format(text, { ...config, plugins, filepath });
  };
  return {
    name: 'Prettier',
    format: (text, file) =>
      format(text, path.resolve(root, file)).catch((error: unknown) => {
        // An error with a code frame is about the text, which is the business of xo's own syntax check.
        if (!(isObject(error) && 'codeFrame' in error)) warn(failure('Prettier', messageOf(error)));
        return undefined;
      }),
  };
}

function readBiomeConfig(file: string | undefined): Record<string, Record<string, unknown> | undefined> {
  try {
    return file ? Object(parseJson(fs.readFileSync(file, 'utf8'), file)) : {};
  } catch {
    // Biome reports a broken config in its own words.
    return {};
  }
}

function isFormatterOff(configFile: string | undefined): boolean {
  return readBiomeConfig(configFile).formatter?.enabled === false;
}

/** Biome formats standard input even where its config excludes a folder above the file, so xo reads those patterns. */
function isExcludedFromBiome(file: string): boolean {
  const configFile = findUpward(path.dirname(file), BIOME_CONFIGS);
  if (!configFile) return false;
  const relative = relativePath(path.dirname(configFile), file);
  const { files, formatter, vcs } = readBiomeConfig(configFile);
  const isExcludedBy = (patterns: unknown): boolean => {
    const matches = (pattern: unknown): boolean => {
      const glob = String(pattern).replace(/^!*(\.\/)?|\/$/g, '');
      return glob !== '' && load.picomatch()([glob, `${glob}/**`], { dot: true })(relative);
    };
    return Array.isArray(patterns) && String(patterns.findLast(matches)).startsWith('!');
  };
  if (isExcludedBy(files?.includes) || isExcludedBy(formatter?.includes)) return true;
  const gitignore = path.join(path.dirname(configFile), '.gitignore');
  if (!vcs?.enabled || !vcs.useIgnoreFile || !fs.existsSync(gitignore)) return false;
  return load.ignore()().add(fs.readFileSync(gitignore, 'utf8')).ignores(relative);
}

function biomeFormatter(root: string, folder: string, warn: Warn): Formatter {
  const format = async (text: string, file: string): Promise<string | undefined> => {
    const absolute = path.resolve(root, file);
    if (isExcludedFromBiome(absolute)) return undefined;
    const args = [path.join(folder, 'bin/biome'), 'format', `--stdin-file-path=${file}`];
    const { status, stdout, stderr, error } = load.childProcess().spawnSync(process.execPath, args, {
      cwd: root,
      input: text,
      encoding: 'utf8',
      maxBuffer: Number.POSITIVE_INFINITY,
      timeout: BIOME_TIMEOUT_MILLISECONDS,
      windowsHide: true,
    });
    if (/was not formatted|parsing errors/.test(stderr ?? '')) return undefined;
    if (status !== 0) {
      warn(failure('Biome', /^ *[×✖] (.+)/m.exec(stderr ?? '')?.[1] ?? error?.message ?? stderr));
      return undefined;
    }
    // Some versions replace symbols such as ⚠ in what they print.
    const symbols = (one: string): string => one.replace(/[\s -~]/g, '');
    return symbols(stdout) === symbols(text) && (stdout || !text.trim()) ? stdout : undefined;
  };
  return { name: 'Biome', format };
}
