import path from 'node:path';
import { XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { counted, listed, shellWord } from '../base/words';
import { type GenerateOptions, givenAnswers, isDryRun } from '../engine/options';
import { type Generator, loadGenerator } from '../frontends/manifest/generator';
import type { GeneratorPlan } from '../frontends/manifest/generator-plan';
import { toGeneratorRecord } from '../frontends/manifest/recording';
import { type Repeat, repeatOf } from '../frontends/manifest/repeat';
import { RunContext } from '../frontends/manifest/run-context';
import { Runner } from '../frontends/manifest/runner';
import type { Manifest } from '../frontends/manifest/schema';
import { isRecorded, writeRecord } from '../history/records';
import { checkRoot, chooseRoot, realFolder } from '../project/root';
import { Finder } from '../sources/finder';
import { withoutCredentials } from '../sources/git/reference';
import { type Result, toResult } from '../transaction/report';
import { runStaged } from '../transaction/run';
import { locate } from './locate';
import { installCommandAfter } from './next-step';

interface GenerateRequest extends GenerateOptions {
  /** `xo create` and `xo add` each run one type of generator.json, and no plopfile. */
  only?: Manifest['type'] | undefined;
  /** Bare answers, for the prompts in order. */
  words?: string[];
  /** Wait for work that a plopfile started and did not await. Only a process that ends afterwards can. */
  ownsProcess?: boolean;
}

interface Generated {
  result: Result;
  name: string;
  root?: string;
  /** Absent for a plopfile's generator. */
  repeat?: Repeat | undefined;
  /** Installs the dependencies that the run added. */
  install?: string | undefined;
}

export async function generate(request: GenerateRequest, outer: Host): Promise<Generated> {
  const { generator: reference, only, words = [], dir, offline = false } = request;
  if (request.force && request.skipExisting) {
    throw new XoError('USAGE', '--force and --skip-existing say opposite things.', { hint: 'Give one of them.' });
  }
  const { host, warnings } = collectWarnings(outer);
  const cwd = path.resolve(request.cwd ?? '.');
  const newRoot = realFolder(path.resolve(cwd, dir ?? '.'));
  const nearRoot = only === 'project' ? newRoot : chooseRoot({ cwd, dir });
  const search = { root: nearRoot, cwd, offline, host };
  let finder = new Finder(search);
  const located = await locate({ ...search, reference, words, inPlopfile: !only }, finder);
  if ('plopfile' in located) {
    const { runPlopGenerator } = await import('../frontends/plop/frontend');
    const result = await runPlopGenerator(
      located.plopfile,
      { ...request, generator: located.name, words: located.words },
      host,
    );
    if (result) return { result: { ...result, warnings }, name: located.name };
    throw new XoError('GENERATOR_NOT_FOUND', `${located.plopfile} has no generator "${located.name}".`, {
      hint: 'xo list shows them.',
    });
  }

  let generator = loadGenerator(located.source, host.warn);
  const { name, type } = generator.manifest;
  if (only && only !== type) throw wrongType(generator, reference);
  const root = type === 'project' ? checkRoot(newRoot, { mayBeMissing: true }) : checkRoot(nearRoot);
  if (type === 'feature') checkRoot(newRoot);
  if (root !== nearRoot) {
    // A path in a record is from the root, which has turned out to be another.
    finder = new Finder({ ...search, root });
    if (located.source.origin.kind === 'path') {
      generator = { ...generator, source: await finder.find(located.source.folder) };
    }
  }
  const { result, ...advice } = await applyGenerator(generator, { ...request, root, finder }, host);
  return { name, root, ...advice, result: { ...result, warnings } };
}

interface ApplyOptions extends Omit<GenerateRequest, 'generator'> {
  root: string;
  finder: Finder;
  skipCommands?: boolean;
}

/** Runs a generator.json in `root`, and records it there. */
export async function applyGenerator(
  generator: Generator,
  options: ApplyOptions,
  host: Host,
): Promise<Pick<Generated, 'result' | 'repeat' | 'install'>> {
  const { root, finder, yes = false, trust = false, keepGoing = false, skipCommands = false } = options;
  const dryRun = isDryRun(options);
  const onConflict = options.force ? 'overwrite' : options.skipExisting ? 'keep' : undefined;
  let failures: XoError[] = [];
  let repeat: Repeat | undefined;
  const outcome = await runStaged(
    { root, kind: 'generate', generator: generator.manifest.name, dryRun, host },
    async (run) => {
      const runContext = new RunContext(run, { finder, host, given: givenAnswers(options), yes, trust });
      const runner = new Runner(runContext, { onConflict, keepGoing, skipCommands });
      const plan = await runner.run(generator, options.words ?? []);
      failures = runner.failures;
      repeat = repeatOf(plan, runner.conflicts.chosen, runContext);
      if (!dryRun) record(plan, runContext, failures.length > 0);
    },
  );
  const error = summarise(failures, outcome.id !== undefined);
  const install = installCommandAfter(outcome, root);
  return { repeat, install, result: toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings: [], error }) };
}

function record(plan: GeneratorPlan, runContext: RunContext, hasFailed: boolean): void {
  const { run } = runContext;
  const isIdle = !run.hasChanges();
  // A generator that did nothing but fail must not count as applied.
  if (isIdle && hasFailed) return;
  const use = toGeneratorRecord(plan, runContext);
  if (!isIdle || !isRecorded(run.tree, use)) writeRecord(run.tree, run.id, new Date().toISOString(), use);
}

function summarise(failures: XoError[], wasKept: boolean): XoError | undefined {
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

function wrongType({ manifest: { name, type } }: Generator, reference: string): XoError {
  const [does, command] = type === 'project' ? ['makes a new project', 'create'] : ['adds to a project', 'add'];
  return new XoError('WRONG_TYPE', `${name} is a ${type} generator: it ${does}.`, {
    hint: `Run it with: xo ${command} ${shellWord(withoutCredentials(reference))}`,
  });
}
