// A literal only shows a variable's first value. These checks look at what the rest of the file does with it.
import type { Node } from '@babel/types';
import { rangeOf } from '../parse';
import { calledName, contains, dottedName, isCall, isMember, keyOf, unwrap } from '../syntax/nodes';
import { variableAt } from '../syntax/scope';
import { signatureOf } from '../syntax/signature';
import { excerpt, Refusal, type Source } from '../syntax/source';
import { lookUp, newSearch, type Search, valuesOf } from './values';

/** Refuses if other code could undo the edit. Returns the items that other code adds to the list being edited. */
export function checkWrites({ source, followed }: Search): Node[] {
  return followed.flatMap(({ variable, keys }) =>
    variable.references.flatMap((reference) => checkWrite(source, reference, keys)),
  );
}

function checkWrite(source: Source, reference: Node, keys: string[]): Node[] {
  let [node, depth] = [reference, 0];
  let parent = source.parents.get(node);
  for (; parent; [node, parent] = [parent, source.parents.get(parent)]) {
    if (unwrap(parent) === unwrap(node)) continue;
    if (!isMember(parent) || parent.object !== node) break;
    if (depth === keys.length) {
      const use = source.parents.get(parent);
      const isCalled = isCall(use) && use.callee === parent;
      const isAssigned = use?.type === 'AssignmentExpression' && use.left === parent;
      if ((isCalled && keyOf(parent) === 'pop') || (isAssigned && keyOf(parent) === 'length')) {
        throw new Refusal(`${excerpt(source, use)} takes items off the same list`, use);
      }
      return isCalled && /^(?:push|unshift)$/.test(calledName(use)) ? use.arguments : [];
    }
    if ((keyOf(parent) ?? keys[depth]) !== keys[depth]) return [];
    depth++;
  }
  if (!parent) return [];
  if (parent.type === 'VariableDeclarator' && parent.init === node) {
    const alias = parent.id.type === 'Identifier' ? variableAt(source, parent, parent.id.name) : undefined;
    const later = alias?.references.filter((use) => rangeOf(use).start >= rangeOf(parent).end) ?? [];
    return later.flatMap((use) => checkWrite(source, use, keys.slice(depth)));
  }
  if (parent.type === 'AssignmentExpression' && parent.left === node && depth > 0) {
    if (/^(?:\|\||\?\?)=$/.test(parent.operator) && isEmpty(parent.right)) return [];
    if (keepsOldValue(source, parent.right, signatureOf(node), keys.slice(depth))) return [parent.right];
  } else if (isCall(parent) && parent.arguments[0] === node && dottedName(parent.callee) === 'Object.assign') {
    if (parent.arguments.slice(1).every((added) => lacks(source, added, keys.slice(depth)))) return [];
  } else if (parent.type !== 'UnaryExpression' || parent.operator !== 'delete') return [];
  throw new Refusal(`${excerpt(source, parent)} changes the same value`, parent);
}

function isEmpty(node: Node): boolean {
  if (node.type === 'ObjectExpression') return node.properties.length === 0;
  return node.type === 'ArrayExpression' && node.elements.length === 0;
}

/** Whether an assigned value is built on the one it replaces, as in `a.b = [...a.b, c]` or `a.b = a.b || []`. */
function keepsOldValue(source: Source, assigned: Node, old: string, keys: string[]): boolean {
  const node = unwrap(assigned);
  const keeps = (inner: Node): boolean => keepsOldValue(source, inner, old, keys);
  const spreadsOld = (inner: Node | null | undefined): boolean =>
    inner?.type === 'SpreadElement' && keeps(inner.argument);
  if (node.type === 'LogicalExpression') return node.operator !== '&&' && keeps(node.left) && isEmpty(node.right);
  if (node.type === 'ArrayExpression') return node.elements.some(spreadsOld);
  if (node.type === 'ObjectExpression') {
    const [first, ...properties] = node.properties;
    return spreadsOld(first) && lacks(source, { ...node, properties }, keys);
  }
  if (isCall(node) && isMember(node.callee) && calledName(node) === 'concat') return keeps(node.callee.object);
  return signatureOf(node) === old;
}

function lacks(source: Source, object: Node, keys: string[]): boolean {
  const search = newSearch(source);
  return valuesOf(search, object, { keys, isRoot: false }).every(
    (value) =>
      keys.length > 0 && value.type === 'ObjectExpression' && lookUp(search, value, keys).properties.length === 0,
  );
}

/**
 * Refuses to change a variable that also fills another part of the config, which would change with it. `config` has
 * the objects at each level of the path.
 */
export function checkSharing({ source, followed }: Search, config: Node[][], lists: Node[], edited: Node[]): void {
  const passed = new Set(followed.map(({ reference }) => reference));
  const holds = (outer: Node, inner: Node): boolean => contains(rangeOf(outer), rangeOf(inner));
  for (const { variable, keys } of followed) {
    const peers = keys.length > 0 ? (config.at(-keys.length) ?? []) : lists;
    if (!variable.values.some((value) => edited.some((node) => holds(value, node)))) continue;
    const other = variable.references.find((reference) => {
      if (passed.has(reference) || !config.flat().some((object) => holds(object, reference))) return false;
      if (variable.values.some((value) => holds(value, reference))) return false;
      const parent = source.parents.get(reference);
      if (isCall(parent)) return parent.callee === reference;
      if (parent?.type !== 'SpreadElement') return parent?.type === 'ObjectProperty';
      // Another branch may spread it at the same level, as in `isDev ? base : { ...base }`.
      return !peers.some((peer) => source.parents.get(parent) === peer);
    });
    if (other) throw new Refusal(`${variable.name} is also used for another setting, which would change too`, other);
  }
}
