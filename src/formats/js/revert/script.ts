import type { Comment } from '@babel/types';
import { XoError } from '../../../base/errors';
import type { Revert } from '../../format';
import { applySplices, type Span } from '../../text/splices';
import { haveSameKeys } from '../../token';
import { removeBindings } from '../imports/edit';
import { type Binding, bindingsOf, isSameBinding, parseScripts, rangeOf } from '../parse';
import { revertNodes } from './nodes';
import { statementRemoval } from './splices';
import { Version } from './version';

/** Reverts a change to code whose lines have changed since. `byLines` gets a second try once the imports are out of the way. */
export function revertScript(
  before: string,
  after: string,
  current: string,
  file: string,
  byLines: Revert,
): string | undefined {
  const lined = byLines(before, after, current);
  if (lined !== undefined) return lined;
  try {
    const names = addedBindings(before, after, current, file);
    const [written = '', now = ''] = [after, current].map((text) =>
      names.length > 0 ? removeBindings(text, names, file) : text,
    );
    return (names.length > 0 ? byLines(before, written, now) : undefined) ?? byStructure(before, written, now, file);
  } catch (error) {
    if (error instanceof XoError) return undefined;
    throw error;
  }
}

// Several runs share an import's line, so the run's names come out by name.
function addedBindings(before: string, after: string, current: string, file: string): Binding[] {
  const bindingsIn = (text: string): Binding[] => parseScripts(text, file).flatMap(({ module }) => bindingsOf(module));
  const [old, present] = [bindingsIn(before), bindingsIn(current)];
  const areAlike = (a: Binding, b: Binding): boolean =>
    a.local === b.local || (a.from === b.from && a.imported === b.imported);
  const isIntact = (binding: Binding): boolean => present.some((other) => isSameBinding(other, binding));
  const isGone = (binding: Binding): boolean =>
    old.some(({ from }) => from === binding.from) && !present.some((other) => areAlike(other, binding));
  // A name that was edited stays in `after`, where it will show as a change that can't be found.
  return bindingsIn(after)
    .filter((binding) => !old.some(({ local }) => local === binding.local))
    .filter((binding) => isIntact(binding) || isGone(binding));
}

function byStructure(before: string, after: string, current: string, file: string): string | undefined {
  const [oldComments, writtenComments, comments] = [before, after, current].map((text) => commentsOf(text, file));
  const added = [...(writtenComments ?? [])].filter(([key, spans]) => spans.length === 1 && !oldComments?.has(key));
  if (added.some(([key]) => comments?.get(key)?.length !== 1)) return undefined;
  const without = (text: string, own: Map<string, Span[]> | undefined): Version => {
    const spans = added.flatMap(([key]) => own?.get(key) ?? []).sort((a, b) => b.start - a.start);
    return new Version(
      spans.reduce((rest, span) => applySplices(rest, [statementRemoval(rest, span)]), text),
      file,
    );
  };
  const [old, written] = [new Version(before, file), without(after, writtenComments)];
  // The walk has found all of the run's changes only if it turns the run's own result back into the old text.
  const proof = revertNodes(old, written, written);
  if (proof === undefined || !haveSameKeys(new Version(proof, file).tokens, old.tokens)) return undefined;
  return revertNodes(old, written, without(current, comments));
}

/** Where each comment stands, by its words. */
function commentsOf(text: string, file: string): Map<string, Span[]> {
  const comments = new Map<string, Span[]>();
  for (const comment of parseScripts(text, file).flatMap(({ module }): Comment[] => module.comments ?? [])) {
    const key = comment.value.replace(/\s+/g, ' ');
    comments.set(key, [...(comments.get(key) ?? []), rangeOf(comment)]);
  }
  return comments;
}
