import { type Merged, mergeTwoWays as markDifferences, mergeThreeWays } from './diff/merge';
import type { Versions } from './format';
import { inLayoutOf, inYourLayout } from './layout';
import { findSyntaxError, formatOf } from './registry';
import { withLineFeeds } from './text/splices';

/** Brings the changes from `base` to `theirs` into `yours`, whose layout stays. */
export function mergeFile(base: string, yours: string, theirs: string, file: string): Merged {
  // Files such as .babelrc are JSON, although their names don't say so.
  const isJson = (): boolean =>
    [base, yours, theirs].every((text) => /^\s*\{/.test(text) && !findSyntaxError(text, 'a.jsonc'));
  const format =
    formatOf(file) ??
    (/(?:rc|\.webmanifest|\.code-workspace)$/.test(file) && isJson() ? formatOf('a.jsonc') : undefined);
  const plain = mergeThreeWays(base, yours, theirs);
  const isOneSided = [yours, theirs].some((text) => withLineFeeds(text) === withLineFeeds(base));
  if (!format?.tokens || isOneSided) return plain;
  const versions = { base, yours, theirs };
  const merged = format.merge?.(versions, plain) ?? mergeIgnoringLayout(versions, plain, file);
  // A key that both sides add in different places merges cleanly, and then one value hides the other.
  const duplicates = (text: string): number => format.countDuplicateKeys?.(text, file) ?? 0;
  const inResult = merged.conflicts === 0 ? duplicates(merged.text) : 0;
  return inResult > 0 && inResult > duplicates(yours) + duplicates(theirs)
    ? markDifferences(yours, merged.text)
    : merged;
}

/** With no common version, every difference is a conflict. Given `file`, differences in layout are not. */
export function mergeTwoWays(yours: string, theirs: string, file = ''): Merged {
  return markDifferences(yours, inLayoutOf(theirs, yours, file) ?? theirs);
}

export { hasConflictMarkers } from './diff/merge';

function mergeIgnoringLayout(versions: Versions, plain: Merged, file: string): Merged {
  const adapted = inYourLayout(versions, file);
  if (!adapted) return plain;
  const isSound = ({ text, conflicts }: Merged): boolean =>
    conflicts === 0 && !findSyntaxError(text, file, versions.yours);
  // A user who has kept the generator's layout gets its new layout, too.
  if (adapted.base === withLineFeeds(versions.base) && isSound(plain)) return plain;
  const merged = mergeThreeWays(adapted.base, adapted.yours, adapted.theirs);
  if (isSound(merged)) return merged;
  return merged.conflicts === 0 || isSound(plain) ? plain : merged;
}
