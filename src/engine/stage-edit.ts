import { XoError } from '../base/errors';
import type { EditUnit } from '../formats/edit';
import { findInAnyLayout } from '../formats/text/search';
import { editText } from '../tree/text-files';
import type { Tree } from '../tree/tree';
import type { EditEffect } from './effects';
import type { PreviousValue } from './previous-values';

export function missingTarget({ targets, target }: EditEffect): XoError {
  return new XoError('TARGET_NOT_FOUND', `There is no ${targets.length > 1 ? targets.join(' or ') : target} to edit.`, {
    hint: 'Check that this is the right folder and that the answers are right, or create the file.',
  });
}

interface EditOptions {
  warn(problem: string): void;
  /** Whether the generator has run here before with the same answers. It reads records, so it is asked last. */
  isRepeat?: (() => boolean) | undefined;
}

interface StagedEdit {
  /** The positions of the units that the file had already, and `file` if it is to stay even when it is left empty. */
  found: (number | 'file')[];
  /** What the units replaced, by their positions. */
  previous: Map<number, PreviousValue>;
  /** How many characters longer a file that was there has become. */
  growth: number;
}

export function stageEdit(tree: Tree, file: string, edit: EditEffect, { warn, isRepeat }: EditOptions): StagedEdit {
  const found: StagedEdit['found'] = [];
  const previous: StagedEdit['previous'] = new Map();
  let growth = 0;
  editText(tree, file, (text) => {
    if (text === undefined) {
      if (!edit.creates) throw missingTarget(edit);
      return edit.apply(text, warn);
    }
    // Asked before the edit, while the format still has this text's parse for `apply` to use.
    const units = edit.units();
    const states = units.map((unit) => stateOf(unit, text));
    const values = units.map((unit) => previousOf(unit, text));
    let edited = edit.apply(text, warn, tree.isMissingOnDisk(file));
    if (edited === undefined) return undefined;
    // Later text can separate an earlier run's text from its marker, where `unique` no longer sees it.
    if (edited !== text && isAnywhereIn(text, edit.once, file) && isRepeat?.()) edited = text;
    // A lone unit that was there and still changed the file is a deliberate copy, as with `unique: false`.
    const hadAlready = (state: string): boolean =>
      edited === text || state === 'other' || (state === 'here' && units.length > 1);
    for (const [index, state] of states.entries()) if (hadAlready(state)) found.push(index);
    for (const [index, unit] of edited === text ? [] : units.entries()) {
      const isReplaced = states[index] === 'other' ? stateOf(unit, edited) === 'here' : values[index] !== undefined;
      if (isReplaced) previous.set(index, { label: unit.label, value: values[index] });
    }
    // If what the edit replaced can't be put back, taking the edit out may leave the project's own file empty.
    const hasReplaced = [...previous.values()].some(({ value }) => !holdsNothing(value ?? 'unknown'));
    if (edit.creates && (holdsNothing(text) || hasReplaced)) found.push('file');
    growth = edited.length - text.length;
    return edited;
  });
  return { found, previous, growth };
}

export function previousOf(unit: EditUnit, text: string): string | undefined {
  try {
    return unit.previous?.(text);
  } catch (error) {
    if (error instanceof XoError) return undefined;
    throw error;
  }
}

// Whatever is wrong with the file, `apply` reports it better.
function stateOf(unit: EditUnit, text: string): ReturnType<EditUnit['find']> {
  try {
    return unit.find(text);
  } catch (error) {
    if (error instanceof XoError) return 'gone';
    throw error;
  }
}

/** Whether a file that edits have been taken out of is as good as missing. */
export function holdsNothing(text: string): boolean {
  return /^\s*(\{\s*\}\s*)?$/.test(text);
}

function isAnywhereIn(text: string, content: string | undefined, file: string): boolean {
  if (content && findInAnyLayout(text, content, file).length > 0) return true;
  const lines = content?.trim().split(/\r?\n/) ?? [];
  return lines.length > 0 && lines.every((line) => text.includes(line.trim()));
}
