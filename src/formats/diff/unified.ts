import { type Hunk, hunksBetween } from './hunks';

const CONTEXT = 3;

/** A patch that `git apply` takes. Undefined stands for a file that is not there; no change gives no text. */
export function unifiedDiff(
  path: string,
  before: string | undefined,
  after: string | undefined,
  [couldRun, canRun] = [false, false],
): string {
  if (before === after) return '';
  const [oldLines, newLines] = [patchLines(before), patchLines(after)];
  // The tab tells `patch` where a name with spaces ends.
  const label = (side: string): string => `${side}/${path}${path.includes(' ') ? '\t' : ''}`;
  const output = [`diff --git a/${path} b/${path}\n`];
  const [oldMode, newMode] = [couldRun, canRun].map((isRunnable) => (isRunnable ? '100755' : '100644'));
  if (before === undefined) output.push(`new file mode ${newMode}\n`);
  else if (after === undefined) output.push(`deleted file mode ${oldMode}\n`);
  else if (oldMode !== newMode) output.push(`old mode ${oldMode}\nnew mode ${newMode}\n`);
  output.push(`--- ${before === undefined ? '/dev/null' : label('a')}\n`);
  output.push(`+++ ${after === undefined ? '/dev/null' : label('b')}\n`);
  const print = (sign: string, lines: string[]): void => {
    for (const line of lines) output.push(sign, line, line.endsWith('\n') ? '' : '\n\\ No newline at end of file\n');
  };
  for (const group of groupNearby(hunksBetween(oldLines, newLines))) {
    const [first] = group;
    const last = group.at(-1) ?? first;
    const above = Math.min(CONTEXT, first.oldStart);
    const below = Math.min(CONTEXT, oldLines.length - last.oldEnd);
    const oldRange = range(first.oldStart - above, last.oldEnd + below);
    output.push(`@@ -${oldRange} +${range(first.newStart - above, last.newEnd + below)} @@\n`);
    let printed = first.oldStart - above;
    for (const hunk of group) {
      print(' ', oldLines.slice(printed, hunk.oldStart));
      print('-', oldLines.slice(hunk.oldStart, hunk.oldEnd));
      print('+', newLines.slice(hunk.newStart, hunk.newEnd));
      printed = hunk.oldEnd;
    }
    print(' ', oldLines.slice(printed, printed + below));
  }
  return output.join('');
}

function patchLines(text: string | undefined): string[] {
  return text?.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function groupNearby(hunks: Hunk[]): [Hunk, ...Hunk[]][] {
  const groups: [Hunk, ...Hunk[]][] = [];
  for (const hunk of hunks) {
    const group = groups.at(-1);
    if (group && hunk.oldStart - (group.at(-1)?.oldEnd ?? 0) <= 2 * CONTEXT) group.push(hunk);
    else groups.push([hunk]);
  }
  return groups;
}

function range(start: number, end: number): string {
  if (end - start === 1) return `${end}`;
  return `${start === end ? start : start + 1},${end - start}`;
}
