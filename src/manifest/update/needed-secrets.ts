import { readEnv } from '../../edits/env';
import { splitLines } from '../../edits/text';
import { readText, textOf } from '../../project/text';
import type { Tree } from '../../project/tree';
import { type Application, applicationsIn, isSecret } from '../application';
import type { Answers } from '../context';
import type { Workshop } from '../workshop';
import { type Difference, fileOf } from './differences';
import { mergeFile } from './merge-file';
import type { FilePiece, Piece } from './output';
import { standInFor, standInsIn } from './stand-ins';

/** The secrets without which a difference can't be brought to the project. */
export function secretsNeededBy(difference: Difference, tree: Tree): string[] {
  const pieces: Piece[] = [difference.old ?? [], difference.next ?? []].flat();
  const texts = pieces.flatMap((piece) => {
    // A script is handed every answer.
    if (piece.kind === 'program') return [piece.program.identity, ...Object.values(piece.program.env)];
    return piece.kind === 'part' ? [piece.file, piece.part.slot, piece.part.value] : piece.file;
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
  return texts.flatMap(standInsIn);
}

/** The secrets behind an answer that is going to be recorded, such as the default of a new prompt. */
export function secretsNeededByAnswers(renewed: Application, workshop: Workshop): string[] {
  const open = applicationsIn(renewed).flatMap(({ answered }) => answered.filter((one) => !isSecret(one, workshop)));
  return open.flatMap(({ value }) => standInsIn(String(value)));
}

/** `-i` may change a secret. Where an env action wrote the earlier one, it can be read back. */
export function secretsBeingChanged(replayed: Application, given: Answers, tree: Tree): Answers {
  const earlier: Answers = new Map();
  for (const { effect } of applicationsIn(replayed).flatMap(({ steps }) => steps)) {
    if (effect.kind !== 'edit' || !effect.variable) continue;
    const name = [...given.keys()].find((one) => standInFor(one) === effect.variable?.value);
    const value = name && readEnv(readText(tree, effect.target)?.text ?? '', effect.variable.key);
    if (name && value) earlier.set(name, value);
  }
  return earlier;
}

function linesIn(piece: FilePiece | undefined): string[] {
  return splitLines((piece && textOf(piece.content)?.text) ?? '');
}
