import { lineEndingOf } from '../../base/lines';
import { type Hunk, hunksBetween, placesOf } from '../diff/hunks';
import { endingFor, indentOf, isBlank, linesOf, splitLines } from './splices';

/** Lines of the current text, from `start` up to `end`, and what to put in their place. */
interface Undo {
  start: number;
  end: number;
  lines: string[];
}

/** Where the lines of an earlier text are in the current one. -1 and the line count stand for its two ends. */
type Trace = (index: number) => number | undefined;

interface Versions {
  before: string[];
  after: string[];
  current: string[];
  traceBefore: Trace;
  traceAfter: Trace;
}

/** Undefined unless each change can be found whole, or is plainly gone. */
export function revertLines(beforeText: string, afterText: string, currentText: string): string | undefined {
  const [after, current] = [splitLines(afterText), splitLines(currentText)];
  // The empty line at the end of a text is its final line break. An empty text shares it with `after`, if that has one.
  const before = beforeText === '' && after.at(-1) !== '' ? [] : splitLines(beforeText);
  const versions = { before, after, current, traceBefore: trace(before, current), traceAfter: trace(after, current) };
  const undos: Undo[] = [];
  for (const hunk of hunksBetween(before, after)) {
    const found = undoHunk(hunk, versions);
    if (!found) return undefined;
    for (const undo of found) undos.push(undo);
  }
  const ending = endingFor(currentText, beforeText);
  const lines = linesOf(currentText);
  const pieces: { text: string; ending: string }[][] = [];
  let copied = 0;
  for (const undo of undos.sort((a, b) => a.start - b.start)) {
    if (undo.start < copied) return undefined;
    pieces.push(
      lines.slice(copied, undo.start),
      undo.lines.map((text) => ({ text, ending })),
    );
    copied = undo.end;
  }
  const result = [...pieces.flat(), ...lines.slice(copied)];
  const fallback = lineEndingOf(currentText);
  return result.map((line, index) => line.text + (index < result.length - 1 ? line.ending || fallback : '')).join('');
}

function trace(earlier: string[], current: string[]): Trace {
  const places = placesOf(earlier, current);
  return (index) => (index < 0 ? -1 : index < earlier.length ? places[index] : current.length);
}

function undoHunk(hunk: Hunk, versions: Versions): Undo[] | undefined {
  const { before, after, traceAfter } = versions;
  const restored = before.slice(hunk.oldStart, hunk.oldEnd);
  const written = after.slice(hunk.newStart, hunk.newEnd);
  if (written.length === 0) return isGone(hunk, versions) ? [] : undoDeletion(hunk, restored, traceAfter);
  if (restored.length === 0 && hasEditedTwin(hunk, written, versions)) return undefined;
  const places = written.flatMap((_, offset) => traceAfter(hunk.newStart + offset) ?? []);
  const start = places[0];
  const isAllThere = start !== undefined && places.length === written.length;
  if (isAllThere && places.at(-1) === start + written.length - 1) {
    return [{ start, end: start + written.length, lines: restored }];
  }
  if (restored.length > 0) return isGone(hunk, versions) ? [] : undoMidLine(hunk, restored, written, versions);
  return (
    undoMovedInsertion(written, versions) ??
    (isAllThere ? undoSplitInsertion(written, places, versions.current) : undefined) ??
    (isGone(hunk, versions) && !hasRemnant(written, versions) ? [] : undefined)
  );
}

/** Whether the place reads as it did before the run. */
function isGone({ oldStart, oldEnd }: Hunk, { traceBefore, before }: Versions): boolean {
  // Restored lines speak for themselves; an insertion is gone only when its neighbours meet again.
  const isTelling = before.slice(oldStart, oldEnd).some((line) => /\w/.test(line));
  const [first, last] = isTelling ? [oldStart, oldEnd - 1] : [oldStart - 1, oldEnd];
  const start = traceBefore(first);
  for (let index = first; index <= last; index++) {
    if (start === undefined || traceBefore(index) !== start + index - first) return false;
  }
  return true;
}

// Of two equal neighbours, either may be the run's.
function hasEditedTwin({ newStart }: Hunk, written: string[], { after, traceAfter }: Versions): boolean {
  const twinStart = newStart - written.length;
  if (!written.every((line, offset) => after[twinStart + offset] === line)) return false;
  return written.some((line, offset) => !isBlank(line) && traceAfter(twinStart + offset) === undefined);
}

function hasRemnant(written: string[], { before, current }: Versions): boolean {
  const [old, present] = [new Set(before), new Set(current)];
  return written.some((line) => /\w/.test(line) && present.has(line) && !old.has(line));
}

// Lines go back beside a neighbour that is still there, unless later lines have taken the very spot.
function undoDeletion({ newStart }: Hunk, lines: string[], traceAfter: Trace): Undo[] | undefined {
  const [above, below] = [traceAfter(newStart - 1), traceAfter(newStart)];
  if (above !== undefined && below !== undefined && below !== above + 1) return undefined;
  const start = above === undefined ? below : above + 1;
  return start === undefined ? undefined : [{ start, end: start, lines }];
}

// Sorting moves lines, and look-alike neighbours mislead a diff. Lines that stand nowhere else are still the run's.
function undoMovedInsertion(written: string[], { before, after, current }: Versions): Undo[] | undefined {
  if (!written.some((line) => /\w/.test(line))) return undefined;
  const [start, second] = occurrences(current, written);
  const isOnly = second === undefined && occurrences(before, written).length === 0;
  if (start === undefined || !isOnly || occurrences(after, written).length > 1) return undefined;
  return [{ start, end: start + written.length, lines: [] }];
}

// Later lines between the run's can stay if they are siblings. Inside a body, they would be left without their frame.
function undoSplitInsertion(written: string[], places: number[], current: string[]): Undo[] | undefined {
  const filled = written.filter((line) => !isBlank(line));
  const depth = filled.reduce((least, line) => Math.min(least, indentOf(line).length), Number.POSITIVE_INFINITY);
  const lastFilled = written.findLastIndex((line) => !isBlank(line));
  const undos: Undo[] = [];
  let openBrackets = 0;
  for (const [index, place] of places.entries()) {
    const between = current.slice((places[index - 1] ?? place) + 1, place);
    // Blank lines at the end now set off the later lines, so they stay.
    if (between.length > 0 && index > lastFilled) break;
    const isNested = (line: string): boolean => !isBlank(line) && (openBrackets > 0 || indentOf(line).length > depth);
    if (between.some(isNested)) return undefined;
    for (const [bracket] of (written[index] ?? '').matchAll(/[{[()\]}]/g)) {
      openBrackets += '{[('.includes(bracket) ? 1 : -1;
    }
    undos.push({ start: place, end: place + 1, lines: [] });
  }
  return undos;
}

// Injecting at a marker in the middle of a line breaks the line in two, and later injections land in the break.
function undoMidLine(hunk: Hunk, restored: string[], written: string[], versions: Versions): Undo[] | undefined {
  const [line = ''] = restored;
  const [head = '', tail = ''] = [written[0], written.at(-1)];
  const { traceAfter, current } = versions;
  const [first, last] = [traceAfter(hunk.newStart), traceAfter(hunk.newEnd - 1)];
  if (restored.length > 1 || written.length < 2 || first === undefined || last === undefined) return undefined;
  const standsAt = (start: number, lines: string[]): boolean => lines.every((own, at) => current[start + at] === own);
  const contentStart = last - written.length + 2;
  if (line.startsWith(head) && tail.endsWith(line.slice(head.length)) && standsAt(contentStart, written.slice(1))) {
    return [{ start: contentStart - 1, end: last + 1, lines: [current[contentStart - 1] + line.slice(head.length)] }];
  }
  const front = line.slice(0, line.length - tail.length);
  const next = first + written.length - 1;
  if (line.endsWith(tail) && head.startsWith(front) && standsAt(first, written.slice(0, -1))) {
    return [{ start: first, end: next + 1, lines: [front + current[next]] }];
  }
  return undefined;
}

function occurrences(lines: string[], wanted: string[]): number[] {
  const found: number[] = [];
  const [head = ''] = wanted;
  for (let at = lines.indexOf(head); at >= 0 && found.length < 2; at = lines.indexOf(head, at + 1)) {
    if (wanted.every((line, offset) => lines[at + offset] === line)) found.push(at);
  }
  return found;
}
