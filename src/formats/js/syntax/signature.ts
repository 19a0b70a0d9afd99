// Two pieces of code are the same when their signatures are, however each is laid out, quoted or commented.
import type { Node } from '@babel/types';
import { contentOf, dottedName, isCall, isElement, isNode, keyOf, stringOf, unwrap } from './nodes';

const LAYOUT_FIELDS = new Set(['type', 'start', 'end', 'loc', 'range', 'extra', 'shorthand', 'comments', 'errors']);
// These name a module, a path or a route, so two calls of one of them are two different things.
const NAMES_ITS_ARGUMENT =
  /^(?:require(?:\.resolve)?|import|(?:path\.)?(?:resolve|join)|fileURLToPath|getAbsolutePath|URL|RegExp|forwardRef|route|\w+\.(?:extends|forFeature))$/;

/** The nodes in `holes`, which are neighbours, count as one blank, whatever they hold. */
export function signatureOf(node: Node, holes: Node[] = []): string {
  if (holes.includes(node)) return '$&';
  const text = stringOf(node);
  if (text !== undefined) return JSON.stringify(text);
  if (node.type === 'Identifier' && !node.typeAnnotation) return node.name;
  if (node.type === 'JSXText') return JSON.stringify(node.value.trim().replace(/\s+/g, ' '));
  const key = 'key' in node ? keyOf(node) : undefined;
  const fields: Record<string, unknown> = {
    ...node,
    ...(key !== undefined && { key, computed: false }),
    ...(isElement(node) && { children: contentOf(node) }),
  };
  const describe = (value: unknown): string => {
    if (isNode(value)) return signatureOf(value, holes);
    if (!Array.isArray(value)) return typeof value === 'object' ? JSON.stringify(value) : String(value);
    const items = value.filter((item) => item?.type !== 'EmptyStatement' && holes.indexOf(item) < 1);
    return `[${items.map(describe).join()}]`;
  };
  const names = Object.keys(fields).filter((name) => !LAYOUT_FIELDS.has(name) && !isDefault(name, fields[name]));
  const parts = names.sort().map((name) => `${name}:${describe(fields[name])}`);
  return `${node.type}(${parts.join()})`;
}

/** Babel writes some fields only when it parses TypeScript, so one that has its default value must not count. */
function isDefault(name: string, value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  return (value ?? false) === false || (name.endsWith('portKind') && value === 'value');
}

/** What makes a list item the same item: the function that it calls, whatever the arguments, or else its value. */
export function identityOf(item: Node): string {
  const node = unwrap(item);
  if (node.type === 'SpreadElement') return identityOf(node.argument);
  // Babel, Nuxt and others take `['name', { …options }]` for `'name'`.
  const [name, options, more] = node.type === 'ArrayExpression' ? node.elements : [];
  if (name && options?.type === 'ObjectExpression' && !more) return identityOf(name);
  if (isCall(node) && !NAMES_ITS_ARGUMENT.test(dottedName(node.callee) ?? '')) return identityOf(node.callee);
  return dottedName(node) ?? signatureOf(node);
}
