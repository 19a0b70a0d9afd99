import { messageOf, XoError } from '../../base/errors';
import { withRegexTimeLimit } from '../../base/regex';
import { didYouMean } from '../../base/suggest';
import type { Data } from '../handlebars/dialect';
import { hasName } from '../handlebars/scope';
import { ExpressionInterpreter } from './interpreter';
import { CONSTANTS, ExpressionError, parseExpression } from './syntax';

interface ExpressionOptions {
  place: () => string;
  warn(message: string): void;
}

/** An expression, and how to report what is wrong with it. */
interface Subject extends ExpressionOptions {
  source: string;
  /** What messages call it. */
  noun: 'condition' | 'expression';
}

const LONGEST_QUOTE = 200;
// Most conditions are one name. These need no parser, unless the name is a word of JavaScript's own.
const ONE_NAME = /^(!?)\s*([A-Za-z_]\w*)$/;
const KEYWORD =
  /^(?:break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|finally|for|function|if|import|in|instanceof|new|return|super|switch|this|throw|try|typeof|var|void|while|with|true|false|null)$/;

/** The value of a JavaScript expression. It is interpreted, so none of a generator's code runs. */
export function evaluateExpression(source: string, data: Data, { place, warn }: ExpressionOptions): unknown {
  return evaluate({ source, noun: 'expression', place, warn }, data);
}

/** Whether the expression in an `if` or a `when` is truthy. */
export function evaluateCondition(source: string, data: Data, { place, warn }: ExpressionOptions): boolean {
  return Boolean(evaluate({ source, noun: 'condition', place, warn }, data));
}

/** Throws on bad or unsupported syntax, and warns of each unknown name, without evaluating anything. */
export function checkExpression(source: string, known: Data, { place, warn }: ExpressionOptions): void {
  check({ source, noun: 'expression', place, warn }, known);
}

/** `checkExpression`, for an `if` or a `when`. */
export function checkCondition(source: string, known: Data, { place, warn }: ExpressionOptions): void {
  check({ source, noun: 'condition', place, warn }, known);
}

/** The names that an expression reads, in any branch. An invalid one reads none: `checkExpression` says why. */
export function namesIn(source: string): string[] {
  try {
    return parseNames(source);
  } catch {
    return [];
  }
}

function evaluate(subject: Subject, data: Data): unknown {
  const read = nameReader(subject, data);
  const simple = asOneName(subject.source);
  if (simple) return simple.isNegated ? !read(simple.name) : read(simple.name);
  // Reading a name may evaluate a var. An error in that one already says where it is.
  const readErrors = new Set<unknown>();
  const interpreter = new ExpressionInterpreter((name, quietly) => {
    try {
      return read(name, quietly);
    } catch (error) {
      readErrors.add(error);
      throw error;
    }
  });
  try {
    const { tree, regex } = parseExpression(subject.source);
    return regex ? withRegexTimeLimit(regex, () => interpreter.evaluate(tree)) : interpreter.evaluate(tree);
  } catch (error) {
    throw readErrors.has(error) ? error : explain(error, subject);
  }
}

function check(subject: Subject, known: Data): void {
  let names: string[];
  try {
    names = parseNames(subject.source);
  } catch (error) {
    throw explain(error, subject);
  }
  for (const name of names) if (!hasName(known, name)) warnUnknown(name, subject, known);
}

function parseNames(source: string): string[] {
  const simple = asOneName(source);
  return (simple ? [simple.name] : [...parseExpression(source).names]).filter((name) => !CONSTANTS.has(name));
}

function asOneName(source: string): { name: string; isNegated: boolean } | undefined {
  const [, bang, name] = ONE_NAME.exec(source.trim()) ?? [];
  return name === undefined || KEYWORD.test(name) ? undefined : { name, isNegated: bang === '!' };
}

function nameReader(subject: Subject, data: Data): (name: string, quietly?: boolean) => unknown {
  const warned = new Set<string>();
  return (name, quietly) => {
    if (CONSTANTS.has(name)) return CONSTANTS.get(name);
    if (hasName(data, name)) return data[name];
    if (quietly || warned.has(name)) return undefined;
    warned.add(name);
    warnUnknown(name, subject, data);
    return undefined;
  };
}

function warnUnknown(name: string, { source, noun, place, warn }: Subject, data: Data): void {
  const problem = `In the ${noun} ${quote(source)}, "${name}" is not a known name, so it is undefined.`;
  warn(`${place()}: ${problem} ${didYouMean(name, Object.keys(data))}`.trimEnd());
}

function explain(error: unknown, subject: Subject): XoError {
  const [name, place] = [`The ${subject.noun} ${quote(subject.source)}`, subject.place()];
  if (error instanceof XoError)
    return new XoError(error.code, `${name}: ${error.message}`, { hint: error.hint, place });
  const example = subject.noun === 'condition' ? "kind === 'page'" : "'src/' + kebabCase(name)";
  const hint = error instanceof ExpressionError ? error.hint : `Write a JavaScript expression, such as ${example}.`;
  return new XoError('INVALID_CONDITION', `${name} can't be used: ${messageOf(error)}.`, { hint, place, cause: error });
}

function quote(source: string): string {
  return `\`${source.length > LONGEST_QUOTE ? `${source.slice(0, LONGEST_QUOTE)}…` : source}\``;
}
