import { missingTarget } from '../staging';
import type { PartDifference } from './differences';
import { type PartPiece, wasFound } from './output';

interface MergedPart {
  /** Undefined to leave the file as it is. */
  text: string | undefined;
  /** The project had this edit, or a value of its own there, so it is not the generator's to take out later. */
  wasThere?: boolean;
}

/** Replaces an old version's edit with the new one's. */
export function mergePart(
  { old, next, isOldFile, isUntouched }: Omit<PartDifference, 'kind'>,
  text: string | undefined,
  warn: (message: string) => void,
): MergedPart {
  const stays = ({ file, part }: PartPiece, why: string): MergedPart => {
    warn(`${file}: ${part.label} ${why}`);
    return { text: undefined };
  };
  if (!next) {
    const state = old && text !== undefined ? old.part.find(text) : 'gone';
    if (!old || text === undefined || state === 'gone') return { text: undefined };
    if (state === 'other') return stays(old, 'is no longer set by the generator. It stays, because it was changed.');
    const without = old.part.remove(text);
    if (without !== undefined) return { text: without };
    return stays(old, "is no longer in the generator, but can't be taken out safely. It stays.");
  }
  if (text === undefined) {
    // An env file is rarely committed, so one that is missing need not have been deleted.
    if (old || (isOldFile && !next.edit.variable)) return stays(next, 'was not updated, because the file is gone.');
    if (!next.edit.creates) throw missingTarget(next.edit);
    return { text: next.part.add(undefined) };
  }
  const isTaken = next.part.find(text) === 'other';
  // Lines that the project had before the generator came are not the generator's to replace.
  if (!old || (wasFound(old) && !isTaken)) {
    if (isTaken && !isUntouched) {
      return stays(next, 'has a value of your own, which stays; the generator now sets another.');
    }
    const added = next.part.add(text);
    if (added === text && next.part.find(text) === 'gone') stays(next, 'has no place to go, so nothing was changed.');
    return { text: added, wasThere: isTaken || added === text };
  }
  const isIntact = old.part.find(text) === 'here';
  const replaced = isIntact ? old.part.replaceWith(text, next.part) : undefined;
  if (replaced !== undefined || next.part.find(text) === 'here') return { text: replaced, wasThere: wasFound(old) };
  const why = isIntact ? "can't be told from the text around it" : 'was changed or removed by you';
  return stays(old, `${why}, so the generator's new version of it was not applied.`);
}
