import path from 'node:path';
import { toXoError, XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { relativePath, withForwardSlashes } from '../base/paths';
import { didYouMean } from '../base/suggest';
import type { Generator } from '../manifest/generator';
import { asApplied } from '../manifest/rules';
import { type Comparison, Updater } from '../manifest/update/updater';
import { Workshop } from '../manifest/workshop';
import { readRecords, type StoredRecord, type Use, usesIn } from '../project/records';
import { type Result, toResult } from '../project/report';
import { checkRoot, chooseRoot, realFolder } from '../project/root';
import { runStaged } from '../project/stage';
import { Finder, isPath } from '../sources/finder';
import { type AnswerOptions, givenAnswers, isDryRun, type SourceOptions, type WriteOptions } from './options';

export interface UpdateOptions extends WriteOptions, AnswerOptions, SourceOptions {
  /** A generator's name, or the id of one run. By default, every run is updated. */
  generator?: string | undefined;
  /** The branch, tag or commit to update a fetched generator to. It stays pinned there. */
  to?: string | undefined;
  /** Only find out what is due. */
  check?: boolean | undefined;
}

export interface UpdateResult extends Result {
  /** The runs that were updated, or are due. `from` and `to` are versions or commits, where there are any. */
  updates: { id: string; generator: string; from: string | null; to: string | null }[];
  /** The files that both sides changed in the same place. With any, and with `check` and any update, `ok` is false. */
  conflicts: string[];
}

export async function update(options: UpdateOptions, outer: Host): Promise<UpdateResult> {
  const { check = false, offline = false, trust = false } = options;
  const { host, warnings } = collectWarnings(outer);
  const root = checkRoot(chooseRoot(options));
  const finder = new Finder({ root, cwd: path.resolve(options.cwd ?? '.'), offline, host });
  const dryRun = isDryRun(options) || check;
  const updates: UpdateResult['updates'] = [];
  let conflicts: string[] = [];
  const outcome = await runStaged({ root, kind: 'update', generator: '', dryRun, host }, async (run) => {
    const records = chooseRecords([...readRecords(run.tree)], options, root);
    const workshop = new Workshop(run, {
      finder,
      host,
      given: givenAnswers(options),
      yes: Boolean(options.yes) || check,
      trust,
    });
    const updater = new Updater(workshop);
    const generators = new Map<string, Generator>();
    const comparisons: Comparison[] = [];
    for (const stored of records) {
      const { record } = stored;
      const key = `${record.source.kind} ${record.source.reference}`;
      const generator = generators.get(key) ?? (await currentVersion(stored, options.to, workshop));
      generators.set(key, generator);
      const comparison = await updater.compare(stored, generator, !check).catch((error: unknown) => {
        // A new prompt is itself a reason to update.
        if (check && toXoError(error).code === 'MISSING_ANSWERS') return undefined;
        throw error;
      });
      if (comparison) comparisons.push(comparison);
      const to = versionOf({ version: generator.manifest.version, source: generator.source.origin });
      if (comparison?.isDue ?? true)
        updates.push({ id: record.id, generator: record.name, from: versionOf(record), to });
    }
    workshop.refuseStrayAnswers();
    if (check) return;
    run.rename(
      [
        ...new Set(
          (updates.length > 0 ? updates : records.map(({ record }) => ({ generator: record.name }))).map(
            ({ generator }) => generator,
          ),
        ),
      ].join(', '),
    );
    for (const comparison of comparisons) await updater.apply(comparison);
    updater.tidy();
    conflicts = [...updater.conflicts];
  });
  const ok = conflicts.length === 0 && !(check && updates.length > 0);
  return { ...toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings }), ok, updates, conflicts };
}

function versionOf({ version, source }: Pick<Use, 'version' | 'source'>): string | null {
  return [version, source.commit?.slice(0, 7)].filter(Boolean).join(' ') || null;
}

async function currentVersion(
  { file, record }: StoredRecord,
  to: string | undefined,
  workshop: Workshop,
): Promise<Generator> {
  try {
    return workshop.load(await workshop.finder.current(record.source, to));
  } catch (error) {
    if (!(error instanceof XoError) || error.code !== 'GENERATOR_NOT_FOUND') throw error;
    throw new XoError(error.code, `${record.name} can't be updated. ${error.message}`, {
      hint: `Put the generator back, or correct "source" in ${file}. To update only another one: xo update <name>.`,
    });
  }
}

function chooseRecords(
  all: StoredRecord[],
  { generator: wanted, to, cwd = '.' }: UpdateOptions,
  root: string,
): StoredRecord[] {
  const asPath =
    wanted && isPath(wanted) ? relativePath(root, realFolder(path.resolve(cwd, withForwardSlashes(wanted)))) : wanted;
  const isMeant = (use: Use): boolean =>
    use.source.reference === asPath || asApplied({ ...use, provides: [] }).standsFor.includes(wanted ?? '');
  const chosen = all.filter(
    ({ record }) => wanted === undefined || record.id === wanted || usesIn(record).some(isMeant),
  );
  if (wanted !== undefined && chosen.length === 0) {
    const names = all.flatMap(({ record }) => [record.name, record.id]);
    throw new XoError('RUN_NOT_FOUND', `No run of "${wanted}" is recorded in this project.`, {
      hint: `${didYouMean(wanted, names)}xo history lists the runs. Those of plopfiles can't be updated.`,
    });
  }
  if (to === undefined) return chosen;
  const fetched = chosen.filter(
    ({ record }) => record.source.kind === 'git' && (!wanted || record.id === wanted || isMeant(record)),
  );
  const names = new Set(fetched.map(({ record }) => record.name));
  if (names.size === 1) return fetched;
  throw new XoError(
    'RUN_NOT_FOUND',
    `--to needs one generator from git, and here there ${names.size === 0 ? 'is none' : 'are several'}.`,
    {
      hint:
        names.size === 0
          ? 'Leave --to out: a local generator has only its current version.'
          : `Name one: ${[...names].join(', ')}.`,
    },
  );
}
