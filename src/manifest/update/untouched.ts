import path from 'node:path';
import { statIfThere } from '../../project/entry';
import { runFile } from '../../project/local/runs';
import type { StoredRecord } from '../../project/records';

const LONGEST_WRITE_MILLISECONDS = 1000;

/**
 * Whether a file is known not to have changed since a run, so that no value in it can be the user's later work.
 * A run writes its record last. In another clone, or once the record has been written again, nothing is known.
 */
export function isUntouchedSince({ file: recordFile, record }: StoredRecord, root: string, file: string): boolean {
  const [recorded, edited] = [recordFile, file].map((one) => statIfThere(path.join(root, one))?.mtimeMs);
  if (recorded === undefined || edited === undefined || !statIfThere(runFile(root, record.id))) return false;
  return recorded - Date.parse(record.time) < LONGEST_WRITE_MILLISECONDS && edited <= recorded;
}
