import path from 'node:path';
import { messageOf, systemCode, XoError } from '../base/errors';
import type { Host } from '../base/host';
import { counted, listed } from '../base/words';
import { caseCollisions } from '../tree/case-collisions';
import { writeChanges } from '../tree/disk';
import { type Change, contentEquals, namesIn, readEntry, sameEntry } from '../tree/entry';
import { withFoldersOpen } from '../tree/folders';
import { ExternalChanges } from './external-changes';
import { Backups } from './local/backups';
import { checkStoredBytes } from './local/checksums';
import { hideFromGit } from './local/folder';
import { Journal } from './local/journal';
import { type JournalHeader, netChanges } from './local/journal-format';
import { type Lock, releaseLock, takeLock } from './local/lock';
import { syncFiles } from './local/power-cuts';
import { prune } from './local/undo-data';
import { type RecoveredRun, recover } from './recovery';
import { foldersLeft, irreversibleNote, restorePaths } from './rollback';
import { FORMAT } from './stored-format';

export interface Purpose extends Pick<JournalHeader, 'kind' | 'generator'> {
  /** Go on even if the journal of a dead run is damaged, putting back what is intact. */
  forceRecovery?: boolean | undefined;
}

/** Writes a project: under the lock, journal first, all or nothing. */
export class Transaction {
  private readonly journal: Journal;
  private readonly external: ExternalChanges;

  private constructor(
    private readonly root: string,
    readonly header: JournalHeader,
    readonly recovered: RecoveredRun[],
    private readonly lock: Lock,
    private readonly host: Host,
  ) {
    this.journal = new Journal(root, header);
    this.external = new ExternalChanges(root, this.journal, lock, host);
  }

  /** Waits for its turn, and first rolls back any run that died. */
  static async begin(root: string, { kind, generator, forceRecovery }: Purpose, host: Host): Promise<Transaction> {
    const lock = await takeLock(root, host);
    try {
      hideFromGit(root);
      const recovered = recover(root, host, forceRecovery);
      const made = Math.max(lock.made, ...recovered.map((dead) => dead.made));
      const header = { format: FORMAT, id: lock.id, kind, generator, time: new Date().toISOString(), made };
      return new Transaction(root, header, recovered, lock, host);
    } catch (error) {
      releaseLock(root, lock, lock.made);
      throw error;
    }
  }

  write(changes: Change[]): void {
    if (changes.length === 0) return;
    this.recordExternalChanges();
    for (const { path: file, before } of changes) {
      if (before && !contentEquals(before, readEntry(path.resolve(this.root, file)))) throw changedMeanwhile(file);
    }
    this.journal.add(changes);
    this.journal.sync();
    let written = 0;
    const write = (): void =>
      writeChanges(this.root, changes, (done, total) => {
        written = done;
        this.host.progress(done, total);
      });
    try {
      if (this.header.kind === 'undo') withFoldersOpen(this.root, changes, write);
      else write();
    } catch (error) {
      const stoppedAt = changes[written];
      // After any other failure, a file at that path may be one that xo began and could not remove.
      const isTaken = systemCode(error) === 'EEXIST' && stoppedAt !== undefined;
      this.journal.retract(changes.length - written - (isTaken || !stoppedAt ? 0 : 1));
      throw isTaken ? changedMeanwhile(stoppedAt.path) : error;
    }
  }

  /** From here on, what commands and custom actions do to the project's files is part of the transaction. */
  expectExternalChanges(label: string): void {
    this.external.expect(label);
  }

  /** Journals what commands and custom actions have changed since the last look. */
  recordExternalChanges(): void {
    this.external.recordExternalChanges();
  }

  /** Whether the path held nothing when the transaction began; undefined if it has not been touched. */
  hasMade(file: string): boolean | undefined {
    return this.journal.wasMissing.get(file);
  }

  hasChanges(): boolean {
    return netChanges(this.journal.changes).some(({ before, after }) => !sameEntry(before, after));
  }

  /** One for each path that is not what it was. */
  private changes(): Change[] {
    return netChanges(this.journal.changes).filter(({ before, after }) => !sameEntry(before, after));
  }

  /** Returns what the transaction changed, and whether that is in the history. */
  commit(alsoMade = 0): { changes: Change[]; isUndoable: boolean } {
    this.recordExternalChanges();
    const changes = this.changes();
    if (this.header.kind !== 'undo') for (const one of caseCollisions(this.root, changes)) this.host.warn(one);
    // A run that another run's command started is undone with that run.
    const isUndoable = changes.length > 0 && this.header.kind !== 'undo' && this.lock.parents.length === 0;
    if (isUndoable) {
      // It may hold the only copy of what a command has replaced.
      this.journal.sync();
      this.journal.archive();
    } else {
      // No undo data stays to repair these files from after a power cut.
      const atRisk = changes.filter(({ before }) => before || this.header.kind === 'undo');
      syncFiles(
        this.root,
        atRisk.map((change) => change.path),
      );
      this.journal.discard();
    }
    this.end(alsoMade, true);
    return { changes, isUndoable };
  }

  /** Never throws. If it can't finish, the journal stays and the next run does. */
  rollBack(): void {
    const backups = new Backups(this.root);
    let isWhole = false;
    try {
      const unjournalled = this.external.abandon();
      const changes = [...this.journal.changes, ...unjournalled];
      this.external.moveNewRepositories(changes, backups);
      const restored = this.restore(changes, backups);
      const uncovered = this.external.uncovered(changes);
      if (uncovered.length > 0) this.external.moveNewRepositories(uncovered, backups);
      const count = restored + this.restore(uncovered, backups);
      const staying = foldersLeft(this.root, [...changes, ...uncovered]);
      this.journal.discard();
      isWhole = true;
      const news = [
        count > 0 && `Rolled back ${counted(count, 'file')}.`,
        backups.describe(),
        staying.length > 0 &&
          `These new folders stay, because they hold files that xo does not track:${listed(staying)}`,
        this.external.repositoryNote(),
        irreversibleNote(this.external.labels),
      ];
      if (news.some(Boolean)) this.host.tell(news.filter(Boolean).join('\n'));
    } catch (error) {
      const next = 'The next xo command that writes here will finish it.';
      this.host.warn(
        `The rollback was cut short: ${messageOf(error).replace(/\.$/, '')}. ${next} ${backups.describe() ?? ''}`.trim(),
      );
    }
    this.end(0, isWhole);
    const left = isWhole && this.header.made > 1 ? namesIn(this.root) : [];
    if (left.length > 0) {
      this.host.tell(`The new folder ${this.root} stays, because it still holds ${left.join(', ')}.`);
    }
  }

  /** Returns how many files it put back. They are on the disk by then, so the journal can go. */
  private restore(changes: Change[], backups: Backups): number {
    try {
      this.journal.sync();
    } catch {
      // On a full or failing disk, putting the files back is still the best that can be done.
    }
    const { intact, lost } = checkStoredBytes(this.root, changes);
    const restored = restorePaths(this.root, intact, backups, (file) =>
      this.host.warn(`${file} is new, and stays because another program has it locked.`),
    );
    const existed = new Set(intact.flatMap((change) => (change.before ? change.path : [])));
    syncFiles(
      this.root,
      restored.filter((file) => existed.has(file)),
    );
    if (lost.length > 0)
      throw new Error(`xo's copies of these files are damaged:${listed(lost)}\nThey were left alone`);
    return restored.length;
  }

  // The outcome is settled by now. What fails here is tidied up by the next run.
  private end(alsoMade: number, mayPrune: boolean): void {
    const steps = [
      (): void => this.journal.close(),
      (): void => this.external.close(),
      (): unknown => mayPrune && this.lock.parents.length === 0 && prune(this.root, this.header.id),
      (): void => releaseLock(this.root, this.lock, Math.max(this.header.made, alsoMade)),
    ];
    for (const step of steps) {
      try {
        step();
      } catch (error) {
        this.host.warn(`Could not tidy up .xo/local: ${messageOf(error)}`);
      }
    }
  }
}

export function changedMeanwhile(file: string): XoError {
  return new XoError('DISK_CHANGED', `${file} was changed by something else while xo was working.`, {
    hint: 'That change is kept. Run the command again.',
  });
}
