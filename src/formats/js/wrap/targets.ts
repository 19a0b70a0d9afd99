import type { Node } from '@babel/types';
import { contentOf, dottedName, isCall, isElement, isFunction, isMember, returnsOf, unwrap } from '../syntax/nodes';
import { variableOf } from '../syntax/scope';
import { callsOf, defaultExportsOf, type Selector } from '../syntax/selector';
import { ancestorsOf, type Source } from '../syntax/source';

/** The expressions that `at` names. */
export function targetsOf(source: Source, at: Selector): Node[] {
  switch (at.kind) {
    case 'element':
      return source.nodes.filter(
        (node) => node.type === 'JSXElement' && dottedName(node.openingElement.name) === at.name,
      );
    case 'children':
      return childrenSlotsOf(source);
    case 'method':
      return callsOf(source, at).flatMap(({ callee }) => (isMember(callee) ? [callee.object] : []));
    case 'call':
      return callsOf(source, at).flatMap((call) => call.arguments.slice(0, 1));
    default: {
      // Of several assignments to `module.exports` that always run, the last one counts.
      const exported = defaultExportsOf(source);
      const last = exported.at(-1);
      const alwaysRuns = (node: Node): boolean => ancestorsOf(source, node)[2]?.type === 'Program';
      return last && exported.every(alwaysRuns) ? [last] : exported;
    }
  }
}

/** Each `{children}` among an element's children, or else each `return children`. */
function childrenSlotsOf({ nodes }: Source): Node[] {
  const isChildren = (node: Node): boolean => /^(?:(?:this\.)?props\.)?children$/.test(dottedName(node) ?? '');
  const slots = nodes
    .filter(isElement)
    .flatMap(contentOf)
    .filter((child) => child.type === 'JSXExpressionContainer' && isChildren(child.expression));
  return slots.length > 0 ? slots : nodes.filter(isFunction).flatMap(returnsOf).filter(isChildren);
}

/** Every node that could be a wrapper of `target`, nearest first. */
export function layersOf(source: Source, at: Selector, target: Node): Node[] {
  if (at.kind === 'element' || at.kind === 'children') return ancestorsOf(source, target);
  // The other selectors name a position, so earlier wrappers have become part of what stands there.
  const layers = new Set([target]);
  for (const node of layers) for (const inner of innerLayers(source, node, at)) layers.add(inner);
  return [...layers];
}

function innerLayers(source: Source, node: Node, at: Selector): Node[] {
  const variable = variableOf(source, node);
  if (variable) {
    // `app.use(store)` on a line of its own does what it would do in the chain.
    const chains = at.kind === 'method' ? variable.references.flatMap((use) => callsOn(source, use)) : [];
    return [...variable.values, ...chains];
  }
  if (unwrap(node) !== node) return [unwrap(node)];
  if (isCall(node)) return [...node.arguments, node.callee];
  if (isMember(node)) return [node.object];
  if (isElement(node)) return contentOf(node);
  if (isFunction(node)) return at.kind === 'method' ? [] : returnsOf(node);
  switch (node.type) {
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'LogicalExpression':
      return [node.left, node.right];
    case 'AssignmentExpression':
      return [node.right];
    case 'JSXExpressionContainer':
      return [node.expression];
    case 'SpreadElement':
      return [node.argument];
    case 'ArrayExpression':
      return node.elements.filter((item) => item !== null);
    case 'ObjectExpression':
      return node.properties.filter(({ type }) => type === 'SpreadElement');
    default:
      return [];
  }
}

/** The calls in a chain that starts at `node`. */
function callsOn(source: Source, node: Node): Node[] {
  const [member, call] = ancestorsOf(source, node);
  const isChained = isMember(member) && member.object === node && isCall(call) && call.callee === member;
  return isChained ? [call, ...callsOn(source, call)] : [];
}
