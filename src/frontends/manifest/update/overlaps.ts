import { sameText } from '../../../tree/text-files';
import type { Difference } from './differences';
import { type FileItem, type OutputItem, wasFound } from './output';
import { identityOf } from './pairing';

/** What one record put into the project, and what it has there after this update. */
export interface RecordOutput {
  /** Sorts by time. */
  id: string;
  oldItems: OutputItem[];
  nextItems: OutputItem[];
}

/** Tells which differences to pass over because another record has the same file or the same edit. */
export class Overlaps {
  private readonly lastWritten = new Map<string, FileItem>();
  private readonly stillWanted = new Set<string>();

  constructor(claims: RecordOutput[]) {
    for (const { oldItems, nextItems } of claims.toSorted((a, b) => (a.id < b.id ? -1 : 1))) {
      for (const item of oldItems) {
        if (item.kind === 'file' && !item.isKept) this.lastWritten.set(writingOf(item), item);
      }
      // An edit that was not found in place has a copy of its own in the file.
      for (const item of nextItems) {
        if (item.kind === 'file' || wasFound(item)) this.stillWanted.add(identityOf(item));
      }
    }
  }

  yields({ old, next }: Difference): boolean {
    if (!old) return false;
    if (!next && this.stillWanted.has(identityOf(old))) return true;
    if (old.kind !== 'file') return false;
    // A later run of the same generator wrote over it, so the file is that run's.
    return !sameText(old.content, (this.lastWritten.get(writingOf(old)) ?? old).content);
  }
}

function writingOf({ file, plan }: FileItem): string {
  return `${plan.generator.manifest.name}\0${file}`;
}
