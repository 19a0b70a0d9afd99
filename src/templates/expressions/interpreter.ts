import type {
  AnyNode,
  ArrowFunctionExpression,
  BinaryExpression,
  CallExpression,
  MemberExpression,
  ObjectExpression,
  UnaryExpression,
} from 'acorn';
import { textHelpers } from '../handlebars/helpers';
import { Budget, checkMethodCall, checkSize, checkSplit, objectFrom, sizeOf } from './budget';
import { ARRAY_METHODS, checkKey, ExpressionError, REGEX_METHODS, STRING_METHODS, writtenKey } from './syntax';

type Locals = ReadonlyMap<string, unknown>;

/** What a `?.` that met no value passes along the rest of its chain. */
const CUT_SHORT = Symbol('cut short');

const JOINING_METHODS = ['flatMap', 'replace', 'replaceAll'];

// The operands may be of any type; JavaScript converts them, as the author expects.
const OPERATORS: Record<string, (a: number, b: number) => unknown> = {
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
  // biome-ignore lint/suspicious/noDoubleEquals: it is the author's operator.
  '==': (a, b) => a == b,
  // biome-ignore lint/suspicious/noDoubleEquals: it is the author's operator.
  '!=': (a, b) => a != b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  in: (a, b) => a in (b as unknown as object),
};

/** Evaluates a tree that `parseExpression` has accepted. No function is ever a value. */
export class ExpressionInterpreter {
  private readonly budget = new Budget();

  constructor(private readonly read: (name: string, quietly?: boolean) => unknown) {}

  evaluate(node: AnyNode, locals: Locals = new Map()): unknown {
    const value = (child: AnyNode): unknown => this.evaluate(child, locals);
    switch (node.type) {
      case 'Literal':
        return node.regex ? new RegExp(node.regex.pattern, node.regex.flags) : node.value;
      case 'Identifier':
        return locals.has(node.name) ? locals.get(node.name) : this.read(node.name);
      case 'TemplateLiteral': {
        const values = this.budget.add(node.expressions.map(value));
        return node.quasis.map((quasi, index) => `${quasi.value.cooked}${quasi.tail ? '' : values[index]}`).join('');
      }
      case 'ArrayExpression':
        return this.budget.add(this.list(node.elements, locals));
      case 'ObjectExpression':
        return this.budget.add(this.object(node, locals));
      case 'ParenthesizedExpression':
        return value(node.expression);
      case 'ChainExpression': {
        const result = value(node.expression);
        return result === CUT_SHORT ? undefined : result;
      }
      case 'ConditionalExpression':
        return value(value(node.test) ? node.consequent : node.alternate);
      case 'LogicalExpression':
        if (node.operator === '??') return value(node.left) ?? value(node.right);
        return node.operator === '&&' ? value(node.left) && value(node.right) : value(node.left) || value(node.right);
      case 'BinaryExpression':
        return this.budget.add(this.binary(node, locals));
      case 'UnaryExpression':
        return this.unary(node, locals);
      case 'MemberExpression': {
        const member = this.member(node, locals);
        return member ? property(member.owner, member.key) : CUT_SHORT;
      }
      case 'CallExpression':
        return this.call(node, locals);
      default:
        throw new ExpressionError(`${node.type} is not supported`);
    }
  }

  /** The items of an array literal, or the arguments of a call. */
  private list(nodes: (AnyNode | null)[], locals: Locals, method = ''): unknown[] {
    return nodes.flatMap((node) => {
      if (node?.type === 'ArrowFunctionExpression')
        return [this.callback(node, locals, JOINING_METHODS.includes(method))];
      if (node?.type !== 'SpreadElement') return [node ? this.evaluate(node, locals) : undefined];
      const items = this.evaluate(node.argument, locals);
      if (Array.isArray(items)) return this.budget.add(items);
      if (typeof items !== 'string') throw new ExpressionError('only a list or a text can be spread with ...');
      checkSplit(items);
      return this.budget.add([...items]);
    });
  }

  private object({ properties }: ObjectExpression, locals: Locals): object {
    const entries = properties.flatMap((node): [string, unknown][] => {
      if (node.type === 'Property') {
        return [[writtenKey(node) ?? String(this.evaluate(node.key, locals)), this.evaluate(node.value, locals)]];
      }
      const spread = this.evaluate(node.argument, locals);
      checkSplit(spread);
      return this.budget.add(Object.entries(spread ?? {}));
    });
    for (const [key] of entries) checkKey(key);
    return objectFrom(entries);
  }

  private binary({ operator, left, right }: BinaryExpression, locals: Locals): unknown {
    return OPERATORS[operator]?.(this.evaluate(left, locals) as number, this.evaluate(right, locals) as number);
  }

  private unary({ operator, argument }: UnaryExpression, locals: Locals): unknown {
    // `typeof name` is how JavaScript asks whether a name exists, so it earns no warning.
    if (operator === 'typeof' && argument.type === 'Identifier' && !locals.has(argument.name)) {
      return typeof this.read(argument.name, true);
    }
    const value = this.evaluate(argument, locals) as number;
    if (operator === '!') return !value;
    if (operator === 'typeof') return typeof value;
    if (operator === 'void') return undefined;
    if (operator === '~') return ~value;
    return operator === '-' ? -value : +value;
  }

  private member(node: MemberExpression, locals: Locals): { owner: object; key: string } | undefined {
    const owner = this.evaluate(node.object, locals);
    const isMissing = owner === undefined || owner === null;
    if (owner === CUT_SHORT || (isMissing && node.optional)) return undefined;
    const key = writtenKey(node) ?? String(this.evaluate(node.property, locals));
    if (isMissing) {
      throw new ExpressionError(`"${key}" is read from ${owner}`, 'Write ?. after a name that may have no value.');
    }
    return { owner: owner as object, key };
  }

  private call({ callee, arguments: args, optional }: CallExpression, locals: Locals): unknown {
    if (callee.type === 'Identifier') {
      const [text] = this.list(args, locals);
      checkSplit(text);
      return this.budget.add((textHelpers[callee.name] as (value: unknown) => string)(text));
    }
    const member = callee.type === 'MemberExpression' ? this.member(callee, locals) : undefined;
    if (!member) return CUT_SHORT;
    const { owner, key } = member;
    const method = methodOf(owner, key);
    if (!method && optional) return CUT_SHORT;
    if (!method) {
      throw new ExpressionError(`this ${Array.isArray(owner) ? 'array' : typeof owner} has no method "${key}"`);
    }
    const values = this.list(args, locals, key);
    checkMethodCall(owner, key, values);
    return this.budget.add(Reflect.apply(method, owner, values));
  }

  private callback(
    { params, body }: ArrowFunctionExpression,
    outer: Locals,
    isJoined: boolean,
  ): (...values: unknown[]) => unknown {
    let resultsSize = 0;
    return (...values) => {
      this.budget.checkTime();
      const locals = new Map(outer);
      params.forEach((param, index) => {
        if (param.type === 'Identifier') locals.set(param.name, values[index]);
      });
      const result = this.evaluate(body, locals);
      // `flatMap` and `replace` join the results before the call returns, which would be too late to refuse.
      resultsSize += isJoined ? sizeOf(result) : 0;
      checkSize(resultsSize);
      return result;
    };
  }
}

function property(owner: object, key: string): unknown {
  checkKey(key);
  const value = (owner as Record<string, unknown>)[key];
  if (typeof value === 'function') throw new ExpressionError(`"${key}" is a method, and is not called`);
  return value;
}

/** Methods come from the built-in prototypes, never from the value itself. */
function methodOf(owner: unknown, key: string): ((...args: unknown[]) => unknown) | undefined {
  if (typeof owner === 'string' && STRING_METHODS.has(key)) return Reflect.get(String.prototype, key);
  if (Array.isArray(owner) && ARRAY_METHODS.has(key)) return Reflect.get(Array.prototype, key);
  if (owner instanceof RegExp && REGEX_METHODS.has(key)) return Reflect.get(RegExp.prototype, key);
  return undefined;
}
