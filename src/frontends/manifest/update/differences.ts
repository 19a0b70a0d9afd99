import { isInside } from '../../../base/paths';
import {
  contentsOf,
  type DeleteItem,
  type FileItem,
  fileOfUnit,
  markFound,
  noteReplaced,
  type OutputItem,
  type ProgramItem,
  replacedBy,
  type UnitItem,
  unitsIn,
  wasFound,
  wasMatched,
  wasWritten,
} from './output';
import { areSame, type Pairing, pair, pairDisplaced, pairRenamed } from './pairing';

export interface FileDifference {
  kind: 'file';
  old: FileItem | undefined;
  next: FileItem;
}

export interface UnitDifference {
  kind: 'unit';
  old: UnitItem | undefined;
  next: UnitItem;
  /** The old version wrote or edited the same file. */
  isOldFile?: boolean;
  /** Nobody has changed the file since the run. */
  isUntouched?: boolean;
}

export interface DeleteDifference {
  kind: 'delete';
  old: undefined;
  next: DeleteItem;
  /** It deletes files that the old version made. */
  isCleanUp: boolean;
}

/** One item that is new, changed or dropped. */
export type Difference =
  | FileDifference
  | UnitDifference
  | DeleteDifference
  | { kind: 'program'; old: undefined; next: ProgramItem }
  | { kind: 'dropped'; old: FileItem | UnitItem; next: undefined };

/**
 * What differs between two versions: first what was dropped, in the reverse of the order in which it was added, then
 * the rest in the new version's order. It also hands on what the old record says the project had first.
 */
export function differencesBetween(recorded: OutputItem[], nextItems: OutputItem[]): Difference[] {
  const filesOf = (items: OutputItem[], kind: string): Set<string> =>
    new Set(contentsOf(items).flatMap((item) => (item.kind === kind ? item.file : [])));
  const [stillWritten, stillEdited] = [filesOf(nextItems, 'file'), filesOf(nextItems, 'unit')];
  // Of a file that the new version only edits, only the old version's edits can be out of date.
  const oldItems = recorded.flatMap((item): OutputItem[] =>
    item.kind === 'file' && stillEdited.has(item.file) && !stillWritten.has(item.file) ? unitsIn(item) : [item],
  );
  const { partners, dropped } = pairWithRenames(oldItems, nextItems);
  const toRemove = contentsOf(dropped).filter(wasWritten);

  const oldFiles = new Set(contentsOf(recorded).map(({ file }) => file));
  const wereEmpty = new Set(
    oldItems.flatMap((item) => (item.kind === 'unit' && wasFound(fileOfUnit(item)) ? item.file : [])),
  );
  const changed = nextItems.flatMap((next): Difference | [] => {
    const old = partners.get(next);
    const isKept = next.kind === 'file' && next.isKept;
    const isSame = old !== undefined && areSame(old, next);
    if (isKept || (isSame && wasFound(old))) markFound(next);
    if (old) noteReplaced(next, replacedBy(old));
    if (old && wasMatched(old)) next.plan.matched.push(next.position);
    if (next.kind === 'unit' && wereEmpty.has(next.file)) markFound(fileOfUnit(next));
    const isOldFile = next.kind === 'unit' && oldFiles.has(next.file);
    if (next.kind === 'delete' && !isSame) {
      const isCleanUp = recorded.some((item) => item.kind === 'file' && !item.isKept && isInside(next.file, item.file));
      return { kind: 'delete', old: undefined, next, isCleanUp };
    }
    // Items are paired only with their own kind, and a deletion or a program that has a partner is the same as it.
    return isKept || isSame ? [] : ({ kind: next.kind, old, next, isOldFile } as Difference);
  });
  return [...toRemove.reverse().map((old): Difference => ({ kind: 'dropped', old, next: undefined })), ...changed];
}

function pairWithRenames(oldItems: OutputItem[], nextItems: OutputItem[]): Pairing<OutputItem> {
  const movable = (items: OutputItem[]): FileItem[] =>
    items.filter((item): item is FileItem => item.kind === 'file' && !item.isKept && !wasMatched(item));
  const moves = new Map<OutputItem, OutputItem>(pairDisplaced(movable(oldItems), movable(nextItems)));
  const displaced = new Set(moves.values());
  const { partners, dropped } = pair(
    oldItems.filter((item) => !displaced.has(item)),
    nextItems.filter((item) => !moves.has(item)),
  );
  const added = [...partners].flatMap(([next, old]) => (old ? [] : next));
  for (const [next, old] of pairRenamed(movable(dropped), movable(added))) moves.set(next, old);
  const moved = new Set(moves.values());
  return { partners: new Map([...partners, ...moves]), dropped: dropped.filter((item) => !moved.has(item)) };
}
