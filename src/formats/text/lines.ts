import type { EditUnit, TextEdit } from '../edit';
import { swapCopy } from './block';
import { lacksFinalBreak, NO_FINAL_BREAK, withBreakTakenBack } from './final-break';
import { type Copy, findCopiesIn } from './occurrences';
import { roughTokensOf } from './search';
import { applySplices, breakAfter, endingFor, insertion, isBlank, linesOf, matchAt, splitLines } from './splices';

interface LinesOptions {
  lines: string[];
  /** Missing lines go to the top of the file, not to its end. */
  first?: boolean | undefined;
}

/** Lines that only work at the top. That includes a CSS import of a URL, since bundlers inline the other imports. */
const PREAMBLE =
  /(?:#!.*(?:\r\n?|\n|$))?(?:(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:@charset .*|@import (?:url\(\s*)?["']?(?:https?:)?\/\/.*;.*|<\?(?:xml|php\b).*|(["'])use [\w :]+\1;?[ \t]*)(?:\r\n?|\n|$))*/y;

/** Adds the lines that a file lacks, and creates the file if need be. */
export function linesEdit({ lines, first }: LinesOptions, file: string): TextEdit {
  const wanted = [...new Set(lines.flatMap(splitLines).filter((line) => !isBlank(line)))];
  // The lines of a block comment look like code when they are read one at a time.
  const addsComment = wanted.some((line) => line.includes('/*'));
  const find = (text: string, line: string): Copy | undefined =>
    copiesOf(text, line, file).find((copy) => addsComment || !isCommentedOut(text, copy, line, file));
  const addAt = (text: string, at: number, some: string[]): string => {
    const missing = some.filter((line) => !find(text, line));
    if (missing.length === 0) return text;
    const ending = endingFor(text, '');
    const lineBreak = /[^\r\n]/.test(text.charAt(at - 1)) ? ending : '';
    return applySplices(text, [insertion(at, lineBreak + missing.join(ending) + ending)]);
  };
  const placeIn = (text: string): number => (first ? matchAt(PREAMBLE, text, 0).length : text.length);
  const swap = (text: string, line: string, replacement: string | undefined): string | undefined => {
    const copy = find(text, line);
    return copy && swapCopy(text, copy, replacement, file);
  };
  // Only the first line that is added brings the missing line break, so the others can be dropped without taking it.
  const endsLastLine = (text: string, line: string): boolean =>
    !first && lacksFinalBreak(text) && wanted.find((one) => !find(text, one)) === line;
  const unitOf = (line: string, index: number): EditUnit => ({
    slot: line,
    place: 'lines',
    value: line,
    label: `"${line.trim()}"`,
    find: (text) => (find(text, line) ? 'here' : 'gone'),
    add(text = '') {
      // Lines that are added to the top one at a time keep their order.
      const above = first && index > 0 ? find(text, wanted[index - 1] ?? '') : undefined;
      return addAt(text, above ? breakAfter(text, above.end) : placeIn(text), [line]);
    },
    remove: (text) => swap(text, line, undefined),
    previous: (text) => (endsLastLine(text, line) ? NO_FINAL_BREAK : undefined),
    restore(text) {
      const copy = find(text, line);
      return copy && withBreakTakenBack(text, copy.end, swapCopy(text, copy, undefined, file));
    },
    replaceWith: (text, next) => swap(text, line, next.find(text) === 'here' ? undefined : next.value),
  });
  return { apply: (text = '') => addAt(text, placeIn(text), wanted), units: () => wanted.map(unitOf) };
}

// An indented copy belongs to some block, so it is not a line that was asked for without indentation.
function copiesOf(text: string, line: string, file: string): Copy[] {
  const exact = linesOf(text).flatMap(({ start, end, text: own }, index) =>
    own.trimEnd() === line.trimEnd() ? { start, end, first: index, last: index, indent: '' } : [],
  );
  if (exact.length > 0 && !text.includes('/*')) return exact;
  const isIndented = /^\s/.test(line);
  const others = findCopiesIn(text, line, file).filter(
    ({ match, isInline, indent }) => match && !isInline && isIndented === (indent !== ''),
  );
  return [...exact, ...others];
}

function isCommentedOut(text: string, { start, end }: Copy, line: string, file: string): boolean {
  if (!text.includes('/*') || /^\s*\/\//.test(line)) return false;
  return roughTokensOf(text, file)?.find((token) => token.end > start && token.start < end)?.kind === 'comment';
}
