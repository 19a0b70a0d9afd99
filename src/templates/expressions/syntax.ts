import type {
  AnyNode,
  ArrowFunctionExpression,
  CallExpression,
  Expression,
  MemberExpression,
  Property,
  Token,
} from 'acorn';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { LIMITS, nestedTooDeep } from '../../base/limits';
import { didYouMean } from '../../base/suggest';
import { textHelpers } from '../handlebars/helpers';

/** Something that an expression may not do. */
export class ExpressionError extends Error {
  constructor(
    problem: string,
    readonly hint = 'An expression may use names, literals, operators, the case helpers, and the methods of strings, arrays and regexes that change nothing.',
  ) {
    super(problem);
  }
}

interface ParsedExpression {
  tree: Expression;
  /** The names that it reads from the data. */
  names: Set<string>;
  /** One of its regexes, if it runs any. */
  regex: RegExp | undefined;
}

const words = (list: string): Set<string> => new Set(list.split(' '));

export const CONSTANTS = new Map<string, unknown>([
  ['undefined', undefined],
  ['NaN', Number.NaN],
  ['Infinity', Infinity],
]);
const FORBIDDEN_PROPERTIES = words('constructor prototype __proto__');
const CALLBACK_METHODS = words('every filter find findIndex findLast findLastIndex flatMap map some toSorted');
const REPLACE_METHODS = words('replace replaceAll');
export const STRING_METHODS = words(
  'at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare match normalize ' +
    'padEnd padStart repeat replace replaceAll search slice split startsWith substr substring toLocaleLowerCase ' +
    'toLocaleUpperCase toLowerCase toString toUpperCase trim trimEnd trimStart',
);
export const ARRAY_METHODS = words(
  'at concat every filter find findIndex findLast findLastIndex flat flatMap includes indexOf join lastIndexOf map ' +
    'slice some toReversed toSorted toSpliced toString with',
);
const OPERANDS = words('name string num regexp true false null template ` , eof');
export const REGEX_METHODS = words('exec test toString');

/** Parses an expression, and refuses what is not on the allow-list, even in a branch that would not run. */
export function parseExpression(source: string): ParsedExpression {
  const acorn = load.acorn();
  const tree = acorn.parseExpressionAt(source, 0, { ecmaVersion: 2022, preserveParens: true, onToken: depthGuard() });
  const rest = source.slice(tree.end).replace(/^\s*;/, '');
  if (acorn.tokenizer(rest, { ecmaVersion: 2022 }).getToken().type !== acorn.tokTypes.eof) {
    throw new SyntaxError(`Unexpected ${rest.trim().slice(0, 40)}`);
  }
  const checker = new SyntaxChecker(source);
  checker.visit(tree, 0, []);
  return { tree, names: checker.names, regex: checker.regex };
}

/** Stops the parser, which recurses on brackets and operators, before it runs out of stack. */
function depthGuard(): (token: Token) => void {
  let [brackets, operators] = [0, 0];
  return ({ type: { label } }) => {
    if (['(', '[', '{', '${'].includes(label)) brackets++;
    else if ([')', ']', '}'].includes(label)) brackets--;
    else if (!OPERANDS.has(label)) operators++;
    if (brackets > LIMITS.nesting) throw nestedTooDeep('It');
    if (operators > LIMITS.expressionOperators) {
      throw new XoError('LIMIT', 'It is past the limit of 1,000 operators.', { hint: 'Split it into vars.' });
    }
  };
}

class SyntaxChecker {
  readonly names = new Set<string>();
  regex: RegExp | undefined;

  constructor(private readonly source: string) {}

  visit(node: AnyNode, depth: number, locals: string[]): void {
    if (depth > LIMITS.nesting) throw nestedTooDeep('It');
    if (node.type === 'Identifier') {
      if (!locals.includes(node.name)) this.names.add(node.name);
    } else if (node.type === 'CallExpression') this.visitCall(node, depth, locals);
    else if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression') {
      if (node.operator === 'instanceof') throw this.unsupported(node);
      // `a || b || c` is a long list, not a deep one.
      this.visit(node.left, depth, locals);
      this.visit(node.right, depth + 1, locals);
    } else for (const child of this.childrenOf(node)) this.visit(child, depth + 1, locals);
  }

  private childrenOf(node: AnyNode): AnyNode[] {
    switch (node.type) {
      case 'Literal':
        if (node.bigint !== undefined) break;
        if (node.regex) this.regex ??= new RegExp(node.regex.pattern, node.regex.flags);
        return [];
      case 'TemplateLiteral':
        return node.expressions;
      case 'ArrayExpression':
        return node.elements.filter((element) => element !== null);
      case 'ObjectExpression':
        return node.properties;
      case 'Property':
        if (node.kind !== 'init' || node.method) break;
        checkKey(writtenKey(node));
        return node.computed ? [node.key, node.value] : [node.value];
      case 'SpreadElement':
        return [node.argument];
      case 'ParenthesizedExpression':
      case 'ChainExpression':
        return [node.expression];
      case 'UnaryExpression':
        if (node.operator === 'delete') break;
        return [node.argument];
      case 'ConditionalExpression':
        return [node.test, node.consequent, node.alternate];
      case 'MemberExpression':
        checkKey(writtenKey(node));
        return node.computed ? [node.object, node.property] : [node.object];
    }
    throw this.unsupported(node);
  }

  private visitCall({ callee, arguments: args }: CallExpression, depth: number, locals: string[]): void {
    if (callee.type === 'Identifier' && Object.hasOwn(textHelpers, callee.name)) {
      const [argument] = args;
      if (!argument || args.length > 1 || argument.type === 'SpreadElement') {
        throw new ExpressionError(`${callee.name} takes one argument`, `Write ${callee.name}(name).`);
      }
      this.visit(argument, depth + 1, locals);
      return;
    }
    if (callee.type !== 'MemberExpression') {
      this.visit(callee, depth + 1, locals);
      const suggestion = callee.type === 'Identifier' ? didYouMean(callee.name, Object.keys(textHelpers)) : '';
      const hint = `${suggestion}The only functions are the case helpers, capitalize and slugify.`;
      throw new ExpressionError(`${this.written(callee)} can't be called`, hint);
    }
    this.visit(callee, depth, locals);
    const method = writtenKey(callee);
    if (method !== undefined && ![STRING_METHODS, ARRAY_METHODS, REGEX_METHODS].some((all) => all.has(method))) {
      throw new ExpressionError(`the method "${method}" is not supported`);
    }
    const [first] = args;
    if (CALLBACK_METHODS.has(method ?? '') && first?.type === 'Identifier' && first.name !== 'undefined') {
      const hint = `Write ${method}((item) => ${first.name === 'Boolean' ? 'item' : `${first.name}(item)`}).`;
      throw new ExpressionError(`${method} takes an arrow function`, hint);
    }
    const callback = CALLBACK_METHODS.has(method ?? '') ? first : REPLACE_METHODS.has(method ?? '') && args[1];
    for (const argument of args) {
      if (argument.type !== 'ArrowFunctionExpression') this.visit(argument, depth + 1, locals);
      else if (argument === callback) this.visitCallback(argument, depth, locals);
      else throw this.unsupported(argument);
    }
    // These make a regex out of a string, and a computed name could be one of them.
    if (method === undefined || method === 'match' || method === 'search') this.regex ??= /…/;
  }

  private visitCallback(callback: ArrowFunctionExpression, depth: number, locals: string[]): void {
    const params = callback.params.flatMap((param) => (param.type === 'Identifier' ? [param.name] : []));
    if (callback.async || params.length < callback.params.length) throw this.unsupported(callback);
    this.visit(callback.body, depth + 1, [...locals, ...params]);
  }

  private unsupported(node: AnyNode): ExpressionError {
    const problem = `${this.written(node)} is not supported`;
    return node.type === 'AssignmentExpression'
      ? new ExpressionError(problem, 'Compare with ===.')
      : new ExpressionError(problem);
  }

  private written({ start, end }: AnyNode): string {
    return `\`${this.source.slice(start, Math.min(end, start + 80))}\``;
  }
}

/** Refuses the properties that lead from a value to the code behind it. */
export function checkKey(key: string | undefined): void {
  if (key !== undefined && FORBIDDEN_PROPERTIES.has(key)) throw new ExpressionError(`"${key}" can't be read`);
}

/** The name of a property, unless it has to be evaluated. */
export function writtenKey(node: MemberExpression | Pick<Property, 'type' | 'key' | 'computed'>): string | undefined {
  const key = node.type === 'Property' ? node.key : node.property;
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !node.computed ? key.name : undefined;
}
