import { XoError } from '../base/errors';
import { counted, listed } from '../base/words';
import type { StepId } from '../history/records';
import { locateTarget } from '../tree/path-guard';
import { runProgram } from './commands';
import { type ConflictChoice, Conflicts, conflictError } from './conflicts';
import {
  atStep,
  type CallEffect,
  type EditEffect,
  handleEffect,
  type ProgramEffect,
  positionOf,
  type Step,
} from './effects';
import type { GenerateOptions } from './options';
import type { RunContext } from './run-context';
import { stageEdit } from './stage-edit';
import { FileStager } from './stage-files';

export interface ExecutorOptions extends Pick<GenerateOptions, 'force' | 'skipExisting' | 'keepGoing'> {
  /** For a generator's own tests, which write for real but run no command. */
  skipCommands?: boolean | undefined;
  /** Where a target really is, from the root. By default, one outside the project is refused. */
  locate?: (target: string) => string;
}

/** The steps of one generator, and what the executor needs to know of it. */
export interface Job {
  steps: Step[];
  /** The fetched generator that has to be trusted, if there is one. */
  untrusted?: string | undefined;
  /** Whether the generator has run here before with the same answers. */
  isRepeat?(): boolean;
  /** Runs a called generator, through the same executor. */
  call?(effect: CallEffect, step: Step): Promise<void>;
}

/** What a record keeps of how the steps went. docs/formats.md describes each field. */
export interface StepResults {
  found: string[];
  matched: string[];
  failed: StepId[];
}

interface Execution extends Job {
  results: StepResults;
  stager: FileStager;
}

// Carrying on past these would go against what the user said, or could not be done safely.
const FATAL = ['INTERRUPTED', 'UNTRUSTED', 'DISK_CHANGED', 'FILE_SYSTEM', 'INVALID_RECORD', 'INTERNAL'];

/** Carries out steps on the staged tree. One executor serves a whole run. */
export class Executor {
  /** The steps that failed, in a run that keeps going. */
  readonly failures: XoError[] = [];
  /** The last command that a preview or a test did not run. What follows may depend on it. */
  skippedCommand: string | undefined;
  private readonly conflicts: Conflicts;
  private readonly locate: (target: string) => string;
  /** The files that were missing after a skipped command, each with that command. */
  private readonly awaited = new Map<string, string>();

  constructor(
    private readonly context: RunContext,
    private readonly options: ExecutorOptions,
  ) {
    const { tree } = context.run;
    const byFlag = options.force ? 'overwrite' : options.skipExisting ? 'keep' : undefined;
    this.conflicts = new Conflicts(tree, byFlag, context.ask);
    this.locate = options.locate ?? ((target) => locateTarget(tree, target));
  }

  /** What the person has chosen for conflicting files. */
  get conflictChoices(): Set<ConflictChoice> {
    return this.conflicts.chosen;
  }

  async execute(job: Job): Promise<StepResults> {
    const { run, consent, secrets, ask } = this.context;
    const { keepGoing = false } = this.options;
    for (const { effect } of job.steps) if (effect.kind === 'error' && !keepGoing) throw secrets.hideIn(effect.error);
    const programs = job.steps.flatMap(({ type, effect }) =>
      effect.kind === 'program' ? secrets.hide(`${type}: ${effect.summary}`) : [],
    );
    await consent.confirm(job.untrusted, programs);

    const results: StepResults = { found: [], matched: [], failed: [] };
    const { conflicts, locate } = this;
    const stager = new FileStager({ steps: job.steps, run, conflicts, locate, keepGoing, results });
    const execution = { ...job, results, stager };
    for (const step of job.steps) {
      try {
        await this.executeStep(step, execution);
      } catch (thrown) {
        const error = secrets.hideIn(atStep(thrown, step));
        if (error.code === 'FILES_IN_THE_WAY' && (ask || !keepGoing)) throw thrown;
        if (!keepGoing || FATAL.includes(error.code)) throw error;
        this.failures.push(error);
        results.failed.push(step.id);
      }
    }
    return results;
  }

  /** Call it after the last job. It refuses a result that must not be written. */
  async finish(): Promise<void> {
    this.refuseConflicts();
  }

  private async executeStep(step: Step, execution: Execution): Promise<void> {
    const { run, host, secrets } = this.context;
    const preview = (summary: string): void => {
      if (run.dryRun) host.step(secrets.hide(`[dry-run] ${step.type}: ${summary}`));
    };
    await handleEffect<Promise<void> | void>(step, {
      files: async (effect) => {
        preview(effect.summary);
        const refusal = await execution.stager.stage(effect, step);
        if (refusal) this.failures.push(atStep(refusal, step));
      },
      edit: (effect) => {
        const command = this.commandThatMayMake(effect.target);
        preview(command === undefined ? effect.summary : `${effect.summary} (depends on "${command}")`);
        const file = this.locate(effect.target);
        if (command === undefined || effect.creates) this.edit(effect, file, step, execution);
      },
      program: (effect) => {
        preview(effect.summary);
        return this.runOrSkip(effect, step, execution);
      },
      call: (effect) => {
        preview(effect.summary);
        if (!execution.call) throw new TypeError('This kind of generator cannot call another.');
        return execution.call(effect, step);
      },
    });
  }

  private commandThatMayMake(target: string): string | undefined {
    if (this.skippedCommand === undefined) return undefined;
    const { tree } = this.context.run;
    const file = tree.locate(target);
    if (!tree.exists(file)) this.awaited.set(file, this.skippedCommand);
    return this.awaited.get(file);
  }

  private edit(effect: EditEffect, file: string, step: Step, { results, isRepeat }: Execution): void {
    const { run, host, secrets } = this.context;
    const warn = (problem: string): void => host.warn(secrets.hide(`${step.place()}: ${problem}`));
    for (const index of stageEdit(run.tree, file, effect, { warn, isRepeat }))
      results.found.push(positionOf(step, index));
  }

  private async runOrSkip(program: ProgramEffect, step: Step, { stager }: Execution): Promise<void> {
    const { run, host, secrets } = this.context;
    const label = secrets.hide(program.summary);
    if (run.dryRun || this.options.skipCommands) this.skippedCommand = label;
    if (this.options.skipCommands) return;
    // Once one file conflicts the run is going to be refused, so no command may run.
    if (this.conflicts.remaining().length > 0) {
      await stager.stageAllAfter(step);
      this.refuseConflicts();
    }
    await runProgram(program, label, run, host);
  }

  private refuseConflicts(): void {
    const files = this.conflicts.remaining();
    if (files.length > 0) throw conflictError(files);
  }
}

/** One error for all the steps that failed in a run that kept going. */
export function summariseFailures(failures: XoError[], wasKept: boolean): XoError | undefined {
  const [first] = failures;
  if (!first) return undefined;
  // A command's hint would be to add --keep-going.
  const lines = failures.map(({ code, message, hint }) =>
    code === 'COMMAND_FAILED' ? message : `${message}\n${hint}`,
  );
  return new XoError(first.code, `${counted(failures.length, 'action')} failed:${listed(lines)}`, {
    hint: `${wasKept ? 'The rest of the run was kept. ' : ''}Fix what failed, then run it again.`,
  });
}
