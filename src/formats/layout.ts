import { hunksBetween } from './diff/hunks';
import { withLineFeeds } from './text/splices';

/** Whether two versions of a file differ in nothing but layout. */
export function sameIgnoringLayout(a: string, b: string, _file: string): boolean {
  return a === b || withLineFeeds(a) === withLineFeeds(b);
}

/** How much two texts have in common, from 0 to 1. Layout does not count. */
export function similarity(a: string, b: string, _file: string): number {
  if (a === b) return 1;
  const [ours, others] = [a.match(/\w+/g) ?? [], b.match(/\w+/g) ?? []];
  const lost = hunksBetween(ours, others).reduce((sum, hunk) => sum + hunk.oldEnd - hunk.oldStart, 0);
  return (2 * (ours.length - lost)) / (ours.length + others.length || 1);
}
