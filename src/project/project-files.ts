import { ignoredByFiles } from '../transaction/change-tracking/gitignore';
import { walk } from '../transaction/change-tracking/walk';
import { isXoState } from '../tree/path-guard';

/** The project's files and links on disk, by their paths from the root. Ignored files and xo's own are left out. */
export function listProjectFiles(root: string): string[] {
  const isIgnored = ignoredByFiles(root);
  const found = walk(root, (file) => isXoState(file) || isIgnored(file))?.found ?? [];
  return [...found].flatMap(([file, stats]) => (stats.isDirectory() ? [] : file));
}
