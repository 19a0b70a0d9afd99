import type { WrittenFiles } from '../../../engine/written-files';
import type { AppliedRecord } from '../../../history/records';
import type { Entry } from '../../../tree/entry';
import { foldersAbove } from '../../../tree/folders';
import { locateTarget } from '../../../tree/path-guard';
import type { Tree } from '../../../tree/tree';
import type { Difference } from './differences';
import { noteMove } from './moved-files';
import type { FileItem } from './output';
import { mayTouch, type Remover } from './remove-items';

interface Updated {
  record: AppliedRecord;
  differences: Difference[];
}

interface MoveOptions {
  tree: Tree;
  remover: Remover;
  written: WrittenFiles;
}

interface Move extends Updated {
  old: FileItem;
  next: FileItem;
  entry: Entry;
}

/**
 * Moves the files whose paths the generator has changed, so that the merge finds the user's work in the new place.
 * Where a file can't be moved, its difference becomes a dropped file and a new one. Returns the moves, old path first.
 */
export function moveRenamedFiles(
  updates: Updated[],
  { tree, remover, written }: MoveOptions,
): [from: string, to: string][] {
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
  for (const move of moves) {
    const { old, next, entry } = move;
    next.file = locateTarget(tree, next.target);
    if (done.get(old.file) === next.file) continue;
    const isTaken = tree.exists(next.file);
    // Under its new name, the file may be one that xo runs.
    if (!isTaken) written.noteMove(next.file, next.plan.generator.source.untrustedSource?.name);
    tree.set(isTaken ? old.file : next.file, entry);
    if (isTaken) split(move);
    else done.set(old.file, next.file);
  }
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

function split({ differences, old, next }: Move): void {
  const index = differences.findIndex((difference) => difference.next === next);
  differences.splice(index, 1, { kind: 'dropped', old, next: undefined }, { kind: 'file', old: undefined, next });
}
