import path from 'node:path';
import { systemCode } from '../../base/errors';
import { namesIn, statIfThere } from '../../tree/entry';
import { MOST_PATHS_AS_ARGUMENTS } from './repository';
import { isNeverTracked } from './walk';

/**
 * The only paths at which something can have appeared since `time`: a new entry changes its folder's timestamp.
 * Asking git about these alone spares it a second search of the whole project. Undefined if they are too many.
 */
export function possibleNewPaths(root: string, folders: Set<string>, time: number): string[] | undefined {
  const paths: string[] = [];
  try {
    for (const folder of folders) {
      const stats = statIfThere(`${root}/${folder}`);
      if (!stats || stats.ctimeMs < time) continue;
      // Something else has taken the folder's place.
      if (!stats.isDirectory()) return undefined;
      const inside = namesIn(`${root}/${folder}`).map((name) => path.posix.join(folder, name));
      for (const file of inside) if (!folders.has(file) && !isNeverTracked(file)) paths.push(file);
      if (paths.length > MOST_PATHS_AS_ARGUMENTS) return undefined;
    }
  } catch (error) {
    if (systemCode(error)) return undefined;
    throw error;
  }
  return paths;
}
