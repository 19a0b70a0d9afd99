import type { Stats } from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../base/errors';
import type { Host } from '../../base/host';
import { LIMITS } from '../../base/limits';
import { listed } from '../../base/words';
import { type Entry, readEntry } from '../../tree/entry';
import { statsAsSpelled } from '../../tree/folders';
import type { BlobStore } from '../local/blob-store';

// The coarsest clock among common file systems. A second write within one tick leaves the same timestamps.
const TICK_MILLISECONDS = 2000;
const CONTENT_INDICATORS = ['mtimeMs', 'size', 'ino'] as const;
const WHY_UNREADABLE: Record<string, string> = {
  EACCES: 'xo had no permission to read them',
  EPERM: 'xo had no permission to read them',
  EBUSY: 'another program had them locked',
};

/** Files as they were when tracking began. */
export class Copies {
  private readonly kept = new Map<string, { entry: Entry; stats: Stats }>();
  private readonly uncopied = new Map<string, { reason: string; stats: Stats }>();
  private readonly takenAt = Date.now();

  constructor(
    private readonly root: string,
    private readonly store: BlobStore,
    private readonly host: Host,
    private readonly reportLost: (file: string, reason: string) => void,
  ) {}

  take(files: Iterable<[string, Stats]>): void {
    const tooLarge: string[] = [];
    this.store.batch(() => {
      for (const [file, stats] of files) {
        if (stats.size <= LIMITS.textBytes) this.copy(file, stats);
        else {
          tooLarge.push(file);
          this.uncopied.set(file, { reason: 'they are over 64 MiB', stats });
        }
      }
    });
    if (tooLarge.length === 0) return;
    this.host.warn(`These are over 64 MiB, so a command's changes to them can't be put back:${listed(tooLarge)}`);
  }

  /** The copies of those files that may differ by now. It reports those that differ and have no copy. */
  changed(): Map<string, Entry | undefined> {
    const changed = new Map<string, Entry | undefined>();
    const statOf = statsAsSpelled(this.root);
    for (const [file, { entry, stats }] of this.kept) {
      const now = statOf(file);
      const looksSame = hasSameIndicators(now, stats) && now?.ctimeMs === stats.ctimeMs;
      if (!looksSame || stats.ctimeMs > this.takenAt - TICK_MILLISECONDS) changed.set(file, entry);
    }
    for (const [file, { reason, stats }] of this.uncopied) {
      if (!hasSameIndicators(statOf(file), stats)) this.reportLost(file, reason);
    }
    return changed;
  }

  private copy(file: string, stats: Stats): void {
    try {
      const entry = readEntry(path.join(this.root, file), stats);
      if (entry?.kind === 'file') entry.content = this.store.add(entry.content);
      if (entry) this.kept.set(file, { entry, stats });
    } catch (error) {
      const code = systemCode(error) ?? '';
      const reason = WHY_UNREADABLE[code];
      if (reason) this.uncopied.set(file, { reason, stats });
      else if (code !== 'ENOENT') throw error;
    }
  }
}

function hasSameIndicators(now: Stats | undefined, before: Stats): boolean {
  return CONTENT_INDICATORS.every((field) => now?.[field] === before[field]);
}
