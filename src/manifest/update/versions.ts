import type { JsonObject } from '../../base/json';
import { damaged } from '../../project/format';
import type { Origin, Use } from '../../project/records';
import { readSnapshot } from '../../project/snapshots';
import { filesInSnapshot } from '../../sources/files';
import { parseGitReference } from '../../sources/git/reference';
import { type Application, prepare, standingOf } from '../application';
import { type Context, createContext } from '../context';
import { type Generator, loadGenerator } from '../generator';
import { atStep, planSteps } from '../plan';
import { checkNeighbours } from '../rules';
import type { Workshop } from '../workshop';
import { standInFor } from './stand-ins';

/** What is known of one record's secrets, by the names of their prompts. */
export interface Disclosure {
  /** Those to be asked for. The rest get stand-ins. */
  needed: Set<string>;
  /** What a person has answered in this update, so that nothing is asked twice. */
  asked: Map<string, unknown>;
  /** Their values in the new version. */
  values: Map<string, unknown>;
}

interface Caller {
  chain: Generator[];
  context?: Context;
  final: JsonObject;
}

const quiet = (): void => undefined;

/** Renders the two versions of a recorded run: as it was, and as it would be today. */
export class Versions {
  private readonly old = new Map<string, Generator>();

  constructor(private readonly workshop: Workshop) {}

  async replay(use: Use, secrets: Map<string, unknown>, caller?: Context): Promise<Application> {
    const generator = await this.loadOld(use.source);
    const context = this.contextFor(generator, use, caller);
    for (const { name } of generator.manifest.prompts) {
      const recorded = Object.hasOwn(use.answers, name) ? use.answers[name] : undefined;
      context.answers.set(name, use.secrets.includes(name) ? (secrets.get(name) ?? standInFor(name)) : recorded);
    }
    const steps = planSteps(generator, context, quiet).filter(({ index }) => !use.failed.includes(index));
    const calls = new Map<number, Application>();
    for (const call of use.calls) calls.set(call.action, await this.replay(call, secrets, context));
    return { generator, context, answered: [], steps, found: use.found, failed: [], calls };
  }

  /** `use` is undefined for a generator that the old version did not call. */
  async renew(
    generator: Generator,
    use: Use | undefined,
    disclosure: Disclosure,
    caller: Caller = { chain: [], final: {} },
  ): Promise<Application> {
    const { workshop } = this;
    const context = this.contextFor(generator, use, caller.context);
    const secrets = use?.secrets ?? [];
    const standingIn = secrets.filter((name) => !disclosure.needed.has(name) && !workshop.given.has(name));
    const calling = {
      caller: caller.context,
      final: caller.final,
      recorded: new Map([...Object.entries(use?.answers ?? {}), ...disclosure.asked]),
      standIns: new Map(standingIn.map((name) => [name, standInFor(name)])),
      withheld: secrets,
    };
    this.checkNewRules(generator, use);
    const application = await prepare(generator, context, calling, workshop);
    for (const { prompt, value, from } of application.answered) {
      if (from === 'question') disclosure.asked.set(prompt.name, value);
      if (!secrets.includes(prompt.name)) continue;
      disclosure.values.set(prompt.name, value);
      workshop.secrets.add(value, false);
    }
    const unmatched = [...(use?.calls ?? [])];
    const chain = [...caller.chain, generator];
    for (const step of application.steps) {
      const { effect } = step;
      if (effect.kind !== 'call') continue;
      try {
        const callee = await workshop.loadCallee(effect.reference, chain);
        const at = unmatched.findIndex(({ name }) => name === callee.manifest.name);
        const [before] = at < 0 ? [] : unmatched.splice(at, 1);
        application.calls.set(
          step.index,
          await this.renew(callee, before, disclosure, { chain, context, final: effect.answers }),
        );
      } catch (error) {
        throw atStep(error, step);
      }
    }
    return application;
  }

  private checkNewRules(generator: Generator, use: Use | undefined): void {
    const standing = standingOf(generator);
    const added = (rule: 'requires' | 'conflicts'): string[] =>
      standing[rule].filter((name) => !use?.[rule].includes(name));
    const [requires, conflicts] = [added('requires'), added('conflicts')];
    if (use && requires.length + conflicts.length === 0) return;
    checkNeighbours({ ...standing, requires, conflicts }, this.workshop.applied);
    this.workshop.applied.push(standing);
  }

  private contextFor({ manifest }: Generator, recorded: Use | undefined, caller: Context | undefined): Context {
    const inherited = caller?.answers ?? new Map();
    return createContext({ tree: this.workshop.run.tree, generatorName: manifest.name, inherited, recorded });
  }

  private async loadOld(origin: Origin): Promise<Generator> {
    const key = JSON.stringify(origin);
    const generator = this.old.get(key) ?? (await this.readOld(origin));
    this.old.set(key, generator);
    return generator;
  }

  private async readOld(origin: Origin): Promise<Generator> {
    const { finder, run } = this.workshop;
    const { reference, commit, snapshot } = origin;
    if (snapshot) {
      const source = { origin, folder: run.tree.root, label: `${reference} (as it was)` };
      return loadGenerator(source, quiet, filesInSnapshot(readSnapshot(run.tree, snapshot)));
    }
    const git = parseGitReference(reference);
    if (!git || !commit) throw damaged(`The record of ${reference} in .xo/applied`, 'Restore it from git.');
    return loadGenerator(await finder.fromGit(git, commit), quiet);
  }
}
