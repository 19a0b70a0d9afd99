import path from 'node:path';
import type { Change } from './entry';
import { isXoState } from './path-guard';
import { folded, Spellings } from './spellings';

/** A warning for each new name that other disks would take for one beside it. `changes` may be on disk already, or not. */
export function caseCollisions(root: string, changes: Change[]): string[] {
  const created = new Set<string>();
  const removed = new Set<string>();
  const createdByFolder = new Map<string, string[]>();
  for (const { path: file, before, after } of changes) {
    if (!after) removed.add(file);
    if (before || !after || isXoState(file)) continue;
    created.add(file);
    const folder = file.slice(0, file.lastIndexOf('/') + 1);
    const siblings = createdByFolder.get(folder) ?? [];
    siblings.push(file);
    createdByFolder.set(folder, siblings);
  }
  const warnings: string[] = [];
  for (const [folder, files] of createdByFolder) {
    const names = created.has(folder.slice(0, -1)) ? [] : new Spellings().listing(path.resolve(root, folder));
    const older = Array.from(names, (name) => folder + name).filter((file) => !created.has(file) && !removed.has(file));
    const byFolded = new Map(older.map((file) => [folded(file), file]));
    for (const file of files) {
      const other = byFolded.get(folded(file));
      if (other === undefined) byFolded.set(folded(file), file);
      else warnings.push(describe(file, other));
    }
  }
  return warnings;
}

function describe(file: string, other: string): string {
  const [difference, systems] =
    file.normalize() === other.normalize() ? ['Unicode form', 'macOS'] : ['letter case', 'macOS or Windows'];
  return `${file} and ${other} differ only in ${difference}, so a checkout on ${systems} can hold only one. Rename one of them.`;
}
