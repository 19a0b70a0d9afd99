import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../base/errors';
import { homeFolder, upwardFrom } from '../base/paths';

const MARKS = ['package.json', 'xo.config.json', '.xo', '.git'];

/** `folder` with its links resolved. Its last parts need not exist yet. */
export function realFolder(folder: string): string {
  const absolute = path.resolve(folder);
  if (fs.existsSync(absolute)) return fs.realpathSync.native(absolute);
  const parent = path.dirname(absolute);
  return parent === absolute ? absolute : path.join(realFolder(parent), path.basename(absolute));
}

/** The nearest folder upward that looks like a project, else `cwd`. */
export function findRoot(cwd: string): string {
  const start = realFolder(cwd);
  for (const folder of upwardFrom(start)) {
    if (!MARKS.some((mark) => fs.existsSync(path.join(folder, mark)))) continue;
    // The home folder holds ~/.xo and often dotfiles in git, which don't make all that is under it one project.
    const home = folder === start ? undefined : homeFolder();
    if (home === undefined || folder !== realFolder(home)) return folder;
  }
  return start;
}

export interface RootOptions {
  /** Where paths are read from, and where the search for the project starts. By default, the current folder. */
  cwd?: string | undefined;
  /** The project's root, if it is not to be searched for. */
  dir?: string | undefined;
}

export function chooseRoot({ cwd = '.', dir }: RootOptions): string {
  return dir === undefined ? findRoot(cwd) : realFolder(path.resolve(cwd, dir));
}

export function checkRoot(root: string, { mayBeMissing = false } = {}): string {
  const nearest = nearestOnDisk(root);
  if (!fs.statSync(nearest).isDirectory()) {
    throw new XoError('INVALID_TARGET', `${nearest} is a file, not a folder.`, { hint: 'Give --dir a folder.' });
  }
  if (nearest === root || mayBeMissing) return root;
  throw new XoError('TARGET_NOT_FOUND', `There is no folder ${root}.`, {
    hint: 'Check the path. Only a project generator makes its folder.',
  });
}

/** `folder` if it exists, else the first path above it that does. */
export function nearestOnDisk(folder: string): string {
  return [...upwardFrom(folder)].find((one) => fs.existsSync(one)) ?? folder;
}
