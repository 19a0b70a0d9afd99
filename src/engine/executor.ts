import { type Awaitable, andThen, eachInTurn, orElse } from '../base/awaitable';
import { XoError } from '../base/errors';
import { LIMITS, tooMuchText } from '../base/limits';
import { counted, listed } from '../base/words';
import type { StepId } from '../history/records';
import { locateForDelete, locateTarget } from '../tree/path-guard';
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
  withExistingTarget,
} from './effects';
import type { GenerateOptions } from './options';
import type { RunContext } from './run-context';
import { stageEdit } from './stage-edit';
import { FileStager } from './stage-files';
import type { Writer } from './written-files';

interface ExecutorOptions extends Pick<GenerateOptions, 'force' | 'skipExisting' | 'keepGoing' | 'format'> {
  /** Generators written for another tool keep that tool's bytes, so a file that they break is only warned of. */
  allowBrokenSyntax?: boolean | undefined;
  /** For a generator's own tests, which write for real but run no command. */
  skipCommands?: boolean | undefined;
  /** Where a target really is, from the root. By default, one outside the project is refused. */
  locate?: (target: string) => string;
}

/** The steps of one generator, and what the executor needs to know of it. */
interface Job extends Writer {
  steps: Step[];
  /** Whether the generator has run here before with the same answers. */
  isRepeat?(): boolean;
  /** Called before each command or script runs. */
  beforeProgram?(): Promise<void>;
  /** Runs a called generator, through the same executor. */
  call?(effect: CallEffect, step: Step): Promise<void>;
}

/** What a record keeps of how the steps went. docs/formats.md describes each field. */
export interface StepResults {
  found: string[];
  matched: string[];
  previous: Record<string, string | null>;
  failed: StepId[];
  targets: string[];
  created: string[];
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
  /** Loaded once a fetched generator takes part. */
  private trustCheck: typeof import('./trust-check') | undefined;
  private readonly locate: (target: string) => string;
  /** The files that were missing after a skipped command, each with that command. */
  private readonly awaited = new Map<string, string>();
  /** What edits have added to files, which can be far more than was rendered for them. */
  private growth = 0;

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
    const { consent, secrets, ask } = this.context;
    const { keepGoing = false } = this.options;
    for (const { effect } of job.steps) if (effect.kind === 'error' && !keepGoing) throw secrets.hideIn(effect.error);
    if (job.untrusted !== undefined) this.trustCheck ??= await import('./trust-check');
    if (this.trustCheck && job.untrusted !== undefined && !consent.isGiven) {
      await consent.confirm(job.untrusted, await this.trustCheck.consentItemsOf(job.steps, this.context));
    }

    const results: StepResults = { found: [], matched: [], previous: {}, failed: [], targets: [], created: [] };
    const { conflicts, locate } = this;
    const writer = { untrusted: job.untrusted, format: this.options.format ?? job.format };
    const stager = new FileStager({
      steps: job.steps,
      context: this.context,
      writer,
      conflicts,
      locate,
      keepGoing,
      results,
    });
    const execution = { ...job, ...writer, results, stager };
    const fail = (thrown: unknown, step: Step): void => {
      const error = secrets.hideIn(atStep(thrown, step));
      if (error.code === 'FILES_IN_THE_WAY' && (ask || !keepGoing)) throw thrown;
      if (!keepGoing || FATAL.includes(error.code)) throw error;
      this.failures.push(error);
      results.failed.push(step.id);
    };
    await eachInTurn(job.steps, this.context.allowInterrupt, (step) =>
      orElse(
        () => this.executeStep(step, execution),
        (thrown) => fail(thrown, step),
      ),
    );
    return results;
  }

  /** Call it after the last job. It formats the result, and refuses one that must not be written. */
  async finish(): Promise<void> {
    const { written, secrets } = this.context;
    const { force, allowBrokenSyntax } = this.options;
    this.refuseConflicts();
    await this.trustCheck?.confirmStagedCode(this.context);
    await written.format();
    try {
      written.checkSyntax(force || allowBrokenSyntax ? 'warn' : 'refuse');
    } catch (error) {
      throw error instanceof XoError ? secrets.hideIn(error) : error;
    }
    this.trustCheck?.warnOfRiskyFiles(this.context);
  }

  private executeStep(step: Step, execution: Execution): Awaitable<void> {
    const { tree } = this.context.run;
    const preview = (summary: string): void => this.context.previewStep(step.type, summary);
    return handleEffect<Awaitable<void>>(step, {
      files: (effect) => {
        preview(effect.summary);
        return andThen(execution.stager.stage(effect, step), (refusal) => {
          if (refusal) this.failures.push(atStep(refusal, step));
        });
      },
      edit: (listed) => {
        const effect = withExistingTarget(listed, (target) => tree.exists(target));
        const command = this.commandThatMayMake(effect.target);
        preview(command === undefined ? effect.summary : `${effect.summary} (depends on "${command}")`);
        const file = this.locate(effect.target);
        if (command === undefined || effect.creates) this.edit(effect, file, step, execution);
      },
      delete: (effect) => {
        preview(effect.summary);
        const file = locateForDelete(tree, effect.target);
        if (tree.entryNoFollow(file)) tree.attempt(() => tree.delete(file));
        else execution.results.found.push(positionOf(step, 0));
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

  private edit(effect: EditEffect, file: string, step: Step, execution: Execution): void {
    const { run, host, secrets, written, previousValues } = this.context;
    const { results, isRepeat } = execution;
    const warn = (problem: string): void => host.warn(secrets.hide(`${step.place()}: ${problem}`));
    written.note(file, 'edit', execution);
    const wasMissing = !run.tree.exists(file);
    const { found, previous, growth } = stageEdit(run.tree, file, effect, { warn, isRepeat });
    if (wasMissing) results.created.push(file);
    this.growth += growth;
    if (this.growth > LIMITS.renderedBytes) throw tooMuchText();
    for (const unit of found) results.found.push(positionOf(step, unit));
    for (const [unit, value] of previous)
      results.previous[positionOf(step, unit)] = previousValues.toRecord(file, value);
    if (effect.targets.length > 1) results.targets.push(file);
  }

  private async runOrSkip(program: ProgramEffect, step: Step, { stager, beforeProgram }: Execution): Promise<void> {
    const { run, host, secrets } = this.context;
    const label = secrets.hide(program.summary);
    if (run.dryRun || this.options.skipCommands) this.skippedCommand = label;
    if (this.options.skipCommands) return;
    // Once one file conflicts the run is going to be refused, so no command may run.
    if (this.conflicts.remaining().length > 0) {
      await stager.stageAllAfter(step);
      this.refuseConflicts();
    }
    await this.trustCheck?.confirmStagedCode(this.context);
    await beforeProgram?.();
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
