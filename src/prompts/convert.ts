import type { Choice, Question } from '../base/host';
import { testRegex } from '../base/regex';
import { didYouMean } from '../base/suggest';

export interface AnswerRules extends Pick<Question, 'type' | 'choices'> {
  /** A regex that the answer must match. */
  pattern?: string | undefined;
}

export type Converted = { value: unknown } | { problem: string };

/** Turns what was typed, or given in a flag or a file, into a value of the prompt's type. */
export function convertAnswer({ type, choices = [], pattern }: AnswerRules, given: unknown): Converted {
  if (type === 'select') return toChoice(choices, given);
  if (type === 'multiselect') return toChoices(choices, given);
  if (typeof given === 'object') return { problem: 'It must be a single value.' };
  const text = String(given);
  if (type === 'confirm') {
    if (/^(y|yes|true)$/i.test(text.trim())) return { value: true };
    return /^(n|no|false)$/i.test(text.trim()) ? { value: false } : { problem: 'It must be yes or no.' };
  }
  if (
    type === 'number' &&
    !(/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text)))
  ) {
    return { problem: 'It must be a number.' };
  }
  if (pattern !== undefined && !testRegex(pattern, text)) {
    return { problem: `It ${text === '' ? "can't be empty, and " : ''}must match /${pattern}/.` };
  }
  return { value: type === 'number' ? Number(text) : text };
}

/** The text that converts back to `value`. */
export function answerAsText({ choices }: AnswerRules, value: unknown): string {
  const textOf = (one: unknown): string =>
    typeof one === 'object' ? (choices?.find((choice) => choice.value === one)?.name ?? '') : String(one);
  return Array.isArray(value) && !choices?.some((choice) => choice.value === value)
    ? value.map(textOf).join(',')
    : textOf(value);
}

function findChoice(choices: Choice[], given: unknown): Choice | undefined {
  const text = spelling(given).trim();
  const same = (other: string): boolean => other.toLowerCase() === text.toLowerCase();
  return (
    choices.find(({ value }) => value === given) ??
    choices.find(({ value }) => spelling(value) === text) ??
    choices.find(({ value }) => same(spelling(value))) ??
    choices.find(({ name }) => same(name))
  );
}

function spelling(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function toChoice(choices: Choice[], given: unknown): Converted {
  const found = findChoice(choices, given);
  if (found) return { value: found.value };
  const names = choices.map(({ value }) => answerAsText({ type: 'select', choices }, value));
  return { problem: `${didYouMean(spelling(given).trim(), names)}The choices are ${names.join(', ')}.` };
}

function toChoices(choices: Choice[], given: unknown): Converted {
  const items = Array.isArray(given) ? given : typeof given === 'string' ? itemsIn(given, choices) : [given];
  const values = new Set<unknown>();
  for (const item of items) {
    const converted = toChoice(choices, item);
    if ('problem' in converted) return converted;
    values.add(converted.value);
  }
  return { value: [...values] };
}

/** Cuts a comma list, but not at a comma that belongs to a choice. */
function itemsIn(list: string, choices: Choice[]): string[] {
  const longest = Math.max(1, ...choices.map(({ name, value }) => `${name}${spelling(value)}`.split(',').length));
  const pieces = list.split(',');
  const items: string[] = [];
  while (pieces.length > 0) {
    let count = Math.min(longest, pieces.length);
    while (count > 1 && !findChoice(choices, pieces.slice(0, count).join(','))) count--;
    items.push(pieces.splice(0, count).join(','));
  }
  return items.filter((item) => item.trim());
}
