import type { Node, ObjectExpression } from '@babel/types';
import { dottedName, isCall, isFunction, isMember, keyOf, returnsOf, stringOf, unwrap } from '../syntax/nodes';
import { variableOf } from '../syntax/scope';
import type { Source } from '../syntax/source';
import { membersOf } from './locate';
import { newSearch, propertyValue, valuesOf } from './values';

/** Everything that `items` can put in their list: themselves, and what conditions, variables and spreads give. */
export function possibleItems(source: Source, items: Node[]): Node[] {
  const found = new Set(items);
  for (const item of found) for (const inner of itemsBehind(source, unwrap(item))) found.add(inner);
  return [...found];
}

function itemsBehind(source: Source, node: Node): Node[] {
  switch (node.type) {
    case 'SpreadElement': {
      const values = valuesOf(newSearch(source), node.argument, { keys: [], isRoot: false });
      return [node.argument, ...values.flatMap((list) => (list.type === 'ArrayExpression' ? membersOf(list) : []))];
    }
    case 'ArrayExpression':
      // Tools flatten nested lists, but in `['name', options]` the options are no item.
      if (stringOf(node.elements[0]) !== undefined) return membersOf(node).slice(0, 1);
      return membersOf(node).filter(({ type }) => type !== 'ObjectExpression');
    case 'ObjectExpression':
      return pluginsIn(node);
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'LogicalExpression':
      return node.operator === '&&' ? [node.right] : [node.left, node.right];
  }
  if (!isCall(node)) return variableOf(source, node)?.values ?? [];
  const [first] = node.arguments;
  const name = dottedName(node.callee);
  if (first && (name === 'require.resolve' || name === 'getAbsolutePath')) return [first];
  if (name === 'forwardRef' && isFunction(first)) return returnsOf(first);
  // A CommonJS plugin that is imported from a module is called as `plugin.default()`.
  if (isMember(node.callee) && keyOf(node.callee) === 'default') return [{ ...node, callee: node.callee.object }];
  return (variableOf(source, node.callee)?.values ?? []).filter(isFunction).flatMap(returnsOf);
}

/** The plugin in `{ ...mdx(), enforce: 'pre' }`, and in Gatsby's or Storybook's `{ resolve: 'name', options }`. */
function pluginsIn({ properties }: ObjectExpression): Node[] {
  const keys = properties.map(keyOf);
  if (keys.includes('enforce') || keys.includes('apply')) {
    return properties.flatMap((member) => (member.type === 'SpreadElement' ? member.argument : []));
  }
  const name = properties.find((member) => /^(?:name|resolve)$/.test(keyOf(member) ?? ''));
  const isNameWithOptions = name?.type === 'ObjectProperty' && keys.length === 2 && keys.includes('options');
  return isNameWithOptions ? [propertyValue(name)] : [];
}
