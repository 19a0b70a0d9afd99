import type { Stats } from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../base/errors';
import type { Host } from '../../base/host';
import { LIMITS } from '../../base/limits';
import { listed } from '../../base/words';
import { type Entry, readEntry } from '../../tree/entry';
import { statsWithoutLinks } from '../../tree/folders';
import type { BlobStore } from '../local/blob-store';

// The coarsest clock among common file systems. A second write within one tick leaves the same timestamps.
const TICK_MILLISECONDS = 2000;
const CHANGE_INDICATORS = ['ctimeMs', 'mtimeMs', 'size', 'ino'] as const;

/** Files as they were when the watch began. */
export class Copies {
  private readonly kept = new Map<string, { entry: Entry; stats: Stats }>();
  private readonly takenAt = Date.now();

  constructor(
    private readonly root: string,
    private readonly store: BlobStore,
    private readonly host: Host,
  ) {}

  take(files: Iterable<[string, Stats]>): void {
    const tooLarge: string[] = [];
    this.store.batch(() => {
      for (const [file, stats] of files) {
        if (stats.size > LIMITS.textBytes) tooLarge.push(file);
        else this.copy(file, stats);
      }
    });
    if (tooLarge.length === 0) return;
    this.host.warn(`These are over 64 MiB, so a command's changes to them can't be put back:${listed(tooLarge)}`);
  }

  /** The copies of those files that may differ by now. */
  changed(): Map<string, Entry | undefined> {
    const changed = new Map<string, Entry | undefined>();
    const statOf = statsWithoutLinks(this.root);
    for (const [file, { entry, stats }] of this.kept) {
      const now = statOf(file);
      const looksSame = CHANGE_INDICATORS.every((field) => now?.[field] === stats[field]);
      if (!looksSame || stats.ctimeMs > this.takenAt - TICK_MILLISECONDS) changed.set(file, entry);
    }
    return changed;
  }

  private copy(file: string, stats: Stats): void {
    try {
      const entry = readEntry(path.join(this.root, file), stats);
      if (entry?.kind === 'file') entry.content = this.store.add(entry.content);
      if (entry) this.kept.set(file, { entry, stats });
    } catch (error) {
      // A file that has just gone, or that this user can't read, has nothing to put back.
      if (!['EACCES', 'EPERM', 'ENOENT'].includes(systemCode(error) ?? '')) throw error;
    }
  }
}
