import path from 'node:path';
import { parentOf } from '../base/paths';
import { type Entry, readEntry } from './entry';
import { Spellings } from './spellings';

/**
 * What a tree has read from the disk, by absolute path. A file is found only under its own spelling, even where the
 * disk accepts others. A rename by case is then a removal and a creation, as any other rename is.
 */
export class DiskView {
  readonly spellings = new Spellings();
  /** Null where nothing is. */
  private readonly entries = new Map<string, Entry | null>();
  private readonly ownSpellings = new Map<string, string>();

  /** `prefix` is the root with a final separator. The root and the folders above it keep the spelling given. */
  constructor(private readonly prefix: string) {}

  entry(file: string): Entry | undefined {
    let entry = this.entries.get(file);
    if (entry === undefined) {
      entry = this.read(file) ?? null;
      this.entries.set(file, entry);
    }
    return entry ?? undefined;
  }

  /** The path under which the disk lists `file`, if that is spelled otherwise. */
  otherSpelling(file: string): string | undefined {
    this.entry(file);
    return this.ownSpellings.get(file);
  }

  private read(file: string): Entry | undefined {
    const parent = parentOf(file);
    const above = this.entries.get(parent);
    if (above === null || (above && above.kind !== 'folder')) return undefined;
    const entry = readEntry(file);
    if (!entry || this.prefix.startsWith(file + path.sep)) return entry;
    const name = path.basename(file);
    const own = this.spellings.onDisk(parent, name);
    if (own === name) return entry;
    this.ownSpellings.set(file, path.join(parent, own));
    return undefined;
  }
}
