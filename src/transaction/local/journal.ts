import fs from 'node:fs';
import { LIMITS, MIB } from '../../base/limits';
import { removeFile, rename } from '../../tree/disk';
import { type Change, digestOf, type Entry, isDigest, sizeOf, unknownContent } from '../../tree/entry';
import { BlobStore } from './blob-store';
import { journalFile, localPath, originMark } from './folder';
import {
  changeLine,
  commandLine,
  dataFile,
  isNewSnapshot,
  type JournalHeader,
  originLine,
  scratchFile,
} from './journal-format';
import { syncPath } from './power-cuts';
import { runFile } from './undo-data';

/** Says what each file was, and will be, before it is touched. The journal of a finished run is its undo data. */
export class Journal {
  /** With the bytes in the journal's own data file, so they stay true when the project moves on. */
  readonly changes: Change[] = [];
  /** For each path in it, whether nothing was there at first. */
  readonly wasMissing = new Map<string, boolean>();
  /** For copies of files that commands may change. It goes when the run ends. */
  readonly scratch: BlobStore;
  private readonly lines: BlobStore;
  private readonly data: BlobStore;
  private isStarted = false;
  private origin: string | undefined;
  /** Whether it holds the first bytes of a file, which are not yet known to be on the disk. */
  private needsSync = false;
  private needsScratch = false;

  constructor(
    private readonly root: string,
    private readonly header: JournalHeader,
  ) {
    this.lines = new BlobStore(journalFile(root, header.id));
    this.data = new BlobStore(dataFile(root, header.id));
    this.scratch = new BlobStore(scratchFile(root, header.id));
  }

  add(changes: Change[]): void {
    this.record(changes, (change) => {
      const { path, before, after, outside, shared } = change;
      if (after?.kind === 'file' && !outside && isNewSnapshot(change)) {
        return { path, before, after: { ...after, content: unknownContent(sizeOf(after.content)) } };
      }
      // An edited file may have to be merged. A new one is only ever recognised, so for a large copy a digest will do.
      const isInMemory = after?.kind === 'file' && Buffer.isBuffer(after.content);
      const mostToKeep = before || shared || isInMemory ? LIMITS.textBytes : MIB;
      return { path, before: this.keep(before), after: this.keep(after, mostToKeep), outside, shared };
    });
  }

  /** Adds changes that are only going to be rolled back. It copies as little as it can, since the disk may be full. */
  addForRollback(changes: Change[]): void {
    this.record(changes, (change) => {
      const before = isIn(this.scratch, change.before) ? change.before : this.keep(change.before);
      this.needsScratch ||= isIn(this.scratch, before);
      return { ...change, before, after: undefined };
    });
  }

  addCommand(command: string): void {
    this.start();
    this.append(commandLine(command));
  }

  /** Forgets the last `count` changes, which were not reached. Removals and folders' modes are made out of turn, and stay. */
  retract(count: number): void {
    const last = this.changes.splice(this.changes.length - count);
    for (const change of last) {
      if (change.before && (change.before.kind !== change.after?.kind || change.before.kind === 'folder')) {
        this.changes.push(change);
      }
    }
  }

  /** Writes again what a command has deleted of it. */
  restoreIfDeleted(): void {
    this.makeFolder();
    for (const store of [this.scratch, this.data, this.lines]) store.restoreIfDeleted();
    const origin = originMark(this.root);
    if (!this.isStarted || origin === this.origin) return;
    this.append(originLine(origin));
    this.origin = origin;
    this.needsSync = [...this.wasMissing.values()].includes(false);
  }

  /** Call it before a file is replaced or deleted. It does nothing unless a power cut could lose that file's bytes. */
  sync(): void {
    if (!this.needsSync) return;
    const stores = [...(this.needsScratch ? [this.scratch] : []), this.data, this.lines];
    // Each of these folders may be as new as the files.
    if (stores.map((store) => store.sync()).includes(true)) {
      for (const folder of ['runs', '.', '..', '../..']) syncPath(localPath(this.root, folder));
    }
    this.needsSync = false;
  }

  /** The moment at which a run is done, and becomes part of the history. */
  archive(): void {
    this.close();
    rename(this.lines.file, runFile(this.root, this.header.id));
  }

  /** The moment at which a rollback is done, or a run that leaves no history. */
  discard(): void {
    this.close();
    removeFile(this.lines.file);
  }

  close(): void {
    for (const store of [this.scratch, this.data, this.lines]) store.close();
  }

  private record(changes: Change[], toKept: (change: Change) => Change): void {
    if (changes.length === 0) return;
    this.start();
    const kept = this.data.batch(() => changes.map(toKept));
    this.append(kept.map(changeLine).join(''));
    for (const change of kept) {
      this.changes.push(change);
      if (this.wasMissing.has(change.path)) continue;
      this.wasMissing.set(change.path, !change.before);
      this.needsSync ||= change.before !== undefined;
    }
  }

  private start(): void {
    if (this.isStarted) return;
    this.makeFolder();
    this.origin = originMark(this.root);
    this.append(`${JSON.stringify({ ...this.header, origin: this.origin })}\n`);
    this.isStarted = true;
  }

  private makeFolder(): void {
    fs.mkdirSync(localPath(this.root, 'runs'), { recursive: true, mode: 0o700 });
  }

  private append(text: string): void {
    this.lines.batch(() => this.lines.add(Buffer.from(text)));
  }

  private keep(entry: Entry | undefined, most = Number.POSITIVE_INFINITY): Entry | undefined {
    if (entry?.kind !== 'file' || isIn(this.data, entry) || isDigest(entry.content)) return entry;
    const { kind, mode, content } = entry;
    return { kind, mode, content: sizeOf(content) > most ? digestOf(content) : this.data.add(content) };
  }
}

function isIn(store: BlobStore, entry: Entry | undefined): boolean {
  return entry?.kind === 'file' && 'file' in entry.content && entry.content.file === store.file;
}
