// The same work as for `import`, in a CommonJS file.
import type { File, Node, Statement, VariableDeclaration, VariableDeclarator } from '@babel/types';
import { addItems, type CommaList, removeItem } from '../../text/comma-list';
import { deletion, type Splice } from '../../text/splices';
import { type Binding, rangeOf, type Script } from '../parse';
import { dottedName, isFunction, keyOf, nodesIn, requiredBy } from '../syntax/nodes';
import { isNamed, removeStatement } from './splices';
import { importStyleOf, placeImport, quoted } from './style';

/** A name that a top-level `require` gives. The whole module has `*` as `imported`. */
interface RequiredName extends Binding {
  statement: VariableDeclaration;
  declarator: VariableDeclarator;
  /** Its property, in a destructuring. */
  property?: Node;
}

/** How a file's own code loads and exports, if it shows that. */
export function moduleSystemOf({ program }: File): 'module' | 'commonjs' | undefined {
  if (program.body.some(({ type }) => /^(?:Import|Export|TSImportEquals|TSExportAssignment)/.test(type)))
    return 'module';
  const nodes = nodesIn(program);
  if (nodes.some((node) => node.type === 'MetaProperty' && node.meta.name === 'import')) return 'module';
  const isCommonJs = (node: Node): boolean =>
    node.type === 'CallExpression'
      ? dottedName(node.callee) === 'require'
      : node.type === 'MemberExpression' && /^(?:module\.exports|exports\.|require\.main)/.test(dottedName(node) ?? '');
  if (nodes.some(isCommonJs)) return 'commonjs';
  // JSX goes through a bundler, and only a module can await at its top level.
  const topLevel = nodesIn(program, (node) => !isFunction(node));
  const isModule =
    nodes.some(({ type }) => type.startsWith('JSX')) || topLevel.some(({ type }) => type === 'AwaitExpression');
  return isModule ? 'module' : undefined;
}

export function requiredNamesOf({ program }: File): RequiredName[] {
  return program.body.flatMap((statement) =>
    statement.type === 'VariableDeclaration'
      ? statement.declarations.flatMap((declarator) => namesIn(statement, declarator))
      : [],
  );
}

function namesIn(statement: VariableDeclaration, declarator: VariableDeclarator): RequiredName[] {
  const { id, init } = declarator;
  const member = init?.type === 'MemberExpression' && !init.computed ? init : undefined;
  const from = requiredBy(member ? member.object : init);
  if (from === undefined) return [];
  const base = { from, isType: false, statement, declarator };
  const imported = member?.property.type === 'Identifier' ? member.property.name : '*';
  if (id.type === 'Identifier') return [{ ...base, imported, local: id.name }];
  if (id.type !== 'ObjectPattern' || member) return [];
  return id.properties.flatMap((property) =>
    property.type === 'ObjectProperty' && property.value.type === 'Identifier'
      ? { ...base, imported: keyOf(property) ?? '', local: property.value.name, property }
      : [],
  );
}

/** Adds the whole module under one name, any number of its names, or with no bindings only the call. */
export function addRequire(text: string, script: Script, from: string, bindings: Binding[]): Splice[] {
  const { body } = script.module.program;
  // A `require` runs where it stands, so a new one joins those at the top, above any code that could use it.
  const firstOther = body.findIndex((statement) => !isRequireStatement(statement));
  const last = body[(firstOther < 0 ? body.length : firstOther) - 1];
  const style = importStyleOf(text, script.module);
  const [first] = bindings;
  const names = bindings.map(({ imported, local }) => (imported === local ? local : `${imported}: ${local}`));
  const patterns = requiredNamesOf(script.module).flatMap(({ declarator: { id }, ...name }) =>
    id.type === 'ObjectPattern' ? { id, from: name.from } : [],
  );
  const own = patterns.find((one) => one.from === from && one.id.properties.at(-1)?.type !== 'RestElement');
  if (first && isNamed(first) && own) return addItems(text, propertyList(own.id), names, style.ending, ' ');
  const padding = patterns.some(({ id }) => /\S/.test(text.charAt(rangeOf(id).start + 1))) ? '' : ' ';
  const keyword = last?.type === 'VariableDeclaration' && last.kind === 'var' ? 'var' : 'const';
  const target = first && (isNamed(first) ? `{${padding}${names.join(', ')}${padding}}` : first.local);
  const call = `require(${quoted(from, style.quote)})`;
  // Without a semicolon, a next line that starts with a bracket would continue this one.
  const next = body[last ? body.indexOf(last) + 1 : 0];
  const semicolon = next && /[([`+\-/]/.test(text.charAt(rangeOf(next).start)) ? ';' : style.semicolon;
  return [placeImport(text, script, `${target ? `${keyword} ${target} = ` : ''}${call}${semicolon}`, last)];
}

export function removeRequire(text: string, { statement, declarator, property }: RequiredName): Splice[] {
  const { id } = declarator;
  if (id.type === 'ObjectPattern' && id.properties.length > 1) {
    return removeItem(text, propertyList(id), (id.properties as (Node | undefined)[]).indexOf(property));
  }
  const index = statement.declarations.indexOf(declarator);
  const [previous, next] = [statement.declarations[index - 1], statement.declarations[index + 1]];
  if (previous) return [deletion(rangeOf(previous).end, rangeOf(declarator).end)];
  if (next) return [deletion(rangeOf(declarator).start, rangeOf(next).start)];
  return [removeStatement(text, statement)];
}

/** Also `require('dotenv').config()` and `const log = require('debug')('app')`. */
function isRequireStatement(statement: Statement): boolean {
  if (statement.type === 'ExpressionStatement') return startsWithRequire(statement.expression);
  return (
    statement.type === 'VariableDeclaration' && statement.declarations.every(({ init }) => startsWithRequire(init))
  );
}

function startsWithRequire(node: Node | null | undefined): boolean {
  if (node?.type === 'MemberExpression') return startsWithRequire(node.object);
  return node?.type === 'CallExpression' && (requiredBy(node) !== undefined || startsWithRequire(node.callee));
}

function propertyList(pattern: Extract<Node, { type: 'ObjectPattern' }>): CommaList {
  const { start, end } = rangeOf(pattern);
  return {
    start,
    end: pattern.typeAnnotation ? rangeOf(pattern.typeAnnotation).start : end,
    items: pattern.properties.map(rangeOf),
  };
}
