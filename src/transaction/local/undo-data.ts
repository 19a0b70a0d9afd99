import fs from 'node:fs';
import { MIB } from '../../base/limits';
import { removeFile, removeIfEmpty } from '../../tree/disk';
import { namesIn } from '../../tree/entry';
import { LOCAL, localPath } from './folder';
import { dataFile, type JournalContents, readJournal } from './journal-format';

const KEPT = { runs: 200, bytes: 256 * MIB, savedDays: 30 };
const ENDING = '.jsonl';

export function runPath(id: string): string {
  return `${LOCAL}/runs/${id}${ENDING}`;
}

export function runFile(root: string, id: string): string {
  return localPath(root, 'runs', id + ENDING);
}

/** The runs that have undo data, oldest first. */
export function runIds(root: string): string[] {
  return idsAmong(namesIn(localPath(root, 'runs')));
}

export function readRun(root: string, id: string): JournalContents | undefined {
  return readJournal(root, runFile(root, id));
}

/** Drops the oldest undo data past the bounds, and whatever no run refers to. The last run always stays. */
export function prune(root: string): void {
  const names = namesIn(localPath(root, 'runs'));
  const kept = new Set<string>();
  let bytes = 0;
  for (const id of idsAmong(names).reverse().slice(0, KEPT.runs)) {
    bytes += fs.statSync(dataFile(root, id), { throwIfNoEntry: false })?.size ?? 0;
    if (bytes > KEPT.bytes && kept.size > 0) break;
    kept.add(id);
  }
  // In this order a journal goes before its data.
  for (const name of names.reverse()) {
    if (!kept.has(name.slice(0, name.indexOf('.')))) removeFile(localPath(root, 'runs', name));
  }
  pruneSaved(localPath(root, 'saved'));
}

function pruneSaved(folder: string): void {
  if (!fs.existsSync(folder)) return;
  const oldest = Date.now() - KEPT.savedDays * 24 * 60 * 60 * 1000;
  for (const name of namesIn(folder)) {
    if (fs.lstatSync(`${folder}/${name}`).mtimeMs < oldest) fs.rmSync(`${folder}/${name}`, { recursive: true });
  }
  removeIfEmpty(folder);
}

function idsAmong(names: string[]): string[] {
  return names.filter((name) => name.endsWith(ENDING)).map((name) => name.slice(0, -ENDING.length));
}
