import type { Comment, Node } from '@babel/types';
import { XoError } from '../../../base/errors';
import { pastLineComments } from '../../text/comma-list';
import { declaredNames, rangeOf, statementRange } from '../parse';
import { type Fragment, parseFragment } from '../syntax/fragment';
import { type Call, calledName, isCall, unwrap } from '../syntax/nodes';
import { identityOf, signatureOf } from '../syntax/signature';

/** One statement of `content`, with the comments that go with it. */
export interface Statement {
  fragment: Fragment;
  node: Node;
  signature: string;
  /** What stays the same when a new version of the generator changes the statement. */
  identity: string;
  /** How many equal statements come before it in `content`. */
  repeat: number;
  hasBlankAbove: boolean;
  commentsBefore: Comment[];
  commentsAfter: Comment[];
}

// A second call of one of these would override the first, whereas `use` or `push` is called once for each thing.
const SETS_ONE_THING = /^(?:enable[A-Z]\w*|setGlobalPrefix)$/;
// The same goes for these when they take only options. With a name, as in `init('shop')`, each call is its own.
const TAKES_OPTIONS_ONCE = /^(?:init|initiali[sz]e|config|configure|setup)$/;

/** Throws unless `content` is one or more whole statements. */
export function parseStatements(content: string): Statement[] {
  const { text, node: program } = parseFragment(content, 'statements', 'content');
  const nodes = statementsIn(program);
  if (nodes.length === 0 || (program.type === 'Program' && program.directives.length > 0)) {
    throw new XoError('INVALID_MANIFEST', `"content" must be statements, but it is \`${text}\`.`, {
      hint: 'To add only a comment, or a directive such as "use client", use "inject" or "lines".',
    });
  }
  const statements: Statement[] = [];
  let start = 0;
  for (const [index, node] of nodes.entries()) {
    const own = statementRange(text, node).end;
    const end = index === nodes.length - 1 ? text.length : pastLineComments(text, own);
    const piece = text.slice(start, end);
    const fragment = parseFragment(piece.replace(/^(\s*);/, '$1'), 'statements', 'content');
    const range = rangeOf(statementsIn(fragment.node)[0] ?? {});
    const signature = signatureOf(node);
    statements.push({
      fragment,
      node,
      signature,
      identity: statementIdentity(node),
      repeat: statements.filter((earlier) => earlier.signature === signature).length,
      hasBlankAbove: /^[ \t]*\n[ \t]*\n/.test(piece),
      commentsBefore: fragment.comments.filter((comment) => rangeOf(comment).end <= range.start),
      commentsAfter: fragment.comments.filter((comment) => rangeOf(comment).start >= range.end),
    });
    start = end;
  }
  return statements;
}

/** The statements directly in a block. Empty for any other node. */
export function statementsIn(block: Node | undefined): Node[] {
  const isBlock =
    block?.type === 'Program' ||
    block?.type === 'BlockStatement' ||
    block?.type === 'StaticBlock' ||
    block?.type === 'TSModuleBlock';
  const body: Node[] = isBlock ? block.body : block?.type === 'SwitchCase' ? block.consequent : [];
  return body.filter(({ type }) => type !== 'EmptyStatement');
}

export function namesDeclaredBy(node: Node): string[] {
  return node.type === 'ImportDeclaration' ? node.specifiers.map(({ local }) => local.name) : declaredNames(node);
}

function callIn(statement: Node): Call | undefined {
  const node = statement.type === 'ExpressionStatement' ? unwrap(statement.expression) : undefined;
  return isCall(node) ? node : undefined;
}

function statementIdentity(node: Node): string {
  const names = namesDeclaredBy(node);
  if (names.length > 0) return names.join();
  const call = callIn(node);
  if (call) {
    const [first] = call.arguments;
    const isOptions = !first || first.type === 'ObjectExpression' || SETS_ONE_THING.test(calledName(call));
    return `${identityOf(call)}(${isOptions ? '' : identityOf(first)})`;
  }
  const isAssignment = node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression';
  return isAssignment && 'left' in node.expression ? `${signatureOf(node.expression.left)}=` : signatureOf(node);
}

/** Whether `node` is the user's own version of the statement, so that adding it as well would be wrong. */
export function isVariantOf({ node: own, identity }: Statement, node: Node): boolean {
  const call = callIn(own);
  if (call) {
    const [first] = call.arguments;
    // `app.use(helmet())` is there if `app.use(helmet({ … }))` is.
    const isDistinct =
      SETS_ONE_THING.test(calledName(call)) ||
      (TAKES_OPTIONS_ONCE.test(calledName(call)) && (!first || first.type === 'ObjectExpression')) ||
      (isCall(first) && call.arguments.length === 1 && first.arguments.length === 0);
    return isDistinct && statementIdentity(node) === identity;
  }
  const names = namesDeclaredBy(own);
  if (names.length === 0 || !names.every((name) => namesDeclaredBy(node).includes(name))) return false;
  return kindOfValue(own, names[0]) === kindOfValue(node, names[0]);
}

/** Roughly what a declaration gives a name: a call of one function, a function, a class, or some other value. */
function kindOfValue(node: Node, name: string | undefined): string {
  if (node.type === 'ExportNamedDeclaration' && node.declaration) return kindOfValue(node.declaration, name);
  if (node.type === 'ImportDeclaration') return `import ${node.source.value}`;
  if (node.type !== 'VariableDeclaration') return node.type;
  const value = node.declarations.find(({ id }) => declaredNames(id).includes(name ?? ''))?.init;
  return value && isCall(unwrap(value)) ? identityOf(value) : 'value';
}
