import { XoError } from '../../base/errors';
import type { JsonObject } from '../../base/json';
import type { Step } from '../../engine/effects';
import type { Executor } from '../../engine/executor';
import type { Generator } from './generator';
import { type GeneratorPlan, planGenerator } from './generator-plan';
import type { PendingRun } from './look-ahead';
import type { ManifestContext } from './manifest-context';
import { contextFor } from './plan';
import { wasAppliedBefore } from './recording';
import { checkDetects, checkRequiresAndConflicts, rulesOf } from './rules';
import type { TemplateContext } from './template-context';

/** How a generator was reached. */
interface Caller {
  /** The generators that led to it. */
  chain: Generator[];
  context: TemplateContext | undefined;
  answers: JsonObject;
  words?: string[];
}

/** Plans generators and those that they call, and hands their steps to the executor. */
export class Runner {
  /** The generators that the run is known to come to, and that have not been looked at for consent yet. */
  private readonly pending = new Map<Generator | Step, PendingRun>();

  constructor(
    private readonly runContext: ManifestContext,
    private readonly executor: Executor,
  ) {}

  /** `words` are bare answers for the first generator. */
  async run(generators: Generator[], words: string[]): Promise<GeneratorPlan[]> {
    await this.runContext.checkGivenAnswers(generators);
    const plans: GeneratorPlan[] = [];
    const remainingWords = [...words];
    for (const generator of generators) this.pending.set(generator, { generator, chain: [], answers: {} });
    for (const generator of generators) {
      this.pending.delete(generator);
      plans.push(await this.apply(generator, { chain: [], context: undefined, answers: {}, words: remainingWords }));
    }
    await this.executor.finish();
    this.runContext.refuseUnusedAnswers();
    return plans;
  }

  private async apply(generator: Generator, caller: Caller): Promise<GeneratorPlan> {
    const { runContext } = this;
    const { tree } = runContext.run;
    const context = contextFor(generator, { tree, inherited: caller.context?.answers }, runContext.host.warn);
    this.checkRules(generator, context);
    const sources = { caller: caller.context, final: caller.answers, words: caller.words };
    const plan = await planGenerator(generator, context, sources, runContext);
    // For the generators that it calls, it counts as applied.
    runContext.applied.push(rulesOf(generator));
    const chain = [...caller.chain, generator];
    for (const step of plan.steps) {
      const { effect } = step;
      if (effect.kind === 'call')
        this.pending.set(step, { generator: effect.reference, answers: effect.answers, chain, context });
    }
    const results = await this.executor.execute({
      steps: plan.steps,
      untrusted: generator.source.untrustedSource?.name,
      format: generator.manifest.format,
      beforeProgram: () => this.confirmPending(),
      isRepeat: () => wasAppliedBefore(plan, tree),
      call: async ({ reference, answers }, step) => {
        this.pending.delete(step);
        const callee = await runContext.loadCallee(reference, chain);
        plan.calls.set(step.id, await this.apply(callee, { chain, context, answers }));
      },
    });
    return Object.assign(plan, results);
  }

  /** A refusal that came after a command had run could not take back all that the command did. */
  private async confirmPending(): Promise<void> {
    const pending = [...this.pending.values()];
    this.pending.clear();
    if (pending.length === 0 || this.runContext.consent.isGiven) return;
    await (await import('./look-ahead')).confirmAhead(pending, this.runContext);
  }

  private checkRules(generator: Generator, context: TemplateContext): void {
    try {
      checkDetects(generator, context, this.runContext.host.warn);
    } catch (error) {
      const { skippedCommand } = this.executor;
      if (skippedCommand === undefined || !(error instanceof XoError)) throw error;
      this.runContext.host.warn(`${error.message}\nThis may depend on "${skippedCommand}", which was not run.`);
    }
    checkRequiresAndConflicts(rulesOf(generator), this.runContext.applied);
  }
}
