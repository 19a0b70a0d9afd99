// Additions that no structured action took, found by comparing lines.
import { escapeRegex } from '../../../../base/regex';
import { type Hunk, hunksBetween } from '../../../../formats/diff/hunks';
import type { TextEdit } from '../../../../formats/edit';
import { appendEdit } from '../../../../formats/text/append';
import { injectEdit } from '../../../../formats/text/inject';
import { linesEdit } from '../../../../formats/text/lines';
import { indentOf, isBlank, type Line, linesOf, type Span } from '../../../../formats/text/splices';
import { hasName } from '../names/placeholders';
import { acceptFirst, type Draft, type FileEdit, type Proposal, propose } from './proposal';

/** Files, and lines of code, whose order does not matter. */
const LIST_FILE = /(?:^|\/)(?:\.\w*ignore|\.gitattributes|\.env\b[^/]*|requirements[\w-]*\.txt)$/;
export const EXPORT_LINE = /^export (?:type )?(?:\*(?: as \S+)?|\{[^{}]*\}) from ["'][^"']+["'];?$/;
const COMMENT_LINE = /^\s*(?:\/\/|\/\*|\{\/\*|<!--|#\s|--\s)/;
const LONGEST_MARKER_LINES = 6;

/** Adds actions for the new lines that lie outside `covered`, which are the spans of `after` that are done already. */
export function addTextActions(draft: Draft, edit: FileEdit, covered: Span[] = []): void {
  const [oldLines, newLines] = [contentLines(edit.before), contentLines(edit.after)];
  const old = oldLines.map(({ text }) => text);
  const isCovered = ({ start, end }: Line): boolean => covered.some((span) => span.start < end && start < span.end);
  const now = newLines.map(({ text }) => text);
  for (const hunk of hunksBetween(old, now).flatMap((whole) => split(whole, old, now))) {
    const lines = newLines.slice(hunk.newStart, hunk.newEnd);
    const open = lines.filter((line) => !isCovered(line)).map(({ text }) => text);
    const isPartlyDone = open.length < lines.length;
    if (open.every(isBlank)) continue;
    if (hunk.oldStart === hunk.oldEnd) {
      // A comment on an import or an item would end up apart from it.
      const isOnlyComment = open.every((line) => isBlank(line) || COMMENT_LINE.test(line));
      if (!(isPartlyDone && isOnlyComment)) addLines(draft, edit, old, hunk.oldStart, open);
    } else if (!isPartlyDone && !extendLine(draft, edit, old, hunk, open))
      addBesideChange(draft, edit, old, hunk, open);
  }
}

/** Cuts a hunk into the separate changes that it holds. */
function split(hunk: Hunk, old: string[], now: string[]): Hunk[] {
  const { oldStart, oldEnd, newStart, newEnd } = hunk;
  if (oldEnd - oldStart === newEnd - newStart) {
    return old.slice(oldStart, oldEnd).map((_, index) => {
      return {
        oldStart: oldStart + index,
        oldEnd: oldStart + index + 1,
        newStart: newStart + index,
        newEnd: newStart + index + 1,
      };
    });
  }
  // The shortest diff may end an old block with a new bracket, and a new block with the old one. Repeated for another
  // name, that would move lines from one block into the other.
  const next = old[oldStart] ?? '';
  const lines = now.slice(newStart, newEnd);
  const depth = indentOf(next).length;
  const at = lines.findIndex((line) => !isBlank(line) && indentOf(line).length <= depth);
  const isCloser = /^\s*(?:[}\])]|<\/)/.test(next) && lines[at] === next && now[newEnd] === next;
  if (oldStart < oldEnd || !isCloser) return [hunk];
  const rest = { oldStart: oldStart + 1, oldEnd: oldStart + 1, newStart: newStart + at + 1, newEnd: newEnd + 1 };
  return [{ ...hunk, newEnd: newStart + at }, ...split(rest, old, now)];
}

function contentLines(text: string): Line[] {
  const lines = linesOf(text);
  return lines.at(-1)?.text === '' ? lines.slice(0, -1) : lines;
}

/** Adds `added` in front of the old line `at`. */
function addLines(draft: Draft, edit: FileEdit, old: string[], at: number, added: string[]): void {
  const { file } = edit;
  const filled = added.filter((line) => !isBlank(line));
  const isAtEnd = at === old.length;
  const isList = LIST_FILE.test(file) || filled.every((line) => EXPORT_LINE.test(line));
  const standAlone = added.every((line) => /^\S/.test(line) && (added.length === 1 || /^@\w+ .*;$/.test(line)));
  if (isList || (standAlone && (isAtEnd || at === 0))) {
    const fields = { lines: filled, ...(at === 0 && !isAtEnd && { first: true }) };
    if (acceptFirst(draft, [propose('lines', fields, (given) => linesEdit(given, file))], edit)) return;
  }
  const block = added.join('\n');
  if (isAtEnd) {
    const endsLine = /(?:^|\n)$/.test(draft.text);
    const fields = { content: edit.after.endsWith('\n') ? `${block}\n` : block, newline: !endsLine };
    const proposal = propose('append', fields, (given) => appendEdit({ ...given, unique: true }, file));
    if (acceptFirst(draft, [proposal], edit)) return;
  }
  for (const { side, marker } of markersAround(old, at)) {
    const [found, ...others] = wholeLineMatches(draft.text, marker);
    const trimmed = marker.trimStart();
    // The marker is found by its first occurrence, now and after any number of runs.
    if (found === undefined || others.length > 0 || edit.after.split(trimmed).length !== 2) continue;
    const cut = side === 'after' ? found + marker.length : found;
    const wanted = draft.text.slice(0, cut) + (side === 'after' ? `\n${block}` : `${block}\n`) + draft.text.slice(cut);
    const indent = indentOf(marker);
    const dedented = added.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line)).join('\n');
    const proposals = [...new Set([dedented, block])].flatMap((content) =>
      [trimmed, marker].map((written) =>
        propose('inject', { [side]: written, content }, (given) =>
          injectEdit({ content: given.content, marker: written, side, unique: true }, file),
        ),
      ),
    );
    if (acceptFirst(draft, proposals, edit, (text) => text === wanted)) return;
  }
}

/** Runs of old lines that touch the gap, best first: a comment, then a line with words, then several lines. */
function markersAround(old: string[], at: number): { side: 'after' | 'before'; marker: string }[] {
  const markers: { side: 'after' | 'before'; marker: string; rank: number }[] = [];
  for (let count = 1; count <= LONGEST_MARKER_LINES; count++) {
    const sides = [
      ['before', old.slice(at, at + count)],
      ['after', old.slice(Math.max(0, at - count), at)],
    ] as const;
    for (const [side, lines] of sides) {
      const marker = lines.join('\n');
      if (lines.length < count || isBlank(marker) || isBlank((side === 'after' ? lines[0] : lines.at(-1)) ?? ''))
        continue;
      const rank = count === 1 && COMMENT_LINE.test(marker) ? 0 : count + (/\p{L}/u.test(marker) ? 0 : 1.5);
      markers.push({ side, marker, rank });
    }
  }
  return markers.sort((a, b) => a.rank - b.rank);
}

function wholeLineMatches(text: string, lines: string): number[] {
  return Array.from(text.matchAll(new RegExp(`^${escapeRegex(lines)}$`, 'gm')), ({ index }) => index);
}

/** For one more member of a list that no other action reaches, such as a union type or a chain of calls. */
function extendLine(draft: Draft, edit: FileEdit, old: string[], hunk: Hunk, lines: string[]): boolean {
  const [before, after] = [old[hunk.oldStart] ?? '', lines.join('\n')];
  if (hunk.oldEnd - hunk.oldStart > 1) return false;
  const cuts = Array.from(after.matchAll(/,|\s+\|(?!\|)|\s*\.(?=\w+\()/g), ({ index }) => index);
  const cut = cuts.find(
    (at) => at <= before.length && after.startsWith(before.slice(0, at)) && after.endsWith(before.slice(at)),
  );
  const added = cut === undefined ? '' : after.slice(cut, cut + after.length - before.length);
  const start = before.slice(0, cut).trimStart();
  const isOnlyOne = old.filter((line) => line.trimStart().startsWith(start)).length === 1;
  if (!hasName(added) || !/\p{L}/u.test(start) || !isOnlyOne) return false;
  // Later members go in right here too, so the check that makes a second run do nothing looks further ahead.
  const between = /[;}]/.test(added) ? '[\\s\\S]*' : '[^;}]*';
  const member = added.split(/\s+/).map(escapeRegex).join('\\s*');
  const search = `^[ \\t]*${escapeRegex(start)}(?![\\w$]|${between}${member}(?![\\w$]))`;
  const fields = { search, replace: `$&${added.replaceAll('$', '$$$$')}`, flags: 'm' };
  const editOf = (given: typeof fields): TextEdit => ({
    apply: (text = '') => text.replace(new RegExp(given.search, given.flags), given.replace),
    units: () => [],
  });
  const proposal: Proposal = propose('replace', fields, editOf);
  return acceptFirst(draft, [proposal], edit);
}

/** New lines with the name that stand right beside changed ones are still additions. */
function addBesideChange(draft: Draft, edit: FileEdit, old: string[], hunk: Hunk, lines: string[]): void {
  const changed = hunk.oldEnd - hunk.oldStart;
  if (lines.length <= changed) return;
  const isAddition = (added: string[], rest: string[]): boolean =>
    added.every((line) => isBlank(line) || (hasName(line) && !/[{[(,]$|^\s*[}\])]/.test(line))) && !rest.some(hasName);
  if (isAddition(lines.slice(changed), lines.slice(0, changed)))
    addLines(draft, edit, old, hunk.oldEnd, lines.slice(changed));
  else if (isAddition(lines.slice(0, -changed), lines.slice(-changed))) {
    addLines(draft, edit, old, hunk.oldStart, lines.slice(0, -changed));
  }
}
