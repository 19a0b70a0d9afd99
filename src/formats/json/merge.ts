import type { ParseError } from 'jsonc-parser';
import { load } from '../../base/libraries';
import { lineEndingOf, withLineEnding } from '../../base/lines';
import { placesOf } from '../diff/hunks';
import { type Merged, mergeTwoWays } from '../diff/merge';
import type { Versions } from '../format';
import { hasLineBreak, indentAt, isBlank, withLineFeeds } from '../text/splices';
import { type Entry, entriesOf, fingerprintOf, print, reindented, sourceOf, tailOf, type Value } from './merge-entries';
import { commentsIn } from './tree';

type Side = 'yours' | 'theirs';

/** Merges key by key. Undefined if a version is not JSON. */
export function mergeJson(versions: Versions, byLines: Merged): Merged | undefined {
  const [base, yours, theirs] = [versions.base, versions.yours, versions.theirs].map(read);
  if (!yours || !theirs || (!base && !isBlank(versions.base))) return undefined;
  const resolvedFor = (side: Side): string => {
    const above = ({ text, node }: Value): string => text.slice(0, node.offset);
    const below = ({ text, node }: Value): string => text.slice(node.offset + node.length);
    const [top, bottom] = [above, below].map((part) =>
      takesTheirs(base ? part(base) : '', part(yours), part(theirs), side) ? part(theirs) : part(yours),
    );
    const text = top + mergeValue(base, yours, theirs, side) + bottom;
    return text === yours.text ? versions.yours : withLineEnding(text, lineEndingOf(versions.yours));
  };
  const [forYou, forThem] = [resolvedFor('yours'), resolvedFor('theirs')];
  // The two differ only in the conflicts, so either side of the markers is valid JSON.
  if (forYou !== forThem) return mergeTwoWays(forYou, forThem);
  // Going by lines also brings the generator's order of keys.
  const [lined, keyed] = [byLines.conflicts === 0 ? read(byLines.text) : undefined, read(forYou)];
  const keepsDialect = !/,\s*[}\]]/.test(byLines.text) || /,\s*[}\]]/.test(forYou);
  return lined && keepsDialect && areEqual(lined, keyed) ? byLines : { text: forYou, conflicts: 0 };
}

function read(source: string): Value | undefined {
  const text = withLineFeeds(source);
  const errors: ParseError[] = [];
  try {
    const node = load.jsonc().parseTree(text, errors, { allowTrailingComma: true });
    return node && errors.length === 0 ? { text, node } : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function areEqual(a: Value | undefined, b: Value | undefined): boolean {
  return a && b ? fingerprintOf(a) === fingerprintOf(b) : a === b;
}

function commentsOf(source: string): string {
  return commentsIn(source).join().replace(/\s+/g, ' ');
}

/** Whether the generator's version of some comments replaces the user's. */
function takesTheirs(base: string, yours: string, theirs: string, winner: Side): boolean {
  const [before, own, next] = [base, yours, theirs].map(commentsOf);
  return before !== next && own !== next && (own === before || winner === 'theirs');
}

/** Whether two entries have the same value and the same comments. */
function areAlike(a: Entry, b: Entry): boolean {
  const comments = ({ lead, source, trail }: Entry): string => commentsOf(`${lead}${source}${trail}`);
  return areEqual(a.value, b.value) && comments(a) === comments(b);
}

function mergeValue(base: Value | undefined, yours: Value, theirs: Value, winner: Side): string {
  if (base && sourceOf(base) === sourceOf(theirs)) return sourceOf(yours);
  const { type, children } = yours.node;
  if (children && theirs.node.type === type && (base ? base.node.type === type : type === 'object')) {
    const [olds, owns, news] = [base ? entriesOf(base) : [], entriesOf(yours), entriesOf(theirs)];
    const merged = (type === 'object' ? mergeMembers : mergeElements)(olds, owns, news, winner);
    const isTailNew = takesTheirs(base ? tailOf(base).text : '', tailOf(yours).text, tailOf(theirs).text, winner);
    const indent = indentAt(yours.text, yours.node.offset);
    const tail = isTailNew ? reindented(tailOf(theirs).text, theirs, indent, yours.text) : tailOf(yours).text;
    return print(yours, owns, { entries: merged, tail, isSpread: hasLineBreak(sourceOf(theirs)) });
  }
  if (areEqual(base, theirs) || areEqual(yours, theirs)) return sourceOf(yours);
  if (winner === 'yours' && !areEqual(base, yours)) return sourceOf(yours);
  return reindented(sourceOf(theirs), theirs, indentAt(yours.text, yours.node.offset), yours.text);
}

function mergeEntry(old: Entry | undefined, own: Entry, next: Entry, winner: Side): Entry {
  const commentFor = (part: 'lead' | 'trail'): string => {
    if (!takesTheirs(old?.[part] ?? '', own[part], next[part], winner)) return own[part];
    return reindented(next[part], next.value, indentAt(own.value.text, own.value.node.offset), own.value.text);
  };
  const source = mergeValue(old?.value, own.value, next.value, winner);
  return { ...own, lead: commentFor('lead'), source, trail: commentFor('trail') };
}

function mergeMembers(olds: Entry[], owns: Entry[], news: Entry[], winner: Side): Entry[] {
  const byId = (entries: Entry[]): Map<string, Entry> => new Map(entries.map((entry) => [entry.id, entry]));
  const [oldOf, ownOf, newOf] = [byId(olds), byId(owns), byId(news)];
  // A new key follows the key that it follows in the generator's version.
  const followers = new Map<Entry | undefined, Entry[]>();
  let anchor: Entry | undefined;
  for (const next of newOf.values()) {
    const old = oldOf.get(next.id);
    if (ownOf.has(next.id)) anchor = ownOf.get(next.id);
    else if (!old || (winner === 'theirs' && !areEqual(old.value, next.value))) {
      if (!followers.has(anchor)) followers.set(anchor, []);
      followers.get(anchor)?.push(next);
    }
  }
  const merged = owns.flatMap((own) => {
    const [old, next] = [oldOf.get(own.id), newOf.get(own.id)];
    const after = followers.get(own) ?? [];
    if (own !== ownOf.get(own.id)) return [own];
    if (next) return [mergeEntry(old, own, next, winner), ...after];
    return old && (winner === 'theirs' || areAlike(old, own)) ? after : [own, ...after];
  });
  const all = [...(followers.get(undefined) ?? []), ...merged];
  const isSorted = (entries: Entry[]): boolean => entries.every(({ id }, at) => (entries[at - 1]?.id ?? '') <= id);
  // Dependencies are kept in order.
  const staysSorted = followers.size > 0 && owns.length > 1 && isSorted(owns) && isSorted(news);
  return staysSorted ? all.sort((a, b) => Number(a.id > b.id) - Number(a.id < b.id)) : all;
}

// Between two elements that all three versions have, each side may have added, removed or changed some.
function mergeElements(olds: Entry[], owns: Entry[], news: Entry[], winner: Side): Entry[] {
  const ids = (entries: Entry[]): string[] => entries.map(({ id }) => id);
  const [ownAt, newAt] = [placesOf(ids(olds), ids(owns)), placesOf(ids(olds), ids(news))];
  const [oldIds, ownIds] = [new Set(ids(olds)), new Set(ids(owns))];
  const mergeStretch = (before: Entry[], yours: Entry[], theirs: Entry[]): Entry[] => {
    const isSame = (a: Entry[], b: Entry[]): boolean => ids(a).join() === ids(b).join();
    if (isSame(before, theirs) || isSame(yours, theirs)) return yours;
    const isUntouched = isSame(before, yours) && before.every((old, at) => areAlike(old, yours[at] as Entry));
    if (before.length > 0 && before.length === yours.length && before.length === theirs.length) {
      const isInPlace = (entries: Entry[]): boolean =>
        entries.every(({ id }, at) => id === before[at]?.id || !oldIds.has(id));
      if (isInPlace(yours) && isInPlace(theirs)) {
        return yours.map((own, at) => mergeEntry(before[at], own, theirs[at] as Entry, winner));
      }
    }
    const added = theirs.filter(({ id }) => oldIds.has(id) || !ownIds.has(id));
    if (isUntouched) return added;
    const keepsAll = (entries: Entry[]): boolean =>
      isSame(
        before,
        entries.filter(({ id }) => oldIds.has(id)),
      );
    const fresh = (entries: Entry[]): Entry[] => entries.filter(({ id }) => !oldIds.has(id));
    if (keepsAll(theirs)) return [...yours, ...fresh(added)];
    if (!isSame(before, yours) && keepsAll(yours)) {
      return yours[0]?.id === before[0]?.id ? [...added, ...fresh(yours)] : [...fresh(yours), ...added];
    }
    return winner === 'yours' ? yours : theirs;
  };
  const merged: Entry[][] = [];
  let [old, own, next] = [0, 0, 0];
  for (const [index, entry] of olds.entries()) {
    const [ownIndex, newIndex] = [ownAt[index], newAt[index]];
    if (ownIndex === undefined || newIndex === undefined) continue;
    merged.push(mergeStretch(olds.slice(old, index), owns.slice(own, ownIndex), news.slice(next, newIndex)));
    merged.push([mergeEntry(entry, owns[ownIndex] as Entry, news[newIndex] as Entry, winner)]);
    [old, own, next] = [index + 1, ownIndex + 1, newIndex + 1];
  }
  return [...merged.flat(), ...mergeStretch(olds.slice(old), owns.slice(own), news.slice(next))];
}
