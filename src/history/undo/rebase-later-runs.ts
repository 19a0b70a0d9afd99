import { MIB } from '../../base/limits';
import { checkStoredBytes } from '../../transaction/local/checksums';
import { inheritanceLine, type JournalHeader, netChanges, rebaseLine } from '../../transaction/local/journal-format';
import { readRunIfIntact, runIds, runPath } from '../../transaction/local/undo-data';
import { bytesOf, type Change, type Entry, isDigest, sizeOf } from '../../tree/entry';
import { foldersAbove } from '../../tree/folders';
import { isXoState } from '../../tree/path-guard';
import type { Tree } from '../../tree/tree';
import { reverse } from './reverse-changes';

/**
 * Makes the undo data of later runs read as if the undone run had never been. They inherit what it made but had
 * to `leave`, and its edits come out of their copies of files, so that undoing them all gives back the first bytes.
 */
export function rebaseLaterRuns(tree: Tree, { id, made }: JournalHeader, changes: Change[], leave: string[]): void {
  const undone = new Map(changes.map((change) => [change.path, change]));
  for (const laterId of runIds(tree.root).filter((other) => other > id)) {
    const later = readRunIfIntact(tree.root, laterId);
    if (!later) continue;
    const theirs = netChanges(later.changes).filter(({ path }) => !isXoState(path));
    const inCommon = checkStoredBytes(
      tree.root,
      theirs.filter(({ path }) => undone.has(path)),
    ).intact;
    const used = new Set(theirs.flatMap(({ path }) => [path, ...foldersAbove(path)]));
    const share = leave.filter((file) => used.has(file));
    const lines = [
      ...(share.length > 0 || made > 0 ? [inheritanceLine(share, made)] : []),
      ...inCommon.flatMap((change) => rebased(change, undone.get(change.path)) ?? []),
    ];
    const journal = lines.length > 0 ? tree.read(runPath(laterId)) : undefined;
    if (journal) tree.write(runPath(laterId), Buffer.concat([journal, Buffer.from(lines.join(''))]));
  }
}

function rebased(later: Change, undone: Change | undefined): string | undefined {
  const without = (entry: Entry | undefined): Buffer | undefined => {
    if (!undone?.before || entry?.kind !== 'file' || isDigest(entry.content) || sizeOf(entry.content) > MIB)
      return undefined;
    const reversal = reverse(undone, entry);
    return typeof reversal === 'object' && reversal.entry?.kind === 'file'
      ? bytesOf(reversal.entry.content)
      : undefined;
  };
  const [before, after] = [without(later.before), without(later.after)];
  return before && after && rebaseLine(later.path, before, after);
}
