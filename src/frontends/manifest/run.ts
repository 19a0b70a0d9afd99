import type { XoError } from '../../base/errors';
import type { Host } from '../../base/host';
import { Executor, summariseFailures } from '../../engine/executor';
import { isDryRun } from '../../engine/options';
import { isRecorded, writeRecord } from '../../history/records';
import { answerAsText } from '../../prompts/convert';
import type { RepeatedAnswer } from '../../prompts/repeat';
import type { Finder } from '../../sources/finder';
import { toResult } from '../../transaction/report';
import { runStaged } from '../../transaction/run';
import type { RunOptions, RunReport } from '../frontend';
import type { Generator } from './generator';
import { type GeneratorPlan, isSecret, plansIn } from './generator-plan';
import { ManifestContext } from './manifest-context';
import { installCommandAfter } from './next-step';
import { toGeneratorRecord } from './recording';
import { Runner } from './runner';
import { answerRulesOf } from './schema';

interface ManifestRunOptions extends Omit<RunOptions, 'generator'> {
  root: string;
  finder: Finder;
  skipCommands?: boolean;
}

/** Runs generator.json generators in `root`, one after another but as one run, and records each there. */
export async function runGenerators(
  generators: Generator[],
  options: ManifestRunOptions,
  host: Host,
): Promise<RunReport> {
  const { root } = options;
  const dryRun = isDryRun(options);
  const names = generators.map(({ manifest }) => manifest.name).join(', ');
  let failures: XoError[] = [];
  let notes: Pick<RunReport, 'repeat' | 'whyUnchanged'> = {};
  let messages: string[] = [];
  const outcome = await runStaged({ root, kind: 'generate', generator: names, dryRun, host }, async (run) => {
    const runContext = new ManifestContext(run, { ...options, host });
    const executor = new Executor(runContext, options);
    const plans = await new Runner(runContext, executor).run(generators, options.words ?? []);
    failures = executor.failures;
    const repeat = { answers: () => answersOf(plans, runContext), conflictChoices: executor.conflictChoices };
    notes = { repeat, whyUnchanged: () => whyUnchanged(plans.flatMap(plansIn)) };
    messages = plans.flatMap(plansIn).flatMap(({ message }) => (message ? runContext.secrets.hide(message) : []));
    if (!dryRun) record(plans, runContext, failures.length > 0);
  });
  const error = summariseFailures(failures, outcome.id !== undefined);
  const result = toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings: [], error });
  if (result.ok && !dryRun && messages.length > 0) result.messages = [...new Set(messages)];
  return { result, name: names, root, ...notes, install: installCommandAfter(outcome, root) };
}

function record(plans: GeneratorPlan[], runContext: ManifestContext, hasFailed: boolean): void {
  const { run } = runContext;
  const isIdle = !run.hasChanges();
  // A generator that did nothing but fail must not count as applied.
  if (isIdle && hasFailed) return;
  const time = new Date().toISOString();
  for (const [index, plan] of plans.entries()) {
    const record = toGeneratorRecord(plan, runContext);
    if (isIdle && isRecorded(run.tree, record)) continue;
    const created = plansIn(plan).flatMap((one) => one.created.filter((file) => !runContext.secrets.areIn(file)));
    writeRecord(run.tree, index === 0 ? run.id : `${run.id}-${index + 1}`, time, { ...record, created });
  }
}

function answersOf(plans: GeneratorPlan[], runContext: ManifestContext): RepeatedAnswer[] {
  const answered = plans.flatMap(plansIn).flatMap((plan) => plan.answered.filter(({ from }) => from !== 'elsewhere'));
  return answered.map((answer) => ({
    name: answer.prompt.name,
    text: answerAsText(answerRulesOf(answer.prompt), answer.value),
    isSecret: isSecret(answer, runContext),
  }));
}

/** For a run that changed no file. */
function whyUnchanged(plans: GeneratorPlan[]): string {
  const steps = plans.flatMap((plan) =>
    plan.steps.filter(({ effect }) => effect.kind !== 'call').map((step) => ({ plan, step })),
  );
  if (steps.length === 0) return 'None of its actions applies to this project with these answers.';
  const hasKeptFile = steps.some(
    ({ plan, step }) =>
      step.effect.kind === 'files' && plan.found.some((position) => position.startsWith(`${step.id}.`)),
  );
  return hasKeptFile
    ? 'The project has its own versions of the files that it writes, and they were kept.'
    : 'The project already has all that it would add.';
}
