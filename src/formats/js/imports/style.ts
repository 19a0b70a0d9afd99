import type { Comment, File, Node } from '@babel/types';
import { lineEndingOf } from '../../../base/lines';
import { pastLineComments } from '../../text/comma-list';
import {
  breakAfter,
  hasLineBreak,
  indentAt,
  insertion,
  isBlank,
  lineStartAt,
  matchAt,
  type Splice,
} from '../../text/splices';
import { importsOf, rangeOf, type Script, statementRange } from '../parse';
import { isNode } from '../syntax/nodes';

interface ImportStyle {
  quote: string;
  semicolon: string;
  /** Inside the braces. */
  padding: string;
  ending: string;
}

const ENDS_WITH_SEMICOLON = new Set([
  'Directive',
  'ExportAllDeclaration',
  'ExpressionStatement',
  'ReturnStatement',
  'TSImportEqualsDeclaration',
  'TSTypeAliasDeclaration',
  'ThrowStatement',
  'VariableDeclaration',
]);
const ABOUT_THE_FILE =
  /copyright|licen[sc]e|©|^!|^\/\s*<|@(?:file|module|packageDocumentation|flow|jsx|ts-(?:no)?check|\w+-environment|format)|eslint-(?:env|disable(?!-))/i;
const ABOUT_THE_NEXT_LINE = /^\*|-next-line|@ts-(?:ignore|expect-error)|(?:biome|prettier)-ignore\s|__[A-Z_]+__/;

export function styleOf(text: string, module: File): ImportStyle {
  const imports = importsOf(module);
  const last = imports.at(-1);
  const literal = last?.source ?? findNode(module.program, ({ type }) => /^(?:String|Directive)Literal$/.test(type));
  const statement = last ?? findNode(module.program, takesSemicolon);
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
  const lineEnd = pastLineComments(text, headerEnd);
  const isSetOff = matchAt(/(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]/y, text, lineEnd) !== '';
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
    if (hasLineBreak(gap.replace(/\r\n|\r|\n/, '')) || !isBlank(text.slice(lineStartAt(text, start), start))) break;
    attached.push(comment);
    comments.pop();
    below = start;
  }
  attached.reverse();
  const isAtTop = comments.length === 0 && !hasDirective;
  const firstOwned = isAtTop ? attached.findIndex(({ value }) => ABOUT_THE_NEXT_LINE.test(value)) : 0;
  const headerCount = Math.max(
    firstOwned < 0 ? attached.length : firstOwned,
    attached.findLastIndex(({ value }) => ABOUT_THE_FILE.test(value)) + 1,
  );
  const last = attached[headerCount - 1] ?? comments.at(-1);
  return last ? rangeOf(last).end : prologueEnd;
}

function takesSemicolon(node: Node): boolean {
  if (node.type === 'ExportNamedDeclaration') return !node.declaration;
  if (node.type === 'ExportDefaultDeclaration') return !node.declaration.type.endsWith('Declaration');
  return ENDS_WITH_SEMICOLON.has(node.type);
}

/** The shallowest match. JSX attributes and the heads of loops follow rules of their own, so they are skipped. */
function findNode(root: Node, matches: (node: Node) => boolean): Node | undefined {
  const queue = [root];
  for (const node of queue) {
    if (matches(node)) return node;
    if (node.type === 'JSXAttribute') continue;
    const children: unknown[] =
      /^For\w*Statement$/.test(node.type) && 'body' in node ? [node.body] : Object.values(node);
    for (const child of children.flat()) if (isNode(child)) queue.push(child);
  }
  return undefined;
}
