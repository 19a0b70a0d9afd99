import { readEnv } from '../../../formats/env/edit';
import { splitLines } from '../../../formats/text/splices';
import { readText, textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import { type GeneratorPlan, isSecret, plansIn } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { placeholderFor, placeholdersIn } from '../placeholders';
import type { Answers } from '../template-context';
import { type Difference, fileOf } from './differences';
import { mergeFile } from './merge-file';
import type { FileItem, OutputItem } from './output';

/** The secrets without which a difference can't be brought to the project. */
export function secretsNeededBy(difference: Difference, tree: Tree): string[] {
  const items: OutputItem[] = [difference.old ?? [], difference.next ?? []].flat();
  const texts = items.flatMap((item) => {
    // A script is handed every answer.
    if (item.kind === 'program') return [item.program.identity, ...Object.values(item.program.env)];
    return item.kind === 'part' ? [item.file, item.unit.slot, item.unit.value] : item.file;
  });
  if (difference.kind === 'file') {
    const { old, next } = difference;
    const file = fileOf(difference);
    const { entry, hasConflict } = mergeFile(file, old, next, tree.entry(file));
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

/** `-i` may change a secret. Where an env action wrote the earlier one, it can be read back. */
export function secretsBeingChanged(replayed: GeneratorPlan, given: Answers, tree: Tree): Answers {
  const earlier: Answers = new Map();
  for (const { effect } of plansIn(replayed).flatMap(({ steps }) => steps)) {
    if (effect.kind !== 'edit' || !effect.variable) continue;
    const name = [...given.keys()].find((one) => placeholderFor(one) === effect.variable?.value);
    const value = name && readEnv(readText(tree, effect.target)?.text ?? '', effect.variable.key);
    if (name && value) earlier.set(name, value);
  }
  return earlier;
}

function linesIn(item: FileItem | undefined): string[] {
  return splitLines((item && textOf(item.content)?.text) ?? '');
}
