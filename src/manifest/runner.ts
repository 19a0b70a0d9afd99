import { XoError } from '../base/errors';
import type { JsonObject } from '../base/json';
import { locateTarget } from '../project/target';
import { type Application, prepare, standingOf } from './application';
import { Clashes, inTheWay, type Verdict } from './clashes';
import { type Context, createContext } from './context';
import type { Generator } from './generator';
import { PassedOver } from './passed-over';
import { Placer } from './placer';
import { atStep } from './plan';
import { runProgram } from './program';
import { wasAppliedBefore } from './recording';
import { checkDetects, checkNeighbours } from './rules';
import { stageEdit } from './staging';
import type { Edit, Program, Step } from './step';
import type { Workshop } from './workshop';

interface RunnerOptions {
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

/** One generator while its steps are taken. */
interface Turn {
  application: Application;
  placer: Placer;
  /** The generators that led to it, and itself. */
  chain: Generator[];
}

// Carrying on past these would go against what the user said, or could not be done safely.
const FATAL = ['INTERRUPTED', 'UNTRUSTED', 'DISK_CHANGED', 'FILE_SYSTEM', 'INVALID_RECORD', 'INTERNAL'];

/** Takes a generator's steps, and those of the generators that it calls, on the staged tree. */
export class Runner {
  /** The actions that failed, in a run that keeps going. */
  readonly failures: XoError[] = [];
  readonly clashes: Clashes;
  private readonly passedOver: PassedOver;

  constructor(
    private readonly workshop: Workshop,
    private readonly options: RunnerOptions,
  ) {
    this.clashes = new Clashes(workshop.run.tree, options.onClash, workshop.ask);
    this.passedOver = new PassedOver(workshop.run.tree);
  }

  async run(generator: Generator, words: string[]): Promise<Application> {
    await this.workshop.checkGivenAnswers(generator);
    const application = await this.apply(generator, { chain: [], context: undefined, answers: {}, words: [...words] });
    this.refuseClashes();
    this.workshop.refuseStrayAnswers();
    return application;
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
    for (const { effect } of steps) {
      if (effect.kind === 'fault' && !this.options.keepGoing) throw secrets.hideIn(effect.error);
    }
    const programs = steps.flatMap(({ type, effect }) =>
      effect.kind === 'program' ? `${type}: ${effect.summary}` : [],
    );
    await trust.confirm(
      generator.source.stranger?.name,
      programs.map((program) => secrets.hide(program)),
    );
    // For the generators that it calls, it counts as applied.
    applied.push(standingOf(generator));
    const placer = new Placer(application, run, this.clashes, this.options.keepGoing);
    const turn = { application, placer, chain: [...caller.chain, generator] };
    for (const step of steps) {
      try {
        await this.take(step, turn);
      } catch (thrown) {
        const error = secrets.hideIn(atStep(thrown, step));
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
      const { last } = this.passedOver;
      if (last === undefined || !(error instanceof XoError)) throw error;
      this.workshop.host.warn(`${error.message}\nThis may depend on "${last}", which was not run.`);
    }
    checkNeighbours(standingOf(generator), this.workshop.applied);
  }

  private async take(step: Step, turn: Turn): Promise<void> {
    const { run, host, secrets } = this.workshop;
    const { application, placer, chain } = turn;
    const { effect } = step;
    if (effect.kind === 'fault') throw effect.error;
    const maker = effect.kind === 'edit' ? this.passedOver.makerOf(effect.target) : undefined;
    const dependence = maker === undefined ? '' : ` (depends on "${maker}")`;
    if (run.dryRun) host.step(secrets.hide(`[dry-run] ${step.type}: ${effect.summary}${dependence}`));
    if (effect.kind === 'files') {
      const refusal = await placer.place(effect, step);
      if (refusal) this.failures.push(atStep(refusal, step));
    } else if (effect.kind === 'edit') this.edit(effect, step, application, maker !== undefined);
    else if (effect.kind === 'program') await this.runOrPassOver(effect, secrets.hide(effect.summary), step, placer);
    else {
      const callee = await this.workshop.loadCallee(effect.reference, chain);
      const caller = { chain, context: application.context, answers: effect.answers };
      application.calls.set(step.index, await this.apply(callee, caller));
    }
  }

  private edit(effect: Edit, step: Step, application: Application, isAwaited: boolean): void {
    const { run, host, secrets } = this.workshop;
    const file = locateTarget(run.tree, effect.target);
    if (isAwaited && !effect.creates) return;
    const warn = (problem: string): void => host.warn(secrets.hide(`${step.place()}: ${problem}`));
    const found = stageEdit(run.tree, file, effect, { warn, isRepeat: () => wasAppliedBefore(application, run.tree) });
    for (const part of found) application.found.push(`${step.index}.${part}`);
  }

  private async runOrPassOver(program: Program, label: string, step: Step, placer: Placer): Promise<void> {
    const { run, host } = this.workshop;
    const { passOverCommands } = this.options;
    if (run.dryRun || passOverCommands) this.passedOver.last = label;
    if (passOverCommands) return;
    // Once one file is in the way the run is lost, and no command may run.
    if (this.clashes.remaining().length > 0) {
      await placer.placeAllAfter(step);
      this.refuseClashes();
    }
    await runProgram(program, label, run, host);
  }

  private refuseClashes(): void {
    const files = this.clashes.remaining();
    if (files.length > 0) throw inTheWay(files);
  }
}
