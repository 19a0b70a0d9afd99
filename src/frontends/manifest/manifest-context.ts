import { XoError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { didYouMean } from '../../base/suggest';
import { type AnswerOptions, givenAnswers } from '../../engine/options';
import { RunContext, type RunContextOptions } from '../../engine/run-context';
import type { Finder, Source } from '../../sources/finder';
import { refuseStagedCallee } from '../../sources/not-found';
import type { Run } from '../../transaction/run';
import { textsOfAll } from './actions/registry';
import { type Generator, loadGenerator } from './generator';
import type { PlanOptions } from './plan';
import { type Applied, appliedIn } from './rules';
import { RunLimits } from './run-limits';
import type { Answers } from './template-context';

interface ManifestContextOptions extends RunContextOptions, AnswerOptions {
  finder: Finder;
}

/** What all the generator.json generators of one run or update share. */
export class ManifestContext extends RunContext {
  readonly finder: Finder;
  /** The answers from the command line. Each answers a prompt of that name in any generator of the run. */
  readonly given: Answers;
  /** The generators in the project's records, and those that this run has applied so far. */
  readonly applied: Applied[];
  private readonly loaded = new Map<string, Generator>();
  readonly promptNames = new Set<string>();
  private limits = new RunLimits();

  constructor(run: Run, options: ManifestContextOptions) {
    super(run, options);
    this.finder = options.finder;
    this.given = givenAnswers(options);
    this.applied = appliedIn(run.tree);
  }

  /** Options for `planSteps` that hold the run to its limits, and let Ctrl-C through. */
  get planOptions(): PlanOptions {
    return { warn: this.host.warn, limits: this.limits, allowInterrupt: this.allowInterrupt };
  }

  /** The limits are for one run. An update renders many, and some of them more than once. */
  resetLimits(): void {
    this.limits = new RunLimits();
  }

  /** Loads each generator once. */
  load(source: Source): Generator {
    const key = JSON.stringify(source);
    const generator = this.loaded.get(key) ?? loadGenerator(source, this.host.warn);
    this.loaded.set(key, generator);
    return this.note(generator);
  }

  /** Counts a generator's prompts among those that a given answer may be meant for. */
  note(generator: Generator): Generator {
    for (const { name } of generator.manifest.prompts) this.promptNames.add(name);
    return generator;
  }

  /** Loads the generator that the last of `chain` calls. */
  async loadCallee(reference: string, chain: Generator[]): Promise<Generator> {
    const caller = chain.at(-1)?.source;
    if (caller) refuseStagedCallee(reference, caller, this.run.tree);
    const callee = this.load(await this.finder.find(reference, caller));
    const names = [...chain, callee].map(({ manifest }) => manifest.name).join(' → ');
    if (chain.some(({ source }) => source.folder === callee.source.folder)) {
      throw new XoError('CALL_CYCLE', `These generators call each other in a circle: ${names}`, {
        hint: 'Remove one of the calls.',
      });
    }
    if (chain.length <= LIMITS.callDepth) return callee;
    throw new XoError('LIMIT', `xo-call is nested past the limit of ${LIMITS.callDepth} levels.`, {
      hint: 'Call the generators one after another, rather than each from the last.',
    });
  }

  /** Refuses a misspelt answer before anything runs, unless only running can tell which generators are called. */
  async checkGivenAnswers(first: Generator[]): Promise<void> {
    const generators = new Set(first.map((generator) => this.note(generator)));
    for (const { manifest, source } of generators) {
      for (const reference of textsOfAll(manifest.actions, 'generator')) {
        if (this.unusedAnswers().length === 0 || reference.includes('{{')) return;
        try {
          generators.add(this.load(await this.finder.find(reference, source)));
        } catch {
          // If that call is made, it fails there, with its place.
          return;
        }
      }
    }
    this.refuseUnusedAnswers();
  }

  /** The given answers that no prompt met so far has. */
  unusedAnswers(): string[] {
    return [...this.given.keys()].filter((name) => !this.promptNames.has(name));
  }

  refuseUnusedAnswers(): void {
    refuseUnknownAnswers(this.unusedAnswers(), this.promptNames);
  }
}

export function refuseUnknownAnswers(given: string[], prompts: Set<string>): void {
  const unknown = given.filter((name) => !prompts.has(name));
  if (unknown[0] === undefined) return;
  const known =
    prompts.size > 0 ? `Its prompts are: ${[...prompts].join(', ')}.` : 'Give it no answers: it asks nothing.';
  throw new XoError('INVALID_ANSWER', `The generator has no prompt named "${unknown.join('" or "')}".`, {
    hint: didYouMean(unknown[0], prompts) + known,
  });
}
