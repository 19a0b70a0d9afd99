import { constants } from 'node:os';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { collectWarnings, type Host } from '../../base/host';
import { askAndRun, loadPlopfile } from '../../frontends/plop/generate';
import type { Plopfile } from '../../frontends/plop/plopfile';
import { meansAskMe } from '../../frontends/plop/prompts/bypass-answers';
import type { Reply } from '../../frontends/plop/prompts/prompt-runner';
import type { Success } from '../../frontends/plop/run-actions';
import type { Result } from '../../transaction/report';
import { printJson, printResult, printSummary } from '../display';
import { runSession } from '../session';
import { isTerminal, stdout } from '../streams';
import { type PlopArguments, readArguments, refuseInputFlag, refuseNearDryRun } from './arguments';
import { chooseGenerator } from './choose';
import { findEnvironment, isFile, type PlopEnvironment, preloadModules } from './environment';
import { PLOP_HELP } from './help';
import { initPlopfile } from './init';
import { pipedLines } from './piped';

declare const XO_VERSION: string;

const SYMBOLS: Record<string, string> = {
  add: '++',
  addMany: '+!',
  modify: '+-',
  append: '_+',
  function: '->',
  skip: '--',
};

/** `xo plop …`; `args` are those after `plop`. */
export async function plopCommand(args: string[]): Promise<void> {
  // Plopfiles read process.argv themselves, by position.
  process.argv = [...process.argv.slice(0, 2), ...args];
  const given = readArguments(args);
  const [cwd, configPath] = [given.values('cwd').at(-1), given.values('plopfile').at(-1)];
  await runPlop(given, findEnvironment({ cwd, configPath, preload: given.values('preload') }), { offersRepeat: true });
}

/** Plop's command line, for `xo plop` and for wrapper CLIs. Gives the plopfile, if it got as far as loading one. */
export async function runPlop(
  args: PlopArguments,
  env: PlopEnvironment,
  { offersRepeat = false } = {},
): Promise<Plopfile | undefined> {
  const [json, yes, force, diff] = [args.has('json'), args.has('yes'), args.has('force'), args.has('diff')];
  const dryRun = diff || args.has('dry-run');
  let plopfile: Plopfile | undefined;
  await runSession({ json, yes, dryRun }, async (session) => {
    const { host, warnings } = collectWarnings(hostFor(args, session));
    refuseNearDryRun(args.unknown);
    // After a generator's name these flags are left to the plopfile, as Plop leaves them.
    if (args.words.length === 0) {
      if (args.has('help')) return print(json ? { help: PLOP_HELP } : PLOP_HELP);
      if (args.has('version')) return print(json ? { version: XO_VERSION } : XO_VERSION);
      if (args.has('init') || args.has('init-ts')) {
        const result = await initPlopfile({ language: args.has('init-ts') ? 'ts' : 'js', force, dryRun, diff }, host);
        return finish(result, host, json ? printJson : printResult);
      }
    }
    for (const warning of preloadModules(env)) host.warn(warning);
    const destination = args.values('dest').at(-1) || env.dest;
    plopfile = await loadPlopfile(plopfileOf(env), host, destination ? path.resolve(destination) : undefined, force);
    const { result, name, replies } = await generate(plopfile, args, host);
    const status = finish({ ...result, warnings }, host, json ? printJson : dryRun ? printResult : printSummary);
    // What the plopfile reads from the command line itself, xo can't vouch for, nor tell whether it is a secret.
    if (offersRepeat && replies && args.unknown.length === 0) {
      await (await import('./repeat')).printRepeat(name, replies, args);
    }
    return status;
  });
  return plopfile;
}

interface Generated {
  result: Result;
  name: string;
  /** Only after a run in which a person was asked. */
  replies: Reply[] | undefined;
}

async function generate(plopfile: Plopfile, args: PlopArguments, host: Host): Promise<Generated> {
  const readLine = args.has('yes') || args.has('json') ? undefined : pipedLines(host.step);
  const { name, generator, words } = await chooseGenerator(plopfile, args.words, { host, readLine });
  const { prompts } = generator.config;
  const isPrompt = (one: string): boolean => Array.isArray(prompts) && prompts.some((prompt) => prompt.name === one);
  refuseNearDryRun(Object.keys(args.named).filter((one) => !isPrompt(one)));
  refuseInputFlag(args, isPrompt);
  const options = {
    generator: name,
    words,
    answers: namedAnswers(args, isPrompt),
    yes: args.has('yes'),
    force: args.has('force'),
    dryRun: args.has('dry-run'),
    diff: args.has('diff'),
    keepGoing: args.has('keep-going'),
    ownsProcess: true,
  };
  const showsTypeNames = args.has('show-type-names');
  const wasPicked = host.terminal && args.words.length === 0 && plopfile.api.getGeneratorList().length > 1;
  let replies: Reply[] | undefined;
  const result = await askAndRun(generator, options, host, {
    readLine,
    allowsLeftOvers: true,
    flagFor: (prompt) => `-- --${prompt} <value>`,
    report: (success) => host.step(actionLine(success, showsTypeNames)),
    onReplies(all) {
      if (wasPicked || all.some((one) => one.wasAsked)) replies = all;
    },
  });
  return { result, name, replies };
}

function namedAnswers(
  { named, alsoAnswers }: PlopArguments,
  isPrompt: (name: string) => boolean,
): Record<string, string> {
  const all = [...Object.entries(alsoAnswers).filter(([name]) => isPrompt(name)), ...Object.entries(named)];
  return Object.fromEntries(all.filter(([, value]) => !meansAskMe(value)));
}

function hostFor(args: PlopArguments, host: Host): Host {
  // Plop asks whenever a person can type, also when its output goes down a pipe.
  const terminal = host.terminal || (!args.has('json') && !args.has('yes') && isTerminal(0));
  return { ...host, terminal, progress: args.has('no-progress') ? () => undefined : host.progress };
}

function plopfileOf({ configPath }: PlopEnvironment): string {
  if (configPath && isFile(configPath)) return configPath;
  throw new XoError(
    'PLOPFILE',
    `No plopfile found ${configPath ? `at ${configPath}` : 'in this folder or above it'}.`,
    {
      hint: 'Give its path with --plopfile, or write a first one with xo plop --init.',
    },
  );
}

function actionLine({ change }: Success, showsTypeNames: boolean): string {
  const { green, dim } = stdout.colours;
  const symbol = showsTypeNames ? undefined : SYMBOLS[change.type];
  return `${green('✔')}  ${symbol ? green(symbol) : dim(change.type)} ${change.path ?? ''}`.trimEnd();
}

function print(output: string | object): number {
  if (typeof output === 'string') stdout.line(output);
  else printJson(output);
  return 0;
}

function finish(result: Result, { signal }: Host, show: (result: Result, done: string) => void): number {
  show(result, result.ok ? 'Done' : 'Partly done');
  if (signal?.aborted) return 128 + constants.signals[signal.reason as NodeJS.Signals];
  return result.ok ? 0 : 1;
}
