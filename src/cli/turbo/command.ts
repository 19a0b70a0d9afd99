import path from 'node:path';
import { XoError } from '../../base/errors';
import { collectWarnings, type Host } from '../../base/host';
import { didYouMean } from '../../base/suggest';
import { counted, listed, shellWord } from '../../base/words';
import { exitEvenIfBusy } from '../../frontends/plop/custom-code';
import { askAndRun } from '../../frontends/plop/run';
import {
  loadGenerators,
  shortestName,
  type TurboGenerator,
  turboSettings,
  warnOfSkippedConfigs,
} from '../../frontends/plop/turbo/generators';
import { findConfigs, findMonorepoRoot, namedConfig, type TurboConfig } from '../../frontends/plop/turbo/monorepo';
import { realFolder } from '../../project/root';
import { flagWithValue } from '../../prompts/repeat';
import { statIfThere } from '../../tree/entry';
import { answersFrom } from '../answers';
import { formatChoice } from '../flags';
import { pipedLines } from '../piped';
import { type PickOptions, pickGenerator } from '../plop/choose';
import { isFile } from '../plop/environment';
import { actionReporter, printOutcome, printRepeat, printText } from '../plop/output';
import { runSession } from '../session';
import { isTerminal } from '../streams';
import { usage } from '../usage';
import { readArguments, TURBO_HELP, type TurboArguments } from './arguments';

declare const XO_VERSION: string;

/** `xo turbo …`; `words` are those after `turbo`. */
export async function turboCommand(words: string[]): Promise<void> {
  process.argv = [...process.argv.slice(0, 2), ...words];
  // Read loosely, so that even an error in the arguments is reported in the form that was asked for.
  const has = (...flags: string[]): boolean => flags.some((flag) => words.includes(flag));
  const [json, yes] = [has('--json'), has('--yes', '-y')];
  await runSession({ json, yes, dryRun: has('--dry-run', '--diff') }, async (session) => {
    const args = readArguments(words);
    if (args.has('help')) return printText('help', TURBO_HELP[args.command], json);
    if (args.has('version')) return printText('version', XO_VERSION, json);
    const mayAsk = !json && !args.has('yes');
    const { host, warnings } = collectWarnings({ ...session, terminal: mayAsk && isTerminal(0) });
    const asking = { host, readLine: mayAsk ? pipedLines(host.step, host.warn) : undefined };
    const root = findMonorepoRoot(startFolder(args));
    if (args.command === 'run') return runGenerator(args, root, asking, warnings);
    const result = await (await import('./workspace')).addWorkspace(args, root, asking);
    return printOutcome({ result: { ...result, warnings }, root, json, listsChanges: true }, host);
  });
  // Turborepo exits when the actions end, so a config may leave a timer or a connection open.
  exitEvenIfBusy();
}

function startFolder(args: TurboArguments): string {
  const folder = realFolder(args.value('root') ?? '.');
  if (statIfThere(folder)?.isDirectory()) return folder;
  throw new XoError('TARGET_NOT_FOUND', `There is no folder ${folder}.`, { hint: "Give --root the monorepo's root." });
}

async function runGenerator(
  args: TurboArguments,
  root: string,
  asking: PickOptions & { host: Host },
  warnings: string[],
): Promise<number> {
  const { host, readLine } = asking;
  const asked = generatorName(args.words, host);
  const format = formatChoice({ format: args.has('format'), 'no-format': args.has('no-format') });
  const answers = answersFrom({ input: args.values('input') });
  const { generators, errors } = await loadGenerators(configsFor(args, root), host);
  const chosen = await chooseGenerator(asked, generators, errors, asking);
  const name = shortestName(chosen, generators);
  const options = {
    generator: name,
    words: withoutSurplus(args.values('args'), chosen, host),
    answers,
    format,
    yes: args.has('yes'),
    force: args.has('force'),
    dryRun: args.has('dry-run'),
    diff: args.has('diff'),
    keepGoing: args.has('keep-going'),
    ownsProcess: true,
  };
  const { result, replies } = await askAndRun(chosen.generator, options, host, {
    ...turboSettings(chosen, root, '.'),
    // With --config, Turborepo takes the file itself for the destination, so only paths that start with ../ work there.
    upwardBase: args.has('config') ? chosen.config.file : undefined,
    readLine,
    allowsUnusedAnswers: true,
    keepsWords: true,
    flagFor: (prompt) => `-i ${prompt}=<value>`,
    ...actionReporter(host),
  });
  const outcome = { result: { ...result, warnings }, root, json: args.has('json'), listsChanges: result.dryRun };
  const status = printOutcome(outcome, host);
  if (replies?.some((one) => one.wasAsked)) await printRepeat(replies, (pairs) => repeatCommand(name, pairs, args));
  return status;
}

// Turborepo ignores the words after the name, and scripts may pass some.
function generatorName([first, ...rest]: string[], host: Host): string | undefined {
  if (first === undefined || rest.length === 0) return first;
  const others = rest.map((word) => shellWord(word)).join(' ');
  if (first === 'gen') {
    throw usage(
      'xo turbo stands for both words of "turbo gen".',
      `Leave out "gen", and start with: xo turbo ${others}`,
    );
  }
  host.warn(`The words after the name are ignored. To give answers: xo turbo ${shellWord(first)} --args ${others}`);
  return first;
}

function configsFor(args: TurboArguments, root: string): TurboConfig[] {
  const given = args.value('config');
  if (given === undefined) return findConfigs(root, { withPlopfile: true });
  if (isFile(given)) return [namedConfig(root, path.resolve(given))];
  throw new XoError('PLOPFILE', `There is no config at ${given}.`, {
    hint: 'Give --config the path of a file, from the current folder.',
  });
}

/** The generator that `asked` names, or the one that a person picks. */
async function chooseGenerator(
  asked: string | undefined,
  all: TurboGenerator[],
  loadErrors: XoError[],
  asking: PickOptions & { host: Host },
): Promise<TurboGenerator> {
  const qualified = all.filter(({ qualifiedName }) => qualifiedName === asked);
  const fitting = qualified.length > 0 ? qualified : all.filter(({ name }) => asked === undefined || name === asked);
  const [first] = fitting;
  // The generator that is missing may well be in the config that failed.
  const [blamed] = first ? [] : loadErrors;
  warnOfSkippedConfigs(loadErrors.slice(blamed ? 1 : 0), asking.host);
  if (!first) throw blamed ?? notFound(asked, all);
  if (asked !== undefined && fitting.length === 1) return first;
  if (asked !== undefined && !asking.host.terminal) {
    const names = listed(fitting.map(({ qualifiedName }) => qualifiedName));
    throw new XoError('GENERATOR_NOT_FOUND', `Several workspaces have a generator "${asked}":${names}`, {
      hint: `Give one of those names, as in: xo turbo ${shellWord(first.qualifiedName)}`,
    });
  }
  const choices = fitting.map((one) => ({ ...one, name: one.qualifiedName, original: one }));
  return (await pickGenerator(choices, asking)).original;
}

function notFound(asked: string | undefined, all: TurboGenerator[]): XoError {
  if (asked === undefined || all.length === 0) {
    return new XoError('GENERATOR_NOT_FOUND', 'No generators found.', {
      hint: 'Define one with plop.setGenerator in turbo/generators/config.ts, at the root or in a workspace.',
    });
  }
  const names = all.map((one) => shortestName(one, all));
  const suggestion = didYouMean(asked, [...names, ...all.map(({ qualifiedName }) => qualifiedName)]);
  return new XoError('GENERATOR_NOT_FOUND', `Could not find a generator for "${asked}".`, {
    hint: `${suggestion}The monorepo has: ${names.join(', ')}.`,
  });
}

// Turborepo ignores the answers that no prompt takes, and scripts may pass some.
function withoutSurplus(words: string[], { generator }: TurboGenerator, host: Host): string[] {
  const { prompts = [] } = generator.config;
  if (!Array.isArray(prompts) || words.length <= prompts.length) return words;
  const surplus = counted(words.length - prompts.length, 'word');
  host.warn(`--args has ${surplus} that no prompt takes. Put quotes around an answer that has spaces.`);
  return words.slice(0, prompts.length);
}

function repeatCommand(generator: string, answers: string[], args: TurboArguments): string[] {
  return [
    'turbo',
    'run',
    generator,
    ...(['config', 'root'] as const).flatMap((flag) => args.values(flag).map((value) => `--${flag}=${value}`)),
    ...answers.flatMap((answer) => flagWithValue('-i', '--input', answer)),
    ...(['force', 'keep-going', 'format'] as const).filter((flag) => args.has(flag)).map((flag) => `--${flag}`),
  ];
}
