import path from 'node:path';
import { toXoError, XoError } from '../base/errors';
import type { Host } from '../base/host';
import { counted, listed } from '../base/words';
import { removalsAmong, removeFile, temporaryFor } from '../tree/disk';
import { type Change, namesIn, sameEntry, statIfThere } from '../tree/entry';
import { Backups } from './local/backups';
import { checkStoredBytes } from './local/checksums';
import { checkStateFolders, idsAmong, JOURNAL_ENDING, journalFile, LOCAL, localPath } from './local/folder';
import { restrictJournal, saveForbidden, WHY_FORBIDDEN } from './local/foreign-journals';
import { dataFile, type JournalHeader, type JournalledChange, readJournal } from './local/journal-format';
import { liveRuns } from './local/lock';
import { isHalfWritten, syncFiles } from './local/power-cuts';
import { entryAt, isCutShort, restorePaths } from './rollback';

const RUN_NAMES = { generate: 'A run', update: 'An update', remove: 'A removal', undo: 'An undo' };
const HOW_TO_GO_ON = `To go on, run xo undo --force. It puts back what it can, and moves the journal to ${LOCAL}/saved/.`;

export type RecoveredRun = Pick<JournalHeader, 'kind' | 'made'>;

// It counts as a run of a generator, so that the undo which gave up on it reverses no other run.
const GIVEN_UP: RecoveredRun = { kind: 'generate', made: 0 };

/**
 * Rolls back the runs that died here. The caller holds the lock.
 * A journal that can't be followed whole is an error, unless `force` says to put back what is intact.
 */
export function recover(root: string, host: Host, force = false): RecoveredRun[] {
  return deadRuns(root).flatMap((id) => {
    const backups = new Backups(root);
    try {
      return recoverRun(root, id, backups, host, force) ?? [];
    } catch (error) {
      const { code, message, hint } = toXoError(error);
      if (!force) throw new XoError(code, message, { hint: `${hint} ${HOW_TO_GO_ON}`, cause: error });
      host.warn(`xo gave up on a run that was cut off earlier: ${message}`);
      moveJournalAside(root, id, backups);
      return GIVEN_UP;
    } finally {
      const news = backups.describe();
      if (news) host.tell(news);
    }
  });
}

/** What `recover` comes to in a dry run. */
export function previewRecovery(root: string, host: Host): RecoveredRun[] {
  checkStateFolders(root);
  return deadRuns(root).flatMap((id) => {
    try {
      const header = readJournal(root, journalFile(root, id))?.header;
      if (header) host.warn(`${cutOff(header)} A real run rolls it back first, so it may differ from this preview.`);
      return header ?? [];
    } catch (error) {
      host.warn(`${toXoError(error).message} A real run stops there. ${HOW_TO_GO_ON}`);
      return GIVEN_UP;
    }
  });
}

/** Newest first. */
function deadRuns(root: string): string[] {
  const ids = idsAmong(namesIn(localPath(root)), JOURNAL_ENDING);
  const live = ids.length > 0 ? liveRuns(root) : [];
  return ids.filter((id) => !live.includes(id)).reverse();
}

function recoverRun(root: string, id: string, backups: Backups, host: Host, force: boolean): RecoveredRun | undefined {
  const stored = readJournal(root, journalFile(root, id), { skipDamagedLines: force });
  if (!stored) {
    // A crash can cut off the first line. If there is data too, the journal was lost later.
    if (!statIfThere(dataFile(root, id))?.size) return void removeFile(journalFile(root, id));
    host.warn('A run was cut off earlier, and its journal is blank, so xo put nothing back.');
    moveJournalAside(root, id, backups);
    return GIVEN_UP;
  }
  const journal = restrictJournal(root, stored);
  const { header, commands, forbidden } = journal;
  const { intact, lost } = checkStoredBytes(root, journal.changes);
  const damage = `${LOCAL}/runs/${id}.data is damaged, so xo can't put back:${listed(lost)}`;
  if (lost.length > 0 && !force) {
    throw new XoError('INVALID_RECORD', `${cutOff(header)} ${damage}`, { hint: 'Check those files yourself.' });
  }
  const restored = restore(root, intact, backups);
  const names = restored.length > 0 ? `:${listed(restored)}` : '.';
  host.tell(`${cutOff(header)} xo put back ${counted(restored.length, 'file')}${names}`);
  if (commands.length > 0) {
    host.tell(`Other files that these may have changed were left alone:${listed(new Set(commands))}`);
  }
  if (forbidden.length > 0) {
    host.warn(`Its journal ${WHY_FORBIDDEN}. These were left alone:${listed(forbidden.map((one) => one.path))}`);
    saveForbidden(root, forbidden, backups);
  }
  backups.sync();
  if (lost.length === 0 && !journal.hasDamagedLines) {
    removeFile(journalFile(root, id));
    return header;
  }
  host.warn(lost.length > 0 ? damage : 'Its journal has damaged lines, so other files may still hold its changes.');
  moveJournalAside(root, id, backups);
  return GIVEN_UP;
}

function restore(root: string, changes: JournalledChange[], backups: Backups): string[] {
  const unreached = neverReached(
    root,
    changes.filter((change) => change.isInDoubt),
  );
  const firstOf = new Map(changes.toReversed().map((change) => [change.path, change]));
  for (const change of unreached) {
    const { path: file, before, after } = change;
    if (firstOf.get(file) !== change) continue;
    // The user may have deleted it since, or a power cut may have lost it in the middle of being replaced.
    if (after && before?.kind === 'file' && !entryAt(path.resolve(root, file))) backups.copy(file, before);
  }
  const reached = changes.filter((change) => !unreached.has(change));
  const restored = restorePaths(root, reached, backups);
  // An earlier recovery that was cut off in its turn may have left these.
  for (const temporary of [...unreached].map((change) => temporaryFor(path.resolve(root, change.path)))) {
    if (entryAt(temporary)) removeFile(temporary);
  }
  syncFiles(
    root,
    reached.flatMap((change) => (change.before ? change.path : [])),
  );
  return restored;
}

function moveJournalAside(root: string, id: string, backups: Backups): void {
  for (const name of [`runs/${id}.data`, `runs/${id}-scratch.data`, id + JOURNAL_ENDING]) {
    if (statIfThere(localPath(root, name))) backups.move(`${LOCAL}/${name}`);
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
    const now = entryAt(path.resolve(root, change.path));
    if (sameEntry(now, change.after)) unreached = new Set();
    else if (unreached.size > 0 || sameEntry(now, change.before)) unreached.add(change);
  }
  for (const change of unreached) {
    const { before, after } = change;
    const now = entryAt(path.resolve(root, change.path));
    // A rollback that was cut off leaves such a mark too, with half a file after it.
    if (!after && isCutShort(now, before)) unreached.delete(change);
    // So does a power cut, since writes reach the disk in any order.
    if (before && (isHalfWritten(now, after) || isHalfWritten(now, before))) unreached.delete(change);
  }
  return unreached;
}
