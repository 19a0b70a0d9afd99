// What a call does to its arguments, where the function is in another file and only its name or shape can tell.
import type { Node } from '@babel/types';
import {
  type Call,
  calledName,
  dottedName,
  isCall,
  isFunction,
  isMember,
  requiredBy,
  returnsOf,
  unwrap,
} from '../syntax/nodes';
import { variableOf } from '../syntax/scope';
import type { Source } from '../syntax/source';

export const PASSES_ARGUMENT_ON = /^(?:(?:define|with|lazy)[A-Z]\w*|freeze|compact|flatten|markRaw|combineReducers)$/;
export const KEEPS_ITEMS = /^(?:filter|concat|flat)$/;
export const COMBINES_ARGUMENTS = /merge|assign|defu|^extend$|^defaults/i;
// Of those, these give the last argument's values precedence, and keep the items of its lists.
export const LAST_ARGUMENT_WINS = /^(?:mergeConfig|deepmerge)$/;
// Each argument of these is a wrapper, so an object in it is that wrapper's options.
export const COMPOSES_FUNCTIONS = /^(?:compose\w*|flow(?:Right)?)$/;
// The merge functions of these packages join lists and merge objects at every level.
export const JOINS_LISTS = /^(?:vite|vitest\/config|webpack-merge|@rsbuild\/core)$/;
// Routers take their routes as one list, so another argument would be read as their options.
export const TAKES_ONE_LIST = /^create\w*Router$|Routes$|^for(?:Root|Child)$/;

export function isNothing(node: Node): boolean {
  return node.type === 'NullLiteral' || node.type === 'BooleanLiteral' || dottedName(node) === 'undefined';
}

/** `Boolean`, or a function such as `(item) => !!item`. */
export function keepsEveryItem(test: Node): boolean {
  if (!isFunction(test)) return dottedName(test) === 'Boolean';
  return returnsOf(test).every((result) => {
    if (result.type === 'BinaryExpression') return result.operator.startsWith('!=') && isNothing(result.right);
    if (isCall(result)) return calledName(result) === 'Boolean';
    const isDoubleNot = result.type === 'UnaryExpression' && result.argument.type === 'UnaryExpression';
    return isDoubleNot || result.type === 'Identifier';
  });
}

/** Such as `(config, wrap) => wrap(config)`. */
export function appliesWrappers(reducer: Node | undefined): boolean {
  if (!isFunction(reducer) || !reducer.params[0]) return false;
  const name = dottedName(reducer.params[0]);
  return returnsOf(reducer).every(
    (result) => isCall(result) && result.arguments[0] && dottedName(result.arguments[0]) === name,
  );
}

/** Whether a call's arguments are a list of items. Those of a method, as in `configs.override('a', b)`, rarely are. */
export function takesItems(source: Source, call: Call): boolean {
  const callee = unwrap(call.callee);
  const name = calledName(call);
  if (!isMember(callee)) return name !== 'require' && name !== 'import';
  if (/^(?:append|prepend)$/.test(name)) return true;
  // A function of a module, such as `tseslint.config`.
  const isOwnObject = variableOf(source, callee.object) && !isImported(source, callee.object);
  return /^(?:config|define[A-Z]\w*)$/.test(name) && callee.object.type === 'Identifier' && !isOwnObject;
}

export function isImported(source: Source, node: Node): boolean {
  return moduleOf(source, node) !== undefined;
}

/** The module that a name was imported or required from. */
export function moduleOf(source: Source, node: Node): string | undefined {
  const declaration = variableOf(source, isMember(node) ? node.object : node)?.declarations[0];
  const statement = declaration && source.parents.get(declaration);
  if (statement?.type === 'ImportDeclaration') return statement.source.value;
  const value = declaration?.type === 'VariableDeclarator' ? declaration.init : undefined;
  return requiredBy(isMember(value) ? value.object : value);
}
