import path from 'node:path';
import { XoError } from '../base/errors';
import type { Tree } from './tree';

// Windows also knows a folder by a short name: GIT~1, or GI1A2B~1 once the first four are taken.
const GIT_FOLDER = /(^|\/)(\.git|git~\d+|gi[\da-f]{4}~\d)(\/|$)/i;
const XO_RECORDS = /(^|\/)(\.xo|xo~\d+|xo[\da-f]{4}~\d)\/(applied|snapshots|snapsh~\d|local)(\/|$)/i;
// A quick first test. Any other spelling of those two has a ~ or a character that is not ASCII.
const MAY_BE_PROTECTED = /\.git|\.xo|[^ -}]/i;
const RECORD_FOLDERS = ['.xo/applied', '.xo/snapshots', '.xo/local'];
// HFS+ skips these invisible characters when it compares names. Windows skips a stream, and final dots and spaces.
const SKIPPED_IN_NAMES = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;
const SKIPPED_AT_END = /[. ]*(:[^/]*)?(?=\/|$)/g;

const WINDOWS_RULES: [RegExp, string][] = [
  [/[?*<>|":]|[^ -\uffff]/, 'Windows allows no control character and none of ? * < > | " : in a name'],
  [
    /(^|\/)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|\/|$)/i,
    'Windows reserves names such as CON, NUL, AUX and COM1, with any extension',
  ],
  [/(^|\/)(?!\.\.?(\/|$))[^/]*[. ](\/|$)/, 'Windows drops a dot or a space at the end of a name'],
];

/** Refuses a path that this system can't hold, or would take for another. It may lie outside the project. */
export function checkPathName(target: string, platform = process.platform): void {
  const reason = target.includes('\0') ? 'it holds a null character' : platform === 'win32' && windowsProblem(target);
  if (!reason) return;
  throw new XoError('INVALID_TARGET', `${JSON.stringify(target)} is not a valid path: ${reason}.`, {
    hint: 'Check the answers, or choose another name.',
  });
}

function windowsProblem(target: string): string | undefined {
  const names = target.replaceAll('\\', '/').replace(/^(\/\/\?\/)?[a-z]:/i, '');
  return WINDOWS_RULES.find(([pattern]) => pattern.test(names))?.[1];
}

/** Where `target` really is, from the root. Refuses a place that a generator may not touch. */
export function locateTarget(tree: Tree, target: string, platform = process.platform): string {
  checkPathName(target, platform);
  return checkPlace(tree, target, tree.locate(target));
}

/**
 * `locateTarget` for something that is to be deleted or moved away. A link at the end of the path is not followed.
 * It also refuses the root, and a folder that holds a `.git` or xo's own records.
 */
export function locateForDelete(tree: Tree, target: string, platform = process.platform): string {
  checkPathName(target, platform);
  const file = checkPlace(tree, target, tree.locateNoFollow(target));
  const refusal = (problem: string): XoError =>
    new XoError('FORBIDDEN_PATH', `${target || '.'} ${problem}, which a generator may not delete.`, {
      hint: 'Name the files to delete one by one, or check the answers.',
    });
  if (file === '') throw refusal("is the project's root");
  if (isXoState(file)) throw refusal("holds xo's own records");
  for (const inner of tree.pathsUnder(file)) {
    if (protectedPlace(inner) ?? linkedRecords(tree, inner)) throw refusal(`holds ${inner}`);
  }
  return file;
}

function checkPlace(tree: Tree, target: string, file: string): string {
  const isForeignDrive = path.sep === '/' && /^[a-z]:\//i.test(target);
  if (file === '..' || file.startsWith('../') || path.isAbsolute(file) || isForeignDrive) {
    throw new XoError('FORBIDDEN_PATH', `${target} is outside the project (${tree.root}).`, {
      hint: 'A generator works only inside the project. Check the answers, or give --dir a folder further up.',
    });
  }
  const place = protectedPlace(file) ?? linkedRecords(tree, file);
  if (!place) return file;
  throw new XoError('FORBIDDEN_PATH', `${target} is inside ${place}, where a generator may not write.`, {
    hint: 'Choose another target.',
  });
}

/** `.xo`, or a folder in it, may be a link to another folder of the project. */
function linkedRecords(tree: Tree, file: string): string | undefined {
  const isInside = (folder: string): boolean => {
    const real = tree.locate(folder);
    return real !== folder && real !== '' && `${file}/`.toLowerCase().startsWith(`${real}/`.toLowerCase());
  };
  return RECORD_FOLDERS.some(isInside) ? "xo's own records" : undefined;
}

// Every system's spellings are refused everywhere, since the project may be on a shared disk or be checked out there.
function protectedPlace(file: string): string | undefined {
  if (!MAY_BE_PROTECTED.test(file)) return undefined;
  // Upper case also catches letters such as the long s, which a disk may take for a plain one.
  const plain = file.replace(SKIPPED_IN_NAMES, '').replace(SKIPPED_AT_END, '').toUpperCase();
  return GIT_FOLDER.test(plain) ? '.git' : XO_RECORDS.test(plain) ? "xo's own records" : undefined;
}

/** Whether a path from the root is `.xo` or one of the things that xo stores there. */
export function isXoState(path: string): boolean {
  return /^\.xo(\/(applied|snapshots|local)(\/|$)|$)/i.test(path);
}
