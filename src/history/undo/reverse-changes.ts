import path from 'node:path';
import { encode } from '../../base/encoding';
import { sameIgnoringLayout } from '../../formats/layout';
import { revert } from '../../formats/revert';
import { type Change, contentEquals, type Entry, type Leaf, modeOf, namesIn, sameEntry } from '../../tree/entry';
import { isXoState } from '../../tree/path-guard';
import { joinSpellings } from '../../tree/spellings';
import { sameText, textOf } from '../../tree/text-files';
import type { Tree } from '../../tree/tree';

interface Reversed {
  /** The paths whose later edits could not be kept. */
  blocked: string[];
  /** The files that have been deleted since. */
  deleted: string[];
  /** What is replaced or removed, and was not written by xo. */
  foreign: Map<string, Leaf>;
  /** The folders and shared files that are the run's to remove, once they hold nothing. */
  made: string[];
}

/** What undoing one change comes to, given what is at its path now. */
type Reversal = { entry: Entry | undefined } | 'done' | 'deleted' | 'blocked';

/** Stages the reverse of a run's net changes, by force where later edits are in the way. */
export function reverseChanges(tree: Tree, changes: Change[], inherited: string[]): Reversed {
  const result: Reversed = { blocked: [], deleted: [], foreign: new Map(), made: [...inherited] };
  const displacedFolders: string[] = [];
  for (const change of joinSpellings(tree.root, changes).toSorted((a, b) => a.path.length - b.path.length)) {
    const { path: file, before, after } = change;
    if (change.renamedTo) restoreSpelling(tree, file);
    const now = tree.entryNoFollow(file);
    const isNewFolder = !before && after?.kind === 'folder';
    if (isNewFolder || (!before && change.shared)) result.made.push(file);
    const reversal = isNewFolder ? 'done' : reverse(change, now);
    if (reversal === 'deleted') result.deleted.push(file);
    // The undo data may hold the only copy of what the run replaced.
    if (reversal === 'deleted' && before && before.kind !== 'folder' && !isXoState(file))
      result.foreign.set(file, before);
    if (reversal === 'done' || reversal === 'deleted') continue;
    if (reversal === 'blocked') result.blocked.push(file);
    const isForeign = reversal === 'blocked' || (change.outside && !contentEquals(before, after));
    if (now && now.kind !== 'folder' && isForeign) result.foreign.set(file, now);
    const entry = reversal === 'blocked' ? before : reversal.entry;
    if (now?.kind === 'folder' && entry?.kind !== 'folder') displacedFolders.push(file);
    tree.set(file, inherited.includes(file) && holdsNothing(entry) ? undefined : entry);
  }
  for (const folder of displacedFolders) empty(tree, folder, result);
  return result;
}

/** Reverses a rename by case alone. Later edits, and later files in a folder, move with it. */
function restoreSpelling(tree: Tree, file: string): void {
  if (tree.entryNoFollow(file) && tree.locateNoFollow(file) !== file) tree.rename(file, file);
}

function empty(tree: Tree, folder: string, result: Reversed): void {
  for (const name of namesIn(path.resolve(tree.root, folder))) {
    const file = `${folder}/${name}`;
    const entry = tree.entryNoFollow(file);
    if (entry?.kind === 'folder') empty(tree, file, result);
    else if (entry) {
      result.blocked.push(file);
      result.foreign.set(file, entry);
    }
    tree.set(file, undefined);
  }
}

function holdsNothing(entry: Entry | undefined): boolean {
  return entry?.kind === 'file' && /^\s*(\{\s*\}\s*)?$/.test(textOf(entry.content)?.text ?? 'binary');
}

export function reverse(change: Change, now: Entry | undefined): Reversal {
  const { before, after } = change;
  if (sameEntry(before, after) || sameEntry(now, before)) return 'done';
  if (!now && after) return 'deleted';
  // A mode that the run did not set is the user's to keep.
  const withMode = (entry: Entry | undefined): Entry | undefined => {
    const isUsers = modeOf(before) === modeOf(after) || modeOf(now) !== modeOf(after);
    return entry && entry.kind !== 'link' && now?.kind === entry.kind && isUsers ? { ...entry, mode: now.mode } : entry;
  };
  if (contentEquals(now, after) || contentEquals(now, before)) return { entry: withMode(before) };
  if (now?.kind !== 'file' || after?.kind !== 'file') return 'blocked';
  const [was, became, is] = [
    before?.kind === 'file' ? before.content : Buffer.alloc(0),
    after.content,
    now.content,
  ].map(textOf);
  // A checkout may have changed the line endings since, or a formatter the layout. Neither is an edit.
  const isUnedited = (): boolean =>
    became !== undefined &&
    is !== undefined &&
    (sameText(now.content, after.content) || sameIgnoringLayout(became.text, is.text, change.path));
  if (before?.kind !== 'file' && isUnedited()) return { entry: withMode(before) };
  if (before ? before.kind !== 'file' : !change.shared) return 'blocked';
  const text = was && became && is && revert(was.text, became.text, is.text, change.path);
  if (text === undefined || !is) return isUnedited() ? { entry: withMode(before) } : 'blocked';
  if (!before && text.trim() === '') return { entry: undefined };
  return {
    entry: withMode({ ...now, mode: modeOf(before) ?? now.mode, content: encode({ ...is, text }, change.path) }),
  };
}
