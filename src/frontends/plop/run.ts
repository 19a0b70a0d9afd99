import { XoError } from '../../base/errors';
import type { Host } from '../../base/host';
import { endProcesses } from '../../base/processes';
import { listed } from '../../base/words';
import { findRoot } from '../../project/root';
import { type Outcome, type Run, runStaged } from '../../transaction/run';
import { CustomCode } from './custom-code';
import { fileWorkEnded } from './file-work';
import type { Generator } from './plopfile';
import type { PromptRunner } from './prompts/prompt-runner';
import { runActions, type Success } from './run-actions';
import type { Answers } from './types/prompts';

interface RunSettings {
  /** The name that the generator was asked for by. */
  name: string;
  host: Host;
  /** Answers what custom actions ask. */
  promptRunner: PromptRunner;
  /** By default, the project that holds the destination. */
  root?: string | undefined;
  dryRun: boolean;
  force: boolean;
  skipExisting?: boolean | undefined;
  keepGoing?: boolean | undefined;
  /** The process is xo's own: the run lasts until it is idle, and an interrupt ends every process that it started. */
  ownsProcess: boolean;
  /** Reports an action of a real run. */
  report(success: Success): void;
}

/** Runs a generator's actions, all or nothing. A run that carried on past failures has them in `error`. */
export async function runGenerator(
  generator: Generator,
  answers: Answers,
  settings: RunSettings,
): Promise<{ outcome: Outcome; error: XoError | undefined }> {
  const { name, host, dryRun, ownsProcess } = settings;
  const root = settings.root ?? findRoot(generator.plopfile.api.getDestBasePath());
  const errors: XoError[] = [];
  // The transaction hears of an interrupt only until the actions are done. One that comes later keeps the run.
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  const stopListening = (): void => host.signal?.removeEventListener('abort', interrupt);
  if (host.signal?.aborted) interrupt();
  host.signal?.addEventListener('abort', interrupt);

  const work = async (run: Run): Promise<void> => {
    const custom = new CustomCode(run, host);
    try {
      const isStopped = await act(generator, answers, settings, { run, custom, errors });
      if (ownsProcess && custom.hasRun && !host.signal?.aborted) {
        if (!isStopped) stopListening();
        await custom.waitForIdle();
      }
      if (isStopped) throw together(errors);
    } catch (error) {
      if (ownsProcess && custom.hasRun) await endProcesses();
      throw error;
    }
  };
  try {
    const listening = { ...host, signal: host.signal && interruption.signal };
    const outcome = await runStaged(
      { root, kind: 'generate', generator: name, dryRun, host: listening, mayExit: true },
      work,
    );
    return { outcome, error: together(errors) };
  } finally {
    stopListening();
  }
}

function act(
  generator: Generator,
  answers: Answers,
  { host, promptRunner, dryRun, force, skipExisting, keepGoing, ownsProcess, report }: RunSettings,
  { run, custom, errors }: { run: Run; custom: CustomCode; errors: XoError[] },
): Promise<boolean> {
  return runActions(generator, answers, {
    stage: run,
    force,
    skipExisting,
    keepGoing,
    signal: host.signal,
    warn: host.warn,
    runCustom: (label, work) =>
      custom.call(label, async () => {
        const result = await promptRunner.covering(work);
        if (ownsProcess) await fileWorkEnded();
        return result;
      }),
    onComment: host.step,
    onSuccess: dryRun ? ({ change, preview }) => host.step(`[dry-run] ${change.type}: ${preview}`) : report,
    onFailure: ({ error }) => errors.push(error),
  });
}

function together(errors: XoError[]): XoError | undefined {
  if (errors.length <= 1) return errors[0];
  return new XoError(
    'ACTION_FAILED',
    `${errors.length} actions failed:${listed(errors.map(({ message }) => message))}`,
    {
      hint: [...new Set(errors.map(({ hint }) => hint))].join('\n'),
    },
  );
}
