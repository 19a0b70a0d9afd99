// Works out, without running a file, which object and list literals an expression can stand for.
import type { Function as FunctionNode, Node, ObjectExpression, ObjectMethod, ObjectProperty } from '@babel/types';
import {
  type Call,
  calledName,
  dottedName,
  isCall,
  isFunction,
  isMember,
  keyOf,
  returnsOf,
  stringOf,
  unwrap,
} from '../syntax/nodes';
import { type Variable, variableOf } from '../syntax/scope';
import { excerpt, Refusal, type Source } from '../syntax/source';
import {
  appliesWrappers,
  COMBINES_ARGUMENTS,
  COMPOSES_FUNCTIONS,
  isImported,
  isNothing,
  JOINS_LISTS,
  KEEPS_ITEMS,
  keepsEveryItem,
  LAST_ARGUMENT_WINS,
  moduleOf,
  PASSES_ARGUMENT_ON,
} from './known-calls';

export type Property = ObjectProperty | ObjectMethod;

/** One search through a file, with what it has passed through so far. */
export interface Search {
  source: Source;
  /** Each variable that was followed, with the keys that lead from it to the edit. */
  followed: { variable: Variable; reference: Node; keys: string[] }[];
  /** The calls through which each local function was entered, which give its parameters their values. */
  entered: Map<Node, Call[]>;
  /** The nodes being worked out, so that code that refers to itself ends the search. */
  active: Set<Node>;
  /** Calls such as `mergeConfig(base, own)`, of which only the last argument was followed. */
  merges: Merge[];
  /** What `concat` or a merge adds to the lists that were found. */
  appended: Node[];
}

interface Merge {
  call: Call;
  /** Whether one of the other configs has, or may have, a value at the path. */
  mayHaveValue: boolean;
}

/** What the value is needed for. */
export interface Goal {
  /** The keys that remain between the value and the edit. */
  keys: string[];
  /** Any call around the whole config passes it on. Further in, most calls compute something else. */
  isRoot: boolean;
  /** With no path, the arguments of a call are a list too. */
  takesArguments?: boolean;
}

interface Lookup {
  /** The properties that can supply the key. */
  properties: Property[];
  /** Whether the object can also be without it. */
  mayLack: boolean;
}

export function newSearch(source: Source): Search {
  return { source, followed: [], entered: new Map(), active: new Set(), merges: [], appended: [] };
}

/** Every value that `expression` can have. One that can't be followed further is returned as it is. */
export function valuesOf(search: Search, expression: Node, goal: Goal): Node[] {
  const node = unwrap(expression);
  if (search.active.has(node)) return [];
  search.active.add(node);
  try {
    const next = stepInto(search, node, goal);
    return next ? [...new Set(next.flatMap((inner) => valuesOf(search, inner, goal)))] : [node];
  } finally {
    search.active.delete(node);
  }
}

function stepInto(search: Search, node: Node, goal: Goal): Node[] | undefined {
  const variable = variableOf(search.source, node);
  if (variable) {
    search.followed.push({ variable, reference: node, keys: goal.keys });
    const values = variable.values.flatMap((value) => argumentsFor(search, value));
    // An import or a parameter is best described by the name that the code uses.
    return values.length === 0 || values.some((value) => isUnknown(search.source, value)) ? undefined : values;
  }
  if (isFunction(node)) {
    const returns = node.generator ? [] : returnsOf(node);
    return returns.length > 0 ? returns : undefined;
  }
  if (isCall(node)) return stepIntoCall(search, node, goal);
  if (isMember(node)) return stepIntoMember(search, node.object, keyOf(node), goal);
  switch (node.type) {
    case 'ConditionalExpression':
      return [node.consequent, node.alternate];
    case 'LogicalExpression':
      return node.operator === '&&' ? [node.right, NOTHING] : [node.left, node.right];
    case 'SequenceExpression':
      return node.expressions.slice(-1);
    case 'AssignmentExpression':
      return node.operator === '=' ? [node.right] : undefined;
    default:
      return undefined;
  }
}

/** What `a && b` gives when `a` is false. */
const NOTHING: Node = { type: 'NullLiteral' };

function isUnknown({ parents }: Source, value: Node): boolean {
  const parent = parents.get(value);
  const isParameter = isFunction(parent) && parent.params.some((param) => param === value);
  return isParameter || /^(?:Import\w*Specifier|VariableDeclarator|\w+Pattern|CatchClause)$/.test(value.type);
}

/** What a parameter was given. Any other value, and an argument that can't be told, stands for itself. */
function argumentsFor({ source, entered }: Search, param: Node): Node[] {
  const owner = source.parents.get(param);
  const name = param.type === 'AssignmentPattern' ? param.left : param;
  if (!isFunction(owner) || name.type !== 'Identifier') return [param];
  const index = (owner.params as Node[]).indexOf(param);
  const given = entered.get(owner)?.map((call) => call.arguments.slice(0, index + 1)) ?? [[]];
  return given.map((list) => (list.some(({ type }) => type === 'SpreadElement') ? param : (list[index] ?? param)));
}

function stepIntoMember(search: Search, object: Node, key: string | undefined, goal: Goal): Node[] | undefined {
  if (key === undefined) return undefined;
  const objects = valuesOf(search, object, { keys: [key, ...goal.keys], isRoot: false });
  const values: Node[] = [];
  for (const value of objects) {
    const lookup = value.type === 'ObjectExpression' ? lookUp(search, value, [key, ...goal.keys]) : undefined;
    if (!lookup || lookup.mayLack) return undefined;
    values.push(...lookup.properties.map(propertyValue));
  }
  return values;
}

function stepIntoCall(search: Search, call: Call, goal: Goal): Node[] | undefined {
  const callee = unwrap(call.callee);
  const name = calledName(call);
  const [first, second] = call.arguments;
  if (isMember(callee) && KEEPS_ITEMS.test(name) && !isImported(search.source, callee.object)) {
    if (name === 'concat') search.appended.push(...call.arguments);
    return name !== 'filter' || (first && keepsEveryItem(first)) ? [callee.object] : undefined;
  }
  if (isMember(callee) && /^reduce(?:Right)?$/.test(name)) {
    return goal.isRoot && second && appliesWrappers(first) ? [second] : undefined;
  }
  const local = localFunction(search, callee, goal);
  if (local) {
    search.entered.set(local, [...(search.entered.get(local) ?? []), call]);
    return [local];
  }
  if (/^(?:require$|import$|JSON\.|Object\.(?!freeze|assign))/.test(dottedName(callee) ?? '')) return undefined;
  if (isMember(callee) && /^(?:map|flatMap|then|catch|sort|slice)$/.test(name)) return undefined;
  if (goal.takesArguments) return wholeListIn(search, call);
  if (dottedName(callee) === 'Object.assign') return stepIntoAssign(search, call.arguments, goal.keys.slice(0, 1));
  if (second && COMBINES_ARGUMENTS.test(name)) return stepIntoMerge(search, call, goal);
  if (COMPOSES_FUNCTIONS.test(name)) return undefined;
  // As in `withPlugins([a, b], config)`.
  if (goal.isRoot && goal.keys.length > 0 && second && name === 'withPlugins') return [second];
  // The second argument of a wrapper is its own options. In another call it may be a config that overrides the first.
  const others = /^with[A-Z]/.test(name) ? [] : call.arguments.slice(1);
  const key = goal.keys.slice(0, 1);
  if (key.length > 0 && others.some((other) => valuesAt(search, other, key).values.length > 0)) return undefined;
  return first && (goal.isRoot || PASSES_ARGUMENT_ON.test(name)) ? [first] : undefined;
}

/** Follows the argument that supplies the key, or the last one if none does. */
function stepIntoAssign(search: Search, objects: Node[], key: string[]): Node[] | undefined {
  if (key.length === 0) return undefined;
  const owner = objects.findLast((object) => !lacks(search, object, key));
  if (!owner) return objects.slice(-1);
  return valuesAt(search, owner, key).isAlways ? [owner] : undefined;
}

/** Follows the last of the configs that a call merges, if an edit there reaches the result and hides nothing. */
function stepIntoMerge(search: Search, call: Call, { keys }: Goal): Node[] | undefined {
  const { source } = search;
  const others = call.arguments.filter(({ type }) => type !== 'BooleanLiteral');
  const own = others.pop();
  // In `config = merge(config, extra)`, both would get the edit.
  const isFollowed = (node: Node): boolean =>
    variableOf(source, node)?.values.some((value) => search.active.has(unwrap(value))) === true;
  if (!own || keys.length === 0 || others.some(isFollowed)) return undefined;
  const name = dottedName(call.callee) ?? '';
  const module = moduleOf(source, call.callee);
  const joinsLists = module === undefined ? name === 'mergeConfig' : JOINS_LISTS.test(module);
  if (!joinsLists) {
    const hidesNothing =
      valuesAt(search, own, keys).isAlways || others.every((other) => lacks(search, other, keys.slice(0, 1)));
    if (!LAST_ARGUMENT_WINS.test(name) || !hidesNothing) return undefined;
  }
  search.appended.push(...others.flatMap((other) => valuesAt(search, other, keys).values));
  search.merges.push({ call, mayHaveValue: !others.every((other) => lacks(search, other, keys)) });
  return [own];
}

/** What a config has at a path, as far as this file shows. It leaves no trace in `outer`. */
function valuesAt(
  outer: Search,
  config: Node,
  keys: string[],
): { values: Node[]; isKnown: boolean; isAlways: boolean } {
  const search = { ...newSearch(outer.source), active: outer.active, entered: new Map(outer.entered) };
  let [values, isKnown, isAlways] = [[config], true, true];
  try {
    for (const depth of keys.keys()) {
      const goal = { keys: keys.slice(depth), isRoot: depth === 0 };
      const holders = values.flatMap((value) => valuesOf(search, value, goal));
      const objects = holders.filter((holder) => holder.type === 'ObjectExpression');
      const lookups = objects.map((object) => lookUp(search, object, goal.keys));
      isKnown &&= objects.length === holders.length && !search.merges.some(({ mayHaveValue }) => mayHaveValue);
      isAlways &&= isKnown && lookups.length > 0 && lookups.every(({ mayLack }) => !mayLack);
      values = lookups.flatMap(({ properties }) => properties.map(propertyValue));
    }
  } catch (error) {
    if (error instanceof Refusal) return { values: [], isKnown: false, isAlways: false };
    throw error;
  }
  return { values, isKnown, isAlways };
}

function lacks(search: Search, config: Node, keys: string[]): boolean {
  const { values, isKnown } = valuesAt(search, config, keys);
  return isKnown && values.length === 0;
}

/** The argument that is the list to add to, as in `createRouter([…], options)`. Undefined if they are all items. */
export function wholeListIn(search: Search, call: Call): Node[] | undefined {
  const [first, second] = call.arguments;
  const definesConfig = (node: Node): boolean => isCall(node) && /^(?:define[A-Z]\w*|config)$/.test(calledName(node));
  // ESLint's `defineConfig([a], b)` flattens its arguments, so its end is after `b`.
  if (!first || (second && definesConfig(call))) return undefined;
  // What Angular's router takes after its routes are features, such as `withHashLocation()`.
  if (calledName(call) === 'provideRouter') return undefined;
  if (!second && definesConfig(unwrap(first)) && !definesConfig(call)) return [first];
  const values = valuesOf({ ...newSearch(search.source), active: search.active }, first, { keys: [], isRoot: false });
  return values.length > 0 && values.every(({ type }) => type === 'ArrayExpression') ? [first] : undefined;
}

function localFunction(search: Search, callee: Node, { keys }: Goal): FunctionNode | undefined {
  if (isFunction(callee)) return callee;
  const variable = variableOf(search.source, callee);
  const [value, other] = variable?.values.map(unwrap) ?? [];
  if (!variable || other || !isFunction(value)) return undefined;
  search.followed.push({ variable, reference: callee, keys });
  return value;
}

export function propertyValue(property: Property): Node {
  return property.type === 'ObjectProperty' ? property.value : property;
}

/** Finds the first of `keys` in an object and in what it spreads. As at run time, the last one wins. */
export function lookUp(search: Search, object: ObjectExpression, keys: string[], open: Node[] = []): Lookup {
  const properties: Property[] = [];
  for (const member of object.properties.toReversed()) {
    if (member.type !== 'SpreadElement') {
      if (keyIn(search, member, keys[0]) === keys[0]) return { properties: [...properties, member], mayLack: false };
      continue;
    }
    const sources = valuesOf(search, member.argument, { keys, isRoot: false });
    const lookups = sources
      .filter((value) => value !== object && !open.includes(value))
      .map((value): Lookup => {
        if (value.type === 'ObjectExpression') return lookUp(search, value, keys, [...open, object]);
        if (isNothing(value)) return { properties: [], mayLack: true };
        throw new Refusal(`${excerpt(search.source, member)} may hold "${keys[0]}"`, member);
      });
    properties.push(...lookups.flatMap((lookup) => lookup.properties));
    if (lookups.length > 0 && lookups.every(({ mayLack }) => !mayLack)) return { properties, mayLack: false };
  }
  return { properties, mayLack: true };
}

function keyIn({ source }: Search, property: Property, wanted: string | undefined): string | undefined {
  const written = keyOf(property);
  if (written !== undefined) return written;
  // Nearly every Redux store has such a key, and it is the name of that slice alone.
  if (/\.reducerPath$|Slice\.name$/.test(dottedName(property.key) ?? '')) return undefined;
  const [value, other] = valuesOf(newSearch(source), property.key, { keys: [], isRoot: false });
  const computed = other ? undefined : stringOf(value);
  if (computed !== undefined) return computed;
  if (value?.type === 'TemplateLiteral' && !other) {
    const [head = '', tail = ''] = [value.quasis[0]?.value.raw, value.quasis.at(-1)?.value.raw];
    if (!wanted?.startsWith(head) || !wanted.endsWith(tail)) return undefined;
  }
  throw new Refusal(`the computed key ${excerpt(source, property.key)} may be "${wanted}"`, property);
}
