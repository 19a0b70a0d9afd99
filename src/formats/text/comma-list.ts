// The members of a JSON object or array and the names of an import are the same kind of list,
// with the same comments, so one set of splices serves both.
import {
  breakBefore,
  deletion,
  hasLineBreak,
  indentAt,
  insertion,
  isBlank,
  lineStartAt,
  matchAt,
  type Span,
  type Splice,
  startsLine,
} from './splices';

/** `start` and `end` include the brackets. */
export interface CommaList extends Span {
  items: Span[];
}

const TRIVIA = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const LINE_COMMENTS = /(?:[ \t]*\/\*[\s\S]*?\*\/)*(?:[ \t]*\/\/.*|[ \t]+(?=[\r\n]|$))?/y;
const BLOCK_COMMENTS = /(?:[ \t]*\/\*[\s\S]*?\*\/)*/y;

/** Where the next token starts, past white space and comments. */
export function nextToken(text: string, offset: number): number {
  return offset + matchAt(TRIVIA, text, offset).length;
}

/** Past the comments that follow `offset` on its line. */
export function pastLineComments(text: string, offset: number): number {
  return offset + matchAt(LINE_COMMENTS, text, offset).length;
}

/** Whether a blank line follows the code that ends at `offset`, and its comments. */
export function hasBlankBelow(text: string, offset: number): boolean {
  return matchAt(/(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]/y, text, pastLineComments(text, offset)) !== '';
}

/** The items' indentation, if the list has them on lines of their own. */
export function itemIndent(text: string, { start, items }: CommaList): string | undefined {
  const last = items.at(-1);
  if (!last || !hasLineBreak(text.slice(items.at(-2)?.end ?? start, last.start))) return undefined;
  return indentAt(text, last.start);
}

/** Adds to a list that has items, in its layout. `space` follows a comma where the list shows no habit. */
export function addItems(text: string, list: CommaList, added: string[], ending: string, space: string): Splice[] {
  const [previous, last] = [list.items.at(-2), list.items.at(-1)];
  if (!last) return [];
  const indent = itemIndent(text, list);
  if (indent === undefined) {
    const between = previous ? text.slice(previous.end, last.start) : '';
    const separator = /,[ \t]*$/.exec(between)?.[0] ?? `,${space}`;
    const at = last.end + matchAt(BLOCK_COMMENTS, text, last.end).length;
    return [insertion(at, added.map((item) => separator + item).join(''))];
  }
  const comma = commaAfter(text, last);
  const lines = added.map((item) => ending + indent + item).join(',');
  if (comma !== undefined) return [insertion(pastLineComments(text, comma + 1), `${lines},`)];
  return [insertion(last.end, ','), insertion(pastLineComments(text, last.end), lines)];
}

/** Takes out one item and one comma. Comments stay. */
export function removeItem(text: string, list: CommaList, index: number): Splice[] {
  const [previous, item] = [list.items[index - 1], list.items[index]];
  if (!item) return [];
  const ownComma = commaAfter(text, item);
  const previousComma = previous && commaAfter(text, previous);
  const upToComma = ownComma === undefined ? '' : text.slice(item.end, ownComma);
  const end = ownComma !== undefined && isBlank(upToComma) ? ownComma + 1 : item.end;
  if (list.items.length === 1 && isBlank(text.slice(list.start + 1, item.start) + text.slice(end, list.end - 1))) {
    return [deletion(list.start + 1, list.end - 1)];
  }
  const lineStart = lineStartAt(text, item.start);
  const isFirstOnLine = startsLine(text, item.start);
  const followsComma = previousComma !== undefined && isBlank(text.slice(previousComma + 1, item.start));
  const spaceEnd = end + matchAt(/[ \t]*/y, text, end).length;
  if (followsComma && (!isFirstOnLine || spaceEnd === list.end - 1)) return [deletion(previousComma, item.end)];
  // The closing bracket may move up a line, but not into a comment.
  const above = breakBefore(text, lineStart);
  const lineAbove = text.slice(Math.max(previous?.end ?? list.start, lineStartAt(text, above)), above);
  const closerMovesUp = spaceEnd === list.end - 1 && !lineAbove.includes('//');
  const fillsLine = isFirstOnLine && (closerMovesUp || hasLineBreak(text.charAt(spaceEnd)));
  const splices = [deletion(fillsLine ? above : item.start, closerMovesUp && fillsLine ? end : spaceEnd)];
  const spareComma = ownComma ?? previousComma;
  if (spareComma !== undefined && end === item.end) splices.push(deletion(spareComma, spareComma + 1));
  return splices;
}

function commaAfter(text: string, item: Span): number | undefined {
  const at = nextToken(text, item.end);
  return text[at] === ',' ? at : undefined;
}
