import type { Step } from '../../engine/effects';
import type { StepResults } from '../../engine/executor';
import type { StepId } from '../../history/records';
import { textsOf } from './actions/registry';
import type { Generator } from './generator';
import { type ManifestContext, refuseUnknownAnswers } from './manifest-context';
import { planSteps } from './plan';
import { type Answered, type AnswerSources, answerPrompts, isSecretPrompt, isTyped } from './questions';
import { type Applied, asApplied } from './rules';
import type { TemplateContext } from './template-context';

/** One generator with its answers, rendered into steps. A record is made from it once they have been executed. */
export interface GeneratorPlan extends StepResults {
  generator: Generator;
  context: TemplateContext;
  answered: Answered[];
  steps: Step[];
  /** By the step that called each. */
  calls: Map<StepId, GeneratorPlan>;
}

type Calling = Pick<AnswerSources, 'final' | 'recorded' | 'placeholders' | 'withheld' | 'words' | 'caller'> &
  Partial<Pick<AnswerSources, 'ask'>>;

export function rulesOf({ manifest, source }: Generator): Applied {
  return asApplied({ ...manifest, source: source.origin });
}

/** Gets the answers and renders the actions. Nothing is staged yet. */
export async function planGenerator(
  generator: Generator,
  context: TemplateContext,
  calling: Calling,
  runContext: ManifestContext,
): Promise<GeneratorPlan> {
  const { ask, yes, given, host, secrets } = runContext;
  const promptNames = new Set(generator.manifest.prompts.map(({ name }) => name));
  refuseUnknownAnswers(Object.keys(calling.final), promptNames);
  const answered = await answerPrompts(generator, context, { ask, ...calling, given, yes, warn: host.warn });
  const steps = planSteps(generator, context, host.warn);
  const inEnvironment: string[] = steps.flatMap(({ effect }) =>
    effect.kind === 'edit' ? (effect.variable?.value ?? []) : [],
  );
  // An env action that was skipped still marks its answer as a secret, since another run may write it.
  for (const written of generator.manifest.actions.flatMap((action) => textsOf(action, 'secret'))) {
    const name = /^\{{2,3}\s*([\w-]+)\s*\}{2,3}$/.exec(written)?.[1];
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

export function isSecret({ prompt, value }: Answered, { secrets }: ManifestContext): boolean {
  if (value === '') return false;
  return isSecretPrompt(prompt) || (isTyped(prompt) && secrets.areIn(value));
}

export function plansIn(plan: GeneratorPlan): GeneratorPlan[] {
  return [plan, ...[...plan.calls.values()].flatMap(plansIn)];
}
