import type { ArrayExpression, Node, ObjectExpression } from '@babel/types';
import { type Call, calledName, isCall, isMember, unwrap } from '../syntax/nodes';
import { variableOf, variablesNamed } from '../syntax/scope';
import { callsOf, defaultExportsOf, onlyMatch, type Selector } from '../syntax/selector';
import { ancestorsOf, excerpt, Refusal, type Source } from '../syntax/source';
import { checkSharing, checkWrites } from './uses';
import {
  type Goal,
  isImported,
  isNothing,
  lookUp,
  newSearch,
  type Property,
  propertyValue,
  type Search,
  valuesOf,
} from './values';

export type List = ArrayExpression | Call;

/** A place where the path stops short: an object that lacks a key, or a call that lacks its argument. */
export interface Gap {
  holder: ObjectExpression | Call;
  /** The keys to make there. */
  keys: string[];
  /** A spread sometimes supplies the key, so the new one must go in front of it. */
  isFallback: boolean;
}

/** Where a path leads. A file with several branches gives several places, and the edit belongs in each. */
export interface Places {
  /** The properties that have the path's last key. */
  properties: Property[];
  gaps: Gap[];
  /** The lists at the end of the path, when lists were asked for. */
  lists: List[];
  /** Items that join those lists some other way, such as through `push`. */
  otherItems: Node[];
  /** A call that merges the config with another one, which may have values of its own. */
  merge: Call | undefined;
  /** Refuses if changing these nodes would change another part of the config too. */
  checkSharing(edited: Node[]): void;
}

export function locate(source: Source, at: Selector, path: string[], wants: 'list' | 'property'): Places {
  const search = newSearch(source);
  const gaps: Gap[] = [];
  const config: Node[] = [];
  let values = rootsOf(search, at, { keys: path, isRoot: true, takesArguments: path.length === 0 }, gaps);
  let properties: Property[] = [];
  for (const depth of path.keys()) {
    const keys = path.slice(depth);
    const objects = values.map((value) => {
      if (value.type === 'ObjectExpression') return value;
      throw notA('an object', source, value, path.slice(0, depth).join('.') || at.label);
    });
    config.push(...objects);
    const lookups = objects.map((holder) => ({ holder, ...lookUp(search, holder, keys) }));
    const lacking = lookups.filter(({ mayLack }) => mayLack);
    const holders = lacking.map(({ holder }) => holder);
    for (const { holder, properties } of lacking) {
      if (!spreadsOneOf(source, holder, holders)) gaps.push({ holder, keys, isFallback: properties.length > 0 });
    }
    properties = [...new Set(lookups.flatMap((lookup) => lookup.properties))];
    if (keys.length === 1 && wants === 'property') break;
    const goal = { keys: keys.slice(1), isRoot: false };
    values = [...new Set(properties.flatMap((property) => valuesOf(search, propertyValue(property), goal)))];
  }
  const isNamed = at.kind !== 'export' && at.kind !== 'variable';
  const lists = (wants === 'list' ? values : []).map((value) => {
    if (
      value.type === 'ArrayExpression' ||
      (path.length === 0 && isCall(value) && (isNamed || takesItems(source, value)))
    )
      return value;
    throw notA('a list', source, value, path.join('.') || at.label);
  });
  if (gaps.length + lists.length + properties.length === 0) throw new Refusal(`${at.label} has no value to edit`);
  return {
    properties,
    gaps,
    lists: lists.filter((list) => !spreadsOneOf(source, list, lists)),
    otherItems: [...checkWrites(search), ...search.appended],
    merge: search.merges[0],
    checkSharing: (edited) => checkSharing(search, config, lists, edited),
  };
}

function rootsOf(search: Search, at: Selector, goal: Goal, gaps: Gap[]): Node[] {
  const { source } = search;
  const follow = (nodes: Node[]): Node[] => [...new Set(nodes.flatMap((node) => valuesOf(search, node, goal)))];
  if (at.kind === 'export') {
    const exported = defaultExportsOf(source);
    const parent = source.parents.get(onlyMatch(exported.slice(0, 1), at));
    // Going through `module.exports` itself finds each assignment to it, and to its keys.
    return follow(parent?.type === 'AssignmentExpression' ? [parent.left] : exported);
  }
  if (at.kind === 'variable') {
    const named = variablesNamed(source, at.name);
    const isTopLevel = (node: Node): boolean =>
      !ancestorsOf(source, node).some(({ type }) => /Function|Block|Method/.test(type));
    const declarations = named.flatMap(({ declarations }) => declarations.slice(0, 1));
    const outermost = declarations.filter(isTopLevel);
    const declaration = onlyMatch(outermost.length > 0 ? outermost : declarations, at);
    const variable = named.find((candidate) => candidate.declarations[0] === declaration);
    if (variable) search.followed.push({ variable, reference: declaration, keys: goal.keys });
    return follow(variable?.values ?? []);
  }
  const call = onlyMatch(callsOf(source, at), at);
  const [first, second] = call.arguments;
  if (goal.takesArguments) {
    const lists = first && !second ? valuesOf(search, first, { keys: [], isRoot: false }) : [];
    return lists.length > 0 && lists.every(({ type }) => type === 'ArrayExpression') ? lists : [call];
  }
  if (!first) gaps.push({ holder: call, keys: goal.keys, isFallback: false });
  // In `NestFactory.create(AppModule, { cors: true })`, the options are the only object.
  const objects = call.arguments.filter((argument) => unwrap(argument).type === 'ObjectExpression');
  const values = follow(first ? [first] : []);
  const isFirst = values.some(({ type }) => type === 'ObjectExpression') || objects.length !== 1;
  return isFirst ? values : objects;
}

/** Whether a call's arguments are a list of items. Those of a method, as in `configs.override('a', b)`, rarely are. */
function takesItems(source: Source, call: Call): boolean {
  const callee = unwrap(call.callee);
  const name = calledName(call);
  if (!isMember(callee)) return name !== 'require' && name !== 'import';
  if (/^(?:append|prepend)$/.test(name)) return true;
  // A function of a module, such as `tseslint.config`.
  const isOwnObject = variableOf(source, callee.object) && !isImported(source, callee.object);
  return /^(?:config|define[A-Z]\w*)$/.test(name) && callee.object.type === 'Identifier' && !isOwnObject;
}

function notA(wanted: string, source: Source, value: Node, place: string): Refusal {
  if (!value.loc || isNothing(value) || value.type === 'ReturnStatement') {
    return new Refusal(`${place} is not always ${wanted}`, value.loc ? value : undefined);
  }
  const isLiteral = /Literal$|^(?:Object|Array)Expression$/.test(value.type);
  const why = isLiteral ? `which is not ${wanted}` : `which xo can't follow to ${wanted} in this file`;
  return new Refusal(`${place} is ${excerpt(source, value)}, ${why}`, value);
}

/** Whether `holder` always takes in one of `others`, and so gets whatever is added there. */
function spreadsOneOf(source: Source, holder: ObjectExpression | List, others: Node[]): boolean {
  return membersOf(holder).some((member) => {
    if (member.type !== 'SpreadElement') return false;
    const values = valuesOf(newSearch(source), member.argument, { keys: [], isRoot: false });
    const sources = values.filter((value) => value !== holder);
    return sources.length > 0 && sources.every((value) => others.includes(value));
  });
}

export function membersOf(holder: ObjectExpression | List): Node[] {
  if (holder.type === 'ObjectExpression') return holder.properties;
  return holder.type === 'ArrayExpression' ? holder.elements.filter((item) => item !== null) : holder.arguments;
}

/** Everything that `items` can put in their list: themselves, and what conditions, variables and spreads give. */
export function possibleItems(source: Source, items: Node[]): Node[] {
  const found = new Set(items);
  for (const item of found) {
    const node = unwrap(item);
    const add = (inner: Node[]): void => {
      for (const value of inner) found.add(value);
    };
    if (node.type === 'SpreadElement') {
      add([node.argument]);
      const lists = valuesOf(newSearch(source), node.argument, { keys: [], isRoot: false });
      for (const list of lists) if (list.type === 'ArrayExpression') add(membersOf(list));
    } else if (node.type === 'ArrayExpression') {
      // Tools flatten nested lists, but in `['name', options]` the options are no item.
      add(membersOf(node).filter(({ type }) => type !== 'ObjectExpression'));
    } else if (node.type === 'ConditionalExpression') add([node.consequent, node.alternate]);
    else if (node.type === 'LogicalExpression') add(node.operator === '&&' ? [node.right] : [node.left, node.right]);
    else add(variableOf(source, node)?.values ?? []);
  }
  return [...found];
}
