import path from 'node:path';
import type { Host } from '../base/host';
import { counted, listed } from '../base/words';
import { removalsAmong, removeFile, temporaryFor } from '../tree/disk';
import { type Change, namesIn, sameEntry } from '../tree/entry';
import { Backups } from './local/backups';
import { JOURNAL_ENDING, journalFile, localPath } from './local/folder';
import { checkData, type JournalContents, type JournalHeader, readJournal } from './local/journal-format';
import { liveRuns } from './local/lock';
import { entryAt, isCutShort, restoreFiles } from './rollback';

const RUN_NAMES = { generate: 'A run', update: 'An update', remove: 'A removal', undo: 'An undo' };

/** Rolls back the runs that died here, and returns their headings. The caller holds the lock. */
export function recover(root: string, host: Host): JournalHeader[] {
  return deadRuns(root).flatMap((id) => {
    const journal = readJournal(root, journalFile(root, id));
    if (journal) recoverRun(root, journal, host);
    removeFile(journalFile(root, id));
    return journal?.header ?? [];
  });
}

/** What `recover` comes to in a dry run. */
export function previewRecovery(root: string, host: Host): JournalHeader[] {
  const headers = deadRuns(root).flatMap((id) => readJournal(root, journalFile(root, id))?.header ?? []);
  for (const header of headers) {
    host.warn(`${cutOff(header)} A real run rolls it back first, so it may differ from this preview.`);
  }
  return headers;
}

/** Newest first. */
function deadRuns(root: string): string[] {
  const journals = namesIn(localPath(root)).filter((name) => name.endsWith(JOURNAL_ENDING));
  const live = journals.length > 0 ? liveRuns(root) : [];
  return journals
    .map((name) => path.basename(name, JOURNAL_ENDING))
    .filter((id) => !live.includes(id))
    .reverse();
}

function recoverRun(root: string, journal: JournalContents, host: Host): void {
  checkData(root, journal);
  const { header, changes, commands, inDoubt } = journal;
  const backups = new Backups(root);
  const unreached = neverReached(root, inDoubt);
  try {
    const count = restoreFiles(
      root,
      changes.filter((change) => !unreached.has(change)),
      backups,
    );
    // An earlier recovery that was cut off in its turn may have left these.
    for (const temporary of [...unreached].map((change) => temporaryFor(path.resolve(root, change.path)))) {
      if (entryAt(temporary)) removeFile(temporary);
    }
    host.tell(`${cutOff(header)} xo put back ${counted(count, 'file')}.`);
    if (commands.length > 0) {
      host.tell(`Other files that these may have changed were left alone:${listed(new Set(commands))}`);
    }
  } finally {
    const news = backups.describe();
    if (news) host.tell(news);
  }
}

function cutOff({ kind, generator }: JournalHeader): string {
  return `${RUN_NAMES[kind]} of ${generator} was cut off earlier.`;
}

/**
 * Files are written in a known order. After the last one that shows the run's work, one that is still untouched
 * marks where the run died, and whatever has happened to those that follow it is the user's doing.
 */
function neverReached(root: string, inDoubt: Change[]): Set<Change> {
  const isFileOnly = ({ before, after }: Change): boolean =>
    [before, after].every((one) => !one || one.kind === 'file');
  const inOrder = [...removalsAmong(inDoubt), ...inDoubt.filter(({ after }) => after)].filter(isFileOnly);
  let unreached = new Set<Change>();
  for (const change of inOrder) {
    const absolute = path.resolve(root, change.path);
    const now = entryAt(absolute);
    if (sameEntry(now, change.after)) unreached = new Set();
    else if (unreached.size > 0 || sameEntry(now, change.before)) unreached.add(change);
  }
  // A rollback that was cut off leaves such a mark too, with half a file after it.
  for (const change of unreached) {
    const now = entryAt(path.resolve(root, change.path));
    if (!change.after && isCutShort(now, change.before)) unreached.delete(change);
  }
  return unreached;
}
