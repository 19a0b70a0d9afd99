import type { ConflictChoice } from '../../engine/conflicts';
import { answerAsText } from '../../prompts/convert';
import { type GeneratorPlan, isSecret, plansIn } from './generator-plan';
import { answerRulesOf } from './questions';
import type { RunContext } from './run-context';

/** What it takes to make the same run again without questions. */
export interface Repeat {
  /** As `-i` takes them. */
  answers: Map<string, string>;
  /** The prompts whose answers are left out. */
  secrets: string[];
  /** The prompts that got different answers in different generators, which one `-i` can't say. */
  ambiguous: string[];
  /** What the person chose for files that were in the way. */
  conflictChoices: Set<ConflictChoice>;
}

export function repeatOf(first: GeneratorPlan, conflictChoices: Set<ConflictChoice>, runContext: RunContext): Repeat {
  const answers = new Map<string, string>();
  const [secrets, ambiguous] = [new Set<string>(), new Set<string>()];
  for (const answer of plansIn(first).flatMap(({ answered }) => answered)) {
    const { prompt, value, from } = answer;
    if (from === 'elsewhere') continue;
    const text = answerAsText(answerRulesOf(prompt), value);
    if (isSecret(answer, runContext)) secrets.add(prompt.name);
    else if (!answers.has(prompt.name)) answers.set(prompt.name, text);
    else if (answers.get(prompt.name) !== text) ambiguous.add(prompt.name);
  }
  return { answers, secrets: [...secrets], ambiguous: [...ambiguous], conflictChoices };
}
