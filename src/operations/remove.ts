import path from 'node:path';
import { XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { listed } from '../base/words';
import { isDryRun, type SourceOptions, type WriteOptions } from '../engine/options';
import { ManifestContext } from '../frontends/manifest/manifest-context';
import { unmetRequirements } from '../frontends/manifest/rules';
import { RecordedRuns } from '../frontends/manifest/update/old-version';
import { replaceMarkedSettings, unresolvedConflicts } from '../frontends/manifest/update/open-conflicts';
import { stageRemoval } from '../frontends/manifest/update/remove-runs';
import { chooseRecordsToRemove } from '../frontends/manifest/update/selection';
import { isProjectCode } from '../frontends/registry';
import { readRecords } from '../history/records';
import { checkRoot, chooseRoot } from '../project/root';
import { Finder } from '../sources/finder';
import { Backups } from '../transaction/local/backups';
import { type Result, toResult } from '../transaction/report';
import { runStaged } from '../transaction/run';

export interface RemoveOptions extends WriteOptions, SourceOptions {
  /** A generator's name, or the id of one run. */
  generator: string;
  /** Go ahead where edits would be lost. The edited files are saved under `.xo/local/saved/` first. */
  force?: boolean | undefined;
}

export interface RemoveResult extends Result {
  removed: { id: string; generator: string }[];
  /** The commands, scripts and deletions of those runs, which removing them does not reverse. */
  notReversed: string[];
}

/** Takes a recorded run's files and edits out of the project. It needs the run's record, and no undo data. */
export async function remove(options: RemoveOptions, outer: Host): Promise<RemoveResult> {
  const { host, warnings } = collectWarnings(outer);
  const place = { root: checkRoot(chooseRoot(options)), cwd: path.resolve(options.cwd ?? '.') };
  const finder = new Finder({ ...place, offline: Boolean(options.offline), host });
  const dryRun = isDryRun(options);
  const backups = new Backups(place.root);
  let report: Pick<RemoveResult, 'removed' | 'notReversed'> = { removed: [], notReversed: [] };
  const outcome = await runStaged({ root: place.root, kind: 'remove', generator: '', dryRun, host }, async (run) => {
    const { tree } = run;
    const all = [...readRecords(tree)];
    const chosen = await chooseRecordsToRemove(all, { ...place, wanted: options.generator }, host.ask);
    const names = [...new Set(chosen.map(({ record }) => record.name))].join(', ');
    run.rename(names);
    const marked = replaceMarkedSettings(tree);
    if (marked.length > 0) throw unresolvedConflicts(marked, 'remove');
    const runContext = new ManifestContext(run, { finder, host, trust: options.trust, isProjectCode });
    const unmetBefore = unmetRequirements(tree);
    for (const { file } of chosen) tree.delete(file);
    const unmet = [...unmetRequirements(tree)].filter((one) => !unmetBefore.has(one));
    if (unmet.length > 0) {
      throw new XoError('REMOVE_REFUSED', `${names} is still needed:${listed(unmet)}`, { hint: 'Remove that first.' });
    }
    const runs = new RecordedRuns(all, runContext);
    const { notReversed, overridden } = await stageRemoval(chosen, { runs, runContext, force: Boolean(options.force) });
    report = { removed: chosen.map(({ record }) => ({ id: record.id, generator: record.name })), notReversed };
    if (dryRun) return;
    for (const [file, entry] of overridden) backups.copy(file, entry);
    backups.sync();
  });
  const saved = backups.describe();
  if (saved) host.tell(saved);
  return { ...toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings }), ...report };
}
