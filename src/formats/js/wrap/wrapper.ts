import type { Node } from '@babel/types';
import { XoError } from '../../../base/errors';
import { applySplices, type Splice, withLineFeeds } from '../../text/splices';
import { rangeOf } from '../parse';
import { type Fragment, parseAsWritten, parseFragment } from '../syntax/fragment';
import {
  childrenOf,
  contains,
  contentOf,
  dottedName,
  isCall,
  isElement,
  isMember,
  keyOf,
  nodesIn,
} from '../syntax/nodes';
import { identityOf, signatureOf } from '../syntax/signature';

/** The code in `with`. Its `$&` is written as a name that it does not otherwise use, so that it parses. */
export interface Wrapper extends Fragment {
  /** As the generator gave it. */
  written: string;
  /** The nodes from the outermost down to the one that stands for `$&`, which among JSX children is `{name}`. */
  spine: Node[];
  hole: Node;
  /** The name that stands for `$&`. */
  name: string;
}

/** Throws unless `code` is one expression around exactly one `$&`. */
export function parseWrapper(code: string): Wrapper {
  const written = withLineFeeds(code).trim();
  let name = '$wrapped';
  while (written.includes(name)) name += '_';
  const markers = markersIn(written, name);
  const fragment = parseFragment(applySplices(written, markers), 'expression', 'with');
  const target = nodesIn(fragment.node).findLast((node) => node.type === 'Identifier' && node.name === name);
  if (markers.length !== 1 || !target || target === fragment.node) {
    throw new XoError('INVALID_MANIFEST', `"with" must put code around exactly one $&, but it is \`${written}\`.`, {
      hint: 'Write $& where the existing code goes, as in "withIntl($&)" or "<Provider>$&</Provider>".',
    });
  }
  const path = pathTo(fragment.node, target);
  const isChild = path.at(-2)?.type === 'JSXExpressionContainer' && isElement(path.at(-3));
  const spine = isChild ? path.slice(0, -1) : path;
  return { ...fragment, written, spine, hole: spine.at(-1) ?? target, name };
}

/** Replaces each `$&` that is code or JSX text. One in a string or a comment is plain text. */
function markersIn(written: string, name: string): Splice[] {
  const probe = parseAsWritten(
    written.replaceAll('$&', () => '$_'),
    'expression',
  );
  if (typeof probe === 'string') {
    throw new XoError('INVALID_MANIFEST', `"with" must be one expression, but it is \`${written}\`: ${probe}.`, {
      hint: 'Write it as JavaScript or TypeScript, as in "withIntl($&)".',
    });
  }
  const nodes = nodesIn(probe.node);
  return [...written.matchAll(/\$&(?!#?\w+;)/g)].flatMap(({ index }): Splice[] => {
    const span = { start: index, end: index + 2 };
    const node = nodes.findLast((candidate) => contains(rangeOf(candidate), span));
    if (node?.type === 'JSXText') return [{ ...span, insert: `{${name}}` }];
    return node?.type === 'Identifier' ? [{ ...span, insert: name }] : [];
  });
}

function pathTo(node: Node, target: Node): Node[] {
  if (node === target) return [node];
  const child = childrenOf(node).findLast((candidate) => contains(rangeOf(candidate), rangeOf(target)));
  return child ? [node, ...pathTo(child, target)] : [node];
}

/**
 * What makes a wrapper the same one, whatever its options. Undefined where only its whole shape does. `resolve` can
 * give the value of a variable, so that `.use(pinia)` is known as `.use(createPinia())`.
 */
export function wrapperIdentity(
  { spine }: Wrapper,
  node: Node,
  resolve = (name: Node): Node => name,
): string | undefined {
  const [root, next] = spine;
  if (root?.type === 'JSXElement') {
    if (node.type !== 'JSXElement') return undefined;
    const name = dottedName(node.openingElement.name)?.replace(/^React\./, '') ?? '';
    // A page has many a `<div>`, and only their attributes tell them apart.
    return /^(?:div|span|section)$/.test(name) ? signatureOf(node.openingElement) : `<${name}>`;
  }
  if (!isCall(root) || !isCall(node)) return undefined;
  if (root.callee !== next) return identityOf(node);
  // In a chain, `.use(router)` and `.use(store)` are different wrappers.
  if (!isMember(node.callee)) return undefined;
  const [first] = node.arguments;
  return `.${keyOf(node.callee)}(${first && first.type !== 'ObjectExpression' ? identityOf(resolve(first)) : ''})`;
}

/** What `node` has in place of `$&`, if it is the wrapper apart from layout. Only JSX children can be several. */
export function wrappedBy({ spine, hole, node: root }: Wrapper, node: Node): Node[] | undefined {
  let found = [node];
  for (const [index, part] of spine.slice(0, -1).entries()) {
    const [actual] = found;
    if (!actual || actual.type !== part.type) return undefined;
    found = counterparts(part, spine[index + 1] ?? hole, actual);
  }
  return found.length > 0 && signatureOf(node, found) === signatureOf(root, [hole]) ? found : undefined;
}

/** The children of `actual` that stand where `child` does in `part`. */
function counterparts(part: Node, child: Node, actual: Node): Node[] {
  if (isElement(part) && isElement(actual) && contentOf(part).includes(child)) {
    const [wanted, children] = [contentOf(part), contentOf(actual)];
    const index = wanted.indexOf(child);
    return children.slice(index, Math.max(0, children.length - (wanted.length - 1 - index)));
  }
  const fields = actual as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  for (const [key, value] of Object.entries(part)) {
    if (value !== child && !(Array.isArray(value) && value.includes(child))) continue;
    const own = fields[key];
    const match = Array.isArray(own) ? own[value.indexOf(child)] : own;
    return match ? [match] : [];
  }
  return [];
}
