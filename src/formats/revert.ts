import { lineEndingOf, withLineEnding } from '../base/lines';
import { asJsonDocument, revertJson } from './json/revert';
import { inYourLayout } from './layout';
import { findSyntaxError, formatOf } from './registry';
import { revertLines } from './text/revert';
import { isBlank, withLineFeeds } from './text/splices';

/**
 * Takes the change from `before` to `after` out of `current`, and keeps the edits made since.
 * Undefined when those edits changed what the run wrote, or when the file would stop parsing.
 */
export function revert(before: string, after: string, current: string, file: string): string | undefined {
  if (current === after) return before;
  const plain = withLineFeeds(current);
  if (plain === withLineFeeds(before)) return current;
  if (plain === withLineFeeds(after)) return withLineEnding(before, lineEndingOf(current));

  const afterJson = asJsonDocument(after, file);
  const currentJson = afterJson && asJsonDocument(current, file);
  const beforeJson = currentJson && asJsonDocument(isBlank(before) ? '{}' : before, file);
  if (afterJson && currentJson && beforeJson) {
    const result = revertJson(beforeJson, afterJson, currentJson, file);
    return isBlank(before) && /^\s*\{\s*\}\s*$/.test(result ?? '') ? before : result;
  }

  // A run may have repaired the file, and undoing it then brings the error back.
  const mayBeBroken = (): boolean => [current, before].some((text) => findSyntaxError(text, file, current));
  const checked = (text: string | undefined): string | undefined =>
    text === undefined || (findSyntaxError(text, file, current) && !mayBeBroken()) ? undefined : text;
  const byLines = (old: string, written: string, now: string): string | undefined => {
    const adapted = inYourLayout({ base: written, yours: now, theirs: old }, file);
    const isLaidOutAnew = adapted !== undefined && adapted.base !== withLineFeeds(written);
    const asWritten = checked(revertLines(old, written, now));
    if (!isLaidOutAnew) return asWritten;
    // In another layout, the run's lines can seem to be gone when they are not.
    return checked(revertLines(adapted.theirs, adapted.base, now)) ?? (asWritten === now ? undefined : asWritten);
  };
  const format = formatOf(file);
  return format?.revert
    ? checked(format.revert(before, after, current, file, byLines))
    : byLines(before, after, current);
}
