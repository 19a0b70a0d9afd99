import { XoError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { listed } from '../../base/words';
import { checkData, type JournalContents } from '../../transaction/local/journal-format';
import { readRun, runIds } from '../../transaction/local/undo-data';
import { recordFiles, recordFilesOf } from '../records';

/** The undo data of the run with that id, or of the last run. */
export function chooseRun(root: string, wanted: string | undefined): JournalContents {
  const ids = runIds(root);
  const id = wanted === undefined ? ids.at(-1) : ids.find((one) => one === wanted);
  const journal = id === undefined ? undefined : readRun(root, id);
  if (journal) {
    checkData(root, journal);
    return journal;
  }
  const problem = wanted === undefined ? 'There is no run to undo here.' : `There is no run ${wanted} to undo here.`;
  throw new XoError('RUN_NOT_FOUND', problem, { hint: hintFor(root, wanted, ids) });
}

function hintFor(root: string, wanted: string | undefined, ids: string[]): string {
  if ((wanted === undefined ? recordFiles(root) : recordFilesOf(root, wanted)).length > 0) {
    return 'Undo data stays in the checkout that made the run, and only for the latest runs. Use git to go back further.';
  }
  const meant = wanted
    ? ids.filter((id) => id.startsWith(wanted) || readRun(root, id)?.header.generator === wanted)
    : [];
  if (meant.length > 0) return `Give a run's whole id. These fit, the latest last:${listed(meant.slice(-5))}`;
  return `${didYouMean(wanted ?? '', ids)}xo history lists the runs.`;
}
