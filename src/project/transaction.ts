import path from 'node:path';
import { messageOf, XoError } from '../base/errors';
import type { Host } from '../base/host';
import { counted } from '../base/words';
import { writeChanges } from './disk';
import { type Change, type Entry, holdSame, readEntry, sameEntry } from './entry';
import { FORMAT } from './format';
import { hideFromGit, leaveLocalFolder, localPath } from './local/folder';
import { Journal } from './local/journal';
import { type Heading, netChanges } from './local/journal-format';
import { type Lock, takeLock } from './local/lock';
import { Pack } from './local/pack';
import { prune } from './local/runs';
import { Saved } from './local/saved';
import { putBack, recover, unreversed } from './rollback';
import { type Watcher, watchProject } from './watch/watcher';

export type Purpose = Pick<Heading, 'kind' | 'generator'>;

/** The only thing that writes a project: under the lock, journal first, all or nothing. */
export class Transaction {
  private readonly journal: Journal;
  private readonly scratch: Pack;
  private readonly commands: string[] = [];
  private watcher: Watcher | undefined;
  private hasUnseenChanges = false;

  private constructor(
    private readonly root: string,
    readonly heading: Heading,
    readonly recovered: Heading['kind'][],
    private readonly lock: Lock,
    private readonly host: Host,
  ) {
    this.journal = new Journal(root, heading);
    this.scratch = new Pack(localPath(root, 'runs', `${heading.id}-scratch.data`));
  }

  /** Waits for its turn, and first rolls back any run that died. */
  static async begin(root: string, { kind, generator }: Purpose, host: Host): Promise<Transaction> {
    const lock = await takeLock(root, host);
    try {
      hideFromGit(root);
      const recovered = recover(root, lock.parents, host);
      const heading = { format: FORMAT, id: lock.id, kind, generator, time: new Date().toISOString(), made: lock.made };
      return new Transaction(root, heading, recovered, lock, host);
    } catch (error) {
      leaveLocalFolder(root, lock.file, lock.made);
      throw error;
    }
  }

  write(changes: Change[]): void {
    if (changes.length === 0) return;
    this.catchUp();
    for (const { path: file, before } of changes) {
      if (!before || holdSame(before, readEntry(path.resolve(this.root, file)))) continue;
      throw new XoError('DISK_CHANGED', `${file} was changed by something else while xo was working.`, {
        hint: 'That change is kept. Run the command again.',
      });
    }
    this.journal.add(changes);
    writeChanges(this.root, changes, this.host.progress);
  }

  /** From here on, what outside code does to the project's files is part of the transaction. */
  expectOutsideCode(label: string): void {
    this.journal.addCommand(label);
    this.watcher ??= watchProject(this.root, this.scratch, this.host);
    this.commands.push(label);
    this.hasUnseenChanges = true;
  }

  /** Journals what outside code has changed since the last look. */
  catchUp(): void {
    if (!this.hasUnseenChanges) return;
    const known = new Map<string, Entry | undefined>(this.watcher?.originals());
    for (const { path: file, after } of this.journal.changes) known.set(file, after);
    const changes: Change[] = [];
    for (const [file, before] of known) {
      const after = readEntry(path.resolve(this.root, file));
      if (!sameEntry(before, after)) changes.push({ path: file, before, after, outside: true });
    }
    this.journal.add(changes);
    this.hasUnseenChanges = false;
  }

  /** Whether the path held nothing when the transaction began; undefined if it has not been touched. */
  hasMade(file: string): boolean | undefined {
    return this.journal.wasMissing.get(file);
  }

  /** One for each path that is not what it was. */
  changes(): Change[] {
    return netChanges(this.journal.changes).filter(({ before, after }) => !sameEntry(before, after));
  }

  /** Returns what the transaction changed, and whether that is in the history. */
  commit(alsoMade = 0): { changes: Change[]; isUndoable: boolean } {
    this.catchUp();
    const changes = this.changes();
    // A run that another run's command started is undone with that run.
    const isUndoable = changes.length > 0 && this.heading.kind !== 'undo' && this.lock.parents.length === 0;
    if (isUndoable) this.journal.archive();
    else this.journal.discard();
    this.end(alsoMade, true);
    return { changes, isUndoable };
  }

  /** Never throws. If it can't finish, the journal stays and the next run does. */
  rollBack(): void {
    const saved = new Saved(this.root);
    let isWhole = false;
    try {
      // This adds to the journal, so it comes before the journal is read.
      const unjournalled = this.unjournalled();
      const count = putBack(this.root, [...this.journal.changes, ...unjournalled], saved);
      this.journal.discard();
      isWhole = true;
      const news = [count > 0 && `Rolled back ${counted(count, 'file')}.`, saved.describe(), unreversed(this.commands)];
      if (news.some(Boolean)) this.host.tell(news.filter(Boolean).join('\n'));
    } catch (error) {
      const next = 'The next xo command that writes here will finish it.';
      this.host.warn(`The rollback was cut short: ${messageOf(error)}. ${next} ${saved.describe() ?? ''}`.trim());
    }
    this.end(0, isWhole);
  }

  // A command that filled the disk leaves no room for the journal, and must be rolled back all the same.
  private unjournalled(): Change[] {
    try {
      this.catchUp();
      return [];
    } catch {
      const originals = [...(this.watcher?.originals() ?? [])];
      return originals.map(([file, before]) => ({ path: file, before, after: undefined }));
    }
  }

  // The outcome is settled by now. What fails here is tidied up by the next run.
  private end(alsoMade: number, mayPrune: boolean): void {
    const steps = [
      (): void => this.scratch.close(),
      (): unknown => mayPrune && this.lock.parents.length === 0 && prune(this.root),
      (): void => leaveLocalFolder(this.root, this.lock.file, Math.max(this.lock.made, alsoMade)),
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
