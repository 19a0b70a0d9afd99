// Compares two versions of a script by their syntax trees. The order within a list, and comments, do not count.
import type { Node } from '@babel/types';
import { bindingsOf, isSameBinding, rangeOf, type Script } from '../../../../formats/js/parse';
import { childrenOf, isCall, isElement, isNode, keyOf, nodesIn } from '../../../../formats/js/syntax/nodes';
import { isBlank } from '../../../../formats/text/splices';
import { hasName } from '../names/placeholders';

/** Each node is in the new version. */
export type Difference =
  /** A declaration that imports these names, or a module for its effects. */
  | { kind: 'import'; node: Node; specifiers: Node[] }
  /** A new member of `siblings`: an item, an argument, a property or a statement. `outer` is new with it. */
  | { kind: 'member'; node: Node; siblings: Node[]; outer: Node }
  /** New code around `inner`, which was there. */
  | { kind: 'wrap'; node: Node; inner: Node }
  | { kind: 'other' };

const LAYOUT_FIELDS = /^(?:start|end|loc|range|extra|errors|shorthand|\w*[cC]omments)$/;
const signatures = new WeakMap<Node, string>();

export function differencesBetween(before: Script[], after: Script[]): Difference[] {
  if (before.length !== after.length) return [{ kind: 'other' }];
  return after.flatMap((script, index) => {
    const old = before[index] ?? script;
    return [...importDifferences(old, script), ...compare(old.module.program, script.module.program)];
  });
}

function importDifferences({ module: before }: Script, { module: after }: Script): Difference[] {
  const [old, now] = [bindingsOf(before), bindingsOf(after)];
  const differences: Difference[] = old.flatMap((one) =>
    now.some((other) => isSameBinding(one, other)) ? [] : { kind: 'other' },
  );
  for (const node of after.program.body) {
    if (node.type !== 'ImportDeclaration') continue;
    const specifiers = now
      .filter((one) => one.declaration === node && !old.some((other) => isSameBinding(one, other)))
      .map(({ specifier }) => specifier);
    const isNewBare =
      node.specifiers.length === 0 && !before.program.body.some((one) => signatureOf(one) === signatureOf(node));
    if (specifiers.length > 0 || isNewBare) differences.push({ kind: 'import', node, specifiers });
  }
  return differences;
}

function compare(before: Node, after: Node): Difference[] {
  if (signatureOf(before) === signatureOf(after)) return [];
  const canWrap = isCall(after) || isElement(after);
  const inner = canWrap && nodesIn(after).find((node) => signatureOf(node) === signatureOf(before));
  if (inner) return [{ kind: 'wrap', node: after, inner }];
  if (before.type !== after.type) return [{ kind: 'other' }];
  const old = new Map(fieldsOf(before));
  return fieldsOf(after).flatMap(([key, value]): Difference[] => {
    const oldValue = old.get(key);
    if (isNode(value) && isNode(oldValue)) return compare(oldValue, value);
    if (Array.isArray(value) && Array.isArray(oldValue)) return compareLists(membersIn(oldValue), membersIn(value));
    return value === oldValue ? [] : [{ kind: 'other' }];
  });
}

function compareLists(before: Node[], after: Node[]): Difference[] {
  const added = [...after];
  const gone = before.filter((old) => {
    const index = added.findIndex((node) => signatureOf(node) === signatureOf(old));
    return index < 0 || added.splice(index, 1).length === 0;
  });
  // A member that is gone has most likely been changed into the new one that is most like it.
  const changes = gone.flatMap((old): Difference[] => {
    const [best] = added.toSorted((a, b) => likeness(old, b) - likeness(old, a));
    if (!best || likeness(old, best) === 0) return [{ kind: 'other' }];
    added.splice(added.indexOf(best), 1);
    return compare(old, best);
  });
  return [...changes, ...added.flatMap((node) => newMembers(node, after, node))];
}

/** A new object that every name shares counts as its properties, so that the next name can add its own to it. */
function newMembers(node: Node, siblings: Node[], outer: Node): Difference[] {
  const isShared =
    node.type === 'ObjectProperty' && !hasName(signatureOf(node.key)) && hasName(signatureOf(node.value));
  const inner = isShared && node.value.type === 'ObjectExpression' ? node.value.properties : [];
  if (inner.length === 0 || inner.some(({ type }) => type !== 'ObjectProperty'))
    return [{ kind: 'member', node, siblings, outer }];
  return inner.flatMap((property) => newMembers(property, inner, outer));
}

function likeness(before: Node, after: Node): number {
  if ('key' in before && 'key' in after) return Number(keyOf(before) === keyOf(after));
  const leavesOf = (root: Node): string[] =>
    nodesIn(root)
      .filter((node) => childrenOf(node).length === 0)
      .map(signatureOf);
  const [old, now] = [leavesOf(before), new Set(leavesOf(after))];
  return old.filter((leaf) => now.has(leaf)).length / old.length + (before.type === after.type ? 0.01 : 0);
}

function fieldsOf(node: Node): [string, unknown][] {
  return Object.entries(node).filter(([key]) => !LAYOUT_FIELDS.test(key));
}

function membersIn(list: unknown[]): Node[] {
  return list
    .filter(isNode)
    .filter((node) => node.type !== 'ImportDeclaration' && !(node.type === 'JSXText' && isBlank(node.value)));
}

/** The same for two nodes that differ only in layout. */
function signatureOf(node: Node): string {
  const known = signatures.get(node);
  if (known !== undefined) return known;
  const describe = (value: unknown): string => {
    if (Array.isArray(value)) return `[${membersIn(value).map(signatureOf).join()}]`;
    return isNode(value) ? signatureOf(value) : typeof value === 'object' ? JSON.stringify(value) : `"${value}"`;
  };
  const signature =
    node.type === 'JSXText'
      ? node.value.trim().replace(/\s+/g, ' ')
      : `(${fieldsOf(node).map(([, value]) => describe(value))})`;
  signatures.set(node, signature);
  return signature;
}

/** Where a difference starts in the new text. */
export function positionOf(difference: Difference): number {
  return difference.kind === 'other' ? 0 : rangeOf(difference.node).start;
}
