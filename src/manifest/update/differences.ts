import {
  type FilePiece,
  markFound,
  type PartPiece,
  type Piece,
  type ProgramPiece,
  wasFound,
  wasMatched,
} from './output';
import { areSame, pair } from './pairing';

export type FileDifference = { kind: 'file'; old: FilePiece | undefined; next: FilePiece | undefined };
export type PartDifference = {
  kind: 'part';
  old: PartPiece | undefined;
  next: PartPiece | undefined;
  /** The old version wrote or edited the same file. */
  isOldFile?: boolean;
  /** Nobody has changed the file since the run. */
  isUntouched?: boolean;
};
export type Difference = FileDifference | PartDifference | { kind: 'program'; old: undefined; next: ProgramPiece };

/** What differs between two versions: first what was dropped, then the rest in the new version's order. */
export function differencesBetween(oldPieces: Piece[], nextPieces: Piece[]): Difference[] {
  const { partners, dropped } = pair(oldPieces, nextPieces);
  const stillEdited = new Set(nextPieces.flatMap((piece) => (piece.kind === 'part' ? piece.file : [])));
  const toRemove = dropped.filter(
    (piece) =>
      piece.kind !== 'program' &&
      !wasFound(piece) &&
      !wasMatched(piece) &&
      !(piece.kind === 'file' && stillEdited.has(piece.file)),
  );
  const oldFiles = new Set(oldPieces.flatMap((piece) => (piece.kind === 'program' ? [] : piece.file)));
  const changed = [...partners].flatMap(([next, old]) => {
    const isKept = next.kind === 'file' && next.isKept;
    const isSame = old !== undefined && areSame(old, next);
    if (isKept || (isSame && wasFound(old))) markFound(next);
    if (old && wasMatched(old)) next.application.matched.push(next.position);
    const isOldFile = next.kind === 'part' && oldFiles.has(next.file);
    return isKept || isSame ? [] : { kind: next.kind, old, next, isOldFile };
  });
  return [...toRemove.map((old) => ({ kind: old.kind, old, next: undefined })), ...changed] as Difference[];
}

export function fileOf({ old, next }: FileDifference | PartDifference): string {
  return (next ?? old)?.file ?? '';
}
