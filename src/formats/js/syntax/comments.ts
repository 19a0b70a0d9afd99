import type { Comment } from '@babel/types';
import { isBlank, type Span } from '../../text/splices';
import { rangeOf } from '../parse';
import { contains } from './nodes';
import type { Source } from './source';

const ABOUT_THE_FILE =
  /copyright|licen[sc]e|©|^!|^\/\s*<|@(?:file|module|packageDocumentation|flow|jsx|ts-(?:no)?check|\w+-environment|format)|eslint-(?:env|disable(?!-))/i;

/** Such as a licence or a pragma, which has to stay at the top. */
export function isAboutTheFile({ value }: Comment): boolean {
  return ABOUT_THE_FILE.test(value);
}

/** Whether `range` has comments other than the `generated` ones. They are the user's, and would be lost with it. */
export function hasUserComments({ comments }: Source, range: Span, generated: Comment[], kept?: Span): boolean {
  return comments.some((comment) => {
    const own = rangeOf(comment);
    if (!contains(range, own) || (kept && contains(kept, own))) return false;
    return !generated.some((other) => isSameComment(comment, other));
  });
}

/** Widens `range` over the comments on each side of it, as far as they are the given ones. */
export function widenToComments({ text, comments }: Source, range: Span, before: Comment[], after: Comment[]): Span {
  let { start, end } = range;
  for (const wanted of before.toReversed()) {
    const comment = comments.findLast((candidate) => rangeOf(candidate).end <= start);
    if (!comment || !isSameComment(comment, wanted) || !isBlank(text.slice(rangeOf(comment).end, start))) break;
    start = rangeOf(comment).start;
  }
  for (const wanted of after) {
    const comment = comments.find((candidate) => rangeOf(candidate).start >= end);
    if (!comment || !isSameComment(comment, wanted) || !isBlank(text.slice(end, rangeOf(comment).start))) break;
    end = rangeOf(comment).end;
  }
  return { start, end };
}

function isSameComment(a: Comment, b: Comment): boolean {
  return a.value.replace(/\s+/g, '') === b.value.replace(/\s+/g, '');
}
