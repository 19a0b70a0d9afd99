import type { Comment, File, Node } from '@babel/types';
import { lineEndingOf } from '../../../base/lines';
import { hasBlankBelow, pastLineComments } from '../../text/comma-list';
import { breakAfter, hasLineBreak, indentAt, insertion, type Splice, startsLine } from '../../text/splices';
import { importsOf, rangeOf, type Script, statementRange } from '../parse';
import { isAboutTheFile } from '../syntax/comments';
import { nodesIn } from '../syntax/nodes';
import { statementsAmong, stringsAmong } from '../syntax/style';

interface ImportStyle {
  quote: string;
  semicolon: string;
  /** Inside the braces. */
  padding: string;
  ending: string;
}

const ABOUT_THE_NEXT_LINE = /^\*|-next-line|@ts-(?:ignore|expect-error)|(?:biome|prettier)-ignore\s|__[A-Z_]+__/;

/** Imports follow the other imports, which can differ from the rest of a file. With none, they follow its code. */
export function importStyleOf(text: string, module: File): ImportStyle {
  const imports = importsOf(module);
  const last = imports.at(-1);
  const nodes = last ? [last, last.source] : nodesIn(module.program);
  const [literal] = stringsAmong(nodes);
  const [statement] = statementsAmong(nodes);
  const firstName = imports.flatMap(
    ({ specifiers }) => specifiers.find(({ type }) => type === 'ImportSpecifier') ?? [],
  );
  return {
    quote: literal ? text.charAt(rangeOf(literal).start) : "'",
    semicolon: !statement || text[statementRange(text, statement).end - 1] === ';' ? ';' : '',
    padding: firstName.some((name) => text[rangeOf(name).start - 1] === '{') ? '' : ' ',
    ending: lineEndingOf(text),
  };
}

export function quoted(specifier: string, quote: string): string {
  const escaped = JSON.stringify(specifier)
    .slice(1, -1)
    .replace(/<(?=\/script)/gi, '\\x3c');
  return quote + (quote === "'" ? escaped.replaceAll("'", "\\'") : escaped) + quote;
}

/** Puts a new import after the `last` one, or else below whatever has to stay at the top. */
export function placeImport(text: string, script: Script, statement: string, last: Node | undefined): Splice {
  const { module } = script;
  const { body, directives, interpreter } = module.program;
  const ending = lineEndingOf(text);
  if (last) {
    const { start, end } = statementRange(text, last);
    return lineBelow(text, end, indentAt(text, start) + statement, ending);
  }
  const prologue = directives.at(-1) ?? interpreter;
  const prologueEnd = prologue ? statementRange(text, prologue).end : 0;
  const headerEnd = endOfHeader(text, module, prologueEnd, directives.length > 0);
  const indent = script.kind === 'file' ? '' : indentIn(text, script, body[0]);
  if (headerEnd === 0) {
    return script.kind === 'file'
      ? insertion(0, statement + ending)
      : lineBelow(text, script.start, indent + statement, ending);
  }
  const isSetOff = hasBlankBelow(text, headerEnd);
  // A header that a blank line sets off stays set off, and so does the code below.
  return lineBelow(text, headerEnd, (isSetOff ? ending : '') + indent + statement, ending);
}

/** The indentation of a component's script. One with no code follows its comments. */
function indentIn(text: string, script: Script, first: Node | undefined): string {
  if (first) return indentAt(text, rangeOf(first).start);
  return /^[ \t]*(?=\S)/m.exec(text.slice(script.start, script.end))?.[0] ?? '';
}

function lineBelow(text: string, offset: number, line: string, ending: string): Splice {
  const lineEnd = pastLineComments(text, offset);
  if (lineEnd === text.length || breakAfter(text, lineEnd) > lineEnd) return insertion(lineEnd, ending + line);
  return insertion(offset, ending + line + ending);
}

// Comments above the first statement are the header, but for those that describe that statement.
function endOfHeader(text: string, module: File, prologueEnd: number, hasDirective: boolean): number {
  const first = module.program.body[0];
  const codeStart = first ? rangeOf(first).start : text.length;
  const comments = (module.comments ?? []).filter(
    (comment) => rangeOf(comment).start >= prologueEnd && rangeOf(comment).end <= codeStart,
  );
  const attached: Comment[] = [];
  for (let below = codeStart, comment = comments.at(-1); first && comment; comment = comments.at(-1)) {
    const { start, end } = rangeOf(comment);
    const gap = text.slice(end, below);
    if (hasLineBreak(gap.replace(/\r\n|\r|\n/, '')) || !startsLine(text, start)) break;
    attached.push(comment);
    comments.pop();
    below = start;
  }
  attached.reverse();
  const isAtTop = comments.length === 0 && !hasDirective;
  const firstOwned = isAtTop ? attached.findIndex(({ value }) => ABOUT_THE_NEXT_LINE.test(value)) : 0;
  const headerCount = Math.max(
    firstOwned < 0 ? attached.length : firstOwned,
    attached.findLastIndex(isAboutTheFile) + 1,
  );
  const last = attached[headerCount - 1] ?? comments.at(-1);
  return last ? rangeOf(last).end : prologueEnd;
}
