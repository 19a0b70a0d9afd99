import { checkRenderedSize } from '../../base/limits';
import { lineAt } from '../../base/lines';
import { builtInHelpers, type RenderBody, section } from './block-helpers';
import { helperFor, missingHelper } from './calls';
import type { Helper } from './dialect';
import { findHelper } from './helpers';
import { type Frame, isBlockParam, NO_CONTEXT, propertyIn, resolve, type Scope } from './scope';
import { type Call, type Expression, hasArguments, helperName, type Statement } from './syntax';

const LONGEST_LOG = 10_000;

/** How a block's helper renders its two bodies. */
interface Bodies {
  fn: RenderBody;
  inverse: RenderBody;
}

interface Position {
  line: number;
  column: number;
}

/** The last argument of every helper. */
class HelperOptions {
  readonly name: string;
  readonly hash: Record<string, unknown>;
  readonly data: Frame;
  readonly lookupProperty: (parent: unknown, name: string) => unknown;
  readonly #node: Statement;
  readonly #source: string;

  constructor(call: Call, node: Statement, scope: Scope, bodies: Bodies | undefined) {
    this.name = call.path.name;
    this.hash = evaluateHash(call, node, scope);
    if (bodies) Object.assign(this, bodies);
    this.data = scope.frame;
    this.lookupProperty = (parent, name) => propertyIn(scope, parent, name);
    this.#node = node;
    this.#source = scope.template.source;
  }

  get loc(): { start: Position; end: Position } {
    const positionOf = (offset: number): Position => ({
      line: lineAt(this.#source, offset),
      column: offset - this.#source.slice(0, offset).lastIndexOf('\n') - 1,
    });
    return { start: positionOf(this.#node.offset), end: positionOf(this.#node.offset + this.#node.tag.length) };
  }
}

/** The value of a tag. `helper` is the one that it names, if any; `bodies` is given for a block. */
export function evaluateTag(node: Statement, helper: Helper | undefined, scope: Scope, bodies?: Bodies): unknown {
  const { call } = node.tag;
  if (helper) return invoke(helper, call, node, scope, bodies);
  if (hasArguments(call) && !namesBlockParam(call, scope)) return invokeValue(call, node, scope, bodies);
  const value = evaluateName(call, node, scope, bodies);
  if (!bodies) return value;
  const render = findHelper(scope.template.dialect, 'blockHelperMissing') ?? section;
  return Reflect.apply(render, scope.context, [value, new HelperOptions(call, node, scope, bodies)]);
}

export function evaluate(expression: Expression, node: Statement, scope: Scope): unknown {
  if (expression.type === 'literal') return expression.value;
  if (expression.type === 'path') return resolve(expression, scope);
  const helper = helperFor(expression, scope);
  if (helper) return invoke(helper, expression, node, scope);
  const isName =
    namesBlockParam(expression, scope) || (!scope.template.rules.bareNameCallsHelper && !hasArguments(expression));
  return isName ? evaluateName(expression, node, scope) : invokeValue(expression, node, scope);
}

export function evaluateHash({ hash }: Call, node: Statement, scope: Scope): Record<string, unknown> {
  if (hash.length === 0) return {};
  // Handlebars lists the keys last to first, which shows when a helper loops over them.
  return Object.fromEntries(hash.toReversed().map(([key, value]) => [key, evaluate(value, node, scope)]));
}

function namesBlockParam({ path }: Call, scope: Scope): boolean {
  return path.parts.length === 1 && isBlockParam(path, scope);
}

/** A function in the data is called: like a helper when a helper could have that name, else with no arguments. */
function evaluateName(call: Call, node: Statement, scope: Scope, bodies?: Bodies): unknown {
  const value = resolve(call.path, scope);
  if (typeof value !== 'function' && value !== undefined && value !== null) return value;
  if (helperName(call.path) === undefined || namesBlockParam(call, scope)) return value?.call(scope.context);
  const helper = (value as Helper | undefined) ?? findHelper(scope.template.dialect, 'helperMissing');
  return helper && invoke(helper, call, node, scope, bodies);
}

function invokeValue(call: Call, node: Statement, scope: Scope, bodies?: Bodies): unknown {
  const callee = resolve(call.path, scope) || findHelper(scope.template.dialect, 'helperMissing');
  if (typeof callee === 'function') return invoke(callee as Helper, call, node, scope, bodies);
  if (callee || call.args.length > 0) throw missingHelper(call.path, node, scope);
  return undefined;
}

function invoke(helper: Helper, call: Call, node: Statement, scope: Scope, bodies?: Bodies): unknown {
  const args = call.args.map((argument) => evaluate(argument, node, scope));
  scope.budget.checkTime();
  if (helper === builtInHelpers.log)
    scope.template.warn(node.offset, () =>
      args.map((argument) => String(argument ?? '').slice(0, LONGEST_LOG)).join(' '),
    );
  // A plopfile may register a plain value as a helper.
  if (typeof helper !== 'function' && !hasArguments(call)) return helper;
  args.push(new HelperOptions(call, node, scope, bodies));
  const result: unknown = Reflect.apply(helper, scope.context ?? NO_CONTEXT, args);
  // In `(json (json …))` the text grows with each call, before any of it is written.
  if (typeof result === 'string') checkRenderedSize(result.length);
  return result;
}
