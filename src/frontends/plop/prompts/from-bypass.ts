import { isObject } from '../../../base/json';
import { didYouMean } from '../../../base/suggest';
import { PlopError, plopTextOf } from '../errors';
import type { Answers, PromptQuestion } from '../types/prompts';
import { plugins } from './inquirer';
import { choicesOf, hasChoices, isSingleChoice } from './question';

const NUMBER = /^-?(\d+\.?\d*|\.\d+)(e\d+)?$/;

/** The value that an answer from the command line or from a program stands for. */
export async function fromGiven(question: PromptQuestion, given: unknown, answers: Answers): Promise<unknown> {
  const plugin = plugins.get(question.type ?? '') as Pick<PromptQuestion, 'bypass'> | undefined;
  const bypass = question.bypass ?? plugin?.bypass;
  try {
    if (typeof bypass === 'function') return typeof given === 'string' ? await bypass(given, question) : given;
    return convert(question, given);
  } catch (error) {
    throw notRecognized(question, String(given), plopTextOf(error), answers);
  }
}

export function notRecognized(question: PromptQuestion, given: string, reason: string, answers: Answers): PlopError {
  const { name, type } = question;
  const names = choicesOf(question, answers).map((choice) =>
    typeof choice.value === 'string' ? choice.value : choice.name,
  );
  const advice =
    type === 'confirm' ? 'Answer yes or no.' : type === 'number' ? 'Give a number.' : 'Give another answer.';
  const problem = `The "${name}" prompt did not recognize "${given}" as a valid ${type} value (ERROR: ${reason})`;
  return new PlopError('INVALID_ANSWER', problem, {
    hint: hasChoices(question) ? `${didYouMean(given, names)}The choices are: ${names.join(', ')}.` : advice,
  });
}

export function toNumber(text: string): number | undefined {
  return NUMBER.test(text.trim()) ? Number(text) : undefined;
}

function convert(question: PromptQuestion, given: unknown): unknown {
  const choices: readonly unknown[] = Array.isArray(question.choices) ? question.choices : [];
  if (question.type === 'checkbox') return pickMany(choices, given);
  if (isSingleChoice(question)) return (pick(choices, given) ?? refuse('invalid choice')).value;
  if (question.type === 'number') return toNumber(String(given)) ?? refuse('not a number');
  if (question.type !== 'confirm') return typeof given === 'object' ? given : String(given);
  if (/^(y|yes|t|true)$/i.test(String(given))) return true;
  return /^(n|no|f|false)$/i.test(String(given)) ? false : refuse('invalid input');
}

function pickMany(choices: readonly unknown[], given: unknown): unknown[] {
  const items: unknown[] = Array.isArray(given) ? given : given === '' ? [] : String(given).split(',');
  const picked = items.map((item) => pick(choices, item) ?? pick(choices, String(item).trim()));
  const unknown = items.filter((_, index) => !picked[index]);
  if (unknown.length > 0) refuse(`no match for "${unknown.join('", "')}"`);
  return picked.map((choice) => choice?.value);
}

/** Text picks the first choice with that value, key, name or position, in any letter case. */
function pick(choices: readonly unknown[], given: unknown): { value: unknown } | undefined {
  const text = String(given).toLowerCase();
  const candidates = choices.flatMap((choice, position) => {
    if (!isObject(choice)) return [{ value: choice, labels: [choice, String(position)] }];
    const { type, value, name, key } = choice;
    return type === 'separator' ? [] : [{ value: value ?? name ?? key, labels: [value, key, name, String(position)] }];
  });
  const isLabel = (label: unknown): boolean => typeof label === 'string' && label.toLowerCase() === text;
  return (
    (typeof given === 'string' ? undefined : candidates.find(({ value }) => value === given)) ??
    candidates.find(({ labels }) => labels.some(isLabel)) ??
    candidates.find(({ value }) => typeof value !== 'object' && String(value) === text)
  );
}

function refuse(reason: string): never {
  throw new Error(reason);
}
