import type { XoError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { type Data, type Dialect, rulesOf } from './dialect';
import { evaluate, evaluateHash } from './evaluate';
import { registered } from './handlebars-instance';
import { LocalPartial, type Scope } from './scope';
import type { Body, Statement } from './syntax';
import { ESCAPE_HINT } from './template';

/** `scope`, with the partials that `body` defines. They see the scope outside that body. */
export function withInlinePartials(body: Body, scope: Scope): Scope {
  if (body.decorators.length === 0) return scope;
  const { template } = scope;
  const partials = new Map(scope.partials);
  for (const node of body.decorators) {
    const { path, args } = node.tag.call;
    if (path.name !== 'inline' || !node.body || !args[0]) {
      const hint = `Define a partial with {{#*inline "name"}}. ${ESCAPE_HINT}`;
      throw template.error(node.offset, `${template.quote(node)} is not a known decorator.`, hint);
    }
    partials.set(String(evaluate(args[0], node, scope)), new LocalPartial(node.body, template, scope.outer));
  }
  return { ...scope, partials };
}

/** A partial's text or, as a plopfile may also give, a compiled template. */
export function findPartial(dialect: Dialect, name: string): unknown {
  if (Object.hasOwn(dialect.partials, name)) return dialect.partials[name];
  return rulesOf(dialect).sharesHandlebars ? registered('partials', name) : undefined;
}

/** The partial that a tag names: text, a function, or one written in a template. */
export function partialFor(node: Statement, scope: Scope): { name: string; partial: unknown } {
  const { computedName, call } = node.tag;
  const named = computedName ? evaluate(computedName, node, scope) : call.path.name;
  if (typeof named === 'function') return { name: call.path.name, partial: named };
  const name = String(named);
  if (name === '@partial-block') return { name, partial: scope.frame['partial-block'] };
  return { name, partial: scope.partials?.get(name) ?? findPartial(scope.template.dialect, name) };
}

/** The scope in which a partial starts: its argument as the context, with its `key=value` pairs on top. */
export function partialScope(node: Statement, scope: Scope): Scope {
  const { call } = node.tag;
  const { template } = scope;
  if (call.args.length > 1) {
    const hint = 'Pass the others as key=value.';
    throw template.error(node.offset, `${template.quote(node)} gives a partial more than one argument.`, hint);
  }
  const context = call.args[0] ? evaluate(call.args[0], node, scope) : scope.context;
  if (call.hash.length === 0) return { ...scope, context };
  const pairs = evaluateHash(call, node, scope);
  if (!template.rules.hasLazyData || context !== scope.root)
    return { ...scope, context: { ...(context as Data), ...pairs } };
  const root = overlay(scope.root, pairs);
  return { ...scope, root, context: root };
}

// A manifest's data is never copied, because it records what is read.
function overlay(data: Data, pairs: Data): Data {
  return new Proxy(pairs, {
    has: (_, name) => name in pairs || name in data,
    get: (_, name) => Reflect.get(Object.hasOwn(pairs, name) ? pairs : data, name),
  });
}

export function missingPartial(name: string, node: Statement, { template, partials }: Scope): XoError {
  const names = [...Object.keys(template.dialect.partials), ...(partials?.keys() ?? [])];
  const advice = template.rules.missingPartialHint(name);
  return template.error(node.offset, `The partial ${name} could not be found.`, `${didYouMean(name, names)}${advice}`);
}
