import type { Identifier, Node } from '@babel/types';
import { declaredNames } from '../parse';
import { dottedName, isFunction, isMember } from './nodes';
import { ancestorsOf, type Source } from './source';

/** One name in one scope. `module.exports` counts as a variable too. */
export interface Variable {
  name: string;
  /** Declarators, functions, classes and import specifiers. For a parameter, the parameter itself. */
  declarations: Node[];
  /** Every mention but the declarations. */
  references: Node[];
  /** What is assigned to it. A node that is no expression, such as a destructuring, stands for an unknown value. */
  values: Node[];
}

interface Scopes {
  variables: Variable[];
  lookUp(node: Node, name: string): Variable | undefined;
  byReference: Map<Node, Variable>;
  moduleExports: Variable;
}

const BLOCK = /^(?:BlockStatement|StaticBlock|TSModuleBlock|SwitchStatement|For\w*Statement)$/;
const analysed = new WeakMap<Source, Scopes>();

/** The variable that a name, or `module.exports`, refers to at that place. */
export function variableOf(source: Source, reference: Node): Variable | undefined {
  return scopesOf(source).byReference.get(reference);
}

/** The variable that `name` would refer to in a statement beside `node`. */
export function variableAt(source: Source, node: Node, name: string): Variable | undefined {
  return scopesOf(source).lookUp(node, name);
}

export function variablesNamed(source: Source, name: string): Variable[] {
  return scopesOf(source).variables.filter((variable) => variable.name === name);
}

export function moduleExportsOf(source: Source): Variable {
  return scopesOf(source).moduleExports;
}

function scopesOf(source: Source): Scopes {
  const scopes = analysed.get(source) ?? analyse(source);
  analysed.set(source, scopes);
  return scopes;
}

function analyse(source: Source): Scopes {
  // The top level has the key undefined, because the script blocks of a component share it.
  const tables = new Map<Node | undefined, Map<string, Variable>>();
  const declare = (scope: Node | undefined, name: string, declaration: Node, value: Node | null | undefined): void => {
    const table = tables.get(scope) ?? new Map<string, Variable>();
    const variable = table.get(name) ?? { name, declarations: [], references: [], values: [] };
    tables.set(scope, table.set(name, variable));
    variable.declarations.push(declaration);
    if (value) variable.values.push(value);
  };
  const blockOf = (node: Node): Node | undefined => ancestorsOf(source, node).find(({ type }) => BLOCK.test(type));

  for (const node of source.nodes) {
    if (node.type === 'VariableDeclaration') {
      const scope = node.kind === 'var' ? ancestorsOf(source, node).find(isFunction) : blockOf(node);
      const isLoopVariable = /^For(?:In|Of)/.test(source.parents.get(node)?.type ?? '');
      for (const part of node.declarations) {
        const value = part.id.type === 'Identifier' && !isLoopVariable ? part.init : part;
        for (const name of declaredNames(part.id)) declare(scope, name, part, value);
      }
    } else if (/^(?:Function|Class|TSEnum|TSImportEquals)Declaration$/.test(node.type)) {
      for (const name of declaredNames(node)) declare(blockOf(node), name, node, node);
    } else if (node.type === 'ImportDeclaration') {
      for (const part of node.specifiers) declare(undefined, part.local.name, part, part);
    } else if (node.type === 'CatchClause' && node.param) {
      for (const name of declaredNames(node.param)) declare(node, name, node, node);
    }
    if (!isFunction(node)) continue;
    for (const param of node.params) for (const name of declaredNames(param)) declare(node, name, param, param);
    if (node.type === 'FunctionExpression' && node.id) declare(node, node.id.name, node, node);
  }

  const variables = [...tables.values()].flatMap((table) => [...table.values()]);
  const moduleExports: Variable = { name: 'module.exports', declarations: [], references: [], values: [] };
  const byReference = new Map<Node, Variable>();
  const lookUp = (node: Node, name: string): Variable | undefined => {
    const scope = ancestorsOf(source, node).find((ancestor) => tables.get(ancestor)?.has(name));
    return tables.get(scope)?.get(name);
  };
  for (const node of source.nodes) {
    let variable: Variable | undefined;
    if (isMember(node) && dottedName(node) === 'module.exports') variable = moduleExports;
    else if (node.type === 'JSXIdentifier' || (node.type === 'Identifier' && isReference(source, node))) {
      variable = lookUp(node, node.name);
    }
    if (!variable || variable.declarations.includes(node)) continue;
    byReference.set(node, variable);
    variable.references.push(node);
    const value = assignedValue(source, node);
    if (value) variable.values.push(value);
  }
  return { variables, lookUp, byReference, moduleExports };
}

function isReference({ parents }: Source, node: Identifier): boolean {
  const parent = parents.get(node);
  if (!parent || parent.type.startsWith('Import')) return false;
  if (parent.type === 'ExportSpecifier') return parent.local === node;
  const { id, key, property, label, computed } = parent as unknown as Record<string, unknown>;
  return node !== id && node !== label && (computed === true || (node !== key && node !== property));
}

function assignedValue({ parents }: Source, node: Node): Node | undefined {
  const parent = parents.get(node);
  if (parent?.type === 'AssignmentExpression' && parent.left === node) return parent.right;
  const holder = parent?.type === 'ObjectProperty' && parent.value === node ? parents.get(parent) : parent;
  const isDestructured = holder?.type === 'ObjectPattern' || holder?.type === 'ArrayPattern';
  return isDestructured ? holder : undefined;
}
