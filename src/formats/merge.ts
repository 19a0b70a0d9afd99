import { type Merged, mergeThreeWays } from './diff/merge';

/** Brings the changes from `base` to `theirs` into `yours`, whose layout stays. */
export function mergeFile(base: string, yours: string, theirs: string, _file: string): Merged {
  return mergeThreeWays(base, yours, theirs);
}

export { hasConflictMarkers, mergeTwoWays } from './diff/merge';
