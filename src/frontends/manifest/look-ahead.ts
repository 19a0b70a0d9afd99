import { XoError } from '../../base/errors';
import type { JsonObject } from '../../base/json';
import { LIMITS } from '../../base/limits';
import { consentItemsOf } from '../../engine/trust-check';
import type { Generator } from './generator';
import { hideSecretsIn } from './generator-plan';
import type { ManifestContext } from './manifest-context';
import { withPlaceholdersNamed } from './placeholders';
import { previewPlan } from './preview';
import { RunLimits } from './run-limits';
import type { TemplateContext } from './template-context';

/** A generator that a run has yet to come to. */
export interface PendingRun {
  /** A string is the reference in an xo-call. */
  generator: Generator | string;
  chain: Generator[];
  context?: TemplateContext;
  answers: JsonObject;
}

/**
 * Asks now for the consent that generators later in the run will need. It goes by the answers and signals that are
 * known so far. If a generator turns out to do something else, the person is asked again when the run gets there.
 */
export async function confirmAhead(pending: PendingRun[], runContext: ManifestContext): Promise<void> {
  const { run, given, yes, consent, allowInterrupt } = runContext;
  const limits = new RunLimits();
  const queue = [...pending];
  for (const [count, { generator: wanted, chain, context: caller, answers: final }] of queue.entries()) {
    if (count >= LIMITS.calls) return;
    await allowInterrupt();
    try {
      const generator = typeof wanted === 'string' ? await runContext.loadCallee(wanted, chain) : wanted;
      const preview = await previewPlan(generator, {
        tree: run.tree,
        caller,
        final,
        given,
        yes,
        limits,
        allowInterrupt,
      });
      const { context, steps } = preview;
      const source = generator.source.untrustedSource?.name;
      hideSecretsIn({ generator, ...preview }, runContext);
      const items = source === undefined ? [] : await consentItemsOf(steps, runContext);
      await consent.confirm(
        source,
        items.map((item) => ({ ...item, summary: withPlaceholdersNamed(item.summary) })),
      );
      for (const { effect } of steps) {
        if (effect.kind !== 'call' || withPlaceholdersNamed(effect.reference) !== effect.reference) continue;
        queue.push({ generator: effect.reference, answers: effect.answers, chain: [...chain, generator], context });
      }
    } catch (error) {
      // Any other error is reported, with its place, if the run gets there. A command may yet put it right.
      if (!(error instanceof XoError) || ['UNTRUSTED', 'INTERRUPTED'].includes(error.code)) throw error;
    }
  }
}
