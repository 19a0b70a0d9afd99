import {
  camelCase,
  constantCase,
  dotCase,
  kebabCase,
  type PascalCaseOptions,
  pascalCase,
  pathCase,
  sentenceCase,
  snakeCase,
} from 'change-case';
import { load } from '../../base/libraries';
import { checkRenderedSize } from '../../base/limits';
import { isAscii } from '../../base/unicode-regex';
import { type BlockOptions, builtInHelpers, isTruthy } from './block-helpers';
import { type Dialect, type Helper, rulesOf } from './dialect';
import { registered, registeredHelpers } from './handlebars-instance';

type Convert = (text: string, options?: PascalCaseOptions) => string;

const CONVERSIONS: Record<string, Convert> = {
  camelCase,
  snakeCase,
  dotCase,
  pathCase,
  lowerCase: (text) => text.toLowerCase(),
  upperCase: (text) => text.toUpperCase(),
  sentenceCase,
  constantCase,
  titleCase: (text, options) =>
    load.titleCase().titleCase(text, options?.locale === false ? { locale: 'en' } : undefined),
  dashCase: kebabCase,
  kabobCase: kebabCase,
  kebabCase,
  properCase: pascalCase,
  pascalCase,
};

const MOST_REMEMBERED = 1000;
const LONGEST_REMEMBERED = 1000;
const allCaseHelpers = new Set<unknown>();

export function isCaseHelper(helper: unknown): helper is (text: string) => string {
  return allCaseHelpers.has(helper);
}

/** A generator converts the same few answers in every file, so each result is remembered. */
function caseHelpers(toText: (value: unknown) => string, options?: PascalCaseOptions): Record<string, Helper> {
  const helperFor = (convert: Convert): Helper => {
    const results = new Map<string, string>();
    const helper = (value: unknown): string => {
      const text = toText(value);
      let result = results.get(text);
      if (result === undefined) {
        result = convert(text, isAscii(text) ? { ...options, split: asciiWords } : options);
        if (results.size >= MOST_REMEMBERED) results.clear();
        if (text.length <= LONGEST_REMEMBERED) results.set(text, result);
      }
      return result;
    };
    allCaseHelpers.add(helper);
    return helper;
  };
  return Object.fromEntries(Object.entries(CONVERSIONS).map(([name, convert]) => [name, helperFor(convert)]));
}

/** The words that change-case finds in ASCII text. Its own regexes cover all of Unicode, and are slow to build. */
function asciiWords(text: string): string[] {
  return text.split(/[^A-Za-z\d]+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/).filter(Boolean);
}

function requireText(value: unknown): string {
  if (typeof value === 'string') return value;
  throw new Error(value === undefined ? 'Its argument has no value' : 'Its argument is not a string');
}

function asText(value: unknown): string {
  return String(value ?? '');
}

/** Only what a package name or a URL can hold: small ASCII letters and digits, with `.`, `_` or `-` between them. */
function slugify(value: unknown): string {
  const unaccented = asText(value)
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '');
  return unaccented
    .toLowerCase()
    .replace(/[^a-z0-9._-]+/g, '-')
    .replace(/^[._-]+|(?<![._-])[._-]+$/g, '');
}

/** Counts as it goes, because indentation and escapes can make the text far larger than the value. */
function json(value: unknown, indent: unknown): string | undefined {
  const spaces = typeof indent === 'number' ? Math.max(0, Math.min(indent, 10)) : 0;
  const depths = new Map<unknown, number>();
  let size = 0;
  function count(this: unknown, key: string, item: unknown): unknown {
    const depth = depths.get(this) ?? 0;
    if (typeof item === 'object') depths.set(item, depth + 1);
    size += depth * spaces + (Array.isArray(this) ? 0 : key.length) + (typeof item === 'string' ? item.length : 1);
    checkRenderedSize(size);
    return item;
  }
  return JSON.stringify(value, count, spaces);
}

/** A helper that tests its arguments. As a block, as in `{{#eq a b}}`, it chooses a branch. */
function predicate(answer: (...values: unknown[]) => unknown): Helper {
  return function (this: unknown, ...args: unknown[]): unknown {
    const { fn, inverse } = args.pop() as Partial<BlockOptions>;
    const result = answer(...args);
    return fn && inverse ? (isTruthy(result) ? fn : inverse)(this) : result;
  };
}

/** Plop's helpers with Plop's results, all but `pkg`. */
export const plopCaseHelpers: Record<string, Helper> = caseHelpers(requireText);

/** The helpers that turn one text into another. Expressions call them as functions. */
export const textHelpers: Record<string, Helper> = {
  ...caseHelpers(asText, { mergeAmbiguousCharacters: true, locale: false }),
  capitalize: (value: unknown) => asText(value).replace(/^./u, (first) => first.toUpperCase()),
  slugify,
};

export const manifestDialect: Dialect = {
  kind: 'manifest',
  partials: {},
  helpers: {
    ...textHelpers,
    eq: predicate((a, b) => a === b),
    ne: predicate((a, b) => a !== b),
    not: predicate((value) => !isTruthy(value)),
    or: predicate((...values) => values.find(isTruthy) ?? values.at(-1)),
    and: predicate((...values) => values.find((value, index) => !isTruthy(value) || index === values.length - 1)),
    includes: predicate((whole, part) =>
      Array.isArray(whole) ? whole.includes(part) : typeof whole === 'string' && whole.includes(String(part)),
    ),
    json,
  },
};

/** The dialect's own helper, else one registered on `plop.handlebars`, else a built-in one. */
export function findHelper(dialect: Dialect, name: string): Helper | undefined {
  if (Object.hasOwn(dialect.helpers, name)) return dialect.helpers[name];
  const helper = rulesOf(dialect).sharesHandlebars ? (registered('helpers', name) as Helper | undefined) : undefined;
  return helper ?? (Object.hasOwn(builtInHelpers, name) ? builtInHelpers[name] : undefined);
}

export function helperNames(dialect: Dialect): string[] {
  const shared = rulesOf(dialect).sharesHandlebars ? registeredHelpers() : {};
  return Object.keys({ ...dialect.helpers, ...builtInHelpers, ...shared });
}

const ARGUMENT_COUNTS = new Map<string, [least: number, most: number]>([
  ['eq', [2, 2]],
  ['ne', [2, 2]],
  ['includes', [2, 2]],
  ['lookup', [2, 2]],
  ['json', [1, 2]],
  ['or', [1, Infinity]],
  ['and', [1, Infinity]],
  ['log', [1, Infinity]],
]);

/** Whether one of xo's own helpers can be called with `count` arguments. */
export function takesArguments(name: string, count: number): boolean {
  const [least, most] = ARGUMENT_COUNTS.get(name) ?? [1, 1];
  return count >= least && count <= most;
}
