import fs from 'node:fs';
import path from 'node:path';
import { systemCode, XoError } from '../../base/errors';
import { fingerprint } from '../../base/fingerprint';
import { isInside, relativePath } from '../../base/paths';
import { removeFile, removeIfEmpty } from '../../tree/disk';
import { namesIn, statIfThere } from '../../tree/entry';

export const LOCAL = '.xo/local';
export const JOURNAL_ENDING = '.journal';
const IGNORE_ALL = '*\n';
export const COMMITTED_FOLDERS = ['.xo', '.xo/applied', '.xo/snapshots'];
const LOCAL_FOLDERS = [LOCAL, `${LOCAL}/runs`, `${LOCAL}/saved`];
const OWN_NAME = /^(\.gitignore|runs|saved|lock\..+|\w+\.journal)$/;

export function localPath(root: string, ...parts: string[]): string {
  return path.join(root, LOCAL, ...parts);
}

export function journalFile(root: string, id: string): string {
  return localPath(root, id + JOURNAL_ENDING);
}

/** The ids in those of `names` that are an id and `ending`. */
export function idsAmong(names: string[], ending: string): string[] {
  return names
    .flatMap((name) => (name.endsWith(ending) ? name.slice(0, -ending.length) : []))
    .filter((id) => /^\w+$/.test(id));
}

/** Refuses a `.xo` that would send xo's own writes and deletions elsewhere. A clone can bring links with it. */
export function checkStateFolders(root: string): void {
  for (const folder of [...COMMITTED_FOLDERS, ...LOCAL_FOLDERS]) {
    const stats = statIfThere(path.join(root, folder));
    if (!stats && folder === '.xo') return;
    if (!stats || stats.isDirectory()) continue;
    if (!stats.isSymbolicLink()) {
      throw new XoError('INVALID_TARGET', `${folder} is a file, where xo needs a folder for its own state.`, {
        hint: 'Move that file away.',
      });
    }
    if (COMMITTED_FOLDERS.includes(folder) && isHarmlessLink(root, folder)) continue;
    const target = fs.readlinkSync(path.join(root, folder));
    throw new XoError('FORBIDDEN_PATH', `${folder} is a link to ${target}, and xo won't keep its own state there.`, {
      hint: `Remove the link ${folder}, or put a real folder in its place.`,
    });
  }
}

function isHarmlessLink(root: string, link: string): boolean {
  if (realPathInProject(root, link) === undefined) return false;
  // It may lead to a source folder that has a "local" of its own, which xo would then hide from git.
  return link !== '.xo' || namesIn(localPath(root)).every((name) => OWN_NAME.test(name));
}

/** Where `file` is once every link is followed, from the root. Undefined if that is outside, in `.git`, or nowhere. */
export function realPathInProject(root: string, file: string): string | undefined {
  const real = realPathOf(path.resolve(root, file));
  const realRoot = realPathOf(root);
  if (real === undefined || realRoot === undefined || !isInside(realRoot, real)) return undefined;
  const fromRoot = relativePath(realRoot, real);
  return isInGitFolder(fromRoot) ? undefined : fromRoot;
}

// The end of the path need not exist yet.
function realPathOf(file: string): string | undefined {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    const code = systemCode(error) ?? '';
    if (code === 'ELOOP' || file === path.dirname(file)) return undefined;
    if (!['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(code)) throw error;
    const folder = realPathOf(path.dirname(file));
    const isBrokenLink = folder !== undefined && code !== 'ENAMETOOLONG' && statIfThere(file) !== undefined;
    return folder === undefined || isBrokenLink ? undefined : path.join(folder, path.basename(file));
  }
}

export function isInGitFolder(file: string): boolean {
  return /(^|\/)(\.git[. ]*|git~\d+)(\/|$)/i.test(file.replace(/\p{Cf}/gu, ''));
}

/**
 * A value that only this folder, at this path, has. Journals carry it as proof that they were written here.
 * It comes from the inode number and the creation time of a file that xo makes once: no clone or archive can carry
 * those over, and nobody who can't read this disk can guess them.
 */
export function originMark(root: string): string | undefined {
  const stats = fs.lstatSync(localPath(root, '.gitignore'), { bigint: true, throwIfNoEntry: false });
  return stats && fingerprint(Buffer.from([root, stats.ino, stats.birthtimeNs || stats.ctimeNs].join('\0')));
}

/** Makes `.xo/local`, for its owner alone. Returns how many folders it made above that: `.xo`, the root, and so on. */
export function makeLocalFolder(root: string): number {
  checkStateFolders(root);
  const xo = path.join(root, '.xo');
  const topmost = fs.mkdirSync(xo, { recursive: true });
  fs.mkdirSync(localPath(root), { recursive: true, mode: 0o700 });
  if (topmost === undefined) return 0;
  return path.relative(path.dirname(path.toNamespacedPath(topmost)), path.toNamespacedPath(xo)).split(path.sep).length;
}

export function hideFromGit(root: string): void {
  const file = localPath(root, '.gitignore');
  const stats = statIfThere(file);
  const isPlainFile = stats?.isFile() === true;
  if (isPlainFile && fs.readFileSync(file, 'utf8').trim() === IGNORE_ALL.trim()) return;
  // Writing would go through a link, soft or hard.
  if (stats && (!isPlainFile || stats.nlink > 1)) fs.unlinkSync(file);
  fs.chmodSync(localPath(root), 0o700);
  fs.writeFileSync(file, IGNORE_ALL, { mode: 0o600 });
}

/** Gives up the lock. If `.xo/local` then holds nothing, it goes, with the `made` folders above it that are empty. */
export function leaveLocalFolder(root: string, lock: string, made: number): void {
  let isUnused: boolean;
  try {
    removeIfEmpty(localPath(root, 'runs'));
    isUnused = namesIn(localPath(root)).every((name) => name === '.gitignore' || name === path.basename(lock));
    if (isUnused) removeFile(localPath(root, '.gitignore'));
  } finally {
    removeFile(lock);
  }
  if (isUnused) removeLocalFolder(root, made);
}

/** Removes `.xo/local` and the `made` folders above it, as far as they are empty. */
export function removeLocalFolder(root: string, made: number): void {
  let folder = localPath(root);
  for (let left = made; left >= 0; left--) {
    if (isInside(folder, process.cwd()) || !removeIfEmpty(folder)) return;
    folder = path.dirname(folder);
  }
}
