import { XoError } from '../../base/errors';
import type { JsonObject } from '../../base/json';
import type { Executor } from '../../engine/executor';
import type { Generator } from './generator';
import { type GeneratorPlan, planGenerator, rulesOf } from './generator-plan';
import type { ManifestContext } from './manifest-context';
import { wasAppliedBefore } from './recording';
import { checkDetects, checkRequiresAndConflicts } from './rules';
import { createTemplateContext, type TemplateContext } from './template-context';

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
  constructor(
    private readonly runContext: ManifestContext,
    private readonly executor: Executor,
  ) {}

  /** `words` are bare answers for the first generator. */
  async run(generators: Generator[], words: string[]): Promise<GeneratorPlan[]> {
    await this.runContext.checkGivenAnswers(generators);
    const plans: GeneratorPlan[] = [];
    const remainingWords = [...words];
    for (const generator of generators) {
      plans.push(await this.apply(generator, { chain: [], context: undefined, answers: {}, words: remainingWords }));
    }
    await this.executor.finish();
    this.runContext.refuseUnusedAnswers();
    return plans;
  }

  private async apply(generator: Generator, caller: Caller): Promise<GeneratorPlan> {
    const { runContext } = this;
    const { tree } = runContext.run;
    const inherited = caller.context?.answers ?? new Map();
    const context = createTemplateContext({ tree, generatorName: generator.manifest.name, inherited });
    this.checkRules(generator, context);
    const sources = { caller: caller.context, final: caller.answers, words: caller.words };
    const plan = await planGenerator(generator, context, sources, runContext);
    // For the generators that it calls, it counts as applied.
    runContext.applied.push(rulesOf(generator));
    const chain = [...caller.chain, generator];
    const results = await this.executor.execute({
      steps: plan.steps,
      untrusted: generator.source.untrustedSource?.name,
      isRepeat: () => wasAppliedBefore(plan, tree),
      call: async ({ reference, answers }, step) => {
        const callee = await runContext.loadCallee(reference, chain);
        plan.calls.set(step.id, await this.apply(callee, { chain, context, answers }));
      },
    });
    return Object.assign(plan, results);
  }

  private checkRules(generator: Generator, context: TemplateContext): void {
    try {
      checkDetects(generator.manifest, context.signal);
    } catch (error) {
      const { skippedCommand } = this.executor;
      if (skippedCommand === undefined || !(error instanceof XoError)) throw error;
      this.runContext.host.warn(`${error.message}\nThis may depend on "${skippedCommand}", which was not run.`);
    }
    checkRequiresAndConflicts(rulesOf(generator), this.runContext.applied);
  }
}
