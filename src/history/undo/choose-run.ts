import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { homeFolder, upwardFrom } from '../../base/paths';
import { didYouMean } from '../../base/suggest';
import { listed, shellWord } from '../../base/words';
import { localPath } from '../../transaction/local/folder';
import { isWrittenHere } from '../../transaction/local/foreign-journals';
import type { JournalContents } from '../../transaction/local/journal-format';
import { readRun, readRunIfIntact, runIds } from '../../transaction/local/undo-data';
import { isRunId, timeOf } from '../../transaction/stored-format';
import { recordFiles, recordFilesOf, runIdOf } from '../records';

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

/** A Turborepo generator's run is kept at the monorepo's root, wherever in it the generator was started. */
export function rootOfRuns(root: string): string {
  if (fs.existsSync(path.join(root, '.xo', 'local')) || recordFiles(root).length > 0) return root;
  const above = rootAboveWithRuns(root);
  const isTurborepo = above && ['turbo.json', 'turbo.jsonc'].some((name) => fs.existsSync(path.join(above, name)));
  return isTurborepo ? above : root;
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
