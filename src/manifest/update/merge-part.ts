import { missingTarget } from '../staging';
import { markFound, type PartPiece, wasFound } from './output';

/** Replaces an old version's edit with the new one's. Gives undefined to leave the file as it is. */
export function mergePart(
  old: PartPiece | undefined,
  next: PartPiece | undefined,
  text: string | undefined,
  warn: (message: string) => void,
): string | undefined {
  const stays = ({ file, part }: PartPiece, why: string): undefined => void warn(`${file}: ${part.label} ${why}`);
  if (!next) {
    const state = old && text !== undefined ? old.part.find(text) : 'gone';
    if (!old || text === undefined || state === 'gone') return undefined;
    if (state === 'other') return stays(old, 'is no longer set by the generator. It stays, because it was changed.');
    return (
      old.part.remove(text) ?? stays(old, "is no longer in the generator, but can't be taken out safely. It stays.")
    );
  }
  if (text === undefined) {
    if (old) return stays(next, 'was not updated, because the file is gone.');
    if (!next.edit.creates) throw missingTarget(next.edit);
    return next.part.add(undefined);
  }
  const isTaken = next.part.find(text) === 'other';
  // Lines that the project had before the generator came are not the generator's to replace.
  if (!old || (wasFound(old) && !isTaken)) {
    if (isTaken) return stays(next, 'has a value of your own, which stays; the generator now sets another.');
    const added = next.part.add(text);
    if (added === text) markFound(next);
    return added;
  }
  const replaced = old.part.find(text) === 'here' ? old.part.replaceWith(text, next.part) : undefined;
  if (replaced !== undefined || next.part.find(text) === 'here') return replaced;
  return stays(old, "was changed or removed by you, so the generator's new version of it was not applied.");
}
