import type { Node } from '@babel/types';
import { lineEndingOf } from '../../../base/lines';
import { nextToken } from '../../text/comma-list';
import { applySplices, hasLineBreak, indentAt, isBlank, type Span, type Splice, startsLine } from '../../text/splices';
import { rangeOf } from '../parse';
import { type Fragment, parseFragment, reindent } from '../syntax/fragment';
import { contentOf, isCall, isElement, isMember, outerRange, textOf } from '../syntax/nodes';
import { variablesNamed } from '../syntax/scope';
import { excerpt, Refusal, type Source } from '../syntax/source';
import { layOut, restyle, styleOf } from '../syntax/style';
import type { Wrapper } from './wrapper';

const BINDS_TIGHTLY = /^(?:Identifier|\w+Literal|JSX\w+|(?:This|Array|Object|Member|Call|New|TSNonNull)Expression)$/;

/** Puts `wrapper` around `inner`, in place of `outer`. For a first wrap, the two are the same node. */
export function wrap(source: Source, outer: Node, inner: Node[], wrapper: Wrapper): Splice {
  const { text, parents } = source;
  const style = styleOf(source);
  const isDeclaration = checkWrappable(source, outer);
  const range = rangeWithParens(text, outer);
  const indent = indentAt(text, range.start);
  const spread = startsLine(text, range.start) && !hasLineBreak(wrapper.text) ? overLines(wrapper) : undefined;
  const code = layOut(restyle(spread ?? wrapper, style), indent, style);
  const isChild = wrapper.hole.type === 'JSXExpressionContainer';
  const marker = isChild ? `{${wrapper.name}}` : wrapper.name;
  const at = code.lastIndexOf(marker);
  if (at < 0) throw new Refusal('"with" has more than $& between its braces', outer);
  const holeIndent = hasLineBreak(code.slice(0, at)) ? indentAt(code, at) : indent;
  const content = contentFor(source, inner, holeIndent, isChild, needsTight(wrapper.spine.at(-2), wrapper.hole));
  if (content === undefined) throw new Refusal('the wrapper holds several children', outer);

  const parent = parents.get(outer);
  const rest = code.slice(at + marker.length);
  let insert = code.slice(0, at) + content + (rest.startsWith('.') ? chainBreak(source, outer) : '') + rest;
  if (isElement(parent) && !isElement(wrapper.node)) insert = `{${insert}}`;
  else if (needsTight(parent, outer) && !BINDS_TIGHTLY.test(wrapper.node.type)) insert = `(${insert})`;
  else if (parent?.type === 'ArrowFunctionExpression' && insert.startsWith('{')) insert = `(${insert})`;
  return { ...range, insert: isDeclaration && style.semicolons !== false ? `${insert};` : insert };
}

/** In a chain that has each call on a line of its own, the line break and indentation after `receiver`. */
function chainBreak({ text, parents }: Source, receiver: Node): string {
  const parent = parents.get(receiver);
  if (!isMember(parent) || parent.object !== receiver) return '';
  const dot = nextToken(text, outerRange(text, receiver).end);
  return startsLine(text, dot) ? lineEndingOf(text) + indentAt(text, dot) : '';
}

/** Leaves `inner` in place of `outer`. Undefined if several children would be left without a parent. */
export function unwrapSplice(source: Source, wrapped: Node, inner: Node[]): Splice | undefined {
  const { text, parents } = source;
  const outer = withBraces(source, wrapped);
  const parent = parents.get(outer);
  const range = rangeWithParens(text, outer);
  const insert = contentFor(source, inner, indentAt(text, range.start), isElement(parent), needsTight(parent, outer));
  if (insert === undefined) return undefined;
  // A function or class that is exported directly is a declaration, which takes no semicolon.
  const isDeclaration =
    parent?.type === 'ExportDefaultDeclaration' && /^(?:Function|Class)Expression$/.test(inner[0]?.type ?? '');
  const end = isDeclaration && !insert.startsWith('(') && text[range.end] === ';' ? range.end + 1 : range.end;
  const isBlockLike = parent?.type === 'ArrowFunctionExpression' && insert.startsWith('{');
  return { start: range.start, end, insert: isBlockLike ? `(${insert})` : insert };
}

/** The `{…}` that holds an expression among JSX children, or else the node itself. */
export function withBraces({ parents, text }: Source, node: Node): Node {
  const parent = parents.get(node);
  if (parent?.type !== 'JSXExpressionContainer' || !isElement(parents.get(parent))) return node;
  const [own, braces] = [rangeOf(node), rangeOf(parent)];
  return isBlank(text.slice(braces.start + 1, own.start) + text.slice(own.end, braces.end - 1)) ? parent : node;
}

export function spanOf(text: string, nodes: Node[]): Span {
  const [first, last] = [nodes[0], nodes.at(-1)];
  if (!first || !last) return { start: 0, end: 0 };
  const span = { start: rangeWithParens(text, first).start, end: rangeWithParens(text, last).end };
  // JSX text includes the white space around it.
  const code = textOf(text, span);
  return { start: span.end - code.trimStart().length, end: span.start + code.trimEnd().length };
}

/** The code of `nodes`, moved to a line with `indent`, as JSX children or as an expression. */
function contentFor(
  source: Source,
  nodes: Node[],
  indent: string,
  asChild: boolean,
  tight: boolean,
): string | undefined {
  const { text, parents } = source;
  const [first, second] = nodes;
  if (!first) return undefined;
  const moved = (span: Span): string => reindent(text, nodes, span, indentAt(text, span.start), indent);
  const isChild = isElement(parents.get(first));
  if (asChild) return isChild || isElement(first) ? moved(spanOf(text, nodes)) : `{${moved(spanOf(text, nodes))}}`;
  if (second || first.type === 'JSXText') return undefined;
  if (first.type === 'JSXExpressionContainer') {
    const { start, end } = rangeOf(first);
    const code = moved({ start: start + 1, end: end - 1 });
    return first.expression.type === 'JSXEmptyExpression' ? undefined : code;
  }
  const isLoose = !BINDS_TIGHTLY.test(first.type);
  // Parentheses that only the old position needed are not kept.
  const dropsParens = isLoose && !tight && needsTight(parents.get(first), first) && first.type !== 'SequenceExpression';
  const span = dropsParens ? rangeOf(first) : rangeWithParens(text, first);
  return tight && isLoose && !first.extra?.parenthesized ? `(${moved(span)})` : moved(span);
}

/** The parentheses around JSX are layout, so a wrapper goes inside them. */
function rangeWithParens(text: string, node: Node): Span {
  return isElement(node) ? rangeOf(node) : outerRange(text, node);
}

/** Whether an expression with operators would need parentheses as this child. */
function needsTight(parent: Node | undefined, child: Node): boolean {
  if (isMember(parent)) return parent.object === child;
  if (isCall(parent)) return parent.callee === child;
  if (parent?.type === 'ConditionalExpression') return parent.test === child;
  return /^(?:Binary|Logical|Unary|Await|TaggedTemplate|TS\w+)Expression$/.test(parent?.type ?? '');
}

/** Refuses what can't become part of an expression. Returns whether the node is a declaration. */
function checkWrappable(source: Source, node: Node): boolean {
  const parent = source.parents.get(node);
  if (node.type === 'SpreadElement' || node.type === 'ExportNamedDeclaration' || parent?.type === 'ExportSpecifier') {
    throw new Refusal(
      `${excerpt(source, parent?.type === 'ExportSpecifier' ? parent : node)} is not an expression`,
      node,
    );
  }
  if (node.type !== 'FunctionDeclaration' && node.type !== 'ClassDeclaration') return false;
  if (node.type === 'ClassDeclaration' && node.decorators?.length) throw new Refusal('the class has decorators', node);
  // As an expression it would stop declaring its name.
  const variable = variablesNamed(source, node.id?.name ?? '').find(({ declarations }) => declarations.includes(node));
  const { start, end } = rangeOf(node);
  const use = variable?.references.find(
    (reference) => rangeOf(reference).end <= start || rangeOf(reference).start >= end,
  );
  if (use) throw new Refusal(`${variable?.name} is declared by the export and used elsewhere in the file`, use);
  return true;
}

/** A JSX wrapper with each child around `$&` on a line of its own. */
function overLines(wrapper: Wrapper): Fragment | undefined {
  const elements = wrapper.spine.slice(0, -1);
  if (!elements.every(isElement)) return undefined;
  if (elements.flatMap(contentOf).some(({ type }) => type === 'JSXText')) return undefined;
  const splices = elements.flatMap((element, depth): Splice[] => {
    const tags =
      element.type === 'JSXElement'
        ? [element.openingElement, element.closingElement]
        : [element.openingFragment, element.closingFragment];
    const parts = [tags[0], ...contentOf(element), tags[1]].map((part) => rangeOf(part ?? {}));
    return parts.slice(1).map(({ start }, index) => ({
      start: parts[index]?.end ?? start,
      end: start,
      insert: `\n${'  '.repeat(index === parts.length - 2 ? depth : depth + 1)}`,
    }));
  });
  return parseFragment(applySplices(wrapper.text, splices), 'expression', 'with');
}
