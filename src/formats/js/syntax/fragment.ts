import type { ParserOptions, ParserPlugin } from '@babel/parser';
import type { Comment, Node } from '@babel/types';
import { messageOf, XoError } from '../../../base/errors';
import { load } from '../../../base/libraries';
import { indentOf, isBlank, type Span, withLineFeeds } from '../../text/splices';
import { rangeOf } from '../parse';
import { nodesIn } from './nodes';

/** An `item` is an expression or a spread. */
type FragmentKind = 'expression' | 'item' | 'statements';

/** Code that a generator adds. Offsets count from the start of `text`. */
export interface Fragment {
  text: string;
  kind: FragmentKind;
  /** The expression or item, or a program that holds the statements. */
  node: Node;
  comments: Comment[];
}

const DIALECTS: ParserPlugin[][] = [['typescript', 'jsx'], ['typescript']];
const OPTIONS: ParserOptions = {
  sourceType: 'module',
  attachComment: false,
  allowReturnOutsideFunction: true,
  allowSuperOutsideMethod: true,
  allowUndeclaredExports: true,
};

/** Parses the code in a manifest's `field`, without the white space around it. */
export function parseFragment(code: string, kind: FragmentKind, field: string): Fragment {
  const text = withLineFeeds(code);
  const fragment = parseAsWritten(text.trim(), kind);
  if (typeof fragment === 'string') {
    const wanted = kind === 'statements' ? 'whole statements' : 'one expression';
    throw new XoError('INVALID_MANIFEST', `"${field}" must be ${wanted}, but it is ${quoted(code)}: ${fragment}.`, {
      hint: `Write "${field}" as JavaScript or TypeScript. Text needs quotes of its own, as in "'text'".`,
    });
  }
  const margin = indentOf(text.split('\n').find((line) => !isBlank(line)) ?? '');
  if (!margin) return fragment;
  const dedented = reindent(fragment.text, [fragment.node], { start: 0, end: fragment.text.length }, margin, '');
  return parseFragment(dedented, kind, field);
}

/** The fragment, or the reason why `text` is not one. */
export function parseAsWritten(text: string, kind: FragmentKind): Fragment | string {
  let reason: string | undefined;
  for (const dialect of DIALECTS) {
    const options: ParserOptions = { ...OPTIONS, plugins: [...dialect, 'decorators-legacy'] };
    try {
      return kind === 'statements' ? parseStatements(text, options) : parseItem(text, kind, options);
    } catch (error) {
      reason ??= messageOf(error).replace(/\.? \(\d+:\d+\)$/, '');
    }
  }
  return reason ?? '';
}

function parseStatements(text: string, options: ParserOptions): Fragment {
  const { program, comments } = load.babelParser().parse(text, options);
  return { text, kind: 'statements', node: program, comments: comments ?? [] };
}

function parseItem(text: string, kind: FragmentKind, options: ParserOptions): Fragment | string {
  // Babel parses a spread only in a list. Blanking its dots keeps every offset.
  const isSpread = kind === 'item' && text.startsWith('...');
  const expression = load.babelParser().parseExpression(isSpread ? `   ${text.slice(3)}` : text, options) as Node & {
    comments?: Comment[];
  };
  const comments = expression.comments ?? [];
  delete expression.comments;
  if (expression.type === 'SequenceExpression' && !expression.extra?.parenthesized) return 'it is several';
  const last = comments.at(-1);
  if (last?.type === 'CommentLine' && last.end === text.length)
    return 'a // comment at its end would hide what follows';
  const node = isSpread
    ? ({ type: 'SpreadElement', argument: expression, start: 0, end: text.length } as Node)
    : expression;
  return { text, kind, node, comments };
}

/** The parts of the code where a line break and the indentation after it belong to a value. */
export function literalSpans(roots: Node[]): Span[] {
  const nodes = roots.flatMap((root) => nodesIn(root));
  return nodes.filter(({ type }) => type === 'TemplateElement' || type === 'StringLiteral').map(rangeOf);
}

export function isInside(spans: Span[], offset: number): boolean {
  return spans.some(({ start, end }) => start <= offset && offset < end);
}

/** The text of `span`, which holds `nodes`, with the indentation `from` changed to `to` on all lines but the first. */
export function reindent(text: string, nodes: Node[], { start, end }: Span, from: string, to: string): string {
  const literals = literalSpans(nodes);
  return text.slice(start, end).replace(/([\r\n])([ \t]*)(?=\S)/g, (whole, lineBreak: string, indent: string, at) => {
    if (isInside(literals, start + at) || !indent.startsWith(from)) return whole;
    return lineBreak + to + indent.slice(from.length);
  });
}

function quoted(code: string): string {
  return isBlank(code) ? 'empty' : `\`${code.trim()}\``;
}
