import { encode } from '../base/encoding';
import { revert } from '../edits/revert';
import { type Change, type Entry, holdSame, modeOf, sameEntry } from './entry';
import { sameText, textOf } from './text';

/** What undoing one change comes to, given what is at its path now. */
export type Reversal = { entry: Entry | undefined } | 'done' | 'deleted' | 'blocked';

export function reverse(change: Change, now: Entry | undefined): Reversal {
  const { before, after } = change;
  if (sameEntry(before, after) || sameEntry(now, before)) return 'done';
  if (!now && after) return 'deleted';
  // A mode that the run did not set is the user's to keep.
  const withMode = (entry: Entry | undefined): Entry | undefined => {
    const isUsers = modeOf(before) === modeOf(after) || modeOf(now) !== modeOf(after);
    return entry && entry.kind !== 'link' && now?.kind === entry.kind && isUsers ? { ...entry, mode: now.mode } : entry;
  };
  if (holdSame(now, after) || holdSame(now, before)) return { entry: withMode(before) };
  if (now?.kind !== 'file' || after?.kind !== 'file') return 'blocked';
  // A checkout may have changed the line endings since.
  if (!before && sameText(now.content, after.content)) return { entry: undefined };
  if (before ? before.kind !== 'file' : !change.shared) return 'blocked';
  const [was, became, is] = [
    before?.kind === 'file' ? before.content : Buffer.alloc(0),
    after.content,
    now.content,
  ].map(textOf);
  const text = was && became && is && revert(was.text, became.text, is.text, change.path);
  if (text === undefined || !is) return 'blocked';
  if (!before && text.trim() === '') return { entry: undefined };
  return {
    entry: withMode({ ...now, mode: modeOf(before) ?? now.mode, content: encode({ ...is, text }, change.path) }),
  };
}
