import type { Node } from '@babel/types';
import { hasBlankBelow, pastLineComments } from '../../text/comma-list';
import {
  breakAfter,
  breakBefore,
  deletion,
  hasLineBreak,
  indentAt,
  insertion,
  isBlank,
  lineDeletion,
  lineStartAt,
  matchAt,
  type Span,
  type Splice,
  startsLine,
} from '../../text/splices';
import { rangeOf, type Script, statementRange } from '../parse';
import { isAboutTheFile, widenToComments } from '../syntax/comments';
import { Refusal, type Source } from '../syntax/source';
import { layOut, restyle, styleOf } from '../syntax/style';
import type { Statement } from './statements';

// Without a semicolon before it, a line that starts with one of these continues the line above.
const CONTINUES_LINE = /^[([`+\-/<]/;

/** Restyled code for the statements. `isInline` is for a line that other statements share. */
function codeOf(source: Source, statements: Statement[], isInline: boolean): string {
  const style = styleOf(source);
  if (isInline && statements.some(({ commentsAfter }) => commentsAfter.length > 0)) {
    throw new Refusal('the statement shares its line, so a comment after it would hide code');
  }
  const codes = statements.map(({ fragment, hasBlankAbove, commentsBefore }, index) => {
    const code = restyle(fragment, isInline ? { ...style, semicolons: true } : style);
    const needsGuard = !isInline && !style.semicolons && commentsBefore.length === 0 && CONTINUES_LINE.test(code);
    const gap = index === 0 ? '' : isInline ? ' ' : hasBlankAbove ? '\n\n' : '\n';
    return gap + (needsGuard ? ';' : '') + code;
  });
  return codes.join('');
}

/** Goes above the comments that describe `anchor`. */
export function insertBefore(source: Source, anchor: Node, statements: Statement[], setOff: boolean): Splice {
  const { text } = source;
  const style = styleOf(source);
  const start = startWithComments(source, anchor);
  const indent = indentAt(text, start);
  if (!startsLine(text, start)) return insertion(start, `${layOut(codeOf(source, statements, true), indent, style)} `);
  const code = layOut(codeOf(source, statements, false), indent, style);
  return insertion(lineStartAt(text, start), indent + code + style.ending.repeat(setOff ? 2 : 1));
}

export function insertAfter(source: Source, anchor: Node, statements: Statement[], setOff: boolean): Splice {
  const { text } = source;
  const style = styleOf(source);
  const { start, end } = statementRange(text, anchor);
  const indent = indentAt(text, start);
  const lineEnd = pastLineComments(text, end);
  if (!endsLine(text, lineEnd)) {
    const semicolon = text[end - 1] === ';' ? '' : ';';
    return insertion(end, `${semicolon} ${layOut(codeOf(source, statements, true), indent, style)}`);
  }
  const code = layOut(codeOf(source, statements, false), indent, style);
  return insertion(lineEnd, style.ending.repeat(setOff ? 2 : 1) + indent + code);
}

/** For a script with no statements. */
export function insertAtEnd(source: Source, { start, end, kind }: Script, statements: Statement[]): Splice {
  const style = styleOf(source);
  const body = source.text.slice(start, end);
  const code = layOut(codeOf(source, statements, false), '', style);
  if (kind === 'file' && isBlank(body)) return insertion(start, code + style.ending);
  const at = start + body.trimEnd().length;
  return insertion(
    at,
    style.ending + code + (kind === 'file' || hasLineBreak(source.text.slice(at, end)) ? '' : style.ending),
  );
}

function endsLine(text: string, offset: number): boolean {
  return offset === text.length || breakAfter(text, offset) > offset;
}

function startWithComments({ text, comments, parents }: Source, anchor: Node): number {
  // Decorators can stand in front of `export`.
  const declaration = 'declaration' in anchor ? anchor.declaration : undefined;
  const decorator = declaration && 'decorators' in declaration ? declaration.decorators?.[0] : undefined;
  let start = withGuard(text, Math.min(rangeOf(anchor).start, rangeOf(decorator ?? anchor).start));
  const parent = parents.get(anchor);
  const isFirst = parent?.type === 'Program' && parent.body[0] === anchor;
  for (const comment of comments.filter((other) => rangeOf(other).end <= start).reverse()) {
    const range = rangeOf(comment);
    const isAttached =
      /^[ \t]*(?:\r\n|\r|\n)?[ \t]*$/.test(text.slice(range.end, start)) && startsLine(text, range.start);
    if (!isAttached || (isFirst && isAboutTheFile(comment))) break;
    start = range.start;
  }
  return start;
}

/** Includes the semicolon that starts a line in code without semicolons. */
function withGuard(text: string, start: number): number {
  return text[start - 1] === ';' && startsLine(text, start - 1) ? start - 1 : start;
}

/** A copy of `statement` in the file, with the comments that the generator wrote around it. */
function rangeOfCopy(source: Source, copy: Node, { commentsBefore, commentsAfter }: Statement): Span {
  const { start, end } = statementRange(source.text, copy);
  return widenToComments(source, { start: withGuard(source.text, start), end }, commentsBefore, commentsAfter);
}

export function replaceStatement(source: Source, copy: Node, statement: Statement, next: Statement[]): Splice {
  const { text } = source;
  const range = rangeOfCopy(source, copy, statement);
  const isInline = !startsLine(text, range.start) || !endsLine(text, pastLineComments(text, range.end));
  return { ...range, insert: layOut(codeOf(source, next, isInline), indentAt(text, range.start), styleOf(source)) };
}

export function removeStatement(source: Source, copy: Node, statement: Statement): Splice {
  const { text } = source;
  const { start, end } = rangeOfCopy(source, copy, statement);
  const spaceEnd = end + matchAt(/[ \t]*/y, text, end).length;
  if (!startsLine(text, start)) return deletion(text[start - 1] === ' ' ? start - 1 : start, end);
  if (!endsLine(text, spaceEnd)) return deletion(start, spaceEnd);
  const lineStart = lineStartAt(text, start);
  const lineAbove = lineStartAt(text, breakBefore(text, lineStart));
  const isBlankAbove = lineStart > 0 && isBlank(text.slice(lineAbove, lineStart));
  // The blank line that set the statement off goes with it.
  const takesBlank = isBlankAbove && (statement.hasBlankAbove || hasBlankBelow(text, end));
  return lineDeletion(text, { start: takesBlank ? lineAbove : lineStart, end: spaceEnd });
}
