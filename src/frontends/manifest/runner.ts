import { XoError } from '../../base/errors';
import type { JsonObject } from '../../base/json';
import { runProgram } from '../../engine/commands';
import { type ConflictChoice, Conflicts, inTheWay } from '../../engine/conflicts';
import type { Edit, Program, Step } from '../../engine/effects';
import { SkippedCommands } from '../../engine/skipped-commands';
import { stageEdit } from '../../engine/stage-edit';
import { Placer } from '../../engine/stage-files';
import { locateTarget } from '../../tree/path-guard';
import { type Context, createContext } from './context';
import type { Generator } from './generator';
import { type GeneratorPlan, prepare, rulesOf } from './generator-plan';
import { atStep } from './plan';
import { wasAppliedBefore } from './recording';
import { checkDetects, checkRequiresAndConflicts } from './rules';
import type { RunContext } from './run-context';

interface RunnerOptions {
  /** What the flags say about files that are in the way. */
  onConflict: ConflictChoice | undefined;
  keepGoing: boolean;
  /** For a generator's own tests, which write for real but run no command. */
  skipCommands: boolean;
}

interface Caller {
  chain: Generator[];
  context: Context | undefined;
  answers: JsonObject;
  words?: string[];
}

/** One generator while its steps are taken. */
interface Turn {
  plan: GeneratorPlan;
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
  readonly conflicts: Conflicts;
  private readonly skipped: SkippedCommands;

  constructor(
    private readonly runContext: RunContext,
    private readonly options: RunnerOptions,
  ) {
    this.conflicts = new Conflicts(runContext.run.tree, options.onConflict, runContext.ask);
    this.skipped = new SkippedCommands(runContext.run.tree);
  }

  async run(generator: Generator, words: string[]): Promise<GeneratorPlan> {
    await this.runContext.checkGivenAnswers(generator);
    const plan = await this.apply(generator, { chain: [], context: undefined, answers: {}, words: [...words] });
    this.refuseConflicts();
    this.runContext.refuseUnusedAnswers();
    return plan;
  }

  private async apply(generator: Generator, caller: Caller): Promise<GeneratorPlan> {
    const { runContext } = this;
    const { run, trust, secrets, applied } = runContext;
    const inherited = caller.context?.answers ?? new Map();
    const context = createContext({ tree: run.tree, generatorName: generator.manifest.name, inherited });
    this.checkRules(generator, context);
    const plan = await prepare(
      generator,
      context,
      { caller: caller.context, final: caller.answers, words: caller.words },
      runContext,
    );
    const { steps } = plan;
    for (const { effect } of steps) {
      if (effect.kind === 'fault' && !this.options.keepGoing) throw secrets.hideIn(effect.error);
    }
    const programs = steps.flatMap(({ type, effect }) =>
      effect.kind === 'program' ? `${type}: ${effect.summary}` : [],
    );
    await trust.confirm(
      generator.source.untrustedSource?.name,
      programs.map((program) => secrets.hide(program)),
    );
    // For the generators that it calls, it counts as applied.
    applied.push(rulesOf(generator));
    const placer = new Placer(plan, run, this.conflicts, this.options.keepGoing);
    const turn = { plan, placer, chain: [...caller.chain, generator] };
    for (const step of steps) {
      try {
        await this.take(step, turn);
      } catch (thrown) {
        const error = secrets.hideIn(atStep(thrown, step));
        if (error.code === 'FILES_IN_THE_WAY' && (runContext.ask || !this.options.keepGoing)) throw thrown;
        if (!this.options.keepGoing || FATAL.includes(error.code)) throw error;
        this.failures.push(error);
        plan.failed.push(step.index);
      }
    }
    return plan;
  }

  private checkRules(generator: Generator, context: Context): void {
    try {
      checkDetects(generator.manifest, context.signal);
    } catch (error) {
      const { last } = this.skipped;
      if (last === undefined || !(error instanceof XoError)) throw error;
      this.runContext.host.warn(`${error.message}\nThis may depend on "${last}", which was not run.`);
    }
    checkRequiresAndConflicts(rulesOf(generator), this.runContext.applied);
  }

  private async take(step: Step, turn: Turn): Promise<void> {
    const { run, host, secrets } = this.runContext;
    const { plan, placer, chain } = turn;
    const { effect } = step;
    if (effect.kind === 'fault') throw effect.error;
    const maker = effect.kind === 'edit' ? this.skipped.makerOf(effect.target) : undefined;
    const dependence = maker === undefined ? '' : ` (depends on "${maker}")`;
    if (run.dryRun) host.step(secrets.hide(`[dry-run] ${step.type}: ${effect.summary}${dependence}`));
    if (effect.kind === 'files') {
      const refusal = await placer.place(effect, step);
      if (refusal) this.failures.push(atStep(refusal, step));
    } else if (effect.kind === 'edit') this.edit(effect, step, plan, maker !== undefined);
    else if (effect.kind === 'program') await this.runOrPassOver(effect, secrets.hide(effect.summary), step, placer);
    else {
      const callee = await this.runContext.loadCallee(effect.reference, chain);
      const caller = { chain, context: plan.context, answers: effect.answers };
      plan.calls.set(step.index, await this.apply(callee, caller));
    }
  }

  private edit(effect: Edit, step: Step, plan: GeneratorPlan, isAwaited: boolean): void {
    const { run, host, secrets } = this.runContext;
    const file = locateTarget(run.tree, effect.target);
    if (isAwaited && !effect.creates) return;
    const warn = (problem: string): void => host.warn(secrets.hide(`${step.place()}: ${problem}`));
    const found = stageEdit(run.tree, file, effect, { warn, isRepeat: () => wasAppliedBefore(plan, run.tree) });
    for (const unit of found) plan.found.push(`${step.index}.${unit}`);
  }

  private async runOrPassOver(program: Program, label: string, step: Step, placer: Placer): Promise<void> {
    const { run, host } = this.runContext;
    const { skipCommands } = this.options;
    if (run.dryRun || skipCommands) this.skipped.last = label;
    if (skipCommands) return;
    // Once one file is in the way the run is lost, and no command may run.
    if (this.conflicts.remaining().length > 0) {
      await placer.placeAllAfter(step);
      this.refuseConflicts();
    }
    await runProgram(program, label, run, host);
  }

  private refuseConflicts(): void {
    const files = this.conflicts.remaining();
    if (files.length > 0) throw inTheWay(files);
  }
}
