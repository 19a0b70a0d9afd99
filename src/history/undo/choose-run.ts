import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { homeFolder, isInside, upwardFrom } from '../../base/paths';
import { didYouMean } from '../../base/suggest';
import { listed, shellWord } from '../../base/words';
import { JOURNAL_ENDING, LOCAL, localPath } from '../../transaction/local/folder';
import { isWrittenHere } from '../../transaction/local/foreign-journals';
import type { JournalContents } from '../../transaction/local/journal-format';
import { readRun, readRunIfIntact, runIds } from '../../transaction/local/undo-data';
import { isRunId, timeOf } from '../../transaction/stored-format';
import { namesIn } from '../../tree/entry';
import { recordFiles, recordFilesOf, runIdOf } from '../records';

const TURBOREPO_MARKS = ['turbo.json', 'turbo.jsonc', 'turbo/generators'];

/** The undo data of the run with that id, or of the last run. */
export function chooseRun(root: string, wanted: string | undefined): JournalContents {
  const ids = runIds(root);
  const id = wanted === undefined ? lastRun(root, ids) : ids.find((one) => one === wanted);
  const journal = id === undefined ? undefined : readRun(root, id);
  if (journal) return journal;
  const problem = wanted === undefined ? 'There is no run to undo here.' : `There is no run ${wanted} to undo here.`;
  throw new XoError('RUN_NOT_FOUND', problem, { hint: hintFor(root, wanted, ids) });
}

// Undo data from elsewhere that is dated in the future must not hide the runs that were made here.
function lastRun(root: string, ids: string[]): string | undefined {
  const isCandidate = (id: string): boolean => {
    if (isRunId(id) && timeOf(id) <= Date.now()) return true;
    const journal = readRunIfIntact(root, id);
    return journal !== undefined && isWrittenHere(root, journal);
  };
  return ids.findLast(isCandidate) ?? ids.at(-1);
}

/** The nearest folder above `root` that has undo data. */
function rootAboveWithRuns(root: string): string | undefined {
  return [...upwardFrom(root)]
    .slice(1)
    .find((folder) => fs.existsSync(localPath(folder, 'runs')) && folder !== homeFolder());
}

/**
 * A Turborepo generator's run is kept at the monorepo's root, wherever in it the generator was started. A workspace
 * with runs of its own keeps to those, unless the root has the run `wanted`, or has changed the workspace since.
 */
export function rootOfRuns(root: string, wanted?: string): string {
  const above = rootAboveWithRuns(root);
  const has = (folder: string, name: string): boolean => fs.existsSync(path.join(folder, name));
  if (!above || !TURBOREPO_MARKS.some((name) => has(above, name) || has(root, name))) return root;
  if (!has(root, LOCAL) && recordFiles(root).length === 0) return above;
  if (wanted !== undefined) return runIds(above).includes(wanted) ? above : root;
  // A run that was cut off has no undo data yet, and comes first.
  if (namesIn(localPath(root)).some((name) => name.endsWith(JOURNAL_ENDING))) return root;
  const [own = '', last = ''] = [root, above].map((folder) => lastRun(folder, runIds(folder)));
  const changes = last > own ? (readRunIfIntact(above, last)?.changes ?? []) : [];
  return changes.some((change) => isInside(root, path.join(above, change.path))) ? above : root;
}

function hintFor(root: string, wanted: string | undefined, ids: string[]): string {
  if (wanted !== undefined && ids.includes(runIdOf(wanted)) && runIdOf(wanted) !== wanted) {
    return `That record is part of one run with others. To undo them all: xo undo ${runIdOf(wanted)}`;
  }
  if ((wanted === undefined ? recordFiles(root) : recordFilesOf(root, wanted)).length > 0) {
    return 'Undo data stays in the checkout that made the run, and only for the latest runs. Use git to go back further.';
  }
  const above = ids.length === 0 ? rootAboveWithRuns(root) : undefined;
  if (above) return `A project further up has runs. To undo its last one: xo undo --dir ${shellWord(above)}`;
  const meant = wanted
    ? ids.filter((id) => id.startsWith(wanted) || readRunIfIntact(root, id)?.header.generator === wanted)
    : [];
  if (meant.length > 0) return `Give a run's whole id. These fit, the latest last:${listed(meant.slice(-5))}`;
  return `${didYouMean(wanted ?? '', ids)}xo history lists the runs.`;
}
