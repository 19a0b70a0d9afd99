import { sameText } from '../../project/text';
import type { Difference } from './differences';
import { type FilePiece, type Piece, wasFound } from './output';
import { identityOf } from './pairing';

/** What one record put into the project, and what it has there after this update. */
export interface Claim {
  /** Sorts by time. */
  id: string;
  oldPieces: Piece[];
  nextPieces: Piece[];
}

/** Tells which differences to pass over because another record has the same file or the same edit. */
export class Overlaps {
  private readonly lastWritten = new Map<string, FilePiece>();
  private readonly stillWanted = new Set<string>();

  constructor(claims: Claim[]) {
    for (const { oldPieces, nextPieces } of claims.toSorted((a, b) => (a.id < b.id ? -1 : 1))) {
      for (const piece of oldPieces) {
        if (piece.kind === 'file' && !piece.isKept) this.lastWritten.set(writingOf(piece), piece);
      }
      // An edit that was not found in place has a copy of its own in the file.
      for (const piece of nextPieces) {
        if (piece.kind === 'file' || wasFound(piece)) this.stillWanted.add(identityOf(piece));
      }
    }
  }

  yields({ old, next }: Difference): boolean {
    if (!old) return false;
    if (!next && this.stillWanted.has(identityOf(old))) return true;
    if (old.kind !== 'file') return false;
    // A later run of the same generator wrote over it, so the file is that run's.
    return !sameText(old.content, (this.lastWritten.get(writingOf(old)) ?? old).content);
  }
}

function writingOf({ file, application }: FilePiece): string {
  return `${application.generator.manifest.name}\0${file}`;
}
