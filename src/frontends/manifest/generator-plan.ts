import type { Step } from '../../engine/effects';
import type { StepResults } from '../../engine/executor';
import type { StepId } from '../../history/records';
import { emptyNamesOf } from '../../templates/handlebars/render';
import { textsOfAll } from './actions/registry';
import { Fields } from './fields';
import type { Generator } from './generator';
import { type ManifestContext, refuseUnknownAnswers } from './manifest-context';
import { planSteps } from './plan';
import { type Answered, type AnswerSources, answerPrompts, isSecretPrompt, isTyped } from './questions';
import type { TemplateContext } from './template-context';

/** One generator with its answers, rendered into steps. A record is made from it once they have been executed. */
export interface GeneratorPlan extends StepResults {
  generator: Generator;
  context: TemplateContext;
  answered: Answered[];
  steps: Step[];
  /** The manifest's `message`, rendered. */
  message?: string | undefined;
  /** By the step that called each. */
  calls: Map<StepId, GeneratorPlan>;
}

// A program's `ask` may give the same answer for ever.
const MOST_ATTEMPTS = 5;

type Calling = Pick<AnswerSources, 'final' | 'recorded' | 'placeholders' | 'withheld' | 'words' | 'caller'> &
  Partial<Pick<AnswerSources, 'ask'>>;

/** Gets the answers and renders the actions. Nothing is staged yet. */
export async function planGenerator(
  generator: Generator,
  context: TemplateContext,
  calling: Calling,
  runContext: ManifestContext,
): Promise<GeneratorPlan> {
  const { yes, given, host, allowInterrupt } = runContext;
  const promptNames = new Set(generator.manifest.prompts.map(({ name }) => name));
  refuseUnknownAnswers(Object.keys(calling.final), promptNames);
  const sources: AnswerSources = { ask: runContext.ask, ...calling, given, yes, warn: host.warn, allowInterrupt };
  const { answered, steps } = await answerAndPlan(generator, context, sources, runContext);
  const { message: template } = generator.manifest;
  const message =
    template && new Fields(generator.document, [], context.data, host.warn).text('message', template).trim();

  hideSecretsIn({ generator, context, answered, steps }, runContext);
  return {
    generator,
    context,
    answered,
    steps,
    message,
    found: [],
    matched: [],
    previous: {},
    failed: [],
    targets: [],
    created: [],
    calls: new Map(),
  };
}

/** An answer that leaves a part of a path empty is asked for again, if a person gave it. */
async function answerAndPlan(
  generator: Generator,
  context: TemplateContext,
  sources: AnswerSources,
  { planOptions }: ManifestContext,
): Promise<Pick<GeneratorPlan, 'answered' | 'steps'>> {
  let answered = await answerPrompts(generator, context, sources);
  for (let attempt = 1; ; attempt++) {
    const steps = await planSteps(generator, context, planOptions);
    const empty = steps.flatMap(({ effect }) => (effect.kind === 'error' ? emptyNamesOf(effect.error) : []));
    const again = answered.filter(
      ({ prompt, from }) => from === 'question' && isTyped(prompt) && empty.includes(prompt.name),
    );
    if (again.length === 0 || attempt === MOST_ATTEMPTS) return { answered, steps };
    const kept = new Map(answered.filter((one) => !again.includes(one)).map((one) => [one.prompt.name, one]));
    const mustNotBeEmpty = again.map(({ prompt }) => prompt.name);
    answered = await answerPrompts(generator, context, { ...sources, kept, mustNotBeEmpty });
  }
}

/** Notes which of a plan's values are secrets, and takes them out of the summaries of its commands. */
export function hideSecretsIn(
  { generator, context, answered, steps }: Pick<GeneratorPlan, 'generator' | 'context' | 'answered' | 'steps'>,
  { secrets }: ManifestContext,
): void {
  const inEnvironment: string[] = steps.flatMap(({ effect }) =>
    effect.kind === 'edit' ? (effect.variable?.value ?? []) : [],
  );
  // An env action that was skipped still marks its answer as a secret, since another run may write it.
  for (const written of textsOfAll(generator.manifest.actions, 'secret')) {
    const name = /^\{{2,3}\s*([\w-]+)\s*\}{2,3}$/.exec(written)?.[1];
    if (name && context.answers.get(name) !== undefined) inEnvironment.push(String(context.answers.get(name)));
  }
  // Only what the person typed or gave may be hidden in a fetched generator's commands. It may have written
  // the config itself, in this run or an earlier one. A default that stands in the manifest is nobody's secret.
  const isUntrusted = generator.source.untrustedSource !== undefined;
  for (const { prompt, value, from, isAuthors } of answered) {
    const isInManifest = Boolean(isAuthors) && value === prompt.default;
    secrets.noteOrigin(value, isInManifest || (isUntrusted && (from === 'elsewhere' || isAuthors || !isTyped(prompt))));
    if (isSecretPrompt(prompt)) secrets.add(value);
  }
  for (const value of Object.values(context.read.config)) secrets.noteOrigin(value, isUntrusted);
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
}

export function isSecret({ prompt, value }: Answered, { secrets }: ManifestContext): boolean {
  if (value === '') return false;
  return isSecretPrompt(prompt) || (isTyped(prompt) && secrets.areIn(value));
}

export function plansIn(plan: GeneratorPlan): GeneratorPlan[] {
  return [plan, ...[...plan.calls.values()].flatMap(plansIn)];
}
