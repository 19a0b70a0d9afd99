import type { Ask } from '../../../base/host';
import type { JsonObject } from '../../../base/json';
import { atStep } from '../../../engine/effects';
import type { AppliedRecord, GeneratorRecord } from '../../../history/records';
import type { Generator } from '../generator';
import { type GeneratorPlan, planGenerator } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { placeholderFor, placeholdersIn } from '../placeholders';
import { contextFor, loopKeyOf } from '../plan';
import { asApplied, checkRequiresAndConflicts, rulesOf } from '../rules';
import type { Answers, TemplateContext } from '../template-context';
import { describeRun, secretsMissing } from './messages';

/** What is known of one record's secrets, by the names of their prompts. */
export interface KnownSecrets {
  /** Those to be asked for. The rest get placeholders. */
  needed: Set<string>;
  /** What a person has answered in this update, so that nothing is asked twice. */
  asked: Answers;
  /** Their values in the new version. */
  values: Answers;
}

interface Caller {
  chain: Generator[];
  context?: TemplateContext;
  final: JsonObject;
}

/** Renders a recorded run as it would be today. */
export function renderNewVersion(
  generator: Generator,
  record: AppliedRecord,
  knownSecrets: KnownSecrets,
  runContext: ManifestContext,
): Promise<GeneratorPlan> {
  runContext.resetLimits();
  return new NewVersionRenderer(runContext, record, knownSecrets).render(generator, record, { chain: [], final: {} });
}

class NewVersionRenderer {
  constructor(
    private readonly runContext: ManifestContext,
    private readonly record: AppliedRecord,
    private readonly knownSecrets: KnownSecrets,
  ) {}

  /** `recorded` is undefined for a generator that the old version did not call. */
  async render(generator: Generator, recorded: GeneratorRecord | undefined, caller: Caller): Promise<GeneratorPlan> {
    const { runContext, knownSecrets } = this;
    const inherited = caller.context?.answers ?? new Map();
    const context = contextFor(generator, { tree: runContext.run.tree, inherited, recorded }, runContext.host.warn);
    const withheld = recorded?.secrets ?? [];
    const calling = {
      caller: caller.context,
      final: caller.final,
      recorded: new Map([...Object.entries(recorded?.answers ?? {}), ...knownSecrets.asked]),
      placeholders: this.placeholdersFor(recorded, caller),
      withheld,
      ask: this.introducing(runContext.ask),
    };
    this.checkNewRules(generator, recorded);
    const plan = await planGenerator(generator, context, calling, runContext);
    for (const { prompt, value, from } of plan.answered) {
      if (from === 'question') knownSecrets.asked.set(prompt.name, value);
      if (!withheld.includes(prompt.name) || Object.hasOwn(caller.final, prompt.name)) continue;
      knownSecrets.values.set(prompt.name, value);
      runContext.secrets.add(value, false);
    }
    await this.renderCalls(plan, [...(recorded?.calls ?? [])], [...caller.chain, generator]);
    return plan;
  }

  private async renderCalls(
    { steps, context, calls }: GeneratorPlan,
    unmatched: GeneratorRecord['calls'],
    chain: Generator[],
  ): Promise<void> {
    for (const step of steps) {
      const { effect } = step;
      if (effect.kind !== 'call') continue;
      try {
        const callee = await this.runContext.loadCallee(effect.reference, chain);
        // In a loop, a call goes with the one that was made for the same item.
        const forSameItem = unmatched.filter(
          ({ action }) => loopKeyOf(action) === loopKeyOf(step.id) || !loopKeyOf(action) || !loopKeyOf(step.id),
        );
        const before =
          forSameItem.find(({ name }) => name === callee.manifest.name) ??
          forSameItem.find(({ source }) => source.reference === callee.source.origin.reference);
        if (before) unmatched.splice(unmatched.indexOf(before), 1);
        calls.set(step.id, await this.render(callee, before, { chain, context, final: effect.answers }));
      } catch (error) {
        throw atStep(error, step);
      }
    }
  }

  // A placeholder that a caller hands down is taken as it is, since it would fail any check of an answer.
  private placeholdersFor(recorded: GeneratorRecord | undefined, { context, final }: Caller): Answers {
    const isOpen = (name: string): boolean => !Object.hasOwn(final, name) && !this.runContext.given.has(name);
    const own = (recorded?.secrets ?? []).filter((name) => isOpen(name) && !this.knownSecrets.needed.has(name));
    const defaults = recorded ? [] : [...(context?.answers ?? [])].filter(([name]) => isOpen(name));
    const handedDown = [...defaults, ...Object.entries(final)];
    return new Map([
      ...own.map((name) => [name, placeholderFor(name)] as const),
      ...handedDown.filter(([, value]) => placeholdersIn(String(value)).length > 0),
    ]);
  }

  /** Says which run the questions are about, and never offers a default that was built from a placeholder. */
  private introducing(ask: Ask | undefined): Ask | undefined {
    if (!ask) return undefined;
    let details = this.knownSecrets.asked.size === 0 ? `Updating ${describeRun(this.record)}:` : undefined;
    return (question) => {
      const shown = `${question.message} ${question.default}`;
      if (placeholdersIn(shown).length > 0) throw secretsMissing(shown);
      const introduced = { ...question, details };
      details = undefined;
      return ask(introduced);
    };
  }

  private checkNewRules(generator: Generator, recorded: GeneratorRecord | undefined): void {
    const rules = rulesOf(generator);
    const was = recorded && asApplied(recorded);
    const added = (rule: 'standsFor' | 'requires' | 'conflicts'): string[] =>
      rules[rule].filter((name) => !was?.[rule].includes(name));
    const news = { standsFor: added('standsFor'), requires: added('requires'), conflicts: added('conflicts') };
    if (Object.values(news).flat().length === 0) return;
    // The old version of a renamed generator is no rival of the new one.
    const others = this.runContext.applied.map((one) => (one.name === was?.name ? { ...one, name: rules.name } : one));
    checkRequiresAndConflicts({ name: rules.name, ...news }, others);
    this.runContext.applied.push(rules);
  }
}
