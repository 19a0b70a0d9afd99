// What Inquirer makes of a line that is piped to it: the characters are keys, and the line's end is Enter.
import type { ReadLine } from '../../../base/host';
import type { Answers, PromptQuestion } from '../types/prompts';
import { fromGiven, notRecognized, toNumber } from './from-bypass';
import { plugins } from './inquirer';
import { type Choice, choicesOf, hasChoices, isSingleChoice } from './question';

// biome-ignore lint/suspicious/noControlCharactersInRegex: the arrow keys start with an escape.
const KEYS = /\x1b[[O][AB]|./g;

export async function fromLine(question: PromptQuestion, line: string, answers: Answers): Promise<unknown> {
  const { type } = question;
  if (hasChoices(question)) return choose(question, line, answers);
  if (type === 'confirm') return /^[yn]/i.test(line) ? /^y/i.test(line) : Boolean(question.default ?? true);
  if (type === 'number') return toNumber(line) ?? question.default ?? Number.NaN;
  if (line === '') return question.default ?? '';
  return plugins.has(type ?? '') ? fromGiven(question, line, answers) : line;
}

/** Whether the author has said what to take when nobody answers. */
export function hasDefault(question: PromptQuestion, answers: Answers): boolean {
  const isChecked = question.type === 'checkbox' && choicesOf(question, answers).some((choice) => choice.isChecked);
  return question.default != null || isChecked;
}

/** Whether Enter alone is an answer, even with no default. */
export function takesEnter(question: PromptQuestion): boolean {
  return question.type === 'confirm' || hasChoices(question);
}

async function choose(question: PromptQuestion, line: string, answers: Answers): Promise<unknown> {
  const choices = choicesOf(question, answers);
  const isKey = question.type === 'expand' && line.trim() !== '';
  // Read as keys, the name of a choice would pick some other one.
  const isNamed = (word: string): boolean => choices.some(({ name, value }) => word === name || word === value);
  if (!isKey && /\D./.test(line) && line.split(',').every(isNamed)) return fromGiven(question, line, answers);
  if (!isSingleChoice(question)) return check(question, choices, line);

  const isNumbered = question.type === 'rawlist' && /^\d+$/.test(line);
  let position = isNumbered ? Number(line) - 1 : defaultPosition(question, choices);
  if (isKey) position = choices.findIndex(({ key }) => key?.toLowerCase() === line.trim().toLowerCase());
  else if (!isNumbered) for (const key of line.match(KEYS) ?? []) position = moved(position, key, choices.length);
  const choice = choices[position];
  if (choice) return choice.value;
  throw notRecognized(question, line, 'invalid choice', answers);
}

function defaultPosition({ default: preset }: PromptQuestion, choices: Choice[]): number {
  if (typeof preset === 'number') return choices[preset] ? preset : 0;
  return Math.max(
    0,
    choices.findIndex(({ value }) => preset != null && value === preset),
  );
}

function moved(position: number, key: string, count: number): number {
  if (/^(k|..A)$/.test(key)) return (position + count - 1) % count;
  if (/^(j|..B)$/.test(key)) return (position + 1) % count;
  return /^[1-9]$/.test(key) && Number(key) <= count ? Number(key) - 1 : position;
}

function check({ default: preset }: PromptQuestion, choices: Choice[], line: string): unknown[] {
  let checked = choices.map(({ value, isChecked }) => isChecked || (Array.isArray(preset) && preset.includes(value)));
  let position = 0;
  for (const key of line.match(KEYS) ?? []) {
    position = moved(position, key, choices.length);
    if (key === ' ' || key === String(position + 1)) checked[position] = !checked[position];
    else if (key === 'a') checked = checked.map(() => checked.includes(false));
    else if (key === 'i') checked = checked.map((isChecked) => !isChecked);
  }
  return choices.filter((_, index) => checked[index]).map(({ value }) => value);
}

// inquirer-recursive asks many questions for one answer, so without a terminal one line can't stand for it.
export function isRecursivePrompt({ type = '', prompts }: PromptQuestion): boolean {
  return plugins.has(type) && Array.isArray(prompts);
}

/** One set of answers for each yes, starting from `firstLine`. The end of the input is a no. */
export async function readRecursiveAnswers(
  { name = '', message, prompts }: PromptQuestion,
  firstLine: string,
  { readLine, answerAll }: { readLine: ReadLine; answerAll(questions: PromptQuestion[]): Promise<Answers> },
): Promise<Answers[]> {
  const sets: Answers[] = [];
  let line: string | undefined = firstLine;
  while (line !== undefined && !/^n/i.test(line)) {
    sets.push(await answerAll(prompts as PromptQuestion[]));
    line = await readLine(String(message || name));
  }
  return sets;
}
