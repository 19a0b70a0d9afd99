import path from 'node:path';
import { isObject } from '../base/json';
import type { Tree } from '../tree/tree';
import { foldersUpToWorkspace, PNPM_WORKSPACE_FILE, readPackageIfValid } from './workspaces';

const LOCKFILES = {
  pnpm: ['pnpm-lock.yaml'],
  bun: ['bun.lock', 'bun.lockb'],
  yarn: ['yarn.lock'],
  npm: ['package-lock.json', 'npm-shrinkwrap.json'],
};

const testCaseRoots = new Set<string>();

/** A test case must give the same result whichever package manager starts `xo test`. */
export function markAsTestCase(root: string): void {
  testCaseRoots.add(root);
}

export function packageManagerOf(tree: Tree): string {
  const folders = foldersUpToWorkspace(tree);
  const packages = folders.map((folder) => readPackageIfValid(tree, folder));
  const has = (folder: string, file: string): boolean => tree.exists(path.join(folder, file));
  const locked = folders.flatMap((folder) =>
    Object.entries(LOCKFILES).flatMap(([name, files]) => (files.some((file) => has(folder, file)) ? name : [])),
  );
  const allowed = packages
    .flatMap(({ devEngines }) => (isObject(devEngines) ? devEngines.packageManager : []))
    .map((engine) => (isObject(engine) ? String(engine.name) : ''));
  const strongestFirst = [
    ...packages.map(({ packageManager }) => String(packageManager).split('@')[0]),
    // devEngines may allow several.
    ...locked.filter((name) => allowed.includes(name)),
    ...allowed,
    ...locked,
    folders.some((folder) => has(folder, PNPM_WORKSPACE_FILE)) ? 'pnpm' : undefined,
    testCaseRoots.has(tree.root) ? undefined : process.env.npm_config_user_agent?.split('/')[0],
  ];
  return strongestFirst.find((name) => name && Object.hasOwn(LOCKFILES, name)) ?? 'npm';
}
