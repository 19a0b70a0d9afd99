import path from 'node:path';
import { XoError } from '../base/errors';
import { isObject, type JsonObject, parseJsonObject } from '../base/json';
import { load } from '../base/libraries';
import { isInside, relativePath, upwardFrom, withForwardSlashes } from '../base/paths';
import { readText } from '../tree/text-files';
import { Tree } from '../tree/tree';
import { realFolder } from './root';

export const PNPM_WORKSPACE_FILE = 'pnpm-workspace.yaml';

export interface WorkspaceMember {
  /** From its package.json, or else the folder's name. */
  name: string;
  /** Absolute. */
  folder: string;
}

/** Globs, from the workspace's root, for the package.json files of its members. */
interface Patterns {
  include: string[];
  exclude: string[];
}

/** The nearest workspace root at or above `folder`, in the same repository. `folder` need not be a member. */
export function findWorkspaceRoot(folder: string): string | undefined {
  const tree = new Tree(realFolder(folder));
  return foldersInRepository(tree).find((one) => isWorkspaceRoot(tree, one));
}

/** The packages of the workspace at `root`, sorted by folder and without the root itself. Empty if it is none. */
export function workspaceMembers(root: string): WorkspaceMember[] {
  const tree = new Tree(realFolder(root));
  const { include, exclude } = patternsIn(tree, tree.root);
  if (include.length === 0) return [];
  return load
    .tinyglobby()
    .globSync(include, { cwd: tree.root, ignore: exclude, expandDirectories: false })
    .map((file) => path.resolve(tree.root, path.dirname(file)))
    .filter((folder) => folder !== tree.root)
    .sort()
    .map((folder) => {
      const name = readPackageIfValid(tree, folder).name;
      return { name: typeof name === 'string' && name ? name : path.basename(folder), folder };
    });
}

/** The members of the workspace at `root` in which xo has recorded a run, sorted. They need no package.json. */
export function membersWithRecords(root: string): string[] {
  const { include, exclude } = patternsIn(new Tree(root), root);
  if (include.length === 0) return [];
  const [wanted, ignore] = [include, exclude].map((globs) =>
    globs.map((glob) => glob.replace(/package\.json$/, '.xo/applied')),
  );
  const options = { cwd: root, ignore, expandDirectories: false, onlyDirectories: true, absolute: true };
  const folders = load
    .tinyglobby()
    .globSync(wanted ?? [], options)
    .map((folder) => realFolder(path.resolve(folder, '../..')));
  return [...new Set(folders)].filter((folder) => folder !== root && isInside(root, folder)).sort();
}

export function isWorkspaceRoot(tree: Tree, folder: string): boolean {
  return patternsIn(tree, folder).include.length > 0;
}

/** The root of the workspace whose patterns match the project. A project that is being created counts too. */
export function workspaceAround(tree: Tree): string | undefined {
  return foldersInRepository(tree).find((folder) => {
    if (folder === tree.root) return false;
    const { include, exclude } = patternsIn(tree, folder);
    const file = `${relativePath(folder, tree.root)}/package.json`;
    return include.length > 0 && load.picomatch()(include, { ignore: exclude })(file);
  });
}

/** The project's root, then each folder above it up to the root of its workspace. */
export function foldersUpToWorkspace(tree: Tree): string[] {
  const top = workspaceAround(tree) ?? tree.root;
  return [...upwardFrom(tree.root)].filter((folder) => folder.length >= top.length);
}

/** The project's root, then each folder above it up to the root of its repository, if it is in one. */
export function foldersInRepository(tree: Tree): string[] {
  const folders = [...upwardFrom(tree.root)];
  const top = folders.findIndex((folder) => tree.exists(path.join(folder, '.git')));
  return top < 0 ? folders : folders.slice(0, top + 1);
}

const parsedPackages = new WeakMap<Tree, Map<string, JsonObject>>();

/** The package.json in `folder`, or an empty object. Each text is parsed once, so the result must not be changed. */
export function readPackage(tree: Tree, folder = tree.root): JsonObject {
  const file = folder === tree.root ? 'package.json' : path.join(folder, 'package.json');
  const text = readText(tree, file)?.text;
  if (!text?.trim()) return {};
  const parsed = parsedPackages.get(tree) ?? new Map<string, JsonObject>();
  const value = parsed.get(text) ?? parseJsonObject(text, tree.locate(file));
  parsedPackages.set(tree, parsed.set(text, value));
  return value;
}

/** For the package.json of another project, whose errors are no reason to stop work on this one. */
export function readPackageIfValid(tree: Tree, folder: string): JsonObject {
  try {
    return readPackage(tree, folder);
  } catch (error) {
    if (error instanceof XoError) return {};
    throw error;
  }
}

function patternsIn(tree: Tree, folder: string): Patterns {
  const pnpmFile = readText(tree, path.join(folder, PNPM_WORKSPACE_FILE));
  const field = (pnpmFile && pnpmPackages(pnpmFile.text)) ?? readPackageIfValid(tree, folder).workspaces;
  const list = isObject(field) ? field.packages : field;
  const patterns: Patterns = { include: [], exclude: ['**/node_modules/**'] };
  for (const pattern of Array.isArray(list) ? list : []) {
    if (typeof pattern !== 'string') continue;
    const glob = path.posix.join('.', withForwardSlashes(pattern.replace(/^!/, '')), 'package.json');
    // "." names the root, which alone makes no workspace.
    if (glob !== 'package.json') patterns[pattern.startsWith('!') ? 'exclude' : 'include'].push(glob);
  }
  return patterns;
}

const BLOCK_LIST = /^packages: *\r?\n((?: *- .*(?:\r?\n|$))+)\s*(?:^\w|(?![\s\S]))/m;
const SIMPLE_ITEM = /^ *- +(?:'([^']*)'|"([^"\\]*)"|([a-z.][\w./*-]*)) *$/i;

// Every run asks whether the project is a workspace, so the usual spelling is read without loading the YAML parser.
function pnpmPackages(text: string): unknown {
  if (!text.includes('packages')) return undefined;
  const lines = BLOCK_LIST.exec(text)?.[1]?.trimEnd().split(/\r?\n/);
  const items = lines?.map((line) => SIMPLE_ITEM.exec(line)?.slice(1).join(''));
  if (items?.every(Boolean)) return items;
  try {
    return load.yaml().parse(text, { logLevel: 'silent' })?.packages;
  } catch {
    // pnpm reports a broken file in its own words.
    return undefined;
  }
}
