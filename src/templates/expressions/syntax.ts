import type { AnyNode, ArrowFunctionExpression, CallExpression, Expression, MemberExpression, Token } from 'acorn';
import { load } from '../../base/libraries';
import { LIMITS, nestedTooDeep } from '../../base/limits';

/** Something that a condition may not do. */
export class ConditionError extends Error {
  constructor(
    problem: string,
    readonly hint = 'A condition may use names, literals, operators, and the methods of strings, arrays and regexes that change nothing.',
  ) {
    super(problem);
  }
}

interface ParsedCondition {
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
export const FORBIDDEN_PROPERTIES = words('constructor prototype __proto__');
const CALLBACK_METHODS = words('some every filter');
export const STRING_METHODS = words(
  'at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare match normalize ' +
    'padEnd padStart repeat replace replaceAll search slice split startsWith substr substring toLocaleLowerCase ' +
    'toLocaleUpperCase toLowerCase toString toUpperCase trim trimEnd trimStart',
);
export const ARRAY_METHODS = words(
  'at concat every filter flat includes indexOf join lastIndexOf slice some toReversed toSorted toSpliced toString with',
);
export const REGEX_METHODS = words('exec test toString');

/** Parses a condition, and refuses what is not on the allow-list, even in a branch that would not run. */
export function parseCondition(source: string): ParsedCondition {
  const acorn = load.acorn();
  const tree = acorn.parseExpressionAt(source, 0, { ecmaVersion: 2022, preserveParens: true, onToken: depthGuard() });
  const rest = source.slice(tree.end).replace(/^\s*;/, '');
  if (acorn.tokenizer(rest, { ecmaVersion: 2022 }).getToken().type !== acorn.tokTypes.eof) {
    throw new SyntaxError(`Unexpected ${rest.trim().slice(0, 40)}`);
  }
  const inspector = new Inspector(source);
  inspector.visit(tree, 0, []);
  return { tree, names: inspector.names, regex: inspector.regex };
}

/** Stops the parser, which recurses on brackets and operators, before it runs out of stack. */
function depthGuard(): (token: Token) => void {
  let [brackets, operators] = [0, 0];
  return ({ type: { label } }) => {
    if (['(', '[', '{', '${'].includes(label)) brackets++;
    else if ([')', ']', '}'].includes(label)) brackets--;
    else if (!['name', 'string', 'num', ','].includes(label)) operators++;
    if (brackets > LIMITS.nesting || operators > 10 * LIMITS.nesting) throw nestedTooDeep('It');
  };
}

class Inspector {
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
      case 'ParenthesizedExpression':
      case 'ChainExpression':
        return [node.expression];
      case 'UnaryExpression':
        if (node.operator === 'delete') break;
        return [node.argument];
      case 'ConditionalExpression':
        return [node.test, node.consequent, node.alternate];
      case 'MemberExpression':
        if (FORBIDDEN_PROPERTIES.has(writtenKey(node) ?? '')) {
          throw new ConditionError(`"${writtenKey(node)}" can't be read`);
        }
        return node.computed ? [node.object, node.property] : [node.object];
    }
    throw this.unsupported(node);
  }

  private visitCall({ callee, arguments: args }: CallExpression, depth: number, locals: string[]): void {
    if (callee.type !== 'MemberExpression') {
      this.visit(callee, depth + 1, locals);
      throw new ConditionError(`${this.written(callee)} can't be called`);
    }
    this.visit(callee, depth, locals);
    const method = writtenKey(callee);
    if (method !== undefined && ![STRING_METHODS, ARRAY_METHODS, REGEX_METHODS].some((all) => all.has(method))) {
      throw new ConditionError(`the method "${method}" is not supported`);
    }
    for (const argument of args) {
      if (argument.type !== 'ArrowFunctionExpression') this.visit(argument, depth + 1, locals);
      else if (argument === args[0] && CALLBACK_METHODS.has(method ?? '')) this.visitCallback(argument, depth, locals);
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

  private unsupported(node: AnyNode): ConditionError {
    const problem = `${this.written(node)} is not supported`;
    return node.type === 'AssignmentExpression'
      ? new ConditionError(problem, 'Compare with ===.')
      : new ConditionError(problem);
  }

  private written({ start, end }: AnyNode): string {
    return `\`${this.source.slice(start, Math.min(end, start + 80))}\``;
  }
}

function writtenKey({ computed, property }: MemberExpression): string | undefined {
  if (computed) return property.type === 'Literal' ? String(property.value) : undefined;
  return property.type === 'Identifier' ? property.name : undefined;
}
