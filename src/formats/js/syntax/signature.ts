// Two pieces of code are the same when their signatures are, however each is laid out, quoted or commented.
import type { Node } from '@babel/types';
import { contentOf, dottedName, isCall, isElement, isNode, keyOf, stringOf, unwrap } from './nodes';

const LAYOUT_FIELDS = new Set(['type', 'start', 'end', 'loc', 'range', 'extra', 'shorthand', 'comments', 'errors']);
// These only stand for their arguments, so two calls of one of them are two different things.
const KNOWN_BY_ARGUMENTS =
  /^(?:require(?:\.resolve)?|import|(?:path\.)?(?:resolve|join)|fileURLToPath|getAbsolutePath|URL|RegExp|forwardRef|globalIgnores|importProvidersFrom|provideEffects|\w+\.(?:extends|plugins|forFeature(?:Async)?|registerQueue(?:Async)?))$/;
// These are called once for each route or feature, which their first argument names.
const KNOWN_BY_FIRST_ARGUMENT = /^(?:route|layout|prefix|provideState)$/;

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
  if (node.type === 'LogicalExpression' && node.operator === '&&') return identityOf(node.right);
  // Babel, Nuxt and others take `['name', { …options }]` for `'name'`.
  const [name, options, more] = node.type === 'ArrayExpression' ? node.elements : [];
  const isNamed = options ? options.type === 'ObjectExpression' && !more : stringOf(name) !== undefined;
  if (name && isNamed) return identityOf(name);
  if (isCall(node)) {
    const [callee, first] = [dottedName(node.callee) ?? '', node.arguments[0]];
    if (first && KNOWN_BY_FIRST_ARGUMENT.test(callee)) return `${callee}(${signatureOf(first)})`;
    if (!KNOWN_BY_ARGUMENTS.test(callee)) return identityOf(node.callee);
  }
  return dottedName(node) ?? unorderedSignatureOf(node);
}

/** A signature in which the order of an object's keys does not count, unless a spread makes it matter. */
function unorderedSignatureOf(outer: Node): string {
  const node = unwrap(outer);
  if (node.type === 'ArrayExpression')
    return `[${node.elements.map((item) => item && unorderedSignatureOf(item)).join()}]`;
  if (node.type !== 'ObjectExpression' || node.properties.some((member) => keyOf(member) === undefined)) {
    return signatureOf(node);
  }
  const members = node.properties.map((member) =>
    member.type === 'ObjectProperty'
      ? `${JSON.stringify(keyOf(member))}:${unorderedSignatureOf(member.value)}`
      : signatureOf(member),
  );
  return `{${members.sort().join()}}`;
}
