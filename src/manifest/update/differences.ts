import { sameText } from '../../project/text';
import type { Tree } from '../../project/tree';
import type { Application } from '../application';
import { type FilePiece, markFound, outputOf, type PartPiece, type Piece, type ProgramPiece, wasFound } from './output';

export type Difference =
  | { kind: 'file'; old: FilePiece | undefined; next: FilePiece | undefined }
  | { kind: 'part'; old: PartPiece | undefined; next: PartPiece | undefined }
  | { kind: 'program'; old: undefined; next: ProgramPiece };

/** What differs between two versions: first what was dropped, then the rest in the new version's order. */
export function differencesBetween(before: Application, after: Application, tree: Tree): Difference[] {
  const oldPieces = outputOf(before, tree, wasFound);
  const oldFiles = new Map(oldPieces.flatMap((piece) => (piece.kind === 'file' ? [[piece.file, piece]] : [])));
  const nextPieces = outputOf(
    after,
    tree,
    (_, file, ifThere) => oldFiles.get(file)?.isKept ?? (ifThere === 'keep' && tree.exists(file)),
  );

  // Equal pieces are paired first, so that what is left in a slot is what has really changed.
  const partners = new Map<Piece, Piece | undefined>();
  const unpaired = new Set(oldPieces);
  for (const keyOf of [(piece: Piece): string => slotOf(piece) + contentOf(piece), slotOf]) {
    const waiting = new Map<string, Piece[]>();
    for (const piece of unpaired) waiting.set(keyOf(piece), [...(waiting.get(keyOf(piece)) ?? []), piece]);
    for (const piece of nextPieces) {
      const partner = partners.get(piece) ?? waiting.get(keyOf(piece))?.shift();
      partners.set(piece, partner);
      if (partner) unpaired.delete(partner);
    }
  }

  const stillEdited = new Set(nextPieces.flatMap((piece) => (piece.kind === 'part' ? piece.file : [])));
  const dropped = [...unpaired].filter(
    (piece) => piece.kind !== 'program' && !wasFound(piece) && !(piece.kind === 'file' && stillEdited.has(piece.file)),
  );
  const changed = nextPieces.flatMap((next) => {
    const old = partners.get(next);
    const isKept = next.kind === 'file' && next.isKept;
    const isSame = old !== undefined && areSame(old, next);
    if (isKept || (isSame && wasFound(old))) markFound(next);
    return isKept || isSame ? [] : { kind: next.kind, old, next };
  });
  return [...dropped.map((old) => ({ kind: old.kind, old, next: undefined })), ...changed] as Difference[];
}

function slotOf(piece: Piece): string {
  if (piece.kind === 'program') return `program\0${piece.program.identity}`;
  return piece.kind === 'file' ? `file\0${piece.file}` : `part\0${piece.file}\0${piece.part.slot}`;
}

function contentOf(piece: Piece): string {
  return piece.kind === 'part' ? `\0${piece.part.value}` : '';
}

function areSame(old: Piece, next: Piece): boolean {
  if (old.kind !== 'file' || next.kind !== 'file') return contentOf(old) === contentOf(next);
  return sameText(old.content, next.content) && (old.canRun === next.canRun || process.platform === 'win32');
}
