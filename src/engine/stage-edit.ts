import { XoError } from '../base/errors';
import { masked } from '../tree/entry';
import { editText } from '../tree/text-files';
import type { Tree } from '../tree/tree';
import type { Edit, EditUnit, PlannedFile } from './effects';

export function stageFile(tree: Tree, file: string, { content, canRun }: PlannedFile): void {
  if (content) tree.write(file, content, { runBits: canRun ? masked(0o111) : 0 });
  else if (!tree.exists(file)) tree.set(file, { kind: 'folder', mode: masked(0o777) });
}

export function missingTarget({ target }: Edit): XoError {
  return new XoError('TARGET_NOT_FOUND', `There is no ${target} to edit.`, {
    hint: 'Check that this is the right folder and that the answers are right, or create the file.',
  });
}

interface EditOptions {
  warn(problem: string): void;
  /** Whether the generator has run here before with the same answers. It reads records, so it is asked last. */
  isRepeat(): boolean;
}

/** Stages an edit, and returns the positions of those of its parts that the file had already, in some form. */
export function stageEdit(tree: Tree, file: string, edit: Edit, { warn, isRepeat }: EditOptions): number[] {
  let found: number[] = [];
  editText(tree, file, (text) => {
    if (text === undefined) {
      if (!edit.creates) throw missingTarget(edit);
      return edit.apply(text, warn);
    }
    let edited = edit.apply(text, warn);
    if (edited === undefined) return undefined;
    // Later text can part an earlier run's from its marker, where `unique` no longer sees it.
    if (edited !== text && isAnywhereIn(text, edit.once) && isRepeat()) edited = text;
    const units = edit.units();
    // Looking for a part can mean parsing the file again, so it is done only where the edit's result can't tell.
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
