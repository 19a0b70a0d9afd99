import path from 'node:path';
import { XoError } from '../../base/errors';
import { collectWarnings, type Host } from '../../base/host';
import { loadPlopfile } from '../../frontends/plop/open';
import type { Plopfile } from '../../frontends/plop/plopfile';
import { meansAskMe } from '../../frontends/plop/prompts/bypass-answers';
import { askAndRun, type PlopRun } from '../../frontends/plop/run';
import { findRoot } from '../../project/root';
import { formatChoice } from '../flags';
import { pipedLines } from '../piped';
import { runSession } from '../session';
import { isTerminal } from '../streams';
import { PLOP_HELP, type PlopArguments, readArguments, refuseInputFlag, refuseNearDryRun } from './arguments';
import { chooseGenerator } from './choose';
import { findEnvironment, isFile, type PlopEnvironment, preloadModules } from './environment';
import { initPlopfile } from './init';
import { actionReporter, printOutcome, printRepeat, printText } from './output';

declare const XO_VERSION: string;

const REPEATED_VALUES = ['plopfile', 'cwd', 'dest', 'preload'] as const;
const REPEATED_SWITCHES = ['force', 'keep-going', 'format'] as const;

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
      if (args.has('help')) return printText('help', PLOP_HELP, json);
      if (args.has('version')) return printText('version', XO_VERSION, json);
      if (args.has('init') || args.has('init-ts')) {
        const result = await initPlopfile({ language: args.has('init-ts') ? 'ts' : 'js', force, dryRun, diff }, host);
        return printOutcome({ result, root: findRoot('.'), json, listsChanges: true }, host);
      }
    }
    for (const warning of preloadModules(env)) host.warn(warning);
    const dest = args.values('dest').at(-1) || env.dest;
    plopfile = await loadPlopfile(plopfileOf(env), host, { destination: dest ? path.resolve(dest) : undefined, force });
    const { result, root, name, replies } = await generate(plopfile, args, host);
    const status = printOutcome({ result: { ...result, warnings }, root, json, listsChanges: dryRun }, host);
    // A flag that only the plopfile reads may hold a secret, so a run that has one is not offered again.
    if (offersRepeat && replies && args.unknown.length === 0) {
      await printRepeat(replies, (answers) => repeatCommand(name, answers, args));
    }
    return status;
  });
  return plopfile;
}

/** Its `replies` are there only if a person was asked something. */
async function generate(plopfile: Plopfile, args: PlopArguments, host: Host): Promise<PlopRun & { name: string }> {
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
    format: formatChoice({ format: args.has('format'), 'no-format': args.has('no-format') }),
    ownsProcess: true,
  };
  const showsTypeNames = args.has('show-type-names');
  const wasPicked = host.terminal && args.words.length === 0 && plopfile.api.getGeneratorList().length > 1;
  const run = await askAndRun(generator, options, host, {
    readLine,
    allowsUnusedAnswers: true,
    flagFor: (prompt) => `-- --${prompt} <value>`,
    ...actionReporter(host, showsTypeNames),
  });
  const wasAsked = wasPicked || run.replies?.some((one) => one.wasAsked);
  return { ...run, name, replies: wasAsked ? run.replies : undefined };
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

function repeatCommand(generator: string, answers: string[], args: PlopArguments): string[] {
  return [
    'plop',
    generator,
    ...REPEATED_VALUES.flatMap((flag) => args.values(flag).map((value) => `--${flag}=${value}`)),
    ...REPEATED_SWITCHES.filter((flag) => args.has(flag)).map((flag) => `--${flag}`),
    ...(answers.length > 0 ? ['--', ...answers.map((answer) => `--${answer}`)] : []),
  ];
}
