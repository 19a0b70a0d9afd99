import { messageOf, XoError } from '../../base/errors';
import { withRegexTimeLimit } from '../../base/regex';
import { didYouMean } from '../../base/suggest';
import type { Data } from '../handlebars/dialect';
import { hasName } from '../handlebars/names';
import { ConditionInterpreter } from './interpreter';
import { CONSTANTS, ConditionError, parseCondition } from './syntax';

interface ConditionOptions {
  place: () => string;
  warn(message: string): void;
}

const LONGEST_QUOTE = 200;
// Most conditions are one name. These need no parser, unless the name is a word of JavaScript's own.
const ONE_NAME = /^(!?)\s*([A-Za-z_]\w*)$/;
const KEYWORD =
  /^(?:break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|finally|for|function|if|import|in|instanceof|new|return|super|switch|this|throw|try|typeof|var|void|while|with|true|false|null)$/;

/** Whether a JavaScript expression holds. It is interpreted, so none of a generator's code runs. */
export function evaluateCondition(source: string, data: Data, options: ConditionOptions): boolean {
  const read = nameReader(source, data, options);
  const simple = asOneName(source);
  if (simple) return Boolean(read(simple.name)) !== simple.isNegated;
  return explained(source, options, () => {
    const { tree, regex } = parseCondition(source);
    const run = (): boolean => Boolean(new ConditionInterpreter(read).evaluate(tree));
    return regex ? withRegexTimeLimit(regex, run) : run();
  });
}

/** Throws on bad or unsupported syntax, and warns of each unknown name, without evaluating anything. */
export function checkCondition(source: string, known: Data, options: ConditionOptions): void {
  const simple = asOneName(source);
  const names = simple ? [simple.name] : explained(source, options, () => parseCondition(source).names);
  for (const name of names) {
    if (!hasName(known, name) && !CONSTANTS.has(name)) warnUnknown(name, source, known, options);
  }
}

function asOneName(source: string): { name: string; isNegated: boolean } | undefined {
  const [, bang, name] = ONE_NAME.exec(source.trim()) ?? [];
  return name === undefined || KEYWORD.test(name) ? undefined : { name, isNegated: bang === '!' };
}

function nameReader(
  source: string,
  data: Data,
  options: ConditionOptions,
): (name: string, quietly?: boolean) => unknown {
  const warned = new Set<string>();
  return (name, quietly) => {
    if (CONSTANTS.has(name)) return CONSTANTS.get(name);
    if (hasName(data, name)) return data[name];
    if (quietly || warned.has(name)) return undefined;
    warned.add(name);
    warnUnknown(name, source, data, options);
    return undefined;
  };
}

function warnUnknown(name: string, source: string, data: Data, { place, warn }: ConditionOptions): void {
  const problem = `In the condition ${quote(source)}, "${name}" is not a known name, so it is undefined.`;
  warn(`${place()}: ${problem} ${didYouMean(name, Object.keys(data))}`.trimEnd());
}

function explained<T>(source: string, options: ConditionOptions, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const [subject, place] = [`The condition ${quote(source)}`, options.place()];
    if (error instanceof XoError) {
      throw new XoError(error.code, `${subject}: ${error.message}`, { hint: error.hint, place });
    }
    const hint =
      error instanceof ConditionError ? error.hint : `Write a JavaScript expression, such as kind === 'page'.`;
    throw new XoError('INVALID_CONDITION', `${subject} can't be used: ${messageOf(error)}.`, {
      hint,
      place,
      cause: error,
    });
  }
}

function quote(source: string): string {
  return `\`${source.length > LONGEST_QUOTE ? `${source.slice(0, LONGEST_QUOTE)}…` : source}\``;
}
