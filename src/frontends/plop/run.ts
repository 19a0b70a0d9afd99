import { XoError } from '../../base/errors';
import { collectWarnings, type Host } from '../../base/host';
import { endProcesses } from '../../base/processes';
import { counted, listed } from '../../base/words';
import { isDryRun } from '../../engine/options';
import { WrittenFiles } from '../../engine/written-files';
import { findRoot } from '../../project/root';
import { type Result, toResult } from '../../transaction/report';
import { type Outcome, type Run, runStaged } from '../../transaction/run';
import type { RunOptions } from '../frontend';
import { CustomCode, waitForFileWork } from './custom-code';
import { forgetPlopfiles } from './open';
import type { Generator } from './plopfile';
import { BypassAnswers, refuseUnusedAnswers } from './prompts/bypass-answers';
import { PromptRunner, type PromptRunnerOptions, type Reply } from './prompts/prompt-runner';
import { listOf } from './prompts/question';
import { runActions, type Success } from './run-actions';
import type { Answers } from './types/prompts';

/** What differs between `xo run`, `xo plop` and `xo turbo`. */
export interface RunSettings extends Pick<PromptRunnerOptions, 'flagFor' | 'readLine' | 'keepsWords'> {
  /** Where the run is journalled. By default, the project that holds the destination. */
  root?: string | undefined;
  /** Names that actions see beside the answers, and prompts do not. */
  data?: Answers;
  /** A `prompts` function may read the command line itself, so the answers that it leaves unused are no mistake. */
  allowsUnusedAnswers?: boolean;
  /** Stop waiting for work that was not awaited after a while, in place of waiting until the process is idle. */
  limitsWait?: boolean;
  /** What a path that starts with `../` leads from, if that is not the destination. */
  upwardBase?: string | undefined;
  /** Reports an action of a real run. */
  report(success: Success): void;
  /** Prints the lines that `report` has collected. It is called before anything else can print. */
  flushReport?(): void;
}

export interface PlopRun {
  result: Result;
  root: string;
  /** Undefined if a custom action asked questions too, which no command line can answer. */
  replies: Reply[] | undefined;
}

interface ActionContext {
  options: RunOptions;
  settings: RunSettings;
  root: string;
  host: Host;
  /** Answers what custom actions ask. */
  promptRunner: PromptRunner;
}

/** Answers a generator's prompts, then runs its actions, all or nothing. */
export async function askAndRun(
  generator: Generator,
  options: RunOptions,
  outer: Host,
  settings: RunSettings,
): Promise<PlopRun> {
  const { host, warnings } = collectWarnings(outer);
  const { generator: name, words = [], answers: named = {}, yes } = options;
  const { flagFor, readLine, keepsWords } = settings;
  forgetPlopfiles();
  if (options.ownsProcess) await waitForFileWork();
  const prompts = generator.config.prompts ?? [];
  const given = new BypassAnswers(words, named);
  if (typeof prompts !== 'function') {
    const promptNames = listOf(prompts).map((prompt) => prompt.name ?? '');
    const extraWords = words.length - promptNames.length;
    refuseUnusedAnswers(name, { extraWords, names: Object.keys(named), promptNames });
  }
  const promptRunner = new PromptRunner({ generator: name, given, host, yes, flagFor, readLine, keepsWords });
  const answers = (await promptRunner.run(prompts)) ?? {};
  if (!settings.allowsUnusedAnswers) refuseUnusedAnswers(name, given.unused());
  const replies = [...promptRunner.replies];

  const root = settings.root ?? findRoot(generator.plopfile.api.getDestBasePath());
  const data = settings.data ? { ...answers, ...settings.data } : answers;
  const { outcome, error } = await runInTransaction(generator, data, { options, settings, root, host, promptRunner });
  return {
    result: toResult(outcome, { dryRun: isDryRun(options), diff: options.diff === true, warnings, error }),
    root,
    replies: replies.length === promptRunner.replies.length ? replies : undefined,
  };
}

/** A run that carried on past failures has them in `error`. */
async function runInTransaction(
  generator: Generator,
  data: Answers,
  context: ActionContext,
): Promise<{ outcome: Outcome; error: XoError | undefined }> {
  const { options, settings, root, host } = context;
  const errors: XoError[] = [];
  // An interrupt rolls the run back only until the actions are done. One that comes later keeps the run.
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  const stopListening = (): void => host.signal?.removeEventListener('abort', interrupt);
  if (host.signal?.aborted) interrupt();
  host.signal?.addEventListener('abort', interrupt);

  const work = async (run: Run): Promise<void> => {
    const custom = new CustomCode(run, host);
    const written = new WrittenFiles(run.tree, host.warn);
    try {
      const isStopped = await stageActions(generator, data, context, { run, custom, written, errors });
      if (options.ownsProcess && custom.hasRun && !host.signal?.aborted) {
        if (!isStopped) stopListening();
        await custom.waitForIdle(settings.limitsWait === true);
      }
      if (isStopped) throw combineErrors(errors);
      await written.format();
      // A plopfile gets Plop's bytes, so a file that no longer parses is only warned of.
      written.checkSyntax('warn');
    } catch (error) {
      if (options.ownsProcess && custom.hasRun) await endProcesses();
      throw error;
    }
  };
  try {
    const runHost = { ...host, signal: host.signal && interruption.signal };
    const outcome = await runStaged(
      { root, kind: 'generate', generator: options.generator, dryRun: isDryRun(options), host: runHost, mayExit: true },
      work,
    );
    return { outcome, error: combineErrors(errors) };
  } finally {
    stopListening();
  }
}

function stageActions(
  generator: Generator,
  data: Answers,
  { options, settings, host, promptRunner }: ActionContext,
  { run, custom, written, errors }: { run: Run; custom: CustomCode; written: WrittenFiles; errors: XoError[] },
): Promise<boolean> {
  const preview = ({ change, preview }: Success): void => host.step(`[dry-run] ${change.type}: ${preview}`);
  const afterReport =
    <Args extends unknown[], Value>(work: (...args: Args) => Value) =>
    (...args: Args): Value => {
      settings.flushReport?.();
      return work(...args);
    };
  return runActions(generator, data, {
    // The plopfile's own code is called only after a flush, or as a custom action.
    stage: { ...run, flush: afterReport(run.flush) },
    written,
    format: options.format,
    upwardBase: settings.upwardBase,
    force: options.force === true,
    skipExisting: options.skipExisting,
    keepGoing: options.keepGoing,
    signal: host.signal,
    warn: afterReport(host.warn),
    runCustom: afterReport((label: string, work: () => unknown) =>
      custom.call(label, async () => {
        const result = await promptRunner.withPrompts(work);
        if (options.ownsProcess) await waitForFileWork();
        return result;
      }),
    ),
    onComment: afterReport(host.step),
    onSuccess: run.dryRun ? preview : settings.report,
    onFailure: ({ error }) => errors.push(error),
  }).finally(settings.flushReport);
}

function combineErrors(errors: XoError[]): XoError | undefined {
  if (errors.length <= 1) return errors[0];
  const problem = `${counted(errors.length, 'action')} failed:${listed(errors.map(({ message }) => message))}`;
  return new XoError('ACTION_FAILED', problem, { hint: [...new Set(errors.map(({ hint }) => hint))].join('\n') });
}
