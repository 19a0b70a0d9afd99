import { sameText } from '../../project/text';
import type { Piece } from './output';

interface Pairing<T extends Piece> {
  /** Each new piece, in order, with the old one that it stands in for. */
  partners: Map<T, T | undefined>;
  /** The old pieces that nothing stands in for. */
  dropped: T[];
}

export function pair<T extends Piece>(oldPieces: T[], nextPieces: T[]): Pairing<T> {
  const partners = new Map<T, T | undefined>();
  const unpaired = new Set(oldPieces);
  // Equal pieces are paired first, so that what is left in a slot is what has really changed.
  for (const keyOf of [identityOf, slotOf]) {
    const waiting = new Map<string, T[]>();
    for (const piece of unpaired) waiting.set(keyOf(piece), [...(waiting.get(keyOf(piece)) ?? []), piece]);
    for (const piece of nextPieces) {
      const partner = partners.get(piece) ?? waiting.get(keyOf(piece))?.shift();
      partners.set(piece, partner);
      if (partner) unpaired.delete(partner);
    }
  }
  return { partners, dropped: [...unpaired] };
}

export function areSame(old: Piece, next: Piece): boolean {
  if (old.kind !== 'file' || next.kind !== 'file') return identityOf(old) === identityOf(next);
  return sameText(old.content, next.content) && (old.canRun === next.canRun || process.platform === 'win32');
}

/** The same for two pieces that are one file, or that make the same edit. */
export function identityOf(piece: Piece): string {
  return piece.kind === 'part' ? `${slotOf(piece)}\0${piece.part.value}` : slotOf(piece);
}

function slotOf(piece: Piece): string {
  if (piece.kind === 'program') return `program\0${piece.program.identity}`;
  return piece.kind === 'file' ? `file\0${piece.file}` : `part\0${piece.file}\0${piece.part.slot}`;
}
