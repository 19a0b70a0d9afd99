import type { ArrayExpression, Node, ObjectExpression } from '@babel/types';
import { type Call, calledName, isCall, unwrap } from '../syntax/nodes';
import { variableOf, variablesNamed } from '../syntax/scope';
import { callsOf, defaultExportsOf, onlyMatch, type Selector } from '../syntax/selector';
import { ancestorsOf, excerpt, Refusal, type Source } from '../syntax/source';
import { isNothing, TAKES_ONE_LIST, takesItems } from './known-calls';
import { checkSharing, checkWrites } from './uses';
import {
  type Goal,
  lookUp,
  newSearch,
  type Property,
  propertyValue,
  type Search,
  valuesOf,
  wholeListIn,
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
  /** A call that merges the config with another one, which may have a value at the path. */
  merge: Call | undefined;
  /** Refuses if changing these nodes would change another part of the config too. */
  checkSharing(edited: Node[]): void;
}

export function locate(source: Source, at: Selector, path: string[], wants: 'list' | 'property'): Places {
  const search = newSearch(source);
  const gaps: Gap[] = [];
  const config: Node[][] = [];
  let values = rootsOf(search, at, { keys: path, isRoot: true, takesArguments: path.length === 0 }, gaps);
  let properties: Property[] = [];
  for (const depth of path.keys()) {
    const keys = path.slice(depth);
    const objects = values.map((value) => {
      if (value.type === 'ObjectExpression') return value;
      throw notA('an object', source, value, path.slice(0, depth).join('.') || at.label);
    });
    config.push(objects);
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
    if (value.type === 'ArrayExpression') return value;
    const mayBeArguments = path.length === 0 && isCall(value) && !TAKES_ONE_LIST.test(calledName(value));
    if (mayBeArguments && (isNamed || takesItems(source, value))) return value;
    throw notA('a list', source, value, path.join('.') || at.label);
  });
  if (gaps.length + lists.length + properties.length === 0) throw new Refusal(`${at.label} has no value to edit`);
  return {
    properties,
    gaps,
    lists: lists.filter((list) => !spreadsOneOf(source, list, lists)),
    otherItems: [...checkWrites(search), ...search.appended],
    merge: search.merges.find(({ mayHaveValue }) => mayHaveValue)?.call,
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
  const [first, ...others] = call.arguments;
  if (goal.takesArguments) return wholeListIn(search, call)?.flatMap((list) => follow([list])) ?? [call];
  if (!first) gaps.push({ holder: call, keys: goal.keys, isFallback: false });
  // In `NestFactory.create(AppModule, { cors: true })`, the options are the only object.
  const isObject = (node: Node): boolean => unwrap(node).type === 'ObjectExpression';
  const objects = others.filter((other) => isObject(other) || variableOf(source, other)?.values.some(isObject));
  const values = follow(first ? [first] : []);
  return values.some(isObject) || objects.length !== 1 ? values : follow(objects);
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
    // Tools flatten a list in a list.
    if (member.type !== 'SpreadElement' && member.type !== 'Identifier') return false;
    const values = valuesOf(newSearch(source), member.type === 'Identifier' ? member : member.argument, {
      keys: [],
      isRoot: false,
    });
    const sources = values.filter((value) => value !== holder);
    return sources.length > 0 && sources.every((value) => others.includes(value));
  });
}

export function membersOf(holder: ObjectExpression | List): Node[] {
  if (holder.type === 'ObjectExpression') return holder.properties;
  return holder.type === 'ArrayExpression' ? holder.elements.filter((item) => item !== null) : holder.arguments;
}
