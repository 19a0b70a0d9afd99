import { isDeepStrictEqual } from 'node:util';
import { describeRepeat, type RepeatedAnswer } from '../../../prompts/repeat';
import { isSecretName, SHORTEST_TRACED } from '../../../prompts/secrets';
import type { PromptQuestion } from '../types/prompts';
import { meansAskMe } from './bypass-answers';
import { fromGiven } from './from-bypass';
import { takesEnter } from './from-line';
import type { Reply } from './prompt-runner';
import { choicesOf, hasChoices } from './question';

/** `describeRepeat` for a plopfile's replies. Undefined if a command line can't give one of them. */
export async function describeReplies(
  replies: Reply[],
  commandFor: (answers: string[]) => string[],
): Promise<string | undefined> {
  const secrets = replies.filter(
    ({ question }) => question.type === 'password' || (!takesEnter(question) && isSecretName(question.name ?? '')),
  );
  const secretTexts = secrets.map(({ value }) => String(value)).filter((text) => text.length >= SHORTEST_TRACED);
  const answers: RepeatedAnswer[] = [];
  for (const reply of replies) {
    const { name = '' } = reply.question;
    const text = await replyAsText(reply);
    const isSecret = secrets.includes(reply) || secretTexts.some((secret) => text?.includes(secret));
    // A name that is asked again, as in a loop, can be given only one answer.
    const hasOtherAnswer = answers.some((other) => other.name === name && other.text !== text);
    if (!isSecret && (text === undefined || hasOtherAnswer)) return undefined;
    answers.push({ name, text: text ?? '', isSecret });
  }
  return describeRepeat(answers, commandFor);
}

/** The text that gives the same reply on a command line, if any does. */
async function replyAsText({ question, value }: Reply): Promise<string | undefined> {
  // Inquirer ignores a confirmation's filter, and the command line does not.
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
