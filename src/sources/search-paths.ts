import fs from 'node:fs';
import path from 'node:path';
import { installFolder, upwardFrom, xoHome } from '../base/paths';

export const MANIFEST_FILE = 'generator.json';
const DEEPEST_NAME = 4;

/** A folder that holds generators by name. */
export interface SearchPath {
  kind: 'project' | 'personal' | 'builtin';
  folder: string;
  /** What the names of its generators start with. */
  prefix: string;
}

export function holdsGenerator(folder: string): boolean {
  return fs.existsSync(path.join(folder, MANIFEST_FILE));
}

/** In the order in which they are searched. */
export function searchPathsFor(root: string): SearchPath[] {
  const above = [...upwardFrom(root)];
  const top = above.findIndex((folder) => fs.existsSync(path.join(folder, '.git')));
  const personal = path.join(xoHome(), 'generators');
  const inProject = (top < 0 ? above : above.slice(0, top + 1))
    .map((folder) => path.join(folder, '.xo', 'generators'))
    .filter((folder, index) => folder !== personal && (index === 0 || isOwnFolder(folder)));
  return [
    ...inProject.map((folder): SearchPath => ({ kind: 'project', folder, prefix: '' })),
    { kind: 'personal', folder: personal, prefix: '' },
    { kind: 'builtin', folder: path.join(installFolder(), 'generators'), prefix: 'xo/' },
  ];
}

// What is found here is trusted, and anybody can write to a folder such as /tmp.
function isOwnFolder(folder: string): boolean {
  if (!fs.existsSync(folder)) return false;
  const user = process.getuid?.();
  return !user || [0, user].includes(fs.statSync(folder).uid);
}

export function folderInSearchPath({ folder, prefix }: SearchPath, name: string): string | undefined {
  const candidate = path.join(folder, name.slice(prefix.length));
  return name.startsWith(prefix) && !name.split('/').includes('..') && holdsGenerator(candidate)
    ? candidate
    : undefined;
}

export function namesInSearchPath({ folder, prefix }: SearchPath): string[] {
  return generatorsUnder(folder).map((name) => prefix + name);
}

/** The paths, from `folder`, of the generators below it. */
export function generatorsUnder(folder: string, depth = DEEPEST_NAME): string[] {
  if (depth === 0 || !fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) return [];
  return fs
    .readdirSync(folder)
    .filter((name) => name !== 'node_modules' && name !== '.git')
    .sort()
    .flatMap((name) => {
      const inner = path.join(folder, name);
      return holdsGenerator(inner) ? [name] : generatorsUnder(inner, depth - 1).map((rest) => `${name}/${rest}`);
    });
}
