import { answerAsText } from '../prompts/convert';
import { type Application, applicationsIn, isSecret } from './application';
import type { Verdict } from './clashes';
import { answerRulesOf } from './questions';
import type { Workshop } from './workshop';

/** What it takes to make the same run again without questions. */
export interface Repeat {
  /** As `-i` takes them. */
  answers: Map<string, string>;
  /** The prompts whose answers are left out. */
  secrets: string[];
  /** The prompts that got different answers in different generators, which one `-i` can't say. */
  ambiguous: string[];
  /** What the person chose for files that were in the way. */
  verdicts: Set<Verdict>;
}

export function repeatOf(first: Application, verdicts: Set<Verdict>, workshop: Workshop): Repeat {
  const answers = new Map<string, string>();
  const [secrets, ambiguous] = [new Set<string>(), new Set<string>()];
  for (const answer of applicationsIn(first).flatMap(({ answered }) => answered)) {
    const { prompt, value, from } = answer;
    if (from === 'elsewhere') continue;
    const text = answerAsText(answerRulesOf(prompt), value);
    if (isSecret(answer, workshop)) secrets.add(prompt.name);
    else if (!answers.has(prompt.name)) answers.set(prompt.name, text);
    else if (answers.get(prompt.name) !== text) ambiguous.add(prompt.name);
  }
  return { answers, secrets: [...secrets], ambiguous: [...ambiguous], verdicts };
}
