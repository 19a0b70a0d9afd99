import { XoError } from '../base/errors';
import { masked } from '../project/entry';
import { editText } from '../project/text';
import type { Tree } from '../project/tree';
import type { Edit, PlannedFile } from './step';

export function stageFile(tree: Tree, file: string, { content, canRun }: PlannedFile): void {
  if (content) tree.write(file, content, { runBits: canRun ? masked(0o111) : 0 });
  else if (!tree.exists(file)) tree.set(file, { kind: 'folder', mode: masked(0o777) });
}

export function missingTarget({ target }: Edit): XoError {
  return new XoError('TARGET_NOT_FOUND', `There is no ${target} to edit.`, {
    hint: 'Check that this is the right folder and that the answers are right, or create the file.',
  });
}

/** Stages an edit, and returns the positions of those of its parts that the file had already. */
export function stageEdit(tree: Tree, file: string, edit: Edit, warn: (problem: string) => void): number[] {
  let found: number[] = [];
  editText(tree, file, (text) => {
    if (text === undefined && !edit.creates) throw missingTarget(edit);
    const edited = edit.apply(text, warn);
    const parts = text === undefined || edited === undefined ? [] : edit.parts();
    const hadAlready = (index: number): boolean =>
      edited === text || (parts.length > 1 && parts[index]?.find(text ?? '') === 'here');
    found = [...parts.keys()].filter(hadAlready);
    return edited;
  });
  return found;
}
