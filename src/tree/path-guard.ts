import path from 'node:path';
import { XoError } from '../base/errors';
import type { Tree } from './tree';

// Windows and macOS also take ".GIT", and Windows ".git." and "git~1", to mean .git.
const GIT_FOLDER = /(^|\/)(\.git[. ]*|git~1)(\/|$)/i;
const XO_RECORDS = /(^|\/)\.xo\/(applied|snapshots|local)(\/|$)/i;
// A stream, a device, or a name whose last dot or space Windows drops: each would lead somewhere else.
const ODD_ON_WINDOWS = /:|(^|\/)(con|prn|aux|nul|com\d|lpt\d)(\.|\/|$)|[^./][. ]+(\/|$)/i;

/** Where `target` really is, from the root. Refuses a place that a generator may not touch. */
export function locateTarget(tree: Tree, target: string, platform = process.platform): string {
  if (target.includes('\0') || (platform === 'win32' && ODD_ON_WINDOWS.test(target.replace(/^[a-z]:/i, '')))) {
    throw new XoError('INVALID_TARGET', `${JSON.stringify(target)} is not a valid path.`, {
      hint: 'Check the answers.',
    });
  }
  const file = tree.locate(target);
  const isForeignDrive = path.sep === '/' && /^[a-z]:\//i.test(target);
  if (file === '..' || file.startsWith('../') || path.isAbsolute(file) || isForeignDrive) {
    throw new XoError('FORBIDDEN_PATH', `${target} is outside the project (${tree.root}).`, {
      hint: 'A generator works only inside the project. Check the answers, or give --dir a folder further up.',
    });
  }
  const forbidden = GIT_FOLDER.test(file) ? '.git' : XO_RECORDS.test(file) ? "xo's own records" : '';
  if (!forbidden) return file;
  throw new XoError('FORBIDDEN_PATH', `${target} is inside ${forbidden}, where a generator may not write.`, {
    hint: 'Choose another target.',
  });
}

/** Whether a path from the root is `.xo` or one of the things that xo stores there. */
export function isXoState(path: string): boolean {
  return /^\.xo(\/(applied|snapshots|local)(\/|$)|$)/i.test(path);
}
