import fs from 'node:fs';
import { LIMITS, MIB } from '../../base/limits';
import { removeFile, rename } from '../disk';
import { type Change, digestOf, type Entry, sizeOf } from '../entry';
import { localPath } from './folder';
import { changeLine, dataFile, type Heading } from './journal-format';
import { Pack } from './pack';
import { runFile } from './runs';

export const JOURNAL_ENDING = '.journal';

/** Says what each file was, and will be, before it is touched. The journal of a finished run is its undo data. */
export class Journal {
  /** With the bytes in the journal's own data file, so they stay true when the project moves on. */
  readonly changes: Change[] = [];
  /** For each path in it, whether nothing was there at first. */
  readonly wasMissing = new Map<string, boolean>();
  private readonly file: string;
  private readonly pack: Pack;
  private size = 0;

  constructor(
    private readonly root: string,
    private readonly heading: Heading,
  ) {
    this.file = localPath(root, heading.id + JOURNAL_ENDING);
    this.pack = new Pack(dataFile(root, heading.id));
  }

  add(changes: Change[]): void {
    if (changes.length === 0) return;
    this.start();
    const kept = changes.map((change) => {
      // A new file is only ever recognised, and an edited one may have to be merged.
      const mostToKeep = change.before || change.shared ? LIMITS.textBytes : MIB;
      return { ...change, before: this.keep(change.before), after: this.keep(change.after, mostToKeep) };
    });
    this.pack.flush();
    this.append(kept.map(changeLine).join(''));
    for (const change of kept) {
      this.changes.push(change);
      if (!this.wasMissing.has(change.path)) this.wasMissing.set(change.path, !change.before);
    }
  }

  addCommand(command: string): void {
    this.start();
    this.append(`${JSON.stringify({ command })}\n`);
  }

  /** The moment at which a run is done, and becomes part of the history. */
  archive(): void {
    this.pack.close();
    rename(this.file, runFile(this.root, this.heading.id));
  }

  /** The moment at which a rollback is done, or a run that leaves no history. */
  discard(): void {
    this.pack.close();
    removeFile(this.file);
  }

  private start(): void {
    if (this.size > 0) return;
    fs.mkdirSync(localPath(this.root, 'runs'), { recursive: true, mode: 0o700 });
    this.append(`${JSON.stringify(this.heading)}\n`);
  }

  private append(lines: string): void {
    try {
      fs.appendFileSync(this.file, lines, { mode: 0o600 });
      this.size += Buffer.byteLength(lines);
    } catch (error) {
      // Half a line in the middle would make the rest unreadable.
      if (fs.existsSync(this.file)) fs.truncateSync(this.file, this.size);
      throw error;
    }
  }

  private keep(entry: Entry | undefined, most = Number.POSITIVE_INFINITY): Entry | undefined {
    if (entry?.kind !== 'file') return entry;
    const { content } = entry;
    if ('file' in content && content.file === this.pack.file) return entry;
    return { ...entry, content: sizeOf(content) > most ? digestOf(content) : this.pack.add(content) };
  }
}
