import { shortestEdit } from './edit-script';

/** Old lines from `oldStart` up to `oldEnd` become new lines from `newStart` up to `newEnd`. */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

/** The differences between two lists of lines, placed where git would place them. */
export function hunksBetween(oldLines: string[], newLines: string[]): Hunk[] {
  const [removed, added] = markChanges(oldLines, newLines);
  slideChanges(oldLines, removed, added);
  slideChanges(newLines, added, removed);
  const hunks: Hunk[] = [];
  for (let oldEnd = 0, newEnd = 0; oldEnd < oldLines.length || newEnd < newLines.length; oldEnd++, newEnd++) {
    const [oldStart, newStart] = [oldEnd, newEnd];
    while (removed[oldEnd]) oldEnd++;
    while (added[newEnd]) newEnd++;
    if (oldEnd > oldStart || newEnd > newStart) hunks.push({ oldStart, oldEnd, newStart, newEnd });
  }
  return hunks;
}

function markChanges(oldLines: string[], newLines: string[]): [Uint8Array, Uint8Array] {
  const shorter = Math.min(oldLines.length, newLines.length);
  let head = 0;
  while (head < shorter && oldLines[head] === newLines[head]) head++;
  let tail = 0;
  while (head + tail < shorter && oldLines.at(-1 - tail) === newLines.at(-1 - tail)) tail++;
  const numbers = new Map<string, number>();
  const numberOf = (line: string): number => {
    const number = numbers.get(line) ?? numbers.size;
    if (number === numbers.size) numbers.set(line, number);
    return number;
  };
  const [oldNumbers, newNumbers] = [oldLines.map(numberOf), newLines.map(numberOf)];
  // A line that the other side lacks is a change for certain, so the search never sees it.
  const candidates = (own: number[], other: number[]): number[] => {
    const isShared = new Uint8Array(numbers.size);
    for (const number of other) isShared[number] = 1;
    return [...own.keys()].slice(head, own.length - tail).filter((index) => isShared[own[index] ?? 0]);
  };
  const [oldIndexes, newIndexes] = [candidates(oldNumbers, newNumbers), candidates(newNumbers, oldNumbers)];
  const [removed, added] = shortestEdit(
    oldIndexes.map((index) => oldNumbers[index] ?? 0),
    newIndexes.map((index) => newNumbers[index] ?? 0),
  );
  const spread = (length: number, indexes: number[], marks: Uint8Array): Uint8Array => {
    const changed = new Uint8Array(length).fill(1, head, length - tail);
    for (const [at, index] of indexes.entries()) changed[index] = marks[at] ?? 1;
    return changed;
  };
  return [spread(oldLines.length, oldIndexes, removed), spread(newLines.length, newIndexes, added)];
}

/**
 * Among repeated lines a run of changes could stand in several places. It joins the runs that it can reach,
 * then rests at the lowest place that faces a change on the other side, or else at the lowest of all.
 */
function slideChanges(lines: string[], changed: Uint8Array, otherChanged: Uint8Array): void {
  // A place is the number of unchanged lines above it, which means the same on both sides.
  const facesChange = new Uint8Array(lines.length + 1);
  let otherPlace = 0;
  for (const mark of otherChanged) {
    if (mark) facesChange[otherPlace] = 1;
    else otherPlace++;
  }
  let [start, end, place] = [0, 0, 0];
  const moveUp = (): void => {
    changed[--start] = 1;
    changed[--end] = 0;
    place--;
    while (changed[start - 1]) start--;
  };
  for (; start < lines.length; start = end + 1, place++) {
    for (end = start; changed[end]; ) end++;
    if (end === start) continue;
    let facing: number | undefined;
    for (let size = 0; size !== end - start; ) {
      size = end - start;
      while (start > 0 && lines[start - 1] === lines[end - 1]) moveUp();
      facing = facesChange[place] ? place : undefined;
      while (end < lines.length && lines[start] === lines[end]) {
        changed[start++] = 0;
        changed[end] = 1;
        while (changed[end]) end++;
        if (facesChange[++place]) facing = place;
      }
    }
    while (facing !== undefined && place > facing) moveUp();
  }
}

/** Where each old line is among the new ones. Undefined for a line that was changed or removed. */
export function placesOf(oldLines: string[], newLines: string[]): (number | undefined)[] {
  const places: (number | undefined)[] = [];
  let drift = 0;
  for (const hunk of hunksBetween(oldLines, newLines)) {
    while (places.length < hunk.oldStart) places.push(places.length + drift);
    while (places.length < hunk.oldEnd) places.push(undefined);
    drift = hunk.newEnd - hunk.oldEnd;
  }
  while (places.length < oldLines.length) places.push(places.length + drift);
  return places;
}
