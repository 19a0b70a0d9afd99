import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '../base/errors';
import type { Host } from '../base/host';
import { listed } from '../base/words';
import {
  type Change,
  chunksOf,
  type Entry,
  type FileEntry,
  isLocked,
  readEntry,
  sameEntry,
  sizeOf,
  unknownContent,
} from '../tree/entry';
import { statsWithoutLinks } from '../tree/folders';
import { Spellings } from '../tree/spellings';
import { Copies } from './change-tracking/copies';
import { isIgnoreFile } from './change-tracking/gitignore';
import { isMadeSince, newRepositories } from './change-tracking/new-repositories';
import { trackChanges } from './change-tracking/tracker';
import type { ChangeTracker } from './change-tracking/tracking';
import type { Backups } from './local/backups';
import type { Journal } from './local/journal';
import { netChanges } from './local/journal-format';
import { type Lock, renewLock } from './local/lock';
import { recover } from './recovery';

// A command may fill the disk. Giving this much back leaves room to journal its changes and to save its files.
const RESERVE_BYTES = 256 * 1024;
const TOO_LARGE =
  'This project is too large to watch without git (over 20,000 files or 256 MiB), so what commands change ' +
  "can't be rolled back or undone. Run git init, or list what is not source in a .gitignore.";

/** Brings what commands, scripts and custom actions do to the project's files into the journal. */
export class ExternalChanges {
  readonly labels: string[] = [];
  private readonly reserve: string;
  /** The changed files that can't be put back, each with the reason. */
  private readonly lost = new Map<string, string>();
  private readonly reported = new Set<string>();
  private startedAt = 0;
  private lastCommandAt = 0;
  private hadRepository = false;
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
    this.tracker ??= this.startTracking();
    this.lastCommandAt = Date.now();
    this.labels.push(label);
    this.hasUnseenChanges = true;
  }

  recordExternalChanges(): void {
    if (!this.hasUnseenChanges) return;
    this.repair();
    this.journal.add(this.unseenChanges());
    this.hasUnseenChanges = false;
    this.warnOfLost();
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
    } finally {
      this.warnOfLost();
    }
  }

  /** For a rollback: moves aside each `.git` that the run made, since it would stop the next try. */
  moveNewRepositories(changes: Change[], backups: Backups): void {
    if (!this.tracker) return;
    const folders = [...this.tracker.folders, ...changes.map((change) => change.path)];
    for (const file of newRepositories(this.root, folders, this.startedAt)) {
      if (file !== '.git' || !this.hadRepository) backups.move(file);
    }
  }

  /** What a rollback has to say if the project's own repository has gone. */
  repositoryNote(): string | undefined {
    const own = path.join(this.root, '.git');
    if (!this.hadRepository || (fs.existsSync(own) && !isMadeSince(own, this.startedAt))) return undefined;
    return "A command removed or replaced .git. xo can't bring back the old repository or its history.";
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

  private startTracking(): ChangeTracker {
    const { root, journal, host } = this;
    fs.writeFileSync(this.reserve, Buffer.alloc(RESERVE_BYTES, 1), { mode: 0o600 });
    this.startedAt = fs.statSync(this.reserve).ctimeMs;
    this.hadRepository = fs.existsSync(path.join(root, '.git'));
    const reportLost = (file: string, reason: string): void => void this.lost.set(file, reason);
    const copies = new Copies(root, journal.scratch, host, reportLost);
    const context = { root, copies, startedAt: this.startedAt, reportLost };
    const tracker = trackChanges(context, `${journal.scratch.file}.git`);
    if (!tracker) host.warn(TOO_LARGE);
    return tracker ?? { folders: [''], originals: () => new Map() };
  }

  // A command may have deleted xo's own files, or have started an xo that died.
  private repair(): void {
    renewLock(this.root, this.lock);
    this.journal.restoreIfDeleted();
    recover(this.root, this.host);
  }

  private unseenChanges(): Change[] {
    const known = new Map<string, Entry | undefined>(this.tracker?.originals());
    for (const { path: file, after } of this.journal.changes) known.set(file, after);
    const statOf = statsWithoutLinks(this.root);
    const spellings = new Spellings();
    const changes: Change[] = [];
    for (const [file, before] of known) {
      const stats = statOf(file);
      // A rename by case alone counts as a removal and a creation. This loop comes to the new spelling later.
      const listedAs = stats ? spellings.pathOnDisk(this.root, file) : file;
      if (!known.has(listedAs)) known.set(listedAs, undefined);
      const after = stats && listedAs === file ? this.entryNow(file, stats, before) : undefined;
      if (!sameEntry(before, after)) changes.push({ path: file, before, after, outside: true });
    }
    return changes;
  }

  private entryNow(file: string, stats: fs.Stats, before: Entry | undefined): Entry | undefined {
    const entry = readEntry(path.resolve(this.root, file), stats);
    if (entry?.kind !== 'file' || !isLockedNow(entry)) return entry;
    const isUntouched =
      before?.kind === 'file' && sizeOf(before.content) === stats.size && stats.mtimeMs < this.lastCommandAt + 1;
    // Its bytes can't be read, so an undo will take the file for an edited one.
    return isUntouched ? before : { ...entry, content: unknownContent(stats.size) };
  }

  private warnOfLost(): void {
    const fresh = [...this.lost].filter(([file]) => !this.reported.has(file));
    for (const reason of new Set(fresh.map(([, why]) => why))) {
      const files = fresh.flatMap(([file, why]) => (why === reason ? file : []));
      this.host.warn(`These files have changed and can't be put back as they were, because ${reason}:${listed(files)}`);
    }
    for (const [file] of fresh) this.reported.add(file);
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

function isLockedNow({ content }: FileEntry): boolean {
  try {
    const [_firstByte] = chunksOf(content, 1);
    return false;
  } catch (error) {
    // Any other error is met again by whatever reads the file.
    return isLocked(error);
  }
}
