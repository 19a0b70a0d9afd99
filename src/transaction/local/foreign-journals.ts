import fs from 'node:fs';
import path from 'node:path';
import { type Change, type Entry, statIfThere } from '../../tree/entry';
import { foldersAbove } from '../../tree/folders';
import { isPlainPath } from '../stored-format';
import type { Backups } from './backups';
import { checkStoredBytes } from './checksums';
import { COMMITTED_FOLDERS, isInGitFolder, originMark, realPathInProject } from './folder';
import { type JournalContents, netChanges } from './journal-format';

// A journal that came with a clone or an archive may have been written by anyone. So may one in a folder that was
// moved or copied, for all that xo can tell. Such a journal may touch only the project's own files.

const SET_ID_BITS = 0o6000;
const STATE_FOLDER = /^\.xo(\/(applied|snapshots))?$/;
const IN_LOCAL_FOLDER = /^(\.xo|xo~\d+)\/local(\/|$)/;
const UNDO_DATA = /^\.xo\/local\/runs\/\w+\.jsonl$/;

export const WHY_FORBIDDEN =
  'was not written in this folder, or was written by an older xo, so it may not touch anything outside the project or in .git';

interface AllowedJournal extends JournalContents {
  /** The changes that were taken out. */
  forbidden: Change[];
}

export function isWrittenHere(root: string, { header }: JournalContents): boolean {
  return header.origin !== undefined && header.origin === originMark(root);
}

/** A journal with only what it may do in this project. */
export function restrictJournal(root: string, journal: JournalContents): AllowedJournal {
  if (isWrittenHere(root, journal)) return { ...journal, forbidden: [] };
  const net = netChanges(journal.changes);
  const isAllowed = changeCheck(root, net);
  const forbidden = net.filter((change) => !isAllowed(change));
  const forbiddenPaths = new Set(forbidden.map((change) => change.path));
  const changes = journal.changes
    .filter((change) => !forbiddenPaths.has(change.path))
    .map((change) => ({ ...change, before: withoutSetId(change.before), after: withoutSetId(change.after) }));
  // An inherited path is only removed, and only if it is empty.
  const mayRemove = (file: string): boolean =>
    isAllowed({ path: file, before: undefined, after: { kind: 'folder', mode: 0 } });
  return {
    ...journal,
    header: { ...journal.header, made: Math.min(journal.header.made, 1) },
    changes,
    inherited: journal.inherited.filter(mayRemove),
    forbidden,
  };
}

/** The undo data may hold the only copy of what the forbidden paths held, and it is about to go. */
export function saveForbidden(root: string, forbidden: Change[], backups: Backups): void {
  // Under another name, so that the check can't fall back on the file at the forbidden path.
  const renamed = forbidden.map(({ path: file, before }, index) => {
    const name = `not-restored/${index + 1}-${file.replace(/[^\w.-]+/g, '_').slice(-100)}`;
    return { path: name, before, after: undefined };
  });
  for (const { path: file, before } of checkStoredBytes(root, renamed).intact) {
    if (before?.kind === 'file') backups.copy(file, { ...before, mode: 0o600 });
  }
}

function withoutSetId(entry: Entry | undefined): Entry | undefined {
  return entry?.kind === 'file' ? { ...entry, mode: entry.mode & ~SET_ID_BITS } : entry;
}

/** One spelling for all the names that some disk takes for the same. */
function folded(file: string): string {
  return file
    .normalize('NFC')
    .replace(/\p{Cf}|[. ]+(?=\/|$)/gu, '')
    .toUpperCase()
    .toLowerCase();
}

function changeCheck(root: string, changes: Change[]): (change: Change) => boolean {
  const isLink = (file: string): boolean => statOf(root, file)?.isSymbolicLink() === true;
  const plain = changes.filter((change) => isPlainPath(change.path));
  const newLinks = new Set(plain.flatMap((change) => (change.before?.kind === 'link' ? folded(change.path) : [])));
  const becomeFolders = new Set(
    plain.flatMap(({ path: file, before, after }) => (before?.kind === 'folder' && after?.kind === 'link' ? file : [])),
  );
  // Once a link is made or removed, any other link may lead somewhere else than it does now.
  const changesLinks = newLinks.size > 0 || plain.some((change) => isLink(change.path));
  // The way to xo's own state could then be turned out of the project.
  const hasLinkedState = COMMITTED_FOLDERS.some(isLink);
  return (change) => {
    const { path: file, before, shared } = change;
    if (!isPlainPath(file) || isInGitFolder(file)) return false;
    if (hasLinkedState && (before?.kind === 'link' || isLink(file))) return false;
    const folders = foldersAbove(file);
    if ((before || shared) && folders.some((folder) => newLinks.has(folded(folder)))) return false;
    if (changesLinks && folders.some((folder) => isLink(folder) && !becomeFolders.has(folder))) return false;
    const folder = realPathInProject(root, path.posix.dirname(file));
    if (folder === undefined) return false;
    const spellings = [file, path.posix.join(folder, path.posix.basename(file))].map(folded);
    return spellings.every((one) => leavesStateAlone(one, change)) && !displacesRepository(root, change);
  };
}

/** Of xo's own state, a run touches records and snapshots, and an undo the undo data too. */
function leavesStateAlone(file: string, { before, after }: Change): boolean {
  const holdsOnly = (kind: Entry['kind']): boolean => [before, after].every((one) => !one || one.kind === kind);
  if (STATE_FOLDER.test(file)) return holdsOnly('folder');
  return !IN_LOCAL_FOLDER.test(file) || (UNDO_DATA.test(file) && holdsOnly('file'));
}

/** Whether reversing the change would take away a folder that has a `.git` somewhere inside. */
function displacesRepository(root: string, { path: file, before, after }: Change): boolean {
  if ((before ?? after)?.kind === 'folder' || !statOf(root, file)?.isDirectory()) return false;
  const holdsGit = (folder: string): boolean =>
    fs
      .readdirSync(folder, { withFileTypes: true })
      .some((one) => isInGitFolder(one.name) || (one.isDirectory() && holdsGit(path.join(folder, one.name))));
  return holdsGit(path.resolve(root, file));
}

function statOf(root: string, file: string): fs.Stats | undefined {
  try {
    return statIfThere(path.resolve(root, file));
  } catch {
    // Nothing can be written through a name that is too long, or a link that leads back to itself.
    return undefined;
  }
}
