import { missingTarget } from '../../../engine/stage-edit';
import type { UnitDifference } from './differences';
import { type UnitItem, wasFound, wasWritten } from './output';

interface MergedUnit {
  /** Undefined to leave the file as it is. */
  text: string | undefined;
  /** The project had this edit, or a value of its own there, so it is not the generator's to take out later. */
  wasThere?: boolean;
}

/** Adds a new unit, or puts it in the place of its old version. */
export function mergeUnit(
  { old, next, isOldFile, isUntouched }: Omit<UnitDifference, 'kind'>,
  text: string | undefined,
  warn: (message: string) => void,
): MergedUnit {
  const stays = ({ file, unit }: UnitItem, why: string): MergedUnit => {
    warn(`${file}: ${unit.label} ${why}`);
    return { text: undefined };
  };
  if (text === undefined) {
    // An env file is rarely committed, so one that is missing need not have been deleted.
    if (old || (isOldFile && !next.edit.variable)) return stays(next, 'was not updated, because the file is gone.');
    if (!next.edit.creates) throw missingTarget(next.edit);
    return { text: next.unit.add(undefined) };
  }
  const isTaken = next.unit.find(text) === 'other';
  // Lines that the project had before the generator came are not the generator's to replace.
  if (!old || (!wasWritten(old) && !isTaken)) {
    if (isTaken && !isUntouched) {
      return {
        ...stays(next, 'has a value of your own, which stays; the generator now sets another.'),
        wasThere: true,
      };
    }
    const added = next.unit.add(text);
    if (added === text && next.unit.find(text) === 'gone') stays(next, 'has no place to go, so nothing was changed.');
    return { text: added, wasThere: isTaken || added === text };
  }
  const isIntact = old.unit.find(text) === 'here';
  const replaced = isIntact ? old.unit.replaceWith(text, next.unit) : undefined;
  if (replaced !== undefined || next.unit.find(text) === 'here') return { text: replaced, wasThere: wasFound(old) };
  const why = isIntact ? "can't be told from the text around it" : 'was changed or removed by you';
  return { ...stays(old, `${why}, so the generator's new version of it was not applied.`), wasThere: wasFound(old) };
}

/**
 * Makes the plain changes among the units of one edit in one pass: a unit that is new, or whose old version is
 * intact. That keeps the time for a large file in proportion to its units. The rest are for `mergeUnit`.
 */
export function mergePlainUnits(
  differences: UnitDifference[],
  text: string | undefined,
): { text: string | undefined; rest: UnitDifference[]; wereThere: UnitItem[] } {
  const edit = differences[0]?.next.edit;
  if (text === undefined || !edit?.changeUnits) return { text, rest: differences, wereThere: [] };
  const isTaken = ({ unit }: UnitItem): boolean => unit.find(text) === 'other';
  const isPlain = ({ old, next, isUntouched }: UnitDifference): boolean =>
    old
      ? (wasWritten(old) || isTaken(next)) && old.step.type === next.step.type && old.unit.find(text) === 'here'
      : next.unit.find(text) === 'gone' || (Boolean(isUntouched) && isTaken(next));
  const plain = new Set(differences.filter(isPlain));
  const changes = [...plain].map(({ old, next }) => ({ old: old?.unit, next: next.unit }));
  return {
    wereThere: [...plain].flatMap(({ old, next }) => ((old ? wasFound(old) : isTaken(next)) ? next : [])),
    text: plain.size > 0 ? edit.changeUnits(text, changes) : text,
    rest: differences.filter((one) => !plain.has(one)),
  };
}
