import { hunksBetween } from './diff/hunks';
import type { Versions } from './format';
import { reprint, type Source } from './layout/reprint';
import { formatOf } from './registry';
import { withLineFeeds } from './text/splices';
import { haveSameKeys, withoutOptional } from './token';

/** Whether two versions of a file differ in nothing but layout. */
export function sameIgnoringLayout(a: string, b: string, file: string): boolean {
  if (a === b || withLineFeeds(a) === withLineFeeds(b)) return true;
  // Layout has no letters, so most edits show without a parser.
  const letters = (text: string): string => text.replace(/&(?:quot|apos);|[^a-z]/gi, '').toLowerCase();
  if (!formatOf(file)?.tokens || letters(a) !== letters(b)) return false;
  return meanTheSame(read(a, file), read(b, file));
}

/** How much two texts have in common, from 0 to 1. Only their words count, so layout does not. */
export function similarity(a: string, b: string, file: string): number {
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const [ours, others] = [wordsOf(a), wordsOf(b)];
  if (ours.length + others.length === 0) return Number(sameIgnoringLayout(a, b, file));
  const lost = hunksBetween(ours, others).reduce((sum, hunk) => sum + hunk.oldEnd - hunk.oldStart, 0);
  return (2 * (ours.length - lost)) / (ours.length + others.length);
}

/** `text` in the layout of `model`, with line feeds. Undefined if that can't be done without changing its meaning. */
export function inLayoutOf(text: string, model: string, file: string): string | undefined {
  return follow(read(text, file), read(model, file), file)?.text;
}

/** `base` and `theirs` in the layout of `yours`, so that only real changes show in a comparison of lines. */
export function inYourLayout({ base, yours, theirs }: Versions, file: string): Versions | undefined {
  const original = read(base, file);
  const newBase = follow(original, read(yours, file), file);
  const newTheirs = newBase && follow(read(theirs, file), newBase, file, original);
  return newBase && newTheirs && { base: newBase.text, yours, theirs: newTheirs.text };
}

function read(source: string, file: string): Source | undefined {
  const text = withLineFeeds(source);
  const tokens = formatOf(file)?.tokens?.(text, file);
  return tokens && { text, tokens };
}

function meanTheSame(a: Source | undefined, b: Source | undefined): boolean {
  return a !== undefined && b !== undefined && haveSameKeys(essential(a).tokens, essential(b).tokens);
}

function essential({ text, tokens }: Source): Source {
  return { text, tokens: withoutOptional(tokens) };
}

function follow(
  source: Source | undefined,
  model: Source | undefined,
  file: string,
  original?: Source,
): Source | undefined {
  if (!source || !model) return undefined;
  const checked = (text: string): Source | undefined => {
    const result = text === model.text ? model : read(text, file);
    return meanTheSame(result, source) ? result : undefined;
  };
  // The model's optional parentheses can end up without their other half. The source's own never do.
  return (
    checked(reprint(essential(source), essential(model), original && essential(original))) ??
    checked(reprint(source, model))
  );
}
