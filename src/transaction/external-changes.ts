import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '../base/errors';
import type { Host } from '../base/host';
import { type Change, type Entry, readEntry, sameEntry } from '../tree/entry';
import { statsWithoutLinks } from '../tree/folders';
import { isIgnoreFile } from './change-tracking/gitignore';
import { type ChangeTracker, trackChanges } from './change-tracking/tracker';
import type { Journal } from './local/journal';
import { netChanges } from './local/journal-format';
import { type Lock, renewLock } from './local/lock';
import { recover } from './recovery';

// A command may fill the disk. Giving this much back leaves room to journal its changes and to save its files.
const RESERVE_BYTES = 256 * 1024;

/** Brings what commands, scripts and custom actions do to the project's files into the journal. */
export class ExternalChanges {
  readonly labels: string[] = [];
  private readonly reserve: string;
  private tracker: ChangeTracker | undefined;
  private hasUnseenChanges = false;

  constructor(
    private readonly root: string,
    private readonly journal: Journal,
    private readonly lock: Lock,
    private readonly host: Host,
  ) {
    this.reserve = `${journal.scratch.file}.reserve`;
  }

  expect(label: string): void {
    if (this.hasUnseenChanges) this.repair();
    this.journal.addCommand(label);
    if (!this.tracker) fs.writeFileSync(this.reserve, Buffer.alloc(RESERVE_BYTES, 1), { mode: 0o600 });
    this.tracker ??= trackChanges(this.root, this.journal.scratch, this.host);
    this.labels.push(label);
    this.hasUnseenChanges = true;
  }

  recordExternalChanges(): void {
    if (!this.hasUnseenChanges) return;
    this.repair();
    this.journal.add(this.unseenChanges());
    this.hasUnseenChanges = false;
  }

  /** `recordExternalChanges` for a rollback, which must go on whatever fails here. Returns the changes that it could not journal. */
  abandon(): Change[] {
    if (!this.hasUnseenChanges) return [];
    let changes: Change[] | undefined;
    try {
      fs.rmSync(this.reserve, { force: true });
      this.repair();
      changes = this.unseenChanges();
      this.journal.addForRollback(changes);
      return [];
    } catch {
      return changes ?? this.suspects();
    }
  }

  /** The new files that only an ignore rule hid, once the rollback of `changes` has taken that rule away. */
  uncovered(changes: Change[]): Change[] {
    const done = new Set(changes.map((change) => change.path));
    if (![...done].some(isIgnoreFile)) return [];
    const found = this.suspects().filter(({ path: file, before }) => !before && !done.has(file));
    if (found.length === 0) return [];
    // The folders that held them can go now, too.
    return [...found, ...netChanges(changes).filter(({ before }) => !before)];
  }

  close(): void {
    this.tracker?.close?.();
  }

  // Outside code may have deleted xo's own files, or have started an xo that died.
  private repair(): void {
    renewLock(this.root, this.lock);
    this.journal.restoreIfDeleted();
    recover(this.root, this.host);
  }

  private unseenChanges(): Change[] {
    const known = new Map<string, Entry | undefined>(this.tracker?.originals());
    for (const { path: file, after } of this.journal.changes) known.set(file, after);
    const statOf = statsWithoutLinks(this.root);
    return [...known].flatMap(([file, before]) => {
      const stats = statOf(file);
      const after = stats && readEntry(path.resolve(this.root, file), stats);
      return sameEntry(before, after) ? [] : { path: file, before, after, outside: true };
    });
  }

  private suspects(): Change[] {
    try {
      const originals = [...(this.tracker?.originals() ?? [])];
      return originals.map(([file, before]) => ({ path: file, before, after: undefined, outside: true }));
    } catch (error) {
      this.host.warn(`xo could not learn what commands have changed, so that stays: ${messageOf(error)}`);
      return [];
    }
  }
}
