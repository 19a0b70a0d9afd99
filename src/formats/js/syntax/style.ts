import type { Node } from '@babel/types';
import { lineEndingOf } from '../../../base/lines';
import { nextToken } from '../../text/comma-list';
import {
  applySplices,
  deletion,
  hasLineBreak,
  indentAt,
  insertion,
  matchAt,
  type Splice,
  startsLine,
} from '../../text/splices';
import { rangeOf, statementRange } from '../parse';
import { type Fragment, isInside, literalSpans, parseAsWritten } from './fragment';
import { childrenOf, contentOf, isElement, nodesIn, outerRange, textOf } from './nodes';
import { signatureOf } from './signature';
import type { Source } from './source';

/** A file's habits. Where it shows none, added code stays as its author wrote it. */
export interface Style {
  quote: string | undefined;
  semicolons: boolean | undefined;
  trailingCommas: boolean | undefined;
  /** Inside the braces of an object on one line. */
  padding: string | undefined;
  /** One level of indentation. */
  indent: string;
  ending: string;
}

const ENDS_WITH_SEMICOLON =
  /^(?:(?:Expression|Return|Throw|Break|Continue)Statement|(?:Variable|Import|ExportAll|TSImportEquals|TSTypeAlias)Declaration|Directive|ClassProperty)$/;
const styles = new WeakMap<Source, Style>();

export function styleOf(source: Source): Style {
  const known = styles.get(source);
  if (known) return known;
  const { text, nodes } = source;
  const style: Style = {
    quote: commonest(stringsAmong(nodes).map((node) => text.charAt(rangeOf(node).start))),
    semicolons: commonest(statementsAmong(nodes).map((node) => text[statementRange(text, node).end - 1] === ';')),
    trailingCommas: commonest(nodes.map((node) => trailingComma(text, node)?.isThere)),
    padding: commonest(nodes.map((node) => paddingOf(text, node))),
    indent: indentUnitOf(text, nodes) ?? (/^\t/m.test(text) ? '\t' : '  '),
    ending: lineEndingOf(text),
  };
  styles.set(source, style);
  return style;
}

/**
 * The fragment in the file's style, for `layOut` to place. A line break after which indentation would change a value,
 * as in a template literal, is given as `\r`, and every other as `\n`.
 */
export function restyle(fragment: Fragment, style: Style): string {
  const { text, node } = withPunctuation(fragment, style);
  if (!text.includes('\n')) return text;
  const literals = literalSpans([node]);
  const unit = indentUnitOf(text, nodesIn(node)) ?? /\n(\t| +)\S/.exec(text)?.[1] ?? style.indent;
  return text.replace(/\n([ \t]*)/g, (_, indent: string, at: number) =>
    isInside(literals, at) ? `\r${indent}` : `\n${indent.replaceAll(unit, style.indent)}`,
  );
}

/** Moves restyled code to the right, from its second line on. */
export function indented(code: string, indent: string): string {
  return code.replace(/\n(?!\n)/g, `\n${indent}`);
}

/** The final text of restyled code that starts on a line with `indent`. */
export function layOut(code: string, indent: string, { ending }: Style): string {
  return indented(code, indent).replace(/[\r\n]/g, ending);
}

function withPunctuation(fragment: Fragment, style: Style): Fragment {
  const { text, node, kind } = fragment;
  const nodes = nodesIn(node);
  const safe = [
    ...stringsAmong(nodes).flatMap((string) => requote(text, string, style)),
    ...nodes.flatMap((inner) => [...fixPadding(text, inner, style), ...fixComma(text, inner, style)]),
  ];
  const semicolons = statementsAmong(nodes).flatMap((statement) => fixSemicolon(text, statement, style));
  // Dropping a semicolon can join two statements, so the result is compared with the original.
  for (const splices of [[...safe, ...semicolons], safe]) {
    if (splices.length === 0) break;
    const result = parseAsWritten(applySplices(text, splices), kind);
    if (typeof result !== 'string' && signatureOf(result.node) === signatureOf(node)) return result;
  }
  return fragment;
}

function requote(text: string, node: Node, { quote }: Style): Splice[] {
  const range = rangeOf(node);
  const [own, body] = [text.charAt(range.start), text.slice(range.start + 1, range.end - 1)];
  if (!quote || own === quote || body.includes(quote)) return [];
  return [{ ...range, insert: quote + body.replace(/\\./gs, (pair) => (pair[1] === own ? own : pair)) + quote }];
}

function fixPadding(text: string, node: Node, { padding }: Style): Splice[] {
  if (padding === undefined || node.type === 'ImportDeclaration') return [];
  if ((paddingOf(text, node) ?? padding) === padding) return [];
  const { start, end } = rangeOf(node);
  const body = text.slice(start + 1, end - 1);
  return [
    { start: start + 1, end: end - 1 - body.trimStart().length, insert: padding },
    { start: start + 1 + body.trimEnd().length, end: end - 1, insert: padding },
  ];
}

function fixComma(text: string, node: Node, { trailingCommas }: Style): Splice[] {
  const comma = trailingComma(text, node);
  if (!comma || trailingCommas === undefined || comma.isThere === trailingCommas) return [];
  return [comma.isThere ? deletion(comma.at, comma.at + 1) : insertion(comma.at, ',')];
}

function fixSemicolon(text: string, node: Node, { semicolons }: Style): Splice[] {
  const { end } = rangeOf(node);
  if (text[end - 1] !== ';') return semicolons ? [insertion(end, ';')] : [];
  const isLast = /^(?:$|\n|\}|\/\/)/.test(text.slice(end).replace(/^[ \t]+/, ''));
  return semicolons === false && isLast ? [deletion(end - 1, end)] : [];
}

/** JSX attributes have a convention of their own. */
export function stringsAmong(nodes: Node[]): Node[] {
  const attributes = new Set(nodes.map((node) => (node.type === 'JSXAttribute' ? node.value : undefined)) as unknown[]);
  return nodes.filter((node) => /^(?:String|Directive)Literal$/.test(node.type) && !attributes.has(node));
}

/** The statements that may end with a semicolon. */
export function statementsAmong(nodes: Node[]): Node[] {
  const loops = nodes.filter(({ type }) => /^For\w*Statement$/.test(type));
  const heads = new Set(loops.flatMap((loop) => childrenOf(loop).filter(({ type }) => type === 'VariableDeclaration')));
  return nodes.filter((node) => {
    if (node.type === 'ExportNamedDeclaration') return !node.declaration;
    if (node.type === 'ExportDefaultDeclaration') return !node.declaration.type.endsWith('Declaration');
    return ENDS_WITH_SEMICOLON.test(node.type) && !heads.has(node);
  });
}

function membersOf(node: Node): (Node | null)[] {
  if (node.type === 'ObjectExpression') return node.properties;
  return node.type === 'ArrayExpression' ? node.elements : [];
}

/** Where the trailing comma is or would go, in an object or list that closes on a line of its own. */
function trailingComma(text: string, node: Node): { isThere: boolean; at: number } | undefined {
  const last = membersOf(node).at(-1);
  if (!last || !startsLine(text, rangeOf(node).end - 1)) return undefined;
  const { end } = outerRange(text, last);
  const next = nextToken(text, end);
  return text[next] === ',' ? { isThere: true, at: next } : { isThere: false, at: end };
}

function paddingOf(text: string, node: Node): string | undefined {
  const isObject = node.type === 'ObjectExpression' || (node.type === 'ObjectPattern' && !node.typeAnnotation);
  if (!isObject && node.type !== 'ImportDeclaration') return undefined;
  const code = textOf(text, rangeOf(node));
  const padding = hasLineBreak(code) ? undefined : /^[^{]*\{( *)[^ }]/.exec(code)?.[1];
  return padding?.slice(0, 1);
}

function indentUnitOf(text: string, nodes: Node[]): string | undefined {
  const steps = nodes.map((node) => {
    const isBlock = node.type === 'BlockStatement' || node.type === 'ClassBody';
    const first = isBlock ? node.body[0] : isElement(node) ? contentOf(node)[0] : membersOf(node)[0];
    if (!first || !startsLine(text, rangeOf(first).start) || first.type === 'JSXText') return undefined;
    const outer = indentAt(text, rangeOf(node).start);
    const inner = indentAt(text, rangeOf(first).start);
    return (inner.startsWith(outer) && matchAt(/\t| +/y, inner, outer.length)) || undefined;
  });
  return commonest(steps);
}

/** The first one wins a tie. */
function commonest<T>(values: (T | undefined)[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
