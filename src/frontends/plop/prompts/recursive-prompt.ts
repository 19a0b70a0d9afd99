// inquirer-recursive asks many questions for one answer, so without a terminal one line can't stand for it.
import type { Answers, PromptQuestion } from '../types/prompts';
import { plugins } from './inquirer';
import type { ReadLine } from './prompt-runner';

export function isRecursivePrompt({ type = '', prompts }: PromptQuestion): boolean {
  return plugins.has(type) && Array.isArray(prompts);
}

/** One set of answers for each yes, starting from `firstLine`. The end of the input is a no. */
export async function readRecursiveAnswers(
  { name = '', message, prompts }: PromptQuestion,
  firstLine: string,
  { readLine, answerAll }: { readLine: ReadLine; answerAll(questions: PromptQuestion[]): Promise<Answers> },
): Promise<Answers[]> {
  const rounds: Answers[] = [];
  let line: string | undefined = firstLine;
  while (line !== undefined && !/^n/i.test(line)) {
    rounds.push(await answerAll(prompts as PromptQuestion[]));
    line = await readLine(String(message || name));
  }
  return rounds;
}
