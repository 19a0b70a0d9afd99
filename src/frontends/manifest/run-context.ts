import { XoError } from '../../base/errors';
import type { Ask, Host } from '../../base/host';
import { LIMITS } from '../../base/limits';
import { didYouMean } from '../../base/suggest';
import { Consent } from '../../engine/consent';
import { Secrets } from '../../engine/secrets';
import type { Finder, Source } from '../../sources/finder';
import { refuseStagedCallee } from '../../sources/not-found';
import type { Run } from '../../transaction/run';
import type { Answers } from './context';
import { type Generator, loadGenerator } from './generator';
import { type Applied, appliedIn } from './rules';

interface RunContextOptions {
  finder: Finder;
  host: Host;
  /** From the command line. They answer a prompt of that name in any generator of the run. */
  given: Answers;
  yes: boolean;
  trust: boolean;
}

/** What all the generators of one run or update share. */
export class RunContext {
  readonly finder: Finder;
  readonly host: Host;
  readonly given: Answers;
  readonly yes: boolean;
  readonly ask: Ask | undefined;
  readonly trust: Consent;
  readonly secrets = new Secrets();
  /** Those in the project's records, and those that this run has applied so far. */
  readonly applied: Applied[];
  private readonly loaded = new Map<string, Generator>();
  private readonly promptNames = new Set<string>();

  constructor(
    readonly run: Run,
    { finder, host, given, yes, trust }: RunContextOptions,
  ) {
    this.finder = finder;
    this.host = host;
    this.given = given;
    this.yes = yes;
    this.ask = yes ? undefined : host.ask;
    this.trust = new Consent(trust || run.dryRun, this.ask);
    this.applied = appliedIn(run.tree);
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
  async checkGivenAnswers(first: Generator): Promise<void> {
    const generators = new Set([this.note(first)]);
    for (const { manifest, source } of generators) {
      for (const action of manifest.actions) {
        if (action.type !== 'xo-call') continue;
        if (this.unusedAnswers().length === 0 || action.generator.includes('{{')) return;
        try {
          generators.add(this.load(await this.finder.find(action.generator, source)));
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
