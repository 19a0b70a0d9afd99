import { LIMITS, nestedTooDeep } from '../../base/limits';
import { checkArgument, checkCall, helperFor } from './calls';
import type { Data } from './dialect';
import { isOtherLanguage } from './other-languages';
import { parse } from './parse';
import { findPartial, missingPartial, withInlinePartials } from './partials';
import { innerScope, rootScope, type Scope } from './scope';
import { type Body, hasArguments, type Statement } from './syntax';
import type { Template } from './template';

/** Checks every tag, in every branch, as rendering would, but calls no helper. */
export function check(template: Template, known: Data): void {
  checkBody(parse(template), rootScope(template, known), 0);
}

function checkBody(body: Body, outer: Scope, depth: number): void {
  // The parser has checked the blocks as written, but each `{{else if}}` is one level more.
  if (depth > LIMITS.blockDepth) throw nestedTooDeep('A block', outer.template.placeOf(0), LIMITS.blockDepth);
  const scope = withInlinePartials(body, outer);
  for (const node of body.nodes) {
    if (node.type === 'text') continue;
    const { kind } = node.tag;
    if (kind === 'escaped' || kind === 'unescaped') attempt(scope, () => checkValue(node, scope, depth));
    else if (kind === 'partial') attempt(scope, () => checkPartial(node, scope));
    else if (kind !== 'comment' && kind !== 'open-raw') checkBlock(node, scope, depth);
  }
}

function attempt({ template: { options } }: Scope, checkTag: () => void): void {
  try {
    checkTag();
  } catch (error) {
    if (!options.reporter) throw error;
    options.reporter.caught(error);
  }
}

function checkValue(node: Statement, scope: Scope, depth: number): void {
  const { call } = node.tag;
  if (isOtherLanguage(node, helperFor(call, scope), scope)) {
    const inner = scope.template.inside(node);
    if (inner) checkBody(parse(inner), { ...scope, template: inner }, depth + 1);
  } else if (scope.template.rules.checksNames && hasArguments(call)) checkCall(call, node, scope);
}

function checkPartial(node: Statement, scope: Scope): void {
  const { call, computedName } = node.tag;
  const { name } = call.path;
  const { dialect, rules } = scope.template;
  if (rules.checksNames) for (const argument of call.args) checkArgument(argument, node, scope);
  // Inside another partial, the one that is named may come from its caller.
  if (computedName || scope.context !== scope.root) return;
  if (!scope.partials?.has(name) && findPartial(dialect, name) === undefined) throw missingPartial(name, node, scope);
}

function checkBlock(node: Statement, scope: Scope, depth: number): void {
  const { call, kind } = node.tag;
  if (scope.template.rules.checksNames && kind !== 'open-decorator' && kind !== 'open-partial') {
    attempt(scope, () => checkCall(call, node, scope));
  }
  // An empty object stands for a context whose names only a run can know, such as the item of an `each`.
  const context = call.path.name === 'if' || call.path.name === 'unless' ? scope.context : {};
  if (node.body) checkBody(node.body, innerScope(scope, node.body, context), depth + 1);
  if (node.inverse) checkBody(node.inverse, innerScope(scope, node.inverse, scope.context), depth + 1);
}
