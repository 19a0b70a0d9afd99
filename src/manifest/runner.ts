import { XoError } from '../base/errors';
import type { JsonObject } from '../base/json';
import { locateTarget } from '../project/target';
import { type Application, prepare, standingOf } from './application';
import { Clashes, inTheWay, type Verdict } from './clashes';
import { type Context, createContext } from './context';
import type { Generator } from './generator';
import { atStep } from './plan';
import { runProgram } from './program';
import { checkDetects, checkNeighbours } from './rules';
import { stageEdit, stageFile } from './staging';
import type { Edit, Files, Step } from './step';
import type { Workshop } from './workshop';

export interface RunnerOptions {
  /** What the flags say about files that are in the way. */
  onClash: Verdict | undefined;
  keepGoing: boolean;
  /** For a generator's own tests, which write for real but run no command. */
  passOverCommands: boolean;
}

interface Caller {
  chain: Generator[];
  context: Context | undefined;
  answers: JsonObject;
  words?: string[];
}

// Carrying on past these would go against what the user said, or could not be done safely.
const FATAL = ['INTERRUPTED', 'UNTRUSTED', 'DISK_CHANGED', 'FILE_SYSTEM', 'INVALID_RECORD', 'INTERNAL'];

/** Takes a generator's steps, and those of the generators that it calls, on the staged tree. */
export class Runner {
  /** The actions that failed, in a run that keeps going. */
  readonly failures: XoError[] = [];
  private readonly clashes: Clashes;
  /** The last command that was passed over, and the files that it may be meant to make. */
  private passedOver: string | undefined;
  private readonly awaited = new Set<string>();

  constructor(
    private readonly workshop: Workshop,
    private readonly options: RunnerOptions,
  ) {
    this.clashes = new Clashes(workshop.run.tree, options.onClash, workshop.ask);
  }

  async run(generator: Generator, words: string[]): Promise<Application> {
    await this.checkGivenAnswers(generator);
    const application = await this.apply(generator, { chain: [], context: undefined, answers: {}, words: [...words] });
    this.refuseClashes();
    this.workshop.refuseStrayAnswers();
    return application;
  }

  /** Refuses a misspelt answer before anything runs, unless only running can tell which generators are called. */
  private async checkGivenAnswers(first: Generator): Promise<void> {
    const generators = new Set([this.workshop.note(first)]);
    for (const { manifest, source } of generators) {
      for (const action of manifest.actions) {
        if (action.type !== 'xo-call') continue;
        if (this.workshop.strayAnswers().length === 0 || action.generator.includes('{{')) return;
        try {
          generators.add(this.workshop.load(await this.workshop.finder.find(action.generator, source)));
        } catch {
          // If that call is made, it fails there, with its place.
          return;
        }
      }
    }
    this.workshop.refuseStrayAnswers();
  }

  private async apply(generator: Generator, caller: Caller): Promise<Application> {
    const { workshop } = this;
    const { run, trust, secrets, applied } = workshop;
    const inherited = caller.context?.answers ?? new Map();
    const context = createContext({ tree: run.tree, generatorName: generator.manifest.name, inherited });
    this.checkRules(generator, context);
    const application = await prepare(
      generator,
      context,
      { caller: caller.context, final: caller.answers, words: caller.words },
      workshop,
    );
    const { steps } = application;
    for (const { effect } of steps) if (effect.kind === 'fault' && !this.options.keepGoing) throw effect.error;
    const programs = steps.flatMap(({ type, effect }) =>
      effect.kind === 'program' ? `${type}: ${effect.summary}` : [],
    );
    await trust.confirm(
      generator.source.stranger?.name,
      programs.map((program) => secrets.hide(program)),
    );
    // For the generators that it calls, it counts as applied.
    applied.push(standingOf(generator));
    const wasMissing = programs.length > 0 ? this.missingTargets(steps) : new Set<string>();
    for (const step of steps) {
      try {
        await this.take(step, application, [...caller.chain, generator], wasMissing);
      } catch (thrown) {
        const error = atStep(thrown, step);
        if (error.code === 'FILES_IN_THE_WAY' && (workshop.ask || !this.options.keepGoing)) throw thrown;
        if (!this.options.keepGoing || FATAL.includes(error.code)) throw error;
        this.failures.push(error);
        application.failed.push(step.index);
      }
    }
    return application;
  }

  private checkRules(generator: Generator, context: Context): void {
    try {
      checkDetects(generator.manifest, context.signal);
    } catch (error) {
      if (this.passedOver === undefined || !(error instanceof XoError)) throw error;
      this.workshop.host.warn(`${error.message}\nThis may depend on "${this.passedOver}", which was not run.`);
    }
    checkNeighbours(standingOf(generator), this.workshop.applied);
  }

  // The journal does not see an ignored file that a command makes, so this is looked at before any command runs.
  private missingTargets(steps: Step[]): Set<string> {
    const files = steps.flatMap(({ effect }) => (effect.kind === 'files' ? effect.files : []));
    return new Set(files.map(({ target }) => target).filter((target) => !this.workshop.run.tree.exists(target)));
  }

  private async take(step: Step, application: Application, chain: Generator[], wasMissing: Set<string>): Promise<void> {
    const { run, host, secrets } = this.workshop;
    const { effect } = step;
    if (effect.kind === 'fault') throw effect.error;
    const dependence = effect.kind === 'edit' && this.isAwaited(effect) ? ` (depends on "${this.passedOver}")` : '';
    if (run.dryRun) host.step(secrets.hide(`[dry-run] ${step.type}: ${effect.summary}${dependence}`));
    if (effect.kind === 'files') await this.writeFiles(effect, step, application, wasMissing);
    else if (effect.kind === 'edit') this.edit(effect, step, application, dependence !== '');
    else if (effect.kind === 'call') {
      const callee = await this.workshop.loadCallee(effect.reference, chain);
      const caller = { chain, context: application.context, answers: effect.answers };
      application.calls.set(step.index, await this.apply(callee, caller));
    } else {
      // Once one file is in the way the run is lost. It goes on as a preview, to list them all.
      const isSkipped = this.options.passOverCommands || this.clashes.remaining().length > 0;
      if (run.dryRun || isSkipped) this.passedOver = secrets.hide(effect.summary);
      if (isSkipped && !this.options.passOverCommands) await this.refuseClashesAhead(step, application, wasMissing);
      if (!isSkipped) await runProgram(effect, secrets.hide(effect.summary), run, host);
    }
  }

  private async writeFiles(
    effect: Files,
    step: Step,
    application: Application,
    wasMissing: Set<string>,
  ): Promise<void> {
    const { run } = this.workshop;
    const { tree } = run;
    const kept = new Set<number>();
    const refused: string[] = [];
    const files = effect.files.map((planned) => ({ planned, file: locateTarget(tree, planned.target) }));
    for (const [index, { planned, file }] of files.entries()) {
      const { content, target } = planned;
      const existing = tree.entry(file);
      if (!content || existing?.kind !== 'file') continue;
      if (effect.ifThere !== 'keep' && (run.hasMade(file) || wasMissing.has(target))) continue;
      const edits = (): Edit[] =>
        laterEdits(application.steps, step).filter((edit) => tree.locate(edit.target) === file);
      const verdict = await this.clashes.decide({ file, existing, content, ifThere: effect.ifThere, edits });
      const isRefused = verdict === 'undecided' && this.options.keepGoing;
      if (isRefused) refused.push(file);
      if (verdict === 'keep' || isRefused) application.found.push(`${step.index}.${index}`);
      if (verdict === 'keep' || verdict === 'same' || isRefused) kept.add(index);
    }
    tree.attempt(() => {
      for (const [index, { planned, file }] of files.entries()) if (!kept.has(index)) stageFile(tree, file, planned);
    });
    if (refused.length > 0) this.failures.push(atStep(inTheWay(refused), step));
  }

  private isAwaited({ target }: Edit): boolean {
    const { tree } = this.workshop.run;
    if (this.passedOver !== undefined && !tree.exists(target)) this.awaited.add(tree.locate(target));
    return this.awaited.size > 0 && this.awaited.has(tree.locate(target));
  }

  private edit(effect: Edit, step: Step, application: Application, isAwaited: boolean): void {
    const { run, host } = this.workshop;
    const file = locateTarget(run.tree, effect.target);
    if (isAwaited && !effect.creates) return;
    const found = stageEdit(run.tree, file, effect, (problem) => host.warn(`${step.place()}: ${problem}`));
    application.found.push(...found.map((part) => `${step.index}.${part}`));
  }

  private async refuseClashesAhead(from: Step, application: Application, wasMissing: Set<string>): Promise<void> {
    for (const step of application.steps) {
      if (step.index > from.index && step.effect.kind === 'files')
        await this.writeFiles(step.effect, step, application, wasMissing);
    }
    this.refuseClashes();
  }

  private refuseClashes(): void {
    const files = this.clashes.remaining();
    if (files.length > 0) throw inTheWay(files);
  }
}

function laterEdits(steps: Step[], from: Step): Edit[] {
  return steps.flatMap(({ index, effect }) => (index > from.index && effect.kind === 'edit' ? effect : []));
}
