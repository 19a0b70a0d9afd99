import type { Step } from '../../engine/effects';
import { isSecretPrompt, isTyped } from '../../engine/secrets';
import type { GeneratorRecord } from '../../history/records';
import type { Context } from './context';
import type { Generator } from './generator';
import { planSteps } from './plan';
import { type Answered, type AnswerSources, answerPrompts } from './questions';
import { type Applied, asApplied } from './rules';
import { type RunContext, refuseUnknownAnswers } from './run-context';

/** One generator with its answers, rendered into steps. A record is made from it once they have been taken. */
export interface GeneratorPlan extends Pick<GeneratorRecord, 'found' | 'failed'> {
  matched: string[];
  generator: Generator;
  context: Context;
  answered: Answered[];
  steps: Step[];
  /** By the position of the action that called each. */
  calls: Map<number, GeneratorPlan>;
}

type Calling = Pick<AnswerSources, 'final' | 'recorded' | 'placeholders' | 'withheld' | 'words' | 'caller'> &
  Partial<Pick<AnswerSources, 'ask'>>;

export function rulesOf({ manifest, source }: Generator): Applied {
  return asApplied({ ...manifest, source: source.origin });
}

/** Gets the answers and renders the actions. Nothing is staged yet. */
export async function prepare(
  generator: Generator,
  context: Context,
  calling: Calling,
  runContext: RunContext,
): Promise<GeneratorPlan> {
  const { ask, yes, given, host, secrets } = runContext;
  const promptNames = new Set(generator.manifest.prompts.map(({ name }) => name));
  refuseUnknownAnswers(Object.keys(calling.final), promptNames);
  const answered = await answerPrompts(generator, context, { ask, ...calling, given, yes, warn: host.warn });
  const steps = planSteps(generator, context, host.warn);
  const inEnvironment: string[] = steps.flatMap(({ effect }) =>
    effect.kind === 'edit' ? (effect.variable?.value ?? []) : [],
  );
  // An env action that was passed over still marks its answer, which another run may well give it.
  for (const action of generator.manifest.actions) {
    const name = action.type === 'env' ? /^\{{2,3}\s*([\w-]+)\s*\}{2,3}$/.exec(String(action.value))?.[1] : undefined;
    if (name && context.answers.get(name) !== undefined) inEnvironment.push(String(context.answers.get(name)));
  }
  for (const { prompt, value, isAuthors } of answered) {
    secrets.noteOrigin(value, generator.source.untrustedSource !== undefined && (isAuthors || !isTyped(prompt)));
    if (isSecretPrompt(prompt)) secrets.add(value);
  }
  // A caller's answer, or a value of the config, can reach an env action here, too.
  const chosen = new Set(answered.filter(({ prompt }) => !isTyped(prompt)).map(({ prompt }) => prompt.name));
  for (const [name, value] of [...Object.entries(context.read.config), ...context.answers]) {
    if (!chosen.has(name) && typeof value !== 'boolean' && inEnvironment.includes(String(value))) {
      secrets.add(value, false);
    }
  }
  for (const { effect } of steps) {
    if (effect.kind === 'program' && effect.summaryWith) {
      effect.summary = effect.summaryWith((value) => secrets.hideValue(value));
    }
  }
  return { generator, context, answered, steps, found: [], matched: [], failed: [], calls: new Map() };
}

export function isSecret({ prompt, value }: Answered, { secrets }: RunContext): boolean {
  if (value === '') return false;
  return isSecretPrompt(prompt) || (isTyped(prompt) && secrets.areIn(value));
}

export function plansIn(plan: GeneratorPlan): GeneratorPlan[] {
  return [plan, ...[...plan.calls.values()].flatMap(plansIn)];
}
