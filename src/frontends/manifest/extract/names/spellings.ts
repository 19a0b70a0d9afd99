import { load } from '../../../../base/libraries';
import { escapeRegex } from '../../../../base/regex';
import { evaluateExpression } from '../../../../templates/expressions/expression';
import type { RenderOptions } from '../../../../templates/handlebars/dialect';
import { manifestDialect } from '../../../../templates/handlebars/helpers';
import { render } from '../../../../templates/handlebars/render';

/** The helper call for each style, with `%` for the name. Where two give the same text, the first is the default. */
const STYLES = {
  pascal: 'pascalCase %',
  camel: 'camelCase %',
  kebab: 'kebabCase %',
  snake: 'snakeCase %',
  constant: 'constantCase %',
  title: 'titleCase (sentenceCase %)',
  sentence: 'sentenceCase %',
  words: 'lowerCase (sentenceCase %)',
  upperWords: 'upperCase (sentenceCase %)',
  upperKebab: 'upperCase (kebabCase %)',
  dot: 'dotCase %',
  path: 'pathCase %',
  joined: 'lowerCase (pascalCase %)',
  upperJoined: 'upperCase (pascalCase %)',
};

export type Style = keyof typeof STYLES;

/** One way to write the name. */
export interface Spelling {
  text: string;
  style: Style;
  /** What goes between the braces of a tag. */
  call: string;
  /** The prompt or the var that the call reads. */
  variable: string;
}

/** A place where a text has the name. A one-word name fits several spellings. */
export interface Occurrence {
  start: number;
  end: number;
  spellings: [Spelling, ...Spelling[]];
}

// These go into the manifest, where the author can change them.
const PLURAL = "kebabCase(name).replace(/([^aeiou])y$/, '$1ie').replace(/(s|x|z|ch|sh)$/, '$1e') + 's'";
const SINGULAR = "kebabCase(name).replace(/ies$/, 'y').replace(/(ss|x|z|ch|sh)es$/, '$1').replace(/([^s])s$/, '$1')";
const AS_TYPED = '/^[A-Z][A-Za-z0-9]*[a-z][A-Za-z0-9]*$/.test(name) ? name : pascalCase(name)';

const OPTIONS: RenderOptions = { dialect: manifestDialect, file: 'generator.json', warn: () => undefined };

export function inStyle(style: Style, name: string): string {
  return render(`{{${STYLES[style].replace('%', 'name')}}}`, { name }, OPTIONS);
}

/** Every spelling of a name and of its plural or singular, and the vars that they need. */
export function spellingsOf(name: string): { spellings: Spelling[]; vars: Record<string, string> } {
  const inEveryStyle = (variable: string, value: string): Spelling[] =>
    (Object.keys(STYLES) as Style[]).map((style) => {
      return { text: inStyle(style, value), style, call: STYLES[style].replace('%', variable), variable };
    });
  const spellings = inEveryStyle('name', name);
  const vars: Record<string, string> = {};
  // No helper gives the capitals of a name such as APIKey.
  if (evaluate(AS_TYPED, name) !== inStyle('pascal', name)) {
    vars.typeName = AS_TYPED;
    spellings.push({ text: name, style: 'pascal', call: 'typeName', variable: 'typeName' });
  }
  const kebab = inStyle('kebab', name);
  const { pluralize, singularize } = load.inflection();
  const ofLastWord = (inflect: (word: string) => string): string => kebab.replace(/[a-z]+$/, (word) => inflect(word));
  const isPlural = /[^siu]s$/.test(kebab) && ofLastWord(singularize) !== kebab;
  const [variable, rule, other] = isPlural
    ? ['singular', SINGULAR, ofLastWord(singularize)]
    : ['plural', PLURAL, ofLastWord(pluralize)];
  if (other !== kebab) {
    vars[variable] = evaluate(rule, name) === other ? rule : `kebabCase(name) === '${kebab}' ? '${other}' : ${rule}`;
    spellings.push(...inEveryStyle(variable, other));
  }
  return { spellings, vars };
}

function evaluate(expression: string, name: string): unknown {
  return evaluateExpression(expression, { name }, { ...OPTIONS, place: () => 'vars' });
}

/** The spellings that stand in `text` as whole words, also within an identifier such as `useUserCard`. */
export function findOccurrences(text: string, all: Spelling[]): Occurrence[] {
  const longestFirst = all.toSorted((a, b) => b.text.length - a.text.length);
  const pattern = new RegExp([...new Set(longestFirst.map((one) => escapeRegex(one.text)))].join('|'), 'g');
  const found: Occurrence[] = [];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const start = match.index;
    const [first, ...rest] = longestFirst.filter(
      (one) => text.startsWith(one.text, start) && isWholeWord(text, start, start + one.text.length),
    );
    pattern.lastIndex = start + (first?.text.length ?? 1);
    if (!first) continue;
    const spellings: Occurrence['spellings'] = [first, ...rest.filter((one) => one.text === first.text)];
    found.push({ start, end: pattern.lastIndex, spellings });
  }
  return found;
}

/** Spellings that no helper gives, such as `User-Card`. */
export function findOtherSpellings(text: string, name: string, known: Spelling[]): string[] {
  const pattern = new RegExp(inStyle('kebab', name).split('-').map(escapeRegex).join('[-_ ]?'), 'gi');
  return [...text.matchAll(pattern)]
    .filter(({ 0: found, index }) => isWholeWord(text, index, index + found.length))
    .map(([found]) => found)
    .filter((found) => !known.some((spelling) => spelling.text === found));
}

function isWholeWord(text: string, start: number, end: number): boolean {
  const followsEscape = /(?<!\\)\\[nrtb]$|%[\dA-F]{2}$/.test(text.slice(Math.max(0, start - 3), start));
  const isEncodedData = /[A-Za-z\d+]{64}/.test(text.slice(Math.max(0, start - 64), end + 64));
  return (followsEscape || isWordBoundary(text, start)) && isWordBoundary(text, end) && !isEncodedData;
}

function isWordBoundary(text: string, at: number): boolean {
  const [before, after] = [text.charAt(at - 1), text.slice(at, at + 2)];
  if (/\d/.test(before)) return !/^[\d\p{Ll}]/u.test(after);
  if (!/\p{L}/u.test(before) || !/^[\p{L}\p{M}]/u.test(after)) return true;
  // Scripts without capitals put no space between words.
  if (/\p{Lo}/u.test(before) !== /^\p{Lo}/u.test(after)) return true;
  return (/\p{Ll}/u.test(before) ? /^\p{Lu}/u : /^\p{Lu}\p{Ll}/u).test(after);
}
