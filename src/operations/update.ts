import path from 'node:path';
import { toXoError, XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { type AnswerOptions, isDryRun, type SourceOptions, type WriteOptions } from '../engine/options';
import type { Generator } from '../frontends/manifest/generator';
import { ManifestContext } from '../frontends/manifest/manifest-context';
import { applyUpdates } from '../frontends/manifest/update/apply-update';
import { inUpdateOf } from '../frontends/manifest/update/messages';
import type { RecordOutput } from '../frontends/manifest/update/overlaps';
import { Comparer, type Comparison } from '../frontends/manifest/update/plan-update';
import { chooseRecords, recordsRelatedTo } from '../frontends/manifest/update/selection';
import { type GeneratorRecord, readRecords, type StoredRecord } from '../history/records';
import { checkRoot, chooseRoot } from '../project/root';
import { Finder } from '../sources/finder';
import { type Result, toResult } from '../transaction/report';
import { runStaged } from '../transaction/run';

export interface UpdateOptions extends WriteOptions, AnswerOptions, SourceOptions {
  /** A generator's name, or the id of one run. By default, every run is updated. */
  generator?: string | undefined;
  /** The branch, tag or commit to update a fetched generator to. It stays pinned there. */
  to?: string | undefined;
  /** Only find out what is due. */
  check?: boolean | undefined;
}

/** The manifest's `version`, and for a fetched generator its commit. */
interface Version {
  version: string | null;
  commit: string | null;
}

export interface UpdateResult extends Result {
  /** The runs that were updated, or are due. */
  updates: { id: string; generator: string; from: Version; to: Version }[];
  /** The files that both sides changed in the same place. With any, and with `check` and any update, `ok` is false. */
  conflicts: string[];
}

export async function update(options: UpdateOptions, outer: Host): Promise<UpdateResult> {
  const { check = false, offline = false, trust = false, to } = options;
  const { host, warnings } = collectWarnings(outer);
  const place = { root: checkRoot(chooseRoot(options)), cwd: path.resolve(options.cwd ?? '.') };
  const finder = new Finder({ ...place, offline, host });
  const dryRun = isDryRun(options) || check;
  let updates: UpdateResult['updates'] = [];
  let conflicts: string[] = [];
  const outcome = await runStaged({ root: place.root, kind: 'update', generator: '', dryRun, host }, async (run) => {
    const all = [...readRecords(run.tree)];
    const chosen = chooseRecords(all, { ...place, wanted: options.generator, to });
    if (all.length === 0) host.tell('No run of a generator.json is recorded in this project.');
    const yes = Boolean(options.yes) || check;
    const runContext = new ManifestContext(run, { finder, host, answers: options.answers, yes, trust });
    const comparer = new Comparer(runContext, !check);
    const { comparisons, due } = await compareAll(chosen, comparer, runContext, options);
    updates = due;
    runContext.refuseUnusedAnswers();
    if (check) return;
    const names = due.length > 0 ? due.map(({ generator }) => generator) : chosen.map(({ record }) => record.name);
    run.rename([...new Set(names)].join(', '));
    const relatedRecords: RecordOutput[] = [];
    for (const { record } of due.length > 0 ? recordsRelatedTo(chosen, all) : []) {
      // One that can't be rendered again fails its own update, and not this one.
      relatedRecords.push(
        ...(await comparer.outputOfRecord(record).then(
          (claim) => [claim],
          () => [],
        )),
      );
    }
    conflicts = await applyUpdates(comparisons, relatedRecords, runContext);
  });
  const ok = conflicts.length === 0 && !(check && updates.length > 0);
  return { ...toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings }), ok, updates, conflicts };
}

async function compareAll(
  records: StoredRecord[],
  comparer: Comparer,
  runContext: ManifestContext,
  { to, check }: UpdateOptions,
): Promise<{ comparisons: Comparison[]; due: UpdateResult['updates'] }> {
  const generators = new Map<string, Generator>();
  const comparisons: Comparison[] = [];
  const due: UpdateResult['updates'] = [];
  for (const stored of records) {
    const { record } = stored;
    const key = `${record.source.kind} ${record.source.reference}`;
    const generator = generators.get(key) ?? (await currentVersion(stored, to, runContext));
    generators.set(key, generator);
    const comparison = await comparer.compare(stored, generator).catch((error: unknown) => {
      // A new prompt is itself a reason to update.
      if (check && toXoError(error).code === 'MISSING_ANSWERS') return undefined;
      throw inUpdateOf(record, error);
    });
    if (comparison) comparisons.push(comparison);
    if (comparison?.isDue === false) continue;
    const next = { version: generator.manifest.version, source: generator.source.origin };
    due.push({ id: record.id, generator: record.name, from: versionOf(record), to: versionOf(next) });
  }
  return { comparisons, due };
}

function versionOf({ version, source }: Pick<GeneratorRecord, 'version' | 'source'>): Version {
  return { version: version ?? null, commit: source.commit ?? null };
}

async function currentVersion(
  { file, record }: StoredRecord,
  to: string | undefined,
  runContext: ManifestContext,
): Promise<Generator> {
  try {
    return runContext.load(await runContext.finder.current(record.source, to));
  } catch (error) {
    if (!(error instanceof XoError) || error.code !== 'GENERATOR_NOT_FOUND') throw error;
    throw new XoError(error.code, `${record.name} can't be updated. ${error.message}`, {
      hint: `Put the generator back, or point "source" in ${file} at its new place.\nTo update only another run: xo update <id>, with an id from xo history.`,
    });
  }
}
