import type { Answers, PromptQuestion } from '../types/prompts';
import type { BypassAnswers } from './bypass-answers';
import { fromGiven } from './from-bypass';
import { setAnswer } from './question';

/**
 * Under Plop a question that is asked sees the command line's answers to later ones. Puts those in `answers`, and
 * gives their questions, which still take their turn to be validated. An answer with a filter waits for that turn.
 */
export async function prefillAnswers(
  list: PromptQuestion[],
  given: BypassAnswers,
  answers: Answers,
): Promise<PromptQuestion[]> {
  const values = list.map(({ name = '' }, position) => given.peek(name, position));
  const firstAsked = values.indexOf(undefined);
  const isComputed = ({ when, choices }: PromptQuestion): boolean => [when, choices].some(isFunction);
  // Plop refuses such a run, so there is only the order of typing to follow.
  if (firstAsked < 0 || list.some((one, position) => values[position] !== undefined && isComputed(one))) return [];

  const ahead: PromptQuestion[] = [];
  for (const [position, question] of list.entries()) {
    const { name, filter } = question;
    const isFirstOfName = list.findIndex((other) => other.name === name) === position;
    if (position < firstAsked || values[position] === undefined || !name || filter || !isFirstOfName) continue;
    setAnswer(answers, name, await fromGiven(question, values[position], answers));
    ahead.push(question);
  }
  return ahead;
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function';
}
