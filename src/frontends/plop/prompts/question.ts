import { isObject } from '../../../base/json';
import type { Answers, PromptQuestion, Questions } from '../types/prompts';

export interface Choice {
  name: string;
  value: unknown;
  key: string | undefined;
  isChecked: boolean;
}

const SINGLE_CHOICE = ['list', 'rawlist', 'expand'];

export function isSingleChoice({ type }: PromptQuestion): boolean {
  return SINGLE_CHOICE.includes(type ?? '');
}

export function hasChoices(question: PromptQuestion): boolean {
  return isSingleChoice(question) || question.type === 'checkbox';
}

/** Inquirer takes a list, one question, or questions by name. */
export function listOf(questions: Questions): PromptQuestion[] {
  if (Array.isArray(questions)) return questions;
  const entries = Object.entries(questions);
  return entries.every(([, one]) => isObject(one)) ? entries.map(([name, one]) => ({ name, ...one })) : [questions];
}

/** Calls one of a question's functions, which answers by returning or through the callback from `this.async()`. */
export function callAsync(work: unknown, ...args: unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    let usesCallback = false;
    const async = (): ((error: unknown, value: unknown) => void) => {
      usesCallback = true;
      return (error, value) => (error ? reject(error) : resolve(value));
    };
    const result = Reflect.apply(work as () => unknown, { async }, args);
    if (!usesCallback) resolve(result);
  });
}

/** The question, with those of `fields` that are functions replaced by what they give. */
export async function computed(question: PromptQuestion, fields: string[], answers: Answers): Promise<PromptQuestion> {
  const result = { ...question };
  for (const field of fields) {
    if (typeof question[field] === 'function') result[field] = await callAsync(question[field], answers);
  }
  return result;
}

/** The choices that a person can pick. */
export function choicesOf({ choices }: PromptQuestion, answers: Answers): Choice[] {
  return (Array.isArray(choices) ? choices : []).flatMap((choice: unknown): Choice[] => {
    if (!isObject(choice)) return [{ name: String(choice), value: choice, key: undefined, isChecked: false }];
    const { type, name, disabled, key, checked } = choice;
    if (type === 'separator' || (typeof disabled === 'function' ? disabled(answers) : disabled)) return [];
    const value = 'value' in choice ? choice.value : name;
    return [{ name: String(name || value), value, key: key?.toString(), isChecked: Boolean(checked) }];
  });
}

/** A dot in a name nests the answer. */
export function answerAt(answers: Answers, name: string): unknown {
  return answers[name] ?? name.split('.').reduce<Answers | undefined>((parent, key) => parent?.[key], answers);
}

export function setAnswer(answers: Answers, name: string, value: unknown): void {
  const [key = '', ...deeper] = name.split('.');
  if (key === '__proto__' || key === 'constructor') return;
  if (deeper.length === 0) answers[key] = value;
  else {
    if (typeof answers[key] !== 'object' || answers[key] === null) answers[key] = {};
    setAnswer(answers[key], deeper.join('.'), value);
  }
}
