import type { XoError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { needsBlock } from './block-helpers';
import type { Helper } from './dialect';
import { findHelper, helperNames, takesArguments } from './helpers';
import { isBlockParam, type Scope, suggestName, unknownName } from './scope';
import { type Call, type Expression, hasArguments, helperName, type Path, type Statement } from './syntax';

/** The helper that `call` names. In a manifest a bare name is a value, so a prompt may be called `json`. */
export function helperFor(call: Call, scope: Scope): Helper | undefined {
  const { template } = scope;
  const name = helperName(call.path);
  if (name === undefined || isBlockParam(call.path, scope)) return undefined;
  return template.rules.bareNameCallsHelper || hasArguments(call) ? findHelper(template.dialect, name) : undefined;
}

/** Checks a manifest's tag before it runs: its helpers exist, take that many arguments, and get known names. */
export function checkCall(call: Call, node: Statement, scope: Scope): void {
  const { template } = scope;
  const helper = findHelper(template.dialect, helperName(call.path) ?? '');
  if (!hasArguments(call) && !(helper && needsBlock(helper))) {
    checkName(call.path, node, scope);
    return;
  }
  if (!helper) throw missingHelper(call.path, node, scope);
  const { name } = call.path;
  if (!takesArguments(name, call.args.length)) {
    const problem = `In ${template.quote(node)}, "${name}" can't take ${call.args.length} argument(s).`;
    throw template.error(node.offset, problem, 'Put an inner call in parentheses, as in {{#if (eq a "b")}}.');
  }
  if (needsBlock(helper) && (call !== node.tag.call || !(node.body ?? node.inverse))) {
    throw template.error(node.offset, `In ${template.quote(node)}, "${name}" needs a block.`, `Write {{#${name} …}}.`);
  }
  for (const argument of call.args) checkArgument(argument, node, scope);
  for (const [, value] of call.hash) checkArgument(value, node, scope);
}

export function checkArgument(argument: Expression, node: Statement, scope: Scope): void {
  if (argument.type === 'call') checkCall(argument, node, scope);
  else if (argument.type === 'path') checkName(argument, node, scope);
}

/** A block may ask about a name that only some projects' xo.config.json has, so there it is just a warning. */
function checkName(path: Path, node: Statement, scope: Scope): void {
  const name = unknownName(path, scope);
  if (name === undefined) return;
  const { template } = scope;
  const problem = `In ${template.quote(node)}, "${name}" is not a known name.`;
  const suggest = (): string => suggestName(name, scope);
  const advice = 'Names come from prompts, vars, signals and xo.config.json.';
  if (template.isStrict || !(node.body ?? node.inverse)) throw template.error(node.offset, problem, suggest() + advice);
  template.warn(node.offset, (suggestion) => `${problem} ${suggestion}${advice}`, suggest);
}

export function missingHelper({ name }: Path, node: Statement, { template }: Scope): XoError {
  const hint = `${didYouMean(name, helperNames(template.dialect))}${template.rules.missingHelperHint}`;
  return template.error(node.offset, `Missing helper: "${name}" in ${template.quote(node)}.`, hint);
}
