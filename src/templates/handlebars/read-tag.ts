import { ExpressionReader, literalAsPath } from './expression-reader';
import { type Call, hasArguments, type Tag, type TagKind } from './syntax';

/** Why there is no tag at an offset. */
interface Miss {
  kind: 'miss' | 'too-deep';
  /** The characters that were read to find out. */
  cost: number;
}

const OPENER = /\{\{(?:\{\{|~?(?:#[>*]?|[>/^{&*]|!(?:--)?|\s*else\b)?)/y;
const CLOSER = /~?\}\}/y;
const TRIPLE_CLOSER = /\}~?\}\}/y;
const RAW_CLOSER = /\}\}\}\}/y;
const KINDS: Record<string, TagKind> = {
  '': 'escaped',
  '{': 'unescaped',
  '&': 'unescaped',
  '{{': 'open-raw',
  '#': 'open',
  '^': 'open-inverted',
  '#>': 'open-partial',
  '#*': 'open-decorator',
  else: 'else-chain',
  '/': 'close',
  '>': 'partial',
  '*': 'decorator',
};
const NO_CALL: Call = { type: 'call', path: literalAsPath({ type: 'literal', value: '' }), args: [], hash: [] };

/** Reads the tag whose `{{` is at `start`. Unlike Handlebars it leaves a brace after the tag alone: `{a.{{b}}}`. */
export function readTag(source: string, start: number): Tag | Miss {
  OPENER.lastIndex = start;
  const opener = OPENER.exec(source)?.[0] ?? '{{';
  const trimsBefore = opener[2] === '~';
  const sigil = opener.slice(trimsBefore ? 3 : 2).trimStart();
  const reader = new ExpressionReader(source, start + opener.length);
  const tag: Tag = {
    kind: KINDS[sigil] ?? 'comment',
    length: 0,
    call: NO_CALL,
    computedName: undefined,
    blockParams: [],
    trimsBefore,
    trimsAfter: false,
  };
  const isRead = tag.kind === 'comment' ? skipComment(source, start, sigil, reader) : readInside(tag, sigil, reader);
  if (!isRead) {
    return { kind: reader.isTooDeep ? 'too-deep' : 'miss', cost: Math.max(reader.at, reader.searchedTo) - start };
  }
  tag.length = reader.at - start;
  tag.trimsAfter = source[reader.at - 3] === '~';
  return tag;
}

function skipComment(source: string, start: number, sigil: string, reader: ExpressionReader): boolean {
  const end = sigil === '!' ? /\}\}/g : /--~?\}\}/g;
  end.lastIndex = start;
  const isClosed = end.test(source);
  reader.at = isClosed ? end.lastIndex : source.length;
  return isClosed;
}

function readInside(tag: Tag, sigil: string, reader: ExpressionReader): boolean {
  if ((sigil === '^' || sigil === 'else') && reader.take(CLOSER)) {
    tag.kind = 'else';
    return true;
  }
  const callee = reader.expression();
  if (!callee || (callee.type === 'call' && !sigil.endsWith('>'))) return false;
  if (callee.type === 'call') tag.computedName = callee;
  const call = reader.argumentsFor(callee.type === 'call' ? callee.path : callee);
  if (!call || (tag.kind === 'close' && hasArguments(call))) return false;
  tag.call = call;
  if (['#', '#*', '^', 'else'].includes(sigil)) {
    const blockParams = reader.blockParams();
    if (!blockParams) return false;
    tag.blockParams = blockParams;
  }
  return reader.take(sigil === '{' ? TRIPLE_CLOSER : sigil === '{{' ? RAW_CLOSER : CLOSER) !== undefined;
}
