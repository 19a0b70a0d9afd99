import type {
  CallExpression,
  Function as FunctionNode,
  JSXElement,
  JSXFragment,
  MemberExpression,
  NewExpression,
  Node,
  OptionalCallExpression,
  OptionalMemberExpression,
} from '@babel/types';
import { nextToken } from '../../text/comma-list';
import { isBlank, type Span } from '../../text/splices';
import { rangeOf } from '../parse';

export type Call = CallExpression | OptionalCallExpression | NewExpression;
type Member = MemberExpression | OptionalMemberExpression;
type MaybeNode = Node | null | undefined;

export function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'type' in value;
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const value of Object.values(node)) {
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item);
  }
  return children;
}

/** `root` and everything in it, shallowest first. `enters` can keep the search out of a node. */
export function nodesIn(root: Node, enters: (node: Node) => boolean = () => true): Node[] {
  const nodes = [root];
  for (const node of nodes) if (enters(node)) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

export function isCall(node: MaybeNode): node is Call {
  return node?.type === 'CallExpression' || node?.type === 'OptionalCallExpression' || node?.type === 'NewExpression';
}

export function isMember(node: MaybeNode): node is Member {
  return node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression';
}

export function isFunction(node: MaybeNode): node is FunctionNode {
  return /^(?:(?:Arrow)?FunctionExpression|FunctionDeclaration|(?:Object|Class|ClassPrivate)Method)$/.test(
    node?.type ?? '',
  );
}

export function isElement(node: MaybeNode): node is JSXElement | JSXFragment {
  return node?.type === 'JSXElement' || node?.type === 'JSXFragment';
}

/** The expression under type assertions and `await`, which don't change what it stands for. */
export function unwrap(node: Node): Node {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TypeCastExpression':
      return unwrap(node.expression);
    case 'AwaitExpression':
      return unwrap(node.argument);
    default:
      return node;
  }
}

/** The text of a string, or of a template literal that holds only text. */
export function stringOf(node: MaybeNode): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** The key that a property has or a member expression reads. Undefined if only running the code would tell. */
export function keyOf(node: Node): string | undefined {
  const key = isMember(node) ? node.property : 'key' in node ? node.key : undefined;
  if (key?.type === 'Identifier') return 'computed' in node && node.computed ? undefined : key.name;
  return key?.type === 'NumericLiteral' ? String(key.value) : stringOf(key);
}

/** Such as `a.b.c`. Undefined for anything but names and dots. */
export function dottedName(outer: Node): string | undefined {
  const node = unwrap(outer);
  if (node.type === 'Identifier' || node.type === 'JSXIdentifier') return node.name;
  if (node.type === 'ThisExpression') return 'this';
  if (node.type === 'Import') return 'import';
  if (!isMember(node) && node.type !== 'JSXMemberExpression') return undefined;
  const [object, key] = [dottedName(node.object), isMember(node) ? keyOf(node) : node.property.name];
  return object && key && `${object}.${key}`;
}

/** The last name of what a call calls: `listen` for `app.listen()` and for `listen()`. */
export function calledName({ callee }: Call): string {
  const node = unwrap(callee);
  return (isMember(node) ? keyOf(node) : dottedName(node)) ?? '';
}

/** The module that `node` loads, if it is a call of `require`. */
export function requiredBy(node: MaybeNode): string | undefined {
  return node?.type === 'CallExpression' && dottedName(node.callee) === 'require'
    ? stringOf(node.arguments[0])
    : undefined;
}

/** What a function can return. A `return` with no value stands for itself. */
export function returnsOf({ body }: FunctionNode): Node[] {
  if (body.type !== 'BlockStatement') return [body];
  return nodesIn(body, (node) => !isFunction(node)).flatMap((node) =>
    node.type === 'ReturnStatement' ? [node.argument ?? node] : [],
  );
}

/** An element's children, without the white space that formatters move around. */
export function contentOf({ children }: JSXElement | JSXFragment): Node[] {
  return children.filter((child) => {
    if (child.type === 'JSXText') return !isBlank(child.value);
    return child.type !== 'JSXExpressionContainer' || stringOf(child.expression) !== ' ';
  });
}

/** The node's range with the parentheses around it. */
export function outerRange(text: string, node: Node): Span {
  const range = rangeOf(node);
  const start = node.extra?.parenStart;
  if (typeof start !== 'number') return range;
  let { end } = range;
  for (let at = start; at < range.start; at = nextToken(text, at + 1)) end = nextToken(text, end) + 1;
  return { start, end };
}

export function textOf(text: string, { start, end }: Span): string {
  return text.slice(start, end);
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
