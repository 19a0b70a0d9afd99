import { XoError } from '../../../base/errors';
import { readEnv } from '../../../formats/env/edit';
import { splitLines } from '../../../formats/text/splices';
import { readText, textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import { type GeneratorPlan, isSecret, plansIn } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { PLACEHOLDER, placeholderFor, placeholdersIn } from '../placeholders';
import type { Answers } from '../template-context';
import type { Difference } from './differences';
import { mergeGeneratedFile } from './merge-file';
import { contentsOf, type FileItem, type OutputItem, type UnitItem } from './output';
import { ONE_WORD, shapeOf } from './secret-placeholders';

/** The secrets without which a difference can't be brought to the project. */
export function secretsNeededBy(difference: Difference, tree: Tree): string[] {
  const items: OutputItem[] = [difference.old ?? [], difference.next ?? []].flat();
  const texts = items.flatMap((item) => {
    // A script is handed every answer.
    if (item.kind === 'program') return [item.program.identity, ...Object.values(item.program.env)];
    return item.kind === 'unit' ? [item.file, item.unit.slot, item.unit.value] : item.file;
  });
  if (difference.kind === 'file') {
    const { old, next } = difference;
    const { entry, hasConflict } = mergeGeneratedFile(difference, tree.entry((old ?? next).file));
    if (entry?.kind === 'file') texts.push(textOf(entry.content)?.text ?? '');
    // Only the secret can tell whether the user has touched a line that the generator has now rewritten.
    const kept = new Set(hasConflict ? linesIn(next) : []);
    if (hasConflict) {
      texts.push(
        linesIn(old)
          .filter((line) => !kept.has(line))
          .join('\n'),
      );
    }
  }
  return texts.flatMap(placeholdersIn);
}

/** The secrets behind an answer that is going to be recorded, such as the default of a new prompt. */
export function secretsNeededByAnswers(renewed: GeneratorPlan, runContext: ManifestContext): string[] {
  const open = plansIn(renewed).flatMap(({ answered }) => answered.filter((one) => !isSecret(one, runContext)));
  return open.flatMap(({ value }) => placeholdersIn(String(value)));
}

/** The values of those of the named secrets that an env action wrote, read back from its file. */
export function secretsInEnvFiles(names: string[], items: OutputItem[] = [], tree: Tree): Answers {
  const values: Answers = new Map();
  for (const item of contentsOf(items)) {
    for (const { variable } of item.kind === 'file' ? item.edits.map(({ edit }) => edit) : [item.edit]) {
      const name = names.find((one) => placeholderFor(one) === variable?.value);
      const value = name && variable && readEnv(readText(tree, item.file)?.text ?? '', variable.key);
      if (name && value) values.set(name, value);
    }
  }
  return values;
}

/** The same, and those that show in a line which an edit wrote, if exactly one line of its file has that form. */
export function secretsInProject(names: string[], items: OutputItem[], tree: Tree): Answers {
  const values = secretsInEnvFiles(names, items, tree);
  for (const item of names.length > 0 ? items : []) {
    if (item.kind !== 'unit' || placeholdersIn(item.unit.slot + item.unit.value).length === 0) continue;
    const text = readText(tree, item.file)?.text ?? '';
    for (const line of splitLines(withUnit(text, item))) {
      const [placeholder, ...more] = line.match(PLACEHOLDER) ?? [];
      const name = names.find((one) => placeholderFor(one) === placeholder);
      if (!name || more.length > 0 || values.has(name) || line.trim() === placeholder) continue;
      const shape = shapeOf(line.replace(/,$/, ''), ONE_WORD);
      const [value, other] = splitLines(text).flatMap((own) => shape.exec(own.replace(/,$/, ''))?.[1] ?? []);
      if (value && other === undefined) values.set(name, value);
    }
  }
  return values;
}

/** Empty if the unit has no place in the text. */
function withUnit(text: string, { unit }: UnitItem): string {
  try {
    return unit.add(unit.find(text) === 'other' ? (unit.replaceWith(text, unit) ?? text) : text);
  } catch (error) {
    if (error instanceof XoError) return '';
    throw error;
  }
}

function linesIn(item: FileItem | undefined): string[] {
  return splitLines((item && textOf(item.content)?.text) ?? '');
}
