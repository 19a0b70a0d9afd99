import { XoError } from '../base/errors';
import type { EditUnit } from '../formats/edit';
import { editText } from '../tree/text-files';
import type { Tree } from '../tree/tree';
import type { EditEffect } from './effects';

export function missingTarget({ target }: EditEffect): XoError {
  return new XoError('TARGET_NOT_FOUND', `There is no ${target} to edit.`, {
    hint: 'Check that this is the right folder and that the answers are right, or create the file.',
  });
}

interface EditOptions {
  warn(problem: string): void;
  /** Whether the generator has run here before with the same answers. It reads records, so it is asked last. */
  isRepeat?: (() => boolean) | undefined;
}

/** Stages an edit, and returns the positions of those of its units that the file had already, in some form. */
export function stageEdit(tree: Tree, file: string, edit: EditEffect, { warn, isRepeat }: EditOptions): number[] {
  let found: number[] = [];
  editText(tree, file, (text) => {
    if (text === undefined) {
      if (!edit.creates) throw missingTarget(edit);
      return edit.apply(text, warn);
    }
    let edited = edit.apply(text, warn);
    if (edited === undefined) return undefined;
    // Later text can separate an earlier run's from its marker, where `unique` no longer sees it.
    if (edited !== text && isAnywhereIn(text, edit.once) && isRepeat?.()) edited = text;
    const units = edit.units();
    // Looking for a unit can mean parsing the file again, so it is done only where the edit's result can't tell.
    const hadAlready = (unit: EditUnit): boolean =>
      edited === text || (units.length > 1 ? unit.find(text) !== 'gone' : edit.creates && unit.find(text) === 'other');
    found = units.flatMap((unit, index) => (hadAlready(unit) ? index : []));
    return edited;
  });
  return found;
}

function isAnywhereIn(text: string, content: string | undefined): boolean {
  const lines = content?.trim().split(/\r?\n/) ?? [];
  return lines.length > 0 && lines.every((line) => text.includes(line.trim()));
}
