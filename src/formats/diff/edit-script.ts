// Myers' shortest edit script, searched from both ends in linear space. The `diff` package is quadratic on
// unrelated files and settles ties differently from git, which changes the outcome of a merge.

/** Past this many edits in one stretch, a good script found soon beats the shortest. */
const SEARCH_LIMIT = 256;
const UNREACHED = 0x7fffffff;

type Box = [left: number, right: number, top: number, bottom: number];

/** Marks with 1 the elements that are not in the common subsequence. */
export function shortestEdit(a: number[], b: number[]): [Uint8Array, Uint8Array] {
  const [removed, added] = [new Uint8Array(a.length), new Uint8Array(b.length)];
  const forward = new Int32Array(a.length + b.length + 3);
  const backward = new Int32Array(forward.length);
  const boxes: Box[] = [[0, a.length, 0, b.length]];
  for (let box = boxes.pop(); box; box = boxes.pop()) {
    let [left, right, top, bottom] = box;
    for (; left < right && top < bottom && a[left] === b[top]; top++) left++;
    for (; left < right && top < bottom && a[right - 1] === b[bottom - 1]; bottom--) right--;
    if (left === right || top === bottom) {
      removed.fill(1, left, right);
      added.fill(1, top, bottom);
    } else {
      const [x, y] = midpoint(a, b, [left, right, top, bottom], forward, backward);
      boxes.push([left, x, top, y], [x, right, y, bottom]);
    }
  }
  return [removed, added];
}

/** A point that the script passes. The arrays hold how far each search has come on each diagonal. */
function midpoint(a: number[], b: number[], box: Box, forward: Int32Array, backward: Int32Array): [number, number] {
  const [left, right, top, bottom] = box;
  // The point (x, y) lies on diagonal x - y + shift.
  const shift = b.length + 1;
  const [lowest, highest] = [left - bottom + shift, right - top + shift];
  let forwardLow = left - top + shift;
  let forwardHigh = forwardLow;
  let backwardLow = right - bottom + shift;
  let backwardHigh = backwardLow;
  const meetsGoingForward = (forwardLow - backwardLow) % 2 !== 0;
  forward[forwardLow] = left;
  backward[backwardLow] = right;
  for (let edits = 1; edits <= SEARCH_LIMIT; edits++) {
    if (forwardLow > lowest) forward[--forwardLow - 1] = -1;
    else forwardLow++;
    if (forwardHigh < highest) forward[++forwardHigh + 1] = -1;
    else forwardHigh--;
    for (let k = forwardHigh; k >= forwardLow; k -= 2) {
      let x = Math.max((forward[k - 1] ?? -1) + 1, forward[k + 1] ?? -1);
      let y = x - k + shift;
      for (; x < right && y < bottom && a[x] === b[y]; y++) x++;
      forward[k] = x;
      if (meetsGoingForward && k >= backwardLow && k <= backwardHigh && (backward[k] ?? UNREACHED) <= x) return [x, y];
    }
    if (backwardLow > lowest) backward[--backwardLow - 1] = UNREACHED;
    else backwardLow++;
    if (backwardHigh < highest) backward[++backwardHigh + 1] = UNREACHED;
    else backwardHigh--;
    for (let k = backwardHigh; k >= backwardLow; k -= 2) {
      let x = Math.min(backward[k - 1] ?? UNREACHED, (backward[k + 1] ?? UNREACHED) - 1);
      let y = x - k + shift;
      for (; x > left && y > top && a[x - 1] === b[y - 1]; y--) x--;
      backward[k] = x;
      if (!meetsGoingForward && k >= forwardLow && k <= forwardHigh && x <= (forward[k] ?? -1)) return [x, y];
    }
  }
  let furthest: [number, number] = [left + 1, top];
  for (let k = forwardHigh; k >= forwardLow; k -= 2) {
    const x = forward[k] ?? left;
    const y = x - k + shift;
    const isInside = x <= right && y <= bottom && x + y < right + bottom;
    if (isInside && x + y > furthest[0] + furthest[1]) furthest = [x, y];
  }
  return furthest;
}
