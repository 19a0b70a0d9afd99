import type { Choice, Question } from '../base/host';
import { testRegex } from '../base/regex';
import { didYouMean } from '../base/suggest';

export interface AnswerRules extends Pick<Question, 'type' | 'choices'> {
  /** A regex that the answer must match. */
  pattern?: string | undefined;
}

export type Converted = { value: unknown } | { fault: string };

/** Turns what was typed, or given in a flag or a file, into a value of the prompt's type. */
export function convertAnswer({ type, choices = [], pattern }: AnswerRules, given: unknown): Converted {
  if (type === 'select') return toChoice(choices, given);
  if (type === 'multiselect') return toChoices(choices, given);
  if (typeof given === 'object') return { fault: 'It must be a single value.' };
  const text = String(given);
  if (type === 'confirm') {
    if (/^(y|yes|true)$/i.test(text.trim())) return { value: true };
    return /^(n|no|false)$/i.test(text.trim()) ? { value: false } : { fault: 'It must be yes or no.' };
  }
  if (
    type === 'number' &&
    !(/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text)))
  ) {
    return { fault: 'It must be a number.' };
  }
  if (pattern !== undefined && !testRegex(pattern, text)) return { fault: `It must match /${pattern}/.` };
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

function toChoice(choices: Choice[], given: unknown): Converted {
  const spelling = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : String(value));
  const text = spelling(given).trim();
  const same = (other: string): boolean => other.toLowerCase() === text.toLowerCase();
  const found =
    choices.find(({ value }) => value === given) ??
    choices.find(({ value }) => spelling(value) === text) ??
    choices.find(({ value }) => same(spelling(value))) ??
    choices.find(({ name }) => same(name));
  if (found) return { value: found.value };
  const names = choices.map(({ value }) => answerAsText({ type: 'select', choices }, value));
  return { fault: `${didYouMean(text, names)}The choices are ${names.join(', ')}.` };
}

function toChoices(choices: Choice[], given: unknown): Converted {
  const isOneChoice = !Array.isArray(given) && 'value' in toChoice(choices, given);
  const items = Array.isArray(given)
    ? given
    : isOneChoice
      ? [given]
      : String(given)
          .split(',')
          .filter((item) => item.trim());
  const values = new Set<unknown>();
  for (const item of items) {
    const converted = toChoice(choices, item);
    if ('fault' in converted) return converted;
    values.add(converted.value);
  }
  return { value: [...values] };
}
