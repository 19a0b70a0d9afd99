import path from 'node:path';
import { messageOf, systemCode, XoError } from '../base/errors';
import type { Host } from '../base/host';
import { counted } from '../base/words';
import { writeChanges } from '../tree/disk';
import { type Change, contentEquals, namesIn, readEntry, sameEntry } from '../tree/entry';
import { withFoldersOpen } from '../tree/folders';
import { ExternalChanges } from './external-changes';
import { Backups } from './local/backups';
import { hideFromGit } from './local/folder';
import { Journal } from './local/journal';
import { type JournalHeader, netChanges } from './local/journal-format';
import { type Lock, releaseLock, takeLock } from './local/lock';
import { prune } from './local/undo-data';
import { recover } from './recovery';
import { irreversibleNote, restoreFiles } from './rollback';
import { FORMAT } from './stored-format';

export type Purpose = Pick<JournalHeader, 'kind' | 'generator'>;

/** Writes a project: under the lock, journal first, all or nothing. */
export class Transaction {
  private readonly journal: Journal;
  private readonly outside: ExternalChanges;

  private constructor(
    private readonly root: string,
    readonly header: JournalHeader,
    readonly recovered: JournalHeader[],
    private readonly lock: Lock,
    private readonly host: Host,
  ) {
    this.journal = new Journal(root, header);
    this.outside = new ExternalChanges(root, this.journal, lock, host);
  }

  /** Waits for its turn, and first rolls back any run that died. */
  static async begin(root: string, { kind, generator }: Purpose, host: Host): Promise<Transaction> {
    const lock = await takeLock(root, host);
    try {
      hideFromGit(root);
      const recovered = recover(root, host);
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

  /** From here on, what outside code does to the project's files is part of the transaction. */
  expectExternalChanges(label: string): void {
    this.outside.expect(label);
  }

  /** Journals what outside code has changed since the last look. */
  recordExternalChanges(): void {
    this.outside.recordExternalChanges();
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
    // A run that another run's command started is undone with that run.
    const isUndoable = changes.length > 0 && this.header.kind !== 'undo' && this.lock.parents.length === 0;
    if (isUndoable) this.journal.archive();
    else this.journal.discard();
    this.end(alsoMade, true);
    return { changes, isUndoable };
  }

  /** Never throws. If it can't finish, the journal stays and the next run does. */
  rollBack(): void {
    const backups = new Backups(this.root);
    let isWhole = false;
    try {
      const unjournalled = this.outside.abandon();
      const changes = [...this.journal.changes, ...unjournalled];
      const count =
        restoreFiles(this.root, changes, backups) + restoreFiles(this.root, this.outside.uncovered(changes), backups);
      this.journal.discard();
      isWhole = true;
      const news = [
        count > 0 && `Rolled back ${counted(count, 'file')}.`,
        backups.describe(),
        irreversibleNote(this.outside.labels),
      ];
      if (news.some(Boolean)) this.host.tell(news.filter(Boolean).join('\n'));
    } catch (error) {
      const next = 'The next xo command that writes here will finish it.';
      this.host.warn(`The rollback was cut short: ${messageOf(error)}. ${next} ${backups.describe() ?? ''}`.trim());
    }
    this.end(0, isWhole);
    const left = isWhole && this.header.made > 1 ? namesIn(this.root) : [];
    if (left.length > 0) {
      this.host.tell(`The new folder ${this.root} stays, because it still holds ${left.join(', ')}.`);
    }
  }

  // The outcome is settled by now. What fails here is tidied up by the next run.
  private end(alsoMade: number, mayPrune: boolean): void {
    const steps = [
      (): void => this.journal.close(),
      (): void => this.outside.close(),
      (): unknown => mayPrune && this.lock.parents.length === 0 && prune(this.root),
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

function changedMeanwhile(file: string): XoError {
  return new XoError('DISK_CHANGED', `${file} was changed by something else while xo was working.`, {
    hint: 'That change is kept. Run the command again.',
  });
}
