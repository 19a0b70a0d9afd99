import type { Node } from '@babel/types';
import { applySplices, type Splice } from '../../text/splices';
import { contentOf, isCall, isElement, isNode, nodesIn } from '../syntax/nodes';
import { removals, replacement } from './splices';
import { areOfOneKind, type Code, likeliest, pairUp, signature, type Version } from './version';

/** Undefined means that the change can't be found for certain. */
type Result = Splice[] | undefined;

/**
 * Walks down the three syntax trees to each list item, statement, wrapper and value that the run changed, and takes
 * it out of `current`.
 */
export function revertNodes(before: Version, after: Version, current: Version): string | undefined {
  if (before.programs.length !== after.programs.length || after.programs.length !== current.programs.length)
    return undefined;
  const programOf = (version: Version, index: number): Code => ({ version, node: version.programs[index] as Node });
  const splices = all(after.programs, (_, at) =>
    revertFields(programOf(before, at), programOf(after, at), programOf(current, at)),
  );
  const sorted = splices?.toSorted((a, b) => a.start - b.start);
  return sorted?.every(({ start }, at) => start >= (sorted[at - 1]?.end ?? 0))
    ? applySplices(current.text, sorted)
    : undefined;
}

function all<T>(items: T[], revert: (item: T, index: number) => Result): Result {
  const splices: Splice[] = [];
  for (const [index, item] of items.entries()) {
    const own = revert(item, index);
    if (!own) return undefined;
    splices.push(...own);
  }
  return splices;
}

function partsOf({ version, node }: Code): Code[] {
  return nodesIn(node).map((part) => ({ version, node: part }));
}

function revertNode(old: Code, written: Code, now: Code): Result {
  const [oldKey, writtenKey, nowKey] = [old, written, now].map(signature);
  if (oldKey === writtenKey || oldKey === nowKey) return [];
  return (
    revertInPlace(old, written, now) ??
    revertWrapper(old, written, now) ??
    (writtenKey === nowKey ? [replacement(now, old)] : undefined)
  );
}

// Something may have been wrapped around the node since.
function revertInPlace(old: Code, written: Code, now: Code): Result {
  if (!areOfOneKind(old.node, written.node)) return undefined;
  if (areOfOneKind(written.node, now.node)) return revertFields(old, written, now);
  const inner = likeliest(
    written,
    partsOf(now).filter(({ node }) => areOfOneKind(written.node, node)),
  );
  return inner && revertFields(old, written, inner);
}

function revertFields(old: Code, written: Code, now: Code): Result {
  const fields = Object.keys({ ...old.node, ...written.node }).filter(
    (field) => !/^(?:start|end|loc|extra|range)$/.test(field),
  );
  const before = fields.map((field) => childrenIn(old, field));
  // A node with no children, such as a string, has changed as a whole.
  if (fields.every((field, at) => !before[at] && !childrenIn(written, field))) return undefined;
  return all(fields, (field, at) => {
    const [olds, writtens, nows] = [before[at], childrenIn(written, field), childrenIn(now, field)];
    const value: unknown = written.node[field as keyof Node];
    if (Array.isArray(value)) return revertList(olds ?? [], writtens ?? [], nows ?? [], field, isCall(now.node));
    if (!olds && !writtens) return (value ?? false) === (old.node[field as keyof Node] ?? false) ? [] : undefined;
    if (!olds?.[0] || !writtens?.[0]) return undefined;
    if (signature(olds[0]) === signature(writtens[0])) return [];
    return nows?.[0] && revertNode(olds[0], writtens[0], nows[0]);
  });
}

function childrenIn({ version, node }: Code, field: string): Code[] | undefined {
  const value: unknown = field === 'children' && isElement(node) ? contentOf(node) : node[field as keyof Node];
  if (!Array.isArray(value) && !isNode(value)) return undefined;
  const nodes = [value].flat().filter(isNode);
  return nodes.filter(({ type }) => type !== 'EmptyStatement').map((child) => ({ version, node: child }));
}

function revertList(olds: Code[], writtens: Code[], nows: Code[], field: string, areArguments = false): Result {
  if (olds.map(signature).join('\n') === writtens.map(signature).join('\n')) return [];
  const [originOf, fateOf] = [pairUp(writtens, olds), pairUp(writtens, nows)];
  const isPositional = areArguments || writtens.length === 1;
  for (const [at, written] of writtens.entries()) {
    for (const [pairs, others] of [
      [originOf, olds],
      [fateOf, nows],
    ] as const) {
      const other = others[at];
      const isFree = other && isPositional && !pairs.has(written) && ![...pairs.values()].includes(other);
      if (isFree && others.length === writtens.length) pairs.set(written, other);
    }
  }
  // What the run took out of a list has no certain place to go back to.
  if (originOf.size < olds.length) return undefined;
  const removed = new Set<Node>();
  const splices = all(writtens, (written) => {
    const [old, now] = [originOf.get(written), fateOf.get(written)];
    if (old) return signature(old) === signature(written) ? [] : now && revertNode(old, written, now);
    const copiesIn = (list: Code[]): number => list.filter((other) => signature(other) === signature(written)).length;
    // Of two equal items, either may be the run's.
    if (copiesIn(olds) > 0 && copiesIn(nows) !== copiesIn(writtens)) return undefined;
    // An item is gone only if nothing new might be its edited form.
    if (!now) return fateOf.size === nows.length && !hasMoved(written, nows[0]) ? [] : undefined;
    if (signature(now) !== signature(written)) return emptyOut(written, now, areArguments);
    removed.add(now.node);
    return [];
  });
  const [first] = nows;
  if (!splices || !first || removed.size === 0) return splices;
  const own = removals(
    first.version,
    nows.map(({ node }) => node),
    removed,
    field,
  );
  return own && [...splices, ...own];
}

function hasMoved(written: Code, neighbour: Code | undefined): boolean {
  const count = ({ tokens }: Version): number =>
    tokens
      .map(({ key }) => key)
      .join('\0')
      .split(signature(written)).length;
  return neighbour !== undefined && count(neighbour.version) >= count(written.version);
}

/** A list or an object that the run made, and that has more in it now, stays with only the rest. */
function emptyOut(written: Code, now: Code, isValue: boolean): Result {
  if (!areOfOneKind(written.node, now.node)) return undefined;
  if (written.node.type === 'VariableDeclaration') return removeRequired(written, now);
  if (written.node.type === 'ObjectProperty') {
    const [[value] = [], [nowValue] = []] = [childrenIn(written, 'value'), childrenIn(now, 'value')];
    return value && nowValue && emptyOut(value, nowValue, true);
  }
  const field = { ArrayExpression: 'elements', ObjectExpression: 'properties' }[written.node.type as string];
  if (!field || !isValue) return undefined;
  return revertList([], childrenIn(written, field) ?? [], childrenIn(now, field) ?? [], field);
}

/** Later runs add their names to a `const { a } = require('m')` that this run wrote. */
function removeRequired(written: Code, now: Code): Result {
  const [own, shared] = [written, now].map((declaration) => {
    const [declarator, second] = childrenIn(declaration, 'declarations') ?? [];
    const [[pattern] = [], [value] = []] =
      declarator && !second ? [childrenIn(declarator, 'id'), childrenIn(declarator, 'init')] : [];
    return pattern && value && { names: childrenIn(pattern, 'properties'), value: signature(value) };
  });
  const hasMore = own?.names && shared?.names && shared.names.length > own.names.length && own.value === shared.value;
  return hasMore ? revertList([], own.names ?? [], shared.names ?? [], 'properties') : undefined;
}

/** The run put code around `old`. That code must stand unchanged, whatever is inside or around it now. */
function revertWrapper(old: Code, written: Code, now: Code): Result {
  const parts = partsOf(written).slice(1);
  const hole =
    parts.find((part) => signature(part) === signature(old)) ??
    likeliest(
      old,
      parts.filter(({ node }) => areOfOneKind(old.node, node)),
    );
  if (!hole) return undefined;
  const frame = frameOf(written, hole);
  const found = partsOf(now)
    .filter(({ node }) => areOfOneKind(written.node, node))
    .flatMap((outer) => {
      const size = outer.version.keysOf(outer.node).length - frame.length;
      const fits = (part: Code): boolean =>
        part.version.keysOf(part.node).length === size && frameOf(outer, part).key === frame.key;
      const inner = partsOf(outer).slice(1).find(fits);
      return inner ? [{ outer, inner }] : [];
    });
  const [match, second] = found;
  const inside = match && !second ? revertNode(old, hole, match.inner) : undefined;
  if (!match || !inside) return undefined;
  // The run may have changed what it wrapped, too.
  return [replacement(match.outer, match.inner, inside)];
}

/** The tokens of `outer` on both sides of `inner`. */
function frameOf(outer: Code, inner: Code): { key: string; length: number } {
  const { version } = outer;
  const [[start, end], [innerStart, innerEnd]] = [version.tokenRange(outer.node), version.tokenRange(inner.node)];
  const sides = [version.tokens.slice(start, innerStart), version.tokens.slice(innerEnd, end)];
  return { key: JSON.stringify(sides.map((side) => side.map(({ key }) => key))), length: sides.flat().length };
}
