import type { Node } from '@babel/types';
import type { EditUnit } from '../../edit';
import { applySplices, type Span, type Splice } from '../../text/splices';
import { rangeOf } from '../parse';
import { hasUserComments, widenToComments } from '../syntax/comments';
import { type Fragment, parseFragment } from '../syntax/fragment';
import { isCall, outerRange, unwrap } from '../syntax/nodes';
import { identityOf, signatureOf } from '../syntax/signature';
import { editSource, excerpt, Refusal, type Source, tryEdit, trySource } from '../syntax/source';
import { restyle, styleOf } from '../syntax/style';
import { type List, locate, membersOf, type Places } from './locate';
import { possibleItems } from './possible-items';
import type { MergeTarget } from './properties';
import { addMembers, fillGap, listCode, removeMember, replaceNode } from './splices';

interface Item extends Fragment {
  identity: string;
  /** Whether `node` is this item, perhaps with other arguments. */
  matches(node: Node): boolean;
  /** Whether `node` is this item just as it was added, apart from layout. */
  equals(node: Node): boolean;
}

export function itemsOf(codes: string[]): Item[] {
  const parsed = codes.map((code) => parseFragment(code, 'item', 'add'));
  const fragments = [...new Map(parsed.map((fragment) => [signatureOf(fragment.node), fragment]))];
  const identities = fragments.map(([, { node }]) => identityOf(node));
  return fragments.map(([signature, fragment]) => {
    const own = identityOf(fragment.node);
    // An action that adds two calls of one function tells them apart by their arguments.
    const identify = identities.indexOf(own) === identities.lastIndexOf(own) ? identityOf : signatureOf;
    const identity = identify(fragment.node);
    return {
      ...fragment,
      identity,
      matches: (node) => identify(node) === identity,
      equals: (node) => signatureOf(node) === signature,
    };
  });
}

/** Adds `wanted`, which are some of an action's `items`, to each list that lacks them. */
export function addMissingItems(
  source: Source,
  { at, path, first, file, label }: MergeTarget,
  wanted: Item[],
  items: Item[],
  warn: (problem: string) => void,
): string {
  const places = locate(source, at, path, 'list');
  const codeOf = (item: Item): string => restyle(item, styleOf(source));
  const splices: Splice[] = [];
  const edited: Node[] = [];
  for (const list of places.lists) {
    const present = itemsIn(source, list, places);
    for (const item of wanted.filter(({ node }) => hasOptions(node))) {
      const kept = present.some(item.equals) ? undefined : present.find(item.matches);
      if (kept) warn(`${file}: kept ${excerpt(source, kept)} in ${label}. The generator would add ${item.text}.`);
    }
    const missing = wanted.filter((item) => !present.some(item.matches));
    if (!missing[0]) continue;
    const inner = places.lists.find((other) => other !== list && present.includes(other));
    if (inner) throw new Refusal(`one branch of ${label} takes in another's list, and would get the item twice`, inner);
    const members = membersOf(list);
    const earlier = items.slice(0, items.indexOf(missing[0]));
    const afterEarlier = members.findIndex((member) => !earlier.some((item) => item.matches(member)));
    splices.push(
      ...addMembers(source, list, missing.map(codeOf), first && afterEarlier >= 0 ? afterEarlier : members.length),
    );
    edited.push(list);
  }
  const others = possibleItems(source, places.otherItems);
  const missing = wanted.filter((item) => !others.some(item.matches));
  for (const gap of missing.length > 0 ? places.gaps : []) {
    splices.push(...fillGap(source, gap, listCode(source, missing.map(codeOf)), false));
    edited.push(gap.holder);
  }
  places.checkSharing(edited);
  return applySplices(source.text, splices);
}

function hasOptions(item: Node): boolean {
  const own = unwrap(item);
  if (own.type === 'SpreadElement') return hasOptions(own.argument);
  if (own.type === 'LogicalExpression') return hasOptions(own.right);
  return isCall(own) ? own.arguments.length > 0 : own.type === 'ArrayExpression';
}

function itemsIn(source: Source, list: List, { otherItems }: Places): Node[] {
  return possibleItems(source, [...membersOf(list), ...otherItems]);
}

export function itemUnit(target: MergeTarget, item: Item, items: Item[]): EditUnit {
  const { file, at, path, label, slot } = target;
  /** The item in each list. Undefined if it has been changed, or moved to where it can't simply be taken out. */
  const copiesIn = (source: Source): Node[] | undefined => {
    const places = locate(source, at, path, 'list');
    const copies: Node[] = [];
    for (const list of places.lists) {
      const copy = membersOf(list).findLast(item.equals);
      if (
        copy ? hasUserComments(source, rangeOf(copy), item.comments) : itemsIn(source, list, places).some(item.matches)
      )
        return undefined;
      if (copy) copies.push(copy);
    }
    return copies;
  };
  return {
    slot: `${slot}+${item.identity}`,
    value: item.text,
    ...(items.length === 1 && { place: slot }),
    label: `${item.text.split('\n')[0]} in ${label}`,
    find: (text) =>
      trySource(text, file, (source) => {
        const places = locate(source, at, path, 'list');
        if (!places.lists.some((list) => itemsIn(source, list, places).some(item.matches))) return 'gone';
        const isEverywhere =
          places.gaps.length === 0 && places.lists.every((list) => membersOf(list).some(item.equals));
        return isEverywhere ? 'here' : 'other';
      }) ?? 'other',
    add: (text) =>
      editSource(text, file, `add ${item.text} to ${label}`, (source) =>
        addMissingItems(source, target, [item], items, () => {}),
      ),
    remove: (text) =>
      tryEdit(text, file, (source) => {
        const splices = copiesIn(source)?.flatMap((copy) =>
          removeMember(source, copy, withComments(source, copy, item)),
        );
        return splices && applySplices(text, splices);
      }),
    replaceWith: (text, next) =>
      tryEdit(text, file, (source) => {
        const copies = copiesIn(source);
        if (!copies?.length) return undefined;
        const code = restyle(parseFragment(next.value, 'item', 'add'), styleOf(source));
        return applySplices(
          text,
          copies.map((copy) => replaceNode(source, copy, code, withComments(source, copy, item))),
        );
      }),
  };
}

/** The range of a copy of `item`, with the comments that the generator wrote around it. */
function withComments(source: Source, copy: Node, item: Item): Span {
  const own = rangeOf(item.node);
  const before = item.comments.filter((comment) => rangeOf(comment).end <= own.start);
  const after = item.comments.filter((comment) => rangeOf(comment).start >= own.end);
  return widenToComments(source, outerRange(source.text, copy), before, after);
}
