import path from 'node:path';
import { collectWarnings, type Host, unlessInterrupted } from '../../base/host';
import { isDryRun } from '../../engine/options';
import { checkRoot, chooseRoot } from '../../project/root';
import { type Result, toResult } from '../../transaction/report';
import type { RunOptions } from '../frontend';
import { describeGenerator, type GeneratorDescription } from './describe';
import { ownCodeError, shownPath } from './errors';
import { fileWorkEnded } from './file-work';
import { findGenerator, openPlopfile } from './open';
import type { Generator, Plopfile } from './plopfile';
import { BypassAnswers } from './prompts/bypass-answers';
import { PromptRunner, type PromptRunnerOptions, type Reply } from './prompts/prompt-runner';
import { listOf } from './prompts/question';
import { refuseUnusedAnswers } from './prompts/unused-answers';
import { runGenerator } from './run';
import type { Success } from './run-actions';

/** What differs between `xo run` and `xo plop`. */
interface PlopCliOptions extends Pick<PromptRunnerOptions, 'flagFor' | 'readLine'> {
  root?: string | undefined;
  /** A `prompts` function may read the command line itself, so what it leaves over is no mistake. */
  allowsLeftOvers?: boolean;
  report(success: Success): void;
  /** Gets the replies after the run, unless a custom action asked for more, which no command line can give. */
  onReplies(replies: Reply[]): unknown;
}

const opened = new Map<string, Promise<Plopfile>>();

/** Runs the plopfile's code, once for each destination until a generator of it has been run. */
export function loadPlopfile(file: string, host: Host, destBasePath?: string, force = false): Promise<Plopfile> {
  const key = JSON.stringify([path.resolve(file), destBasePath]);
  const opening =
    opened.get(key) ??
    openPlopfile(file, { destBasePath, force }).catch((thrown) => {
      opened.delete(key);
      throw ownCodeError(thrown, 'PLOPFILE', shownPath(file));
    });
  opened.set(key, opening);
  return unlessInterrupted(host, opening);
}

export async function listPlopGenerators(file: string, host: Host): Promise<GeneratorDescription[]> {
  return describeGenerators(await loadPlopfile(file, host));
}

export function describeGenerators(plopfile: Plopfile): GeneratorDescription[] {
  return plopfile.api
    .getGeneratorList()
    .map(({ name }) => describeGenerator(name, findGenerator(plopfile, name)?.config ?? { name }));
}

/** Undefined when the plopfile has no generator of that name. */
export async function runPlopGenerator(file: string, options: RunOptions, host: Host): Promise<Result | undefined> {
  const root = options.dir === undefined ? undefined : chooseRoot(options);
  const destination = root === path.dirname(file) ? undefined : root;
  const generator = findGenerator(await loadPlopfile(file, host, destination, options.force), options.generator);
  if (!generator) return undefined;
  // A program's next run must see the project as it is then.
  opened.clear();
  return askAndRun(generator, options, host, {
    root: root && checkRoot(root),
    flagFor: (name) => `-i ${name}=<value>`,
    report({ change: { path: message }, isBuiltIn }) {
      if (!isBuiltIn && message) host.step(message);
    },
    onReplies: (replies) => replies.some((one) => one.wasAsked) && tellRepeat(replies, options, host),
  });
}

async function tellRepeat(replies: Reply[], options: RunOptions, host: Host): Promise<void> {
  const { describeRepeat } = await import('./prompts/repeat');
  const { generator, dir, force, skipExisting, keepGoing } = options;
  const flags = [
    dir && `--dir=${dir}`,
    force && '--force',
    skipExisting && '--skip-existing',
    keepGoing && '--keep-going',
  ];
  const command = (answers: string[]): string[] =>
    ['run', generator, ...answers.flatMap((answer) => ['-i', answer]), ...flags].filter((word): word is string =>
      Boolean(word),
    );
  const text = await describeRepeat(replies, command);
  if (text) host.step(text);
}

export async function askAndRun(
  generator: Generator,
  options: RunOptions,
  outer: Host,
  cliOptions: PlopCliOptions,
): Promise<Result> {
  const { host, warnings } = collectWarnings(outer);
  const { generator: name, words = [], answers: named = {}, yes, skipExisting, keepGoing } = options;
  const { flagFor, readLine, root, report } = cliOptions;
  if (options.ownsProcess) await fileWorkEnded();
  const prompts = generator.config.prompts ?? [];
  const given = new BypassAnswers(words, named);
  if (typeof prompts !== 'function') {
    const promptNames = listOf(prompts).map((prompt) => prompt.name ?? '');
    refuseUnusedAnswers(name, {
      extraWords: words.length - promptNames.length,
      names: Object.keys(named),
      promptNames,
    });
  }
  const promptRunner = new PromptRunner({ generator: name, given, host, yes, flagFor, readLine });
  const answers = (await promptRunner.run(prompts)) ?? {};
  if (!cliOptions.allowsLeftOvers) refuseUnusedAnswers(name, given.leftOver());
  const replies = [...promptRunner.replies];

  const dryRun = isDryRun(options);
  const flags = { dryRun, skipExisting, keepGoing, force: options.force === true };
  const settings = { ...flags, name, host, promptRunner, root, report, ownsProcess: options.ownsProcess === true };
  const { outcome, error } = await runGenerator(generator, answers, settings);
  if (replies.length === promptRunner.replies.length) await cliOptions.onReplies(replies);
  return toResult(outcome, { dryRun, diff: options.diff === true, warnings, error });
}
