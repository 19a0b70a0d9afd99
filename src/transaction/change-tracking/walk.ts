import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { statIfThere } from '../../tree/entry';

export interface Budget {
  files: number;
  bytes: number;
}

interface Walked {
  found: Map<string, fs.Stats>;
  /** As `isIgnored` was asked about them. */
  skipped: Set<string>;
}

export function isNeverTracked(file: string): boolean {
  return /(^|\/)(node_modules|\.git|\.xo\/local)(\/|$)/.test(file);
}

/** Lists a project, or gives up past the budget. `isIgnored` gets a folder's path with a final slash. */
export function walk(root: string, isIgnored: (file: string) => boolean, budget?: Budget): Walked | undefined {
  const walked: Walked = { found: new Map(), skipped: new Set() };
  const folders = [''];
  let bytes = 0;
  for (const folder of folders) {
    const names = readableNames(path.join(root, folder));
    if (!names) walked.skipped.add(folder);
    for (const name of names ?? []) {
      const file = folder + name;
      const stats = isNeverTracked(file) ? undefined : readableStats(path.join(root, file));
      if (stats === 'refused') {
        walked.skipped.add(file).add(`${file}/`);
        continue;
      }
      if (!stats || !(stats.isFile() || stats.isDirectory() || stats.isSymbolicLink())) continue;
      const spelling = stats.isDirectory() ? `${file}/` : file;
      if (isIgnored(spelling)) {
        walked.skipped.add(spelling);
        continue;
      }
      walked.found.set(file, stats);
      if (stats.isDirectory()) folders.push(spelling);
      else if (stats.size <= LIMITS.textBytes) bytes += stats.size;
      if (budget && (walked.found.size > budget.files || bytes > budget.bytes)) return undefined;
    }
  }
  return walked;
}

/** Undefined for a folder that has gone, or that may not be read. */
export function readableNames(folder: string): string[] | undefined {
  try {
    return fs.readdirSync(folder);
  } catch (error) {
    if (['EACCES', 'EPERM', 'EBUSY', 'ENOENT'].includes(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}

// Windows refuses even this for some locked files, and for one that is being deleted.
function readableStats(file: string): fs.Stats | 'refused' | undefined {
  try {
    return statIfThere(file);
  } catch (error) {
    if (['EPERM', 'EBUSY'].includes(systemCode(error) ?? '')) return 'refused';
    throw error;
  }
}
