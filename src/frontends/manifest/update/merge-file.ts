import { encode } from '../../../base/encoding';
import { lineEndingOf } from '../../../base/lines';
import { withEdit } from '../../../engine/effects';
import type { Merged } from '../../../formats/diff/merge';
import { sameIgnoringLayout } from '../../../formats/layout';
import { mergeFile, mergeTwoWays } from '../../../formats/merge';
import { type Content, type Entry, masked, sameContent } from '../../../tree/entry';
import { sameText, textOf } from '../../../tree/text-files';
import { placeholdersIn } from '../placeholders';
import type { FileDifference } from './differences';
import { mergeUnit } from './merge-unit';
import { type FileItem, unitsIn } from './output';
import { areSame, identityOf, pair } from './pairing';
import { withOwnSecretLines } from './secret-placeholders';

interface MergedFile {
  /** What the path is to hold. */
  entry: Entry | undefined;
  hasConflict?: boolean;
  warnings?: string[];
}

interface Texts {
  base: string;
  yours: string;
  theirs: string;
}

interface MergedText extends Merged {
  warnings: string[];
}

/** Both versions of a generated file, as the project's formatter would leave them. */
export type Formatted = Pick<Texts, 'base' | 'theirs'>;

/** Brings the change between two versions of a generated file to the file as it is `now`. */
export function mergeGeneratedFile(
  { old, next }: Pick<FileDifference, 'old' | 'next'>,
  now: Entry | undefined,
  formatted?: Formatted,
): MergedFile {
  const { file } = next;
  if (!now) {
    if (!old) return { entry: { kind: 'file', content: next.content, mode: masked(next.canRun ? 0o777 : 0o666) } };
    const renamed = old.target === next.target ? '' : `, which now calls it ${next.target},`;
    const warning = `${old.file} is gone, so the change that the generator${renamed} made to it was not applied.`;
    return { entry: undefined, warnings: [warning] };
  }
  if (now.kind !== 'file') return { entry: now, hasConflict: true, warnings: [`${file} is a folder here, and stays.`] };
  const changedMode = next.canRun ? now.mode | masked(0o111) : now.mode & ~0o111;
  const mode = next.canRun === (old?.canRun ?? false) ? now.mode : changedMode;
  const holding = (content: Content): Entry => ({ kind: 'file', content, mode });
  if (sameText(next.content, now.content) || (old && sameText(old.content, next.content))) {
    return { entry: holding(now.content) };
  }
  if (old && sameContent(old.content, now.content)) return { entry: holding(next.content) };
  const [base, yours, theirs] = [old?.content ?? Buffer.alloc(0), now.content, next.content].map(textOf);
  if (!base || !yours || !theirs) {
    const warning = `Both you and the generator changed ${file}, which is binary or too large to merge. Yours stays.`;
    return { entry: now, hasConflict: true, warnings: [warning] };
  }
  const texts = { base: base.text, yours: yours.text, theirs: theirs.text };
  const {
    text,
    conflicts,
    warnings = [],
  } = old
    ? mergeChanges(texts, old, next, formatted)
    : mergeWithoutBase(texts.yours, formatted?.theirs ?? texts.theirs, file);
  return { entry: holding(encode({ text, encoding: yours.encoding }, file)), hasConflict: conflicts > 0, warnings };
}

function mergeWithoutBase(yours: string, theirs: string, file: string): MergedText {
  if (yours.trim() === '') return { text: theirs, conflicts: 0, warnings: [] };
  return { ...mergeTwoWays(yours, theirs, file), warnings: [] };
}

/**
 * Merges the whole file. Where that conflicts in a file that the generator also edits, the template and each edit are
 * updated apart, since an edit knows its own text from the lines that other runs and the user have put beside it.
 */
function mergeChanges(texts: Texts, old: FileItem, next: FileItem, formatted: Formatted | undefined): MergedText {
  const whole = { ...mergeTexts({ ...texts, ...formatted }, next.file), warnings: [] };
  if (whole.conflicts === 0 || old.edits.length + next.edits.length === 0) return whole;
  // That way is only right if it turns the untouched old file into the new one.
  const proof = mergeApart(texts.base, texts.base, old, next);
  const isSound = proof && sameIgnoringLayout(proof.text, texts.theirs, next.file);
  const apart = isSound ? mergeApart(texts.base, texts.yours, old, next) : undefined;
  return apart && placeholdersIn(apart.text).length === 0 ? apart : whole;
}

function mergeTexts({ base, yours, theirs }: Texts, file: string): Merged {
  const [ownBase, ownTheirs] = withOwnSecretLines(base, theirs, yours);
  const merged = mergeFile(ownBase, yours, ownTheirs, file);
  if (merged.conflicts === 0 || [base, theirs].some(endsItsLine)) return merged;
  // Text added after a last line that had no line ending does not change that line.
  const ending = endsItsLine(yours) ? '' : lineEndingOf(yours);
  const { text, conflicts } = mergeFile(`${ownBase}\n`, yours + ending, `${ownTheirs}\n`, file);
  return conflicts === 0 && text.endsWith(ending)
    ? { text: text.slice(0, text.length - ending.length), conflicts }
    : merged;
}

function endsItsLine(text: string): boolean {
  return text === '' || /[\r\n]/.test(text.slice(-1));
}

function mergeApart(base: string, yours: string, old: FileItem, next: FileItem): MergedText | undefined {
  const warnings: string[] = [];
  try {
    const template = textOf(next.unedited)?.text ?? '';
    const theirs = old.edits.reduce((text, { edit }) => withEdit(text, edit), template);
    let { text, conflicts } = mergeTexts({ base, yours, theirs }, next.file);
    if (conflicts > 0) return undefined;
    const warn = (message: string): void => void warnings.push(message);
    // A unit's identity holds its file, which may have been renamed.
    const { partners, dropped } = pair(
      unitsIn(old).map((item) => ({ ...item, file: next.file })),
      unitsIn(next),
    );
    const changed = [...partners].filter(([item, before]) => !before || !areSame(before, item));
    const before = [...dropped, ...changed.flatMap(([, item]) => item ?? [])];
    if (before.some((item) => placeholdersIn(identityOf(item)).length > 0)) return undefined;
    for (const { unit } of dropped.reverse()) {
      const state = unit.find(text);
      const without = state === 'gone' ? text : state === 'here' ? unit.remove(text) : undefined;
      if (without === undefined) return undefined;
      text = without;
    }
    for (const [item, partner] of changed) text = mergeUnit({ old: partner, next: item }, text, warn).text ?? text;
    return { text, conflicts, warnings };
  } catch {
    // A marker is gone, or the file does not parse.
    return undefined;
  }
}
