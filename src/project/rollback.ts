import fs from 'node:fs';
import path from 'node:path';
import type { Host } from '../base/host';
import { counted, listed } from '../base/words';
import { removeFile, temporaryFor, writeChanges } from './disk';
import { type Change, type Entry, holdSame, masked, namesIn, readEntry, sameEntry } from './entry';
import { localPath } from './local/folder';
import { JOURNAL_ENDING } from './local/journal';
import { checkData, type Heading, netChanges, readJournal } from './local/journal-format';
import { Saved } from './local/saved';

/**
 * Makes every path in a journal what it was first, and returns how many files that took.
 * It goes by what is on disk, so it can be cut off at any point and run again.
 */
export function putBack(root: string, journalled: Change[], saved: Saved): number {
  const written = new Map<string, Entry[]>();
  for (const { path: file, after, outside } of journalled) {
    if (after && !outside) written.set(file, [...(written.get(file) ?? []), after]);
  }
  const restorations: Change[] = [];
  let count = 0;
  // Shortest first, so that a link which has taken a folder's place is gone before anything under it is looked at.
  for (const { path: file, before } of netChanges(journalled).sort((a, b) => a.path.length - b.path.length)) {
    const absolute = path.resolve(root, file);
    if (file !== '') removeFile(temporaryFor(absolute));
    let now = readEntry(absolute);
    if (sameEntry(now, before)) continue;
    if ((before ?? now)?.kind !== 'folder') count++;
    if (now && isForeign(now, before, written.get(file) ?? [], absolute)) {
      saved.move(file, now);
      now = undefined;
    }
    if (before) restorations.push(...missingFoldersAbove(root, file));
    restorations.push({ path: file, before: now, after: before });
  }
  writeChanges(root, restorations);
  return count;
}

function isForeign(now: Entry, before: Entry | undefined, written: Entry[], absolute: string): boolean {
  if (now.kind === 'folder') return before !== undefined && before.kind !== 'folder' && namesIn(absolute).length > 0;
  return ![before, ...written].some((entry) => holdSame(now, entry));
}

function missingFoldersAbove(root: string, file: string): Change[] {
  const folder = path.posix.dirname(file);
  if (fs.existsSync(path.resolve(root, folder))) return [];
  return [{ path: folder, before: undefined, after: { kind: 'folder', mode: masked(0o777) } }];
}

export function unreversed(commands: string[]): string | undefined {
  if (commands.length === 0) return undefined;
  return `xo can't reverse what these did outside the project's own files:${listed(new Set(commands))}`;
}

/** Rolls back the runs that died here, and returns their kinds. The caller holds the lock, so only its `parents` can still be alive. */
export function recover(root: string, parents: string[], host: Host): Heading['kind'][] {
  const kinds: Heading['kind'][] = [];
  for (const name of namesIn(localPath(root)).reverse()) {
    if (!name.endsWith(JOURNAL_ENDING) || parents.includes(path.basename(name, JOURNAL_ENDING))) continue;
    const journal = readJournal(root, localPath(root, name));
    if (journal) {
      checkData(root, journal);
      const saved = new Saved(root);
      const { kind, generator } = journal.heading;
      const count = putBack(root, journal.changes, saved);
      kinds.push(kind);
      const what = `${kind === 'generate' ? 'A run' : `An ${kind}`} of ${generator}`;
      const leftAlone = `Other files that these may have changed were left alone:${listed(new Set(journal.commands))}`;
      const news = [
        `${what} was cut off earlier. xo put back ${counted(count, 'file')}.`,
        saved.describe(),
        journal.commands.length > 0 && leftAlone,
      ];
      host.tell(news.filter(Boolean).join('\n'));
    }
    removeFile(localPath(root, name));
  }
  return kinds;
}
