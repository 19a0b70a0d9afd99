import { missingTarget } from '../../../engine/stage-edit';
import type { UnitDifference } from './differences';
import { type UnitItem, wasFound } from './output';

interface MergedUnit {
  /** Undefined to leave the file as it is. */
  text: string | undefined;
  /** The project had this edit, or a value of its own there, so it is not the generator's to take out later. */
  wasThere?: boolean;
}

/** Replaces an old version's edit with the new one's. */
export function mergeUnit(
  { old, next, isOldFile, isUntouched }: Omit<UnitDifference, 'kind'>,
  text: string | undefined,
  warn: (message: string) => void,
): MergedUnit {
  const stays = ({ file, unit }: UnitItem, why: string): MergedUnit => {
    warn(`${file}: ${unit.label} ${why}`);
    return { text: undefined };
  };
  if (!next) {
    const state = old && text !== undefined ? old.unit.find(text) : 'gone';
    if (!old || text === undefined || state === 'gone') return { text: undefined };
    if (state === 'other') return stays(old, 'is no longer set by the generator. It stays, because it was changed.');
    const without = old.unit.remove(text);
    if (without !== undefined) return { text: without };
    return stays(old, "is no longer in the generator, but can't be taken out safely. It stays.");
  }
  if (text === undefined) {
    // An env file is rarely committed, so one that is missing need not have been deleted.
    if (old || (isOldFile && !next.edit.variable)) return stays(next, 'was not updated, because the file is gone.');
    if (!next.edit.creates) throw missingTarget(next.edit);
    return { text: next.unit.add(undefined) };
  }
  // Units in different slots are exchanged only if that is sure to work. Otherwise one is dropped and the other added.
  const isMoved = old && old.unit.slot !== next.unit.slot;
  if (isMoved && (next.unit.find(text) !== 'gone' || old.unit.replaceWith(text, next.unit) === undefined)) {
    const without = mergeUnit({ old, next: undefined }, text, warn).text;
    const added = mergeUnit({ old: undefined, next }, without ?? text, warn);
    return { ...added, text: added.text ?? without };
  }
  const isTaken = next.unit.find(text) === 'other';
  // Lines that the project had before the generator came are not the generator's to replace.
  if (!old || (wasFound(old) && !isTaken)) {
    if (isTaken && !isUntouched) {
      return stays(next, 'has a value of your own, which stays; the generator now sets another.');
    }
    const added = next.unit.add(text);
    if (added === text && next.unit.find(text) === 'gone') stays(next, 'has no place to go, so nothing was changed.');
    return { text: added, wasThere: isTaken || added === text };
  }
  const isIntact = old.unit.find(text) === 'here';
  const replaced = isIntact ? old.unit.replaceWith(text, next.unit) : undefined;
  if (replaced !== undefined || next.unit.find(text) === 'here') return { text: replaced, wasThere: wasFound(old) };
  const why = isIntact ? "can't be told from the text around it" : 'was changed or removed by you';
  return stays(old, `${why}, so the generator's new version of it was not applied.`);
}
