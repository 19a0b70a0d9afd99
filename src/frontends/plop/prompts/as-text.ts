import { isDeepStrictEqual } from 'node:util';
import type { PromptQuestion } from '../types/prompts';
import { meansAskMe } from './bypass-answers';
import { fromGiven } from './from-bypass';
import type { Reply } from './prompt-runner';
import { choicesOf, hasChoices } from './question';

/** The text that gives the same reply on a command line, if any does. */
export async function replyAsText({ question, value }: Reply): Promise<string | undefined> {
  // Inquirer passes over a confirmation's filter, and the command line does not.
  if (question.type === 'confirm' && question.filter) return undefined;
  for (const text of spellings(question, value)) {
    const meant = await fromGiven(question, text, {}).catch(() => undefined);
    if (!meansAskMe(text) && meant !== undefined && isDeepStrictEqual(meant, value)) return text;
  }
  return undefined;
}

/** The most readable first: for choices their values, then their names, then their positions. */
function spellings(question: PromptQuestion, value: unknown): string[] {
  if (!hasChoices(question)) return typeof value === 'object' ? [] : [String(value)];
  const listed: readonly unknown[] = Array.isArray(question.choices) ? question.choices : [];
  const choices = listed.map((choice) => choicesOf({ choices: [choice] } as PromptQuestion, {})[0]);
  const picked = question.type === 'checkbox' && Array.isArray(value) ? value : [value];
  const positions = picked.map((one) => choices.findIndex((choice) => isDeepStrictEqual(choice?.value, one)));
  const values = picked.some((one) => typeof one === 'object') ? [] : [picked.join(',')];
  return [...values, positions.map((position) => choices[position]?.name).join(','), positions.join(',')];
}
