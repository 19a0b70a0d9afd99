import path from 'node:path';
import { runIdOf, type StoredRecord } from '../../../history/records';
import { runFile } from '../../../transaction/local/undo-data';
import { statIfThere } from '../../../tree/entry';

/**
 * Whether a file is known not to have changed since a run, so that no value in it can be the user's later work.
 * Only the checkout that made the run can tell. Its record and its undo data both date the run's end, unless
 * one has been written again since, so the earlier of the two counts.
 */
export function isUntouchedSince({ file: recordFile, record }: StoredRecord, root: string, file: string): boolean {
  const [edited, recorded] = [file, recordFile].map((one) => statIfThere(path.join(root, one)));
  const undoData = statIfThere(runFile(root, runIdOf(record.id)));
  if (!edited || !recorded || !undoData) return false;
  return Math.max(edited.ctimeMs, edited.mtimeMs) <= Math.min(recorded.ctimeMs, undoData.ctimeMs);
}
