import fs from 'node:fs';
import { XoError } from '../../base/errors';
import { MIB } from '../../base/limits';
import { removeFile, removeIfEmpty } from '../../tree/disk';
import { namesIn, statIfThere } from '../../tree/entry';
import { isRunId } from '../stored-format';
import { idsAmong, LOCAL, localPath } from './folder';
import { dataFile, type JournalContents, readJournal } from './journal-format';

const KEPT = { runs: 200, bytes: 256 * MIB, savedDays: 30 };
const ENDING = '.jsonl';
const RUN_FILE = /^(\w+)(?:\.jsonl|\.data|(-scratch\.data[\w.-]*))$/;

export function runPath(id: string): string {
  return `${LOCAL}/runs/${id}${ENDING}`;
}

export function runFile(root: string, id: string): string {
  return localPath(root, 'runs', id + ENDING);
}

/** The runs that have undo data, oldest first. */
export function runIds(root: string): string[] {
  return idsAmong(namesIn(localPath(root, 'runs')), ENDING);
}

export function readRun(root: string, id: string): JournalContents | undefined {
  return readJournal(root, runFile(root, id));
}

/** `readRun`, for a caller that is about another run. Damage to this one must not get in its way. */
export function readRunIfIntact(root: string, id: string): JournalContents | undefined {
  try {
    return readRun(root, id);
  } catch (error) {
    if (error instanceof XoError && error.code === 'INVALID_RECORD') return undefined;
    throw error;
  }
}

/**
 * Drops the oldest undo data past the bounds, and whatever no run refers to. It deletes only names that xo makes.
 * The last run up to `currentId` always stays, even if undo data from elsewhere claims to be newer.
 */
export function prune(root: string, currentId: string): void {
  const names = namesIn(localPath(root, 'runs'));
  const ids = idsAmong(names, ENDING).filter(isRunId).reverse();
  const mostWantedFirst = [...ids.filter((id) => id <= currentId), ...ids.filter((id) => id > currentId)];
  const kept = new Set<string>();
  let bytes = 0;
  for (const id of mostWantedFirst.slice(0, KEPT.runs)) {
    bytes += statIfThere(dataFile(root, id))?.size ?? 0;
    if (bytes > KEPT.bytes && kept.size > 0) break;
    kept.add(id);
  }
  // In this order a journal goes before its data.
  for (const name of names.reverse()) {
    const [, id = '', scratch] = RUN_FILE.exec(name) ?? [];
    const file = localPath(root, 'runs', name);
    if (!isRunId(id) || (!scratch && kept.has(id))) continue;
    // Change tracking keeps a folder here, which a crash leaves behind.
    if (scratch?.endsWith('.git')) fs.rmSync(file, { recursive: true });
    else if (!statIfThere(file)?.isDirectory()) removeFile(file);
  }
  pruneSaved(localPath(root, 'saved'));
}

function pruneSaved(folder: string): void {
  if (!statIfThere(folder)?.isDirectory()) return;
  const oldest = Date.now() - KEPT.savedDays * 24 * 60 * 60 * 1000;
  for (const name of namesIn(folder).filter(isRunId)) {
    if (fs.lstatSync(`${folder}/${name}`).mtimeMs < oldest) fs.rmSync(`${folder}/${name}`, { recursive: true });
  }
  removeIfEmpty(folder);
}
