import path from 'node:path';
import { homeFolder, relativePath, withForwardSlashes } from '../base/paths';
import type { Origin } from '../history/records';
import { realFolder } from '../project/root';

/** A generator's folder, and how it was reached. */
export interface Source {
  origin: Origin;
  folder: string;
  /** Stands for the folder in messages. */
  label: string;
  /** Set for a fetched generator and for whatever it calls: who has to be trusted, and the folder it may read. */
  untrustedSource?: { name: string; boundary: string } | undefined;
}

export interface Place {
  root: string;
  cwd: string;
}

export function isPath(reference: string): boolean {
  return /^(\.\.?|~)([\\/]|$)/.test(reference) || path.isAbsolute(reference);
}

export function resolvePath(reference: string, from: string): string {
  return path.resolve(
    from,
    withForwardSlashes(reference).replace(/^~(?=\/|$)/, () => homeFolder() ?? '~'),
  );
}

/** How a folder is named in messages. */
export function shownFolder(folder: string, cwd: string): string {
  const relative = relativePath(realFolder(cwd), folder) || '.';
  return relative.startsWith('../../') ? withForwardSlashes(folder) : relative;
}
