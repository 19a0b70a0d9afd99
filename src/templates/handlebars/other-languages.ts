import { didYouMean, nearest } from '../../base/suggest';
import { unicodeTest } from '../../base/unicode-regex';
import { needsBlock } from './block-helpers';
import type { Helper } from './dialect';
import { findHelper, helperNames, takesArguments } from './helpers';
import { hasName, isBlockParam, propertyIn, resolve, type Scope, suggestName, unknownName } from './scope';
import { type Call, type Expression, hasArguments, type Path, type Statement } from './syntax';
import { ESCAPE_HINT } from './template';

const startsAsWord = unicodeTest(String.raw`^[\p{L}_@.]`);
const SHORT_NAME = 4;

/**
 * Whether a tag that is valid Handlebars belongs to another language after all, and is to be kept as written.
 * Warns when it may be a mistake, and throws when it surely is one.
 */
export function isOtherLanguage(node: Statement, helper: Helper | undefined, scope: Scope): boolean {
  const { call } = node.tag;
  if (helper && needsBlock(helper)) {
    return keep(node, scope, `"${call.path.name}" needs a block, which starts with {{#`);
  }
  if (!scope.template.rules.keepsOtherLanguages) return helper === undefined && isUnknownCall(node, scope);
  if (!hasArguments(call)) return isKeptName(node, scope);
  if (!helper) return keepUnknownCall(node, scope);
  // Go's `{{ json . }}` and Vue's `{{ json ? a : b }}` only happen to start with a helper's name.
  return call.args.some((argument) => isOtherLanguageArgument(argument, scope));
}

/** Where unknown names render as nothing, only a call of something that is no helper can be told from a tag. */
function isUnknownCall(node: Statement, scope: Scope): boolean {
  const { template } = scope;
  const { path, args } = node.tag.call;
  if (args.length > 0) {
    const isCallable = isBlockParam(path, scope) || typeof resolve(path, scope) === 'function';
    return !isCallable && !findHelper(template.dialect, 'helperMissing') && keepUnknownCall(node, scope);
  }
  if (followsDollar(node, scope) && !namesDataAfterDollar(path, scope)) {
    const advice = 'To keep it, write $\\{{.';
    template.warn(node.offset, () => `$${template.quote(node)} names no answer, so only its $ is written. ${advice}`);
  } else warnIfVanishes(node, scope);
  return false;
}

/** A name that the generator never sets is misspelt, or is the placeholder of another tool, such as Vue or Jinja. */
function warnIfVanishes(node: Statement, scope: Scope): void {
  const { template } = scope;
  const { isExpectedName } = template.options;
  const name = isExpectedName && unknownName(node.tag.call.path, scope);
  if (!name || isExpectedName(name) || findHelper(template.dialect, 'helperMissing')) return;
  const advice = template.use === 'path' ? 'Add a prompt of that name, or fix the path.' : ESCAPE_HINT;
  const message = (suggestion: string): string =>
    `${template.quote(node)} names no answer, so nothing is written for it. ${suggestion}${advice}`;
  template.warn(node.offset, message, () => suggestName(name, scope));
}

function isKeptName(node: Statement, scope: Scope): boolean {
  const { path } = node.tag.call;
  if (followsDollar(node, scope)) return !namesDataAfterDollar(path, scope);
  if (path.isUnusual && !hasName(scope.context, path.name)) return keepQuietly(node, scope);
  if (path.parts.length === 0 && path.up === 0 && scope.context === scope.root) {
    return keep(node, scope, `"${path.name}" has no value outside each and with`);
  }
  const name = unknownName(path, scope);
  if (name === undefined) return false;
  if (looksLikeCode(path)) return keepQuietly(node, scope);
  return keep(node, scope, `"${name}" is not a known name`, () => suggestName(name, scope));
}

function keepUnknownCall(node: Statement, scope: Scope): true {
  const { template } = scope;
  const { call } = node.tag;
  const { name } = call.path;
  const [first] = call.args;
  const isComputedKey = first?.type === 'path' && first.name.startsWith(':');
  if (call.path.isUnusual || looksLikeCode(call.path) || isComputedKey) return keepQuietly(node, scope);
  if (isMisspeltHelper(call, scope)) {
    const hint = `${didYouMean(name, helperNames(template.dialect))}${ESCAPE_HINT}`;
    throw template.error(node.offset, `Missing helper: "${name}" in ${template.quote(node)}.`, hint);
  }
  return followsDollar(node, scope) || keep(node, scope, `"${name}" is not a helper`);
}

function isMisspeltHelper({ path, args }: Call, scope: Scope): boolean {
  const { dialect, rules } = scope.template;
  if (args.some((argument) => isOtherLanguageArgument(argument, scope) || isDot(argument))) return false;
  const allKnown = args.every((argument) => argument.type !== 'path' || !unknownName(argument, scope));
  // A plopfile brings helpers of any name, so a call on its own answers is one that it forgot to register.
  if (!rules.checksNames && allKnown) return true;
  // Almost any short word is one letter away from `or`, `eq` or `not`.
  if (!allKnown && path.name.length <= SHORT_NAME) return false;
  const fitting = helperNames(dialect).filter((name) => takesArguments(name, args.length));
  return nearest(path.name, fitting) !== undefined;
}

function isOtherLanguageArgument(argument: Expression, scope: Scope): boolean {
  if (argument.type !== 'path') return false;
  if (isDot(argument)) return scope.context === scope.root;
  return argument.isUnusual || (!hasName(scope.context, argument.parts[0] ?? '') && !startsAsWord(argument.name));
}

function isDot(argument: Expression): boolean {
  return argument.type === 'path' && argument.name === '.';
}

/** An object's `key:`, or the dash with which Go and Jinja trim white space. */
function looksLikeCode({ name }: Path): boolean {
  return name.includes(':') || name.startsWith('-');
}

function followsDollar({ offset }: Statement, { template }: Scope): boolean {
  return template.source[offset - 1] === '$';
}

function namesDataAfterDollar(path: Path, scope: Scope): boolean {
  const [first, second] = path.parts;
  if (first === undefined || path.isFrame || path.isAnchored || isBlockParam(path, scope)) return true;
  const owner = [scope.context, scope.root].find((context) => hasName(context, first));
  if (!owner || second === undefined) return owner !== undefined;
  // An answer named `env` does not make `${{ env.HOME }}` ours.
  const value = propertyIn(scope, owner, first);
  return (
    value === undefined || (typeof value === 'object' && !Array.isArray(value)) || resolve(path, scope) !== undefined
  );
}

function keepQuietly(node: Statement, scope: Scope): true {
  return scope.template.use !== 'path' || keep(node, scope, 'this is not a known name or helper');
}

/** Keeps a tag as text, with a warning. In a path or a command that can't be meant, so there it is an error. */
function keep(node: Statement, { template }: Scope, reason: string, suggest = (): string => ''): true {
  if (template.isStrict) {
    const advice = template.use === 'path' ? 'Add a prompt of that name, or fix the path.' : ESCAPE_HINT;
    throw template.error(node.offset, `In ${template.quote(node)}, ${reason}.`, `${suggest()}${advice}`);
  }
  const message = (suggestion: string): string =>
    `${template.quote(node)} is kept as written: ${reason}. ${suggestion}${ESCAPE_HINT}`;
  template.warn(node.offset, message, suggest);
  return true;
}
