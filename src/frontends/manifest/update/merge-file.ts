import { encode } from '../../../base/encoding';
import { type Content, type Entry, masked, sameContent } from '../../../tree/entry';
import { sameText, textOf } from '../../../tree/text-files';
import { placeholdersIn } from '../placeholders';
import { mergeText } from './merge-text';
import type { FileItem } from './output';

interface Merged {
  /** What the path is to hold. */
  entry: Entry | undefined;
  hasConflict?: boolean;
  warnings?: string[];
}

/** Brings the change between two versions of a generated file to the file as it is now. */
export function mergeFile(
  file: string,
  old: FileItem | undefined,
  next: FileItem | undefined,
  now: Entry | undefined,
): Merged {
  if (!now) {
    if (old || !next) return { entry: undefined };
    return { entry: { kind: 'file', content: next.content, mode: masked(next.canRun ? 0o777 : 0o666) } };
  }
  if (now.kind !== 'file') {
    return { entry: now, hasConflict: next !== undefined, warnings: [`${file} is a folder here, and stays.`] };
  }
  if (!next) {
    if (old && sameText(old.content, now.content)) return { entry: undefined };
    const hasSecret = old && placeholdersIn(textOf(old.content)?.text ?? '').length > 0;
    const why = hasSecret ? "it holds a secret, so xo can't tell whether it was edited" : 'it was edited';
    return { entry: now, warnings: [`The generator no longer makes ${file}. It stays, because ${why}.`] };
  }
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
  const { text, conflicts, warnings } = mergeText(
    { base: base.text, yours: yours.text, theirs: theirs.text },
    old,
    next,
  );
  return { entry: holding(encode({ text, encoding: yours.encoding }, file)), hasConflict: conflicts > 0, warnings };
}
