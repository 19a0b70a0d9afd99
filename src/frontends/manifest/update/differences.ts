import {
  type FileItem,
  markFound,
  type OutputItem,
  type ProgramItem,
  type UnitItem,
  wasFound,
  wasMatched,
} from './output';
import { areSame, pair } from './pairing';

export type FileDifference = { kind: 'file'; old: FileItem | undefined; next: FileItem | undefined };
export type UnitDifference = {
  kind: 'part';
  old: UnitItem | undefined;
  next: UnitItem | undefined;
  /** The old version wrote or edited the same file. */
  isOldFile?: boolean;
  /** Nobody has changed the file since the run. */
  isUntouched?: boolean;
};
export type Difference = FileDifference | UnitDifference | { kind: 'program'; old: undefined; next: ProgramItem };

/** What differs between two versions: first what was dropped, then the rest in the new version's order. */
export function differencesBetween(oldItems: OutputItem[], nextItems: OutputItem[]): Difference[] {
  const { partners, dropped } = pair(oldItems, nextItems);
  const stillEdited = new Set(nextItems.flatMap((item) => (item.kind === 'part' ? item.file : [])));
  const toRemove = dropped.filter(
    (item) =>
      item.kind !== 'program' &&
      !wasFound(item) &&
      !wasMatched(item) &&
      !(item.kind === 'file' && stillEdited.has(item.file)),
  );
  const oldFiles = new Set(oldItems.flatMap((item) => (item.kind === 'program' ? [] : item.file)));
  const changed = [...partners].flatMap(([next, old]) => {
    const isKept = next.kind === 'file' && next.isKept;
    const isSame = old !== undefined && areSame(old, next);
    if (isKept || (isSame && wasFound(old))) markFound(next);
    if (old && wasMatched(old)) next.plan.matched.push(next.position);
    const isOldFile = next.kind === 'part' && oldFiles.has(next.file);
    return isKept || isSame ? [] : { kind: next.kind, old, next, isOldFile };
  });
  // Units go in reverse order, so that a list which an edit made is empty by the time that its turn comes.
  const files = toRemove.filter(({ kind }) => kind !== 'part');
  const units = toRemove.filter(({ kind }) => kind === 'part').reverse();
  return [...[...files, ...units].map((old) => ({ kind: old.kind, old, next: undefined })), ...changed] as Difference[];
}

export function fileOf({ old, next }: FileDifference | UnitDifference): string {
  return (next ?? old)?.file ?? '';
}
