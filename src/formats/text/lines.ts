import type { EditUnit, TextEdit } from '../edit';
import { swapCopy } from './block';
import { type Copy, findCopiesIn } from './occurrences';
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
  const addAt = (text: string, at: number, some: string[]): string => {
    const missing = some.filter((line) => !findLine(text, line, file));
    if (missing.length === 0) return text;
    const ending = endingFor(text, '');
    const lineBreak = /[^\r\n]/.test(text.charAt(at - 1)) ? ending : '';
    return applySplices(text, [insertion(at, lineBreak + missing.join(ending) + ending)]);
  };
  const placeIn = (text: string): number => (first ? matchAt(PREAMBLE, text, 0).length : text.length);
  const swap = (text: string, line: string, replacement: string | undefined): string | undefined => {
    const copy = findLine(text, line, file);
    return copy && swapCopy(text, copy, replacement, file);
  };
  const unitOf = (line: string, index: number): EditUnit => ({
    slot: line,
    value: line,
    label: `"${line.trim()}"`,
    find: (text) => (findLine(text, line, file) ? 'here' : 'gone'),
    add(text = '') {
      // Lines that are added to the top one at a time keep their order.
      const above = first && index > 0 ? findLine(text, wanted[index - 1] ?? '', file) : undefined;
      return addAt(text, above ? breakAfter(text, above.end) : placeIn(text), [line]);
    },
    remove: (text) => swap(text, line, undefined),
    replaceWith: (text, next) => swap(text, line, next.find(text) === 'here' ? undefined : next.value),
  });
  return { apply: (text = '') => addAt(text, placeIn(text), wanted), units: () => wanted.map(unitOf) };
}

// An indented copy belongs to some block, so it is not a line that was asked for without indentation.
function findLine(text: string, line: string, file: string): Copy | undefined {
  const lines = linesOf(text);
  const index = lines.findIndex((other) => other.text.trimEnd() === line.trimEnd());
  const exact = lines[index];
  if (exact) return { start: exact.start, end: exact.end, first: index, last: index, indent: '' };
  const isIndented = /^\s/.test(line);
  return findCopiesIn(text, line, file).find(
    ({ match, isInline, indent }) => match && !isInline && isIndented === (indent !== ''),
  );
}
