import { lineEndingOf } from '../../../base/lines';
import { withEdit } from '../../../engine/effects';
import { type Merged, mergeThreeWays } from '../../../formats/diff/merge';
import { withLineFeeds } from '../../../formats/text/splices';
import { textOf } from '../../../tree/text-files';
import { placeholdersIn } from '../placeholders';
import { mergeUnit } from './merge-unit';
import type { FileItem, UnitItem } from './output';
import { areSame, identityOf, pair } from './pairing';
import { withOwnSecretLines } from './secret-placeholders';

interface Texts {
  base: string;
  yours: string;
  theirs: string;
}

interface MergedText extends Merged {
  warnings: string[];
}

/**
 * Merges line by line. Where that conflicts in a file that the generator also edits, the template and each edit are
 * updated apart, since an edit knows its own text from the lines that other runs and the user have put beside it.
 */
export function mergeText(texts: Texts, old: FileItem | undefined, next: FileItem): MergedText {
  const whole = { ...mergeLines(texts), warnings: [] };
  if (whole.conflicts === 0 || !old || old.edits.length + next.edits.length === 0) return whole;
  // That way is only right if it turns the untouched old file into the new one.
  const proof = mergeApart(texts.base, texts.base, old, next);
  const isSound = proof && withLineFeeds(proof.text) === withLineFeeds(texts.theirs);
  const apart = isSound ? mergeApart(texts.base, texts.yours, old, next) : undefined;
  return apart && placeholdersIn(apart.text).length === 0 ? apart : whole;
}

function mergeLines({ base, yours, theirs }: Texts): Merged {
  const [ownBase, ownTheirs] = withOwnSecretLines(base, theirs, yours);
  const merged = mergeThreeWays(ownBase, yours, ownTheirs);
  if (merged.conflicts === 0 || [base, theirs].some(endsItsLine)) return merged;
  // Text added after a last line that had no line ending does not change that line.
  const ending = endsItsLine(yours) ? '' : lineEndingOf(yours);
  const { text, conflicts } = mergeThreeWays(`${ownBase}\n`, yours + ending, `${ownTheirs}\n`);
  return conflicts === 0 && text.endsWith(ending)
    ? { text: text.slice(0, text.length - ending.length), conflicts }
    : merged;
}

function endsItsLine(text: string): boolean {
  return text === '' || /[\r\n]/.test(text.slice(-1));
}

function mergeApart(base: string, yours: string, old: FileItem, next: FileItem): MergedText | undefined {
  const warnings: string[] = [];
  const unitsOf = ({ edits }: FileItem): UnitItem[] => edits.flatMap(({ units }) => units());
  try {
    const template = textOf(next.unedited)?.text ?? '';
    const theirs = old.edits.reduce((text, { edit }) => withEdit(text, edit), template);
    let { text, conflicts } = mergeLines({ base, yours, theirs });
    if (conflicts > 0) return undefined;
    const warn = (message: string): void => void warnings.push(message);
    const { partners, dropped } = pair(unitsOf(old), unitsOf(next));
    const changed = [...partners].filter(([unit, before]) => !before || !areSame(before, unit));
    for (const [unit, before] of [...dropped.toReversed().map((one) => [undefined, one] as const), ...changed]) {
      if (before && placeholdersIn(identityOf(before)).length > 0) return undefined;
      text = mergeUnit({ old: before, next: unit }, text, warn).text ?? text;
    }
    return { text, conflicts, warnings };
  } catch {
    // A marker is gone, or the file does not parse.
    return undefined;
  }
}
