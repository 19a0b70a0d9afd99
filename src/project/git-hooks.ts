import fs from 'node:fs';
import path from 'node:path';
import { findRepository } from '../base/git-env';
import { relativePath } from '../base/paths';
import { findWorkspaceRoot, workspaceMembers } from './workspaces';

/** The folder, from `root`, with the hooks that the repository uses. Undefined if it has none. */
export function findHooksFolder(root: string): string | undefined {
  const repository = findRepository(root);
  if (!repository) return undefined;
  const read = (file: string): string => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8').trim() : '');
  // A linked worktree shares the config and the hooks of the main one.
  const gitFolder = path.resolve(repository.gitFolder, read(path.join(repository.gitFolder, 'commondir')));
  const setting = /^\s*hooksPath\s*=\s*"?(.+?)"?\s*$/im.exec(read(path.join(gitFolder, 'config')))?.[1];
  const packages = workspaceMembers(findWorkspaceRoot(root) ?? root);
  const candidates = [
    // Husky points git at a folder of its own inside the one that holds the hooks.
    ...(setting ? [path.resolve(repository.root, setting.replace(/\/_$/, ''))] : []),
    // In a new clone the setting is missing until the first install.
    path.join(repository.root, '.husky'),
    ...packages.map(({ folder }) => path.join(folder, '.husky')),
    ...(setting ? [] : [path.join(gitFolder, 'hooks')]),
  ];
  const folder = candidates.find(holdsHooks);
  return folder && (relativePath(root, folder) || '.');
}

function holdsHooks(folder: string): boolean {
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) return false;
  return fs.readdirSync(folder).some((name) => /^[a-z]+(-[a-z]+)+$/.test(name));
}
