import type {
  AnyNode,
  ArrowFunctionExpression,
  BinaryExpression,
  CallExpression,
  MemberExpression,
  UnaryExpression,
} from 'acorn';
import { XoError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { ARRAY_METHODS, ConditionError, FORBIDDEN_PROPERTIES, REGEX_METHODS, STRING_METHODS } from './syntax';

type Locals = ReadonlyMap<string, unknown>;

/** What a `?.` that met no value passes along the rest of its chain. */
const CUT_SHORT = Symbol('cut short');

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

/** Evaluates a tree that `parseCondition` has let through. No function is ever a value. */
export class ConditionInterpreter {
  private readonly deadline = Date.now() + LIMITS.regexMilliseconds;

  constructor(private readonly read: (name: string, quietly?: boolean) => unknown) {}

  evaluate(node: AnyNode, locals: Locals = new Map()): unknown {
    const value = (child: AnyNode): unknown => this.evaluate(child, locals);
    switch (node.type) {
      case 'Literal':
        return node.regex ? new RegExp(node.regex.pattern, node.regex.flags) : node.value;
      case 'Identifier':
        return locals.has(node.name) ? locals.get(node.name) : this.read(node.name);
      case 'TemplateLiteral': {
        const values = node.expressions.map(value);
        return node.quasis.map((quasi, index) => `${quasi.value.cooked}${quasi.tail ? '' : values[index]}`).join('');
      }
      case 'ArrayExpression':
        return node.elements.map((element) => (element ? value(element) : undefined));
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
        return this.binary(node, locals);
      case 'UnaryExpression':
        return this.unary(node, locals);
      case 'MemberExpression': {
        const member = this.member(node, locals);
        return member ? property(member.owner, member.key) : CUT_SHORT;
      }
      case 'CallExpression':
        return this.call(node, locals);
      default:
        throw new ConditionError(`${node.type} is not supported`);
    }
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
    const isNamed = !node.computed && node.property.type === 'Identifier';
    const key = isNamed ? (node.property as { name: string }).name : String(this.evaluate(node.property, locals));
    if (isMissing) {
      throw new ConditionError(`"${key}" is read from ${owner}`, 'Write ?. after a name that may have no value.');
    }
    return { owner: owner as object, key };
  }

  private call({ callee, arguments: args, optional }: CallExpression, locals: Locals): unknown {
    const member = callee.type === 'MemberExpression' ? this.member(callee, locals) : undefined;
    if (!member) return CUT_SHORT;
    const { owner, key } = member;
    const method = methodOf(owner, key);
    if (!method && optional) return CUT_SHORT;
    if (!method) {
      throw new ConditionError(`this ${Array.isArray(owner) ? 'array' : typeof owner} has no method "${key}"`);
    }
    const values = args.map((argument) =>
      argument.type === 'ArrowFunctionExpression' ? this.callback(argument, locals) : this.evaluate(argument, locals),
    );
    const result: unknown = Reflect.apply(method, owner, values);
    // A stranger's condition must not be able to use up the memory.
    if ((typeof result === 'string' || Array.isArray(result)) && result.length > LIMITS.manifestBytes) {
      throw new XoError('LIMIT', 'It makes a value past the limit of 16 MiB.', { hint: 'Simplify it.' });
    }
    return result;
  }

  private callback({ params, body }: ArrowFunctionExpression, outer: Locals): (...values: unknown[]) => unknown {
    return (...values) => {
      if (Date.now() > this.deadline) {
        throw new XoError('LIMIT', 'It ran past the limit of 5 seconds.', { hint: 'Simplify it.' });
      }
      const locals = new Map(outer);
      params.forEach((param, index) => {
        if (param.type === 'Identifier') locals.set(param.name, values[index]);
      });
      return this.evaluate(body, locals);
    };
  }
}

function property(owner: object, key: string): unknown {
  if (FORBIDDEN_PROPERTIES.has(key)) throw new ConditionError(`"${key}" can't be read`);
  const value = (owner as Record<string, unknown>)[key];
  if (typeof value === 'function') throw new ConditionError(`"${key}" is a method, and is not called`);
  return value;
}

/** Methods come from the built-in prototypes, never from the value itself. */
function methodOf(owner: unknown, key: string): ((...args: unknown[]) => unknown) | undefined {
  if (typeof owner === 'string' && STRING_METHODS.has(key)) return Reflect.get(String.prototype, key);
  if (Array.isArray(owner) && ARRAY_METHODS.has(key)) return Reflect.get(Array.prototype, key);
  if (owner instanceof RegExp && REGEX_METHODS.has(key)) return Reflect.get(RegExp.prototype, key);
  return undefined;
}
