import { endingFor, withLineFeeds } from '../text/splices';
import { type Hunk, hunksBetween } from './hunks';

export interface Merged {
  text: string;
  conflicts: number;
}

/** Base lines from `start` up to `end`, with what each side did to them. */
interface Region {
  start: number;
  end: number;
  yours: Hunk[];
  theirs: Hunk[];
}

/** Brings the changes from `base` to `theirs` into `yours`. Line endings are not changes; yours stay. */
export function mergeThreeWays(base: string, yours: string, theirs: string): Merged {
  const ending = endingFor(yours, theirs);
  const baseLines = terminatedLines(withLineFeeds(base));
  const theirLines = terminatedLines(withLineFeeds(theirs));
  const yourLines = terminatedLines(withLineFeeds(yours));
  const yourBytes = terminatedLines(yours);
  const output: string[] = [];
  const keep = (start: number, end?: number): string => yourBytes.slice(start, end).join('');
  const take = (start: number, end: number): string => theirLines.slice(start, end).join('').replaceAll('\n', ending);
  let conflicts = 0;
  let copied = 0;
  // How far each side's line numbers have drifted from the base's.
  let [yourDrift, theirDrift] = [0, 0];
  for (const region of regionsOf(hunksBetween(baseLines, yourLines), hunksBetween(baseLines, theirLines))) {
    let [yourStart, theirStart] = [region.start + yourDrift, region.start + theirDrift];
    yourDrift += growthOf(region.yours);
    theirDrift += growthOf(region.theirs);
    let [yourEnd, theirEnd] = [region.end + yourDrift, region.end + theirDrift];
    if (region.theirs.length === 0) continue;
    if (region.yours.length === 0) {
      output.push(keep(copied, yourStart), take(theirStart, theirEnd));
      copied = yourEnd;
      continue;
    }
    const bothHaveLines = (): boolean => yourStart < yourEnd && theirStart < theirEnd;
    for (; bothHaveLines() && yourLines[yourStart] === theirLines[theirStart]; theirStart++) yourStart++;
    for (; bothHaveLines() && yourLines[yourEnd - 1] === theirLines[theirEnd - 1]; theirEnd--) yourEnd--;
    if (yourStart === yourEnd && theirStart === theirEnd) continue;
    conflicts++;
    output.push(keep(copied, yourStart), conflictText(keep(yourStart, yourEnd), take(theirStart, theirEnd), ending));
    copied = yourEnd;
  }
  return { text: output.join('') + keep(copied), conflicts };
}

/** With no common version, nothing tells who made a difference, so each one is a conflict. */
export function mergeTwoWays(yours: string, theirs: string): Merged {
  const ending = endingFor(yours, theirs);
  const [yourLines, theirLines] = [terminatedLines(yours), terminatedLines(withLineFeeds(theirs))];
  const bare = (lines: string[]): string[] => lines.map((line) => line.replace(/[\r\n]+$/, ''));
  const hunks = hunksBetween(bare(yourLines), bare(theirLines));
  let text = '';
  let copied = 0;
  for (const { oldStart, oldEnd, newStart, newEnd } of hunks) {
    const taken = theirLines.slice(newStart, newEnd).join('').replaceAll('\n', ending);
    text += terminated(yourLines.slice(copied, oldStart).join(''), ending);
    text += conflictText(yourLines.slice(oldStart, oldEnd).join(''), taken, ending);
    copied = oldEnd;
  }
  return { text: text + yourLines.slice(copied).join(''), conflicts: hunks.length };
}

/** Whether a conflict that xo marked is still open. Half of a pair of markers counts, since it breaks the file too. */
export function hasConflictMarkers(text: string): boolean {
  return /^(?:<{7} yours|>{7} generator)$/m.test(text);
}

function conflictText(yours: string, theirs: string, ending: string): string {
  const sides = `${terminated(yours, ending)}=======${ending}${terminated(theirs, ending)}`;
  return `<<<<<<< yours${ending}${sides}>>>>>>> generator${ending}`;
}

function terminated(text: string, ending: string): string {
  return /[^\r\n]/.test(text.slice(-1)) ? text + ending : text;
}

function terminatedLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
}

function growthOf(hunks: Hunk[]): number {
  return hunks.reduce((sum, hunk) => sum + (hunk.newEnd - hunk.newStart) - (hunk.oldEnd - hunk.oldStart), 0);
}

// Changes that touch have no certain order, so they share a region. The exception is lines rewritten one for one
// on both sides, where git reports a conflict though nobody changed the same line.
function regionsOf(yours: Hunk[], theirs: Hunk[]): Region[] {
  const changes = [
    ...yours.map((hunk) => ({ hunk, side: 'yours' as const })),
    ...theirs.map((hunk) => ({ hunk, side: 'theirs' as const })),
  ].sort((a, b) => a.hunk.oldStart - b.hunk.oldStart);
  const regions: Region[] = [];
  let isOneForOne = true;
  for (const { hunk, side } of changes) {
    let region = regions.at(-1);
    const keepsLength = growthOf([hunk]) === 0;
    if (!region || hunk.oldStart > region.end || (hunk.oldStart === region.end && isOneForOne && keepsLength)) {
      region = { start: hunk.oldStart, end: hunk.oldEnd, yours: [], theirs: [] };
      regions.push(region);
      isOneForOne = true;
    }
    region[side].push(hunk);
    region.end = Math.max(region.end, hunk.oldEnd);
    isOneForOne &&= keepsLength && (region.yours.length === 0 || region.theirs.length === 0);
  }
  return regions;
}
