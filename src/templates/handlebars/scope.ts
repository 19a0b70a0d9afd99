import { didYouMean } from '../../base/suggest';
import { RenderBudget } from './budget';
import type { Data } from './dialect';
import type { Body, Path } from './syntax';
import type { Template } from './template';

/** The `@` names, such as `@index` and `@root`. `_parent` is where Handlebars helpers expect the frame outside. */
export interface Frame {
  _parent?: Frame;
  [name: string]: unknown;
}

/** A partial that is written in a template: `{{#*inline}}`, or the inside of `{{#> layout}}`. */
export class LocalPartial {
  constructor(
    readonly body: Body,
    readonly template: Template,
    readonly outer: Scope | undefined,
  ) {}
}

export interface Scope {
  template: Template;
  /** The data that the whole template was given. */
  root: Data;
  budget: RenderBudget;
  context: unknown;
  outer: Scope | undefined;
  frame: Frame;
  blockParams: ReadonlyMap<string, unknown> | undefined;
  partials: ReadonlyMap<string, LocalPartial> | undefined;
}

const PREFIXED_SIGNAL = /^(?:pkg|script|file):./;

/** What a helper gets as `this` where the context is null. */
export const NO_CONTEXT = Object.seal({});

export function rootScope(template: Template, root: Data): Scope {
  return {
    template,
    root,
    budget: new RenderBudget(template.rules.limitsWork),
    context: root,
    outer: undefined,
    frame: { root },
    blockParams: undefined,
    partials: undefined,
  };
}

export function innerScope(outer: Scope, body: Body, context: unknown, frame?: Frame, values?: unknown[]): Scope {
  let { blockParams } = outer;
  if (body.blockParams.length > 0) {
    const own = body.blockParams.map((name): [string, unknown] => [name, values?.[body.blockParams.indexOf(name)]]);
    blockParams = new Map([...(blockParams ?? []), ...own]);
  }
  const { template, root, budget, partials } = outer;
  return { template, root, budget, context, outer, frame: frame ?? outer.frame, blockParams, partials };
}

export function isBlockParam({ parts, up, isAnchored }: Path, { blockParams }: Scope): boolean {
  return blockParams !== undefined && up === 0 && !isAnchored && blockParams.has(parts[0] ?? '');
}

export function resolve(path: Path, scope: Scope): unknown {
  const { parts } = path;
  const isParam = isBlockParam(path, scope);
  if (!isParam && !parts[0]) return contextAbove(scope, path.up);
  let value: unknown;
  if (isParam) value = scope.blockParams?.get(parts[0] ?? '');
  else value = path.isFrame ? frameAbove(scope.frame, path.up) : contextAbove(scope, path.up);
  for (let index = isParam ? 1 : 0; index < parts.length; index++) {
    if (value === undefined || value === null || (path.isFrame && !value)) break;
    value = propertyIn(scope, value, parts[index] ?? '');
  }
  return value;
}

/** A manifest's data may be a Proxy that answers for more than its own keys. */
export function propertyIn({ root, template }: Scope, parent: unknown, name: string): unknown {
  if (parent !== root || !template.rules.hasLazyData) return ownProperty(parent, name);
  return name in Object.prototype ? ownProperty(root, name) : root[name];
}

/** Nothing inherited is ever read, so a template can't reach a constructor. */
function ownProperty(parent: unknown, name: string): unknown {
  if (!Object.hasOwn(parent as object, name)) return undefined;
  const value = (parent as Data)[name];
  return name === 'constructor' && typeof value === 'function' && value.prototype === parent ? undefined : value;
}

/** The context that `up` times `../` leads to. A block that keeps the context, as `if` does, is not a step. */
function contextAbove(scope: Scope, up: number): unknown {
  if (up === 0) return scope.context;
  const contexts: unknown[] = [];
  for (let current: Scope | undefined = scope; current; current = current.outer) contexts.push(current.context);
  const steps: unknown[] = [];
  for (const context of contexts.reverse()) {
    if (steps.length === 0 || !isSameContext(context, steps.at(-1), scope.root)) steps.push(context);
  }
  return steps.at(-1 - up);
}

function isSameContext(a: unknown, b: unknown, root: Data): boolean {
  if (a === NO_CONTEXT && b === null) return true;
  // biome-ignore lint/suspicious/noDoubleEquals: Handlebars compares loosely, so ['a'] and 'a' are one step.
  return a === root || b === root ? a === b : a == b;
}

function frameAbove(frame: Frame | undefined, up: number): Frame | undefined {
  return up === 0 ? frame : frameAbove(frame?._parent, up - 1);
}

/** Whether `data` has `name`. A prefixed signal is always known: when it is absent, it is false. */
export function hasName(data: unknown, name: string): boolean {
  if (typeof data !== 'object' || data === null) return false;
  return (name in Object.prototype ? Object.hasOwn(data, name) : name in data) || PREFIXED_SIGNAL.test(name);
}

/** The name in `path` that the template's data lacks. Inside `each` and `with` any name may be right. */
export function unknownName(path: Path, scope: Scope): string | undefined {
  const [first, second] = path.parts;
  if (first === undefined || isBlockParam(path, scope)) return undefined;
  if (path.isFrame) return first === 'root' && second && !hasName(scope.root, second) ? second : undefined;
  const context = contextAbove(scope, path.up);
  if (path.up > 0 && context === undefined) return path.name;
  return context === scope.root && !hasName(context, first) ? first : undefined;
}

export function suggestName(name: string, { root }: Scope): string {
  return didYouMean(name, Object.keys(root ?? {}));
}
