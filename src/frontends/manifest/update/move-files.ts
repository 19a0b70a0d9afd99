import type { WrittenFiles } from '../../../engine/written-files';
import type { Entry } from '../../../tree/entry';
import { foldersAbove } from '../../../tree/folders';
import { locateTarget } from '../../../tree/path-guard';
import type { Tree } from '../../../tree/tree';
import { noteMove } from './moved-files';
import type { FileItem } from './output';
import type { RecordUpdate } from './plan-update';
import { mayTouch, type Remover } from './remove-items';
import { filesLeftByEdits, pairAfterMove, renamedTarget } from './retargeted-edits';

interface MoveOptions {
  tree: Tree;
  remover: Remover;
  written: WrittenFiles;
}

interface Move extends Pick<RecordUpdate, 'record' | 'differences'> {
  old: FileItem;
  next: FileItem;
  entry: Entry;
}

/**
 * Moves the files whose paths the generator has changed, so that the merge finds the user's work in the new place.
 * Where a file can't be moved, its difference becomes a dropped file and a new one. Returns the moves, old path first.
 */
export function moveRenamedFiles(updates: RecordUpdate[], options: MoveOptions): [from: string, to: string][] {
  const { tree, remover, written } = options;
  const moves: Move[] = [];
  for (const { record, differences } of updates) {
    for (const { kind, old, next } of [...differences]) {
      if (kind !== 'file' || !old || old.target === next.target) continue;
      const entry = tree.entryNoFollow(old.file);
      const isMovedByUser = Object.hasOwn(record.moved ?? {}, old.target) && old.file !== tree.locate(old.target);
      const isShared = remover
        .claimsOn(old.file)
        .some((claim) => claim.record !== record && claim.item.kind === 'file' && claim.item.target === old.target);
      const isLink = tree.locateNoFollow(old.target) !== old.file;
      if (isMovedByUser && entry) {
        noteMove(record, next.target, old.file);
        next.file = old.file;
      } else if (entry?.kind === 'file' && !isShared && !isLink && mayTouch(tree, old.file)) {
        moves.push({ record, differences, old, next, entry });
      } else if (entry) split({ record, differences, old, next, entry });
    }
  }
  // All files leave first, so that a folder can change its letter case, or give way to a file of its name.
  for (const { old } of moves) tree.delete(old.file);
  tree.removeEmpty(moves.flatMap(({ old }) => foldersAbove(old.file)));
  const done = new Map<string, string>();
  for (const { old, next, entry } of putBackBlocked(moves, tree)) {
    // Under its new name, the file may be one that xo runs.
    written.noteMove(next.file, next.plan.generator.source.untrustedSource?.name);
    tree.set(next.file, entry);
    done.set(old.file, next.file);
  }
  for (const update of updates) for (const [from, to] of moveEditedFiles(update, options)) done.set(from, to);
  for (const [from, to] of done) {
    for (const { item, record } of remover.claimsOn(from).filter((claim) => claim.item.kind === 'unit')) {
      noteMove(record, item.target, to);
      remover.changedRecords.add(record);
      item.file = to;
    }
  }
  for (const { old } of updates.flatMap(({ differences }) => differences)) {
    if (old?.kind === 'unit') old.file = done.get(old.file) ?? old.file;
  }
  return [...done].filter(([from, to]) => from !== to);
}

/**
 * Puts back the files whose new places are taken, and returns the other moves. No file may arrive before that is
 * settled, since one that is put back takes the place that another was to move to.
 */
function putBackBlocked(moves: Move[], tree: Tree): Move[] {
  const arrivals = new Map<string, string>();
  const folders = new Set<string>();
  const free: Move[] = [];
  for (const move of moves) {
    const { old, next, entry } = move;
    next.file = locateTarget(tree, next.target);
    const place = tree.identity(next.file);
    if (tree.exists(next.file) || folders.has(place) || (arrivals.get(place) ?? old.file) !== old.file) {
      tree.set(old.file, entry);
      split(move);
      continue;
    }
    arrivals.set(place, old.file);
    for (const folder of foldersAbove(next.file)) folders.add(tree.identity(folder));
    free.push(move);
  }
  return free.length < moves.length ? putBackBlocked(free, tree) : free;
}

/** Moves the files that only edits made, unless another run uses them. */
function moveEditedFiles(update: RecordUpdate, { tree, remover, written }: MoveOptions): Map<string, string> {
  const done = new Map<string, string>();
  for (const left of filesLeftByEdits(update, tree)) {
    const { file, old, next } = left;
    const [target, entry] = [renamedTarget(left, update.record), tree.entryNoFollow(file)];
    const isInPlace = old.every((item) => tree.locateNoFollow(item.target) === file);
    if (target === undefined || entry?.kind !== 'file' || !isInPlace || !mayTouch(tree, file)) continue;
    const to = locateTarget(tree, target);
    const isWritten = remover.claimsOn(to).some(({ item }) => item.kind === 'file');
    if (remover.claimsOn(file).length > 0 || isWritten || tree.exists(to)) continue;
    written.noteMove(to, next[0]?.plan.generator.source.untrustedSource?.name);
    remover.deleteFile(file);
    tree.set(to, entry);
    update.record.created?.push(to);
    pairAfterMove(update, old, to);
    done.set(file, to);
  }
  return done;
}

function split({ differences, old, next }: Move): void {
  const index = differences.findIndex((difference) => difference.next === next);
  differences.splice(index, 1, { kind: 'dropped', old, next: undefined }, { kind: 'file', old: undefined, next });
}
