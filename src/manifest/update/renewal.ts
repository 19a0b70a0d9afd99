import type { Ask } from '../../base/host';
import type { JsonObject } from '../../base/json';
import type { AppliedRecord, Use } from '../../project/records';
import { type Application, prepare, standingOf } from '../application';
import { type Answers, type Context, createContext } from '../context';
import type { Generator } from '../generator';
import { atStep } from '../plan';
import { asApplied, checkNeighbours } from '../rules';
import type { Workshop } from '../workshop';
import { describeRun, secretsMissing } from './messages';
import { standInFor, standInsIn } from './stand-ins';

/** What is known of one record's secrets, by the names of their prompts. */
export interface Disclosure {
  /** Those to be asked for. The rest get stand-ins. */
  needed: Set<string>;
  /** What a person has answered in this update, so that nothing is asked twice. */
  asked: Answers;
  /** Their values in the new version. */
  values: Answers;
}

interface Caller {
  chain: Generator[];
  context?: Context;
  final: JsonObject;
}

/** Renders a recorded run as it would be today. */
export class Renewal {
  constructor(
    private readonly workshop: Workshop,
    private readonly record: AppliedRecord,
    private readonly disclosure: Disclosure,
  ) {}

  render(generator: Generator): Promise<Application> {
    return this.renew(generator, this.record, { chain: [], final: {} });
  }

  /** `use` is undefined for a generator that the old version did not call. */
  private async renew(generator: Generator, use: Use | undefined, caller: Caller): Promise<Application> {
    const { workshop, disclosure } = this;
    const inherited = caller.context?.answers ?? new Map();
    const generatorName = generator.manifest.name;
    const context = createContext({ tree: workshop.run.tree, generatorName, inherited, recorded: use });
    const withheld = use?.secrets ?? [];
    const calling = {
      caller: caller.context,
      final: caller.final,
      recorded: new Map([...Object.entries(use?.answers ?? {}), ...disclosure.asked]),
      standIns: this.standInsFor(use, caller),
      withheld,
      ask: this.introducing(workshop.ask),
    };
    this.checkNewRules(generator, use);
    const application = await prepare(generator, context, calling, workshop);
    for (const { prompt, value, from } of application.answered) {
      if (from === 'question') disclosure.asked.set(prompt.name, value);
      if (!withheld.includes(prompt.name) || Object.hasOwn(caller.final, prompt.name)) continue;
      disclosure.values.set(prompt.name, value);
      workshop.secrets.add(value, false);
    }
    await this.renewCalls(application, [...(use?.calls ?? [])], [...caller.chain, generator]);
    return application;
  }

  private async renewCalls(
    { steps, context, calls }: Application,
    unmatched: Use[],
    chain: Generator[],
  ): Promise<void> {
    for (const step of steps) {
      const { effect } = step;
      if (effect.kind !== 'call') continue;
      try {
        const callee = await this.workshop.loadCallee(effect.reference, chain);
        const before =
          unmatched.find(({ name }) => name === callee.manifest.name) ??
          unmatched.find(({ source }) => source.reference === callee.source.origin.reference);
        if (before) unmatched.splice(unmatched.indexOf(before), 1);
        calls.set(step.index, await this.renew(callee, before, { chain, context, final: effect.answers }));
      } catch (error) {
        throw atStep(error, step);
      }
    }
  }

  // A stand-in that a caller hands down is taken as it is, since it would fail any check of an answer.
  private standInsFor(use: Use | undefined, { context, final }: Caller): Answers {
    const isOpen = (name: string): boolean => !Object.hasOwn(final, name) && !this.workshop.given.has(name);
    const own = (use?.secrets ?? []).filter((name) => isOpen(name) && !this.disclosure.needed.has(name));
    const defaults = use ? [] : [...(context?.answers ?? [])].filter(([name]) => isOpen(name));
    const handedDown = [...defaults, ...Object.entries(final)];
    return new Map([
      ...own.map((name) => [name, standInFor(name)] as const),
      ...handedDown.filter(([, value]) => standInsIn(String(value)).length > 0),
    ]);
  }

  /** Says which run the questions are about, and never offers a default that was built from a stand-in. */
  private introducing(ask: Ask | undefined): Ask | undefined {
    if (!ask) return undefined;
    let details = this.disclosure.asked.size === 0 ? `Updating ${describeRun(this.record)}:` : undefined;
    return (question) => {
      const shown = `${question.message} ${question.default}`;
      if (standInsIn(shown).length > 0) throw secretsMissing(shown);
      const introduced = { ...question, details };
      details = undefined;
      return ask(introduced);
    };
  }

  private checkNewRules(generator: Generator, use: Use | undefined): void {
    const standing = standingOf(generator);
    const was = use && asApplied(use);
    const added = (rule: 'standsFor' | 'requires' | 'conflicts'): string[] =>
      standing[rule].filter((name) => !was?.[rule].includes(name));
    const news = { standsFor: added('standsFor'), requires: added('requires'), conflicts: added('conflicts') };
    if (Object.values(news).flat().length === 0) return;
    // The old version of a renamed generator is no rival of the new one.
    const others = this.workshop.applied.map((one) => (one.name === was?.name ? { ...one, name: standing.name } : one));
    checkNeighbours({ name: standing.name, ...news }, others);
    this.workshop.applied.push(standing);
  }
}
