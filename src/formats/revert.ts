import { XoError } from '../base/errors';
import { lineEndingOf, withLineEnding } from '../base/lines';
import { removeBindings } from './js/imports/edit';
import { type Binding, bindingsOf, isSameBinding, parseModule } from './js/parse';
import { asJsonDocument, revertJson } from './json/revert';
import { revertLines } from './text/revert';
import { isBlank, withLineFeeds } from './text/splices';

/**
 * Takes the change from `before` to `after` out of `current`, and keeps the edits made since.
 * Undefined when those edits changed what the run wrote.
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
  return revertLines(before, after, current) ?? revertWithImports(before, after, current, file);
}

// Several runs share an import's line, so the run's names come out by name and the rest by lines.
function revertWithImports(before: string, after: string, current: string, file: string): string | undefined {
  if (!/\.[cm]?[jt]sx?$/i.test(file)) return undefined;
  try {
    const bindingsIn = (text: string): Binding[] => bindingsOf(parseModule(text, file));
    const [old, present] = [bindingsIn(before), bindingsIn(current)];
    const areAlike = (a: Binding, b: Binding): boolean =>
      a.local === b.local || (a.from === b.from && a.imported === b.imported);
    const isIntact = (binding: Binding): boolean => present.some((other) => isSameBinding(other, binding));
    const isGone = (binding: Binding): boolean =>
      old.some(({ from }) => from === binding.from) && !present.some((other) => areAlike(other, binding));
    // A name that was edited stays in `after`, where the lines will show it.
    const added = bindingsIn(after)
      .filter((binding) => !old.some(({ local }) => local === binding.local))
      .filter((binding) => isIntact(binding) || isGone(binding));
    if (added.length === 0) return undefined;
    return revertLines(before, removeBindings(after, added, file), removeBindings(current, added, file));
  } catch (error) {
    if (error instanceof XoError) return undefined;
    throw error;
  }
}
