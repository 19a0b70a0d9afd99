import type { Node } from '@babel/types';
import { lineEndingOf, withLineEnding } from '../../../base/lines';
import { nextToken, removeItem } from '../../text/comma-list';
import { endsLine, startsLine } from '../../text/cuts';
import {
  applySplices,
  breakAfter,
  breakBefore,
  deletion,
  indentAt,
  lineDeletion,
  lineStartAt,
  matchAt,
  type Span,
  type Splice,
} from '../../text/splices';
import { isOpener } from '../../token';
import { needsParentheses } from '../parentheses';
import { rangeOf, statementRange } from '../parse';
import { outerRange } from '../syntax/nodes';
import type { Code, Version } from './version';

/** Takes some nodes out of a list. Undefined if a comment stands among them, or the list has no brackets. */
export function removals(version: Version, items: Node[], removed: Set<Node>, field: string): Splice[] | undefined {
  const { text } = version;
  const hasCommas = !/^(?:body|directives|children|decorators|attributes|consequent|cases)$/.test(field);
  // Neighbours go as one, so that no two splices claim the same comma or line break.
  const spans: (Span & { goes: boolean })[] = [];
  for (const item of items) {
    const span = hasCommas ? outerRange(text, item) : statementRange(text, item);
    const last = spans.at(-1);
    if (!removed.has(item) || !last?.goes) spans.push({ ...span, goes: removed.has(item) });
    else if (/^[\s,;]*$/.test(text.slice(last.end, span.start))) last.end = span.end;
    else if (hasCommas) return undefined;
    else spans.push({ ...span, goes: true });
  }
  if (!hasCommas) return spans.filter(({ goes }) => goes).map((span) => statementRemoval(text, span));
  const opener = version.codeBefore(spans[0]?.start ?? 0);
  let close = nextToken(text, spans.at(-1)?.end ?? 0);
  if (text[close] === ',') close = nextToken(text, close + 1);
  if (!opener || !isOpener(opener) || !/[)\]}]/.test(text.charAt(close))) return undefined;
  const list = { start: opener.start, end: close + 1, items: spans };
  return spans.flatMap(({ goes }, index) => (goes ? removeItem(text, list, index) : []));
}

/** Whole lines go with their line break, and with a blank line that would be left doubled or at the edge of a block. */
export function statementRemoval(text: string, span: Span): Splice {
  const start = text[span.start - 1] === ';' && startsLine(text, span.start - 1) ? span.start - 1 : span.start;
  const end = span.end + matchAt(/[ \t]*/y, text, span.end).length;
  if (!startsLine(text, start)) return deletion(start - Number(text[start - 1] === ' '), span.end);
  if (!endsLine(text, end)) return deletion(start, end);
  const [lineStart, below] = [lineStartAt(text, start), breakAfter(text, end)];
  const above = lineStartAt(text, breakBefore(text, lineStart));
  const lineAbove = text.slice(above, lineStart).trim();
  if (lineStart > 0 && lineAbove === '' && (endsLine(text, below) || matchAt(/[ \t]*\}/y, text, below))) {
    return lineDeletion(text, { start: above, end });
  }
  const isFirst = lineStart === 0 || /\{$|^<script\b.*>$/.test(lineAbove);
  const blank = isFirst ? matchAt(/(?:\r\n|\n)[ \t]*(?=[\r\n])/y, text, end) : '';
  return lineDeletion(text, { start: lineStart, end: end + blank.length });
}

/** Puts `source` in place of `target`, at its indentation. `changes` are made to `source` on the way. */
export function replacement(target: Code, source: Code, changes: Splice[] = []): Splice {
  const { text } = source.version;
  const { start, end } = statementRange(text, source.node);
  const range = statementRange(target.version.text, target.node);
  const [from, to] = [indentAt(text, start), indentAt(target.version.text, range.start)];
  // In a template, indentation is content.
  const isInTemplate = source.version.keysOf(source.node).some((key) => key.startsWith('``') && key.endsWith('\n'));
  const changed = applySplices(
    text.slice(start, end),
    changes.map((splice) => ({ ...splice, start: splice.start - start, end: splice.end - start })),
  );
  const moved = isInTemplate ? changed : changed.replace(new RegExp(`\n${from}(?![\r\n])`, 'g'), `\n${to}`);
  const code = source.version === target.version ? moved : withLineEnding(moved, lineEndingOf(target.version.text));
  return { ...range, insert: lacksParentheses(target, source.node) ? `(${code})` : code };
}

function lacksParentheses({ version, node }: Code, next: Node): boolean {
  const { parent, field } = version.placeOf(node) ?? {};
  if (!parent || !field || node.extra?.parenthesized || parent.type === 'ExportDefaultDeclaration') return false;
  const startsBody = parent.type === 'ArrowFunctionExpression' && rangeOf(parent).end === rangeOf(node).end;
  return (startsBody && next.type === 'ObjectExpression') || needsParentheses(next, parent, field);
}
