import type { EditUnit, TextEdit } from '../edit';
import { hasBlock, replaceBlock } from './block';
import { endingFor, isBlank, splitLines } from './splices';

interface LinesOptions {
  lines: string[];
  /** Missing lines go to the top of the file, not to its end. */
  first?: boolean | undefined;
}

/** Adds the lines that a file lacks, and creates the file if need be. */
export function linesEdit({ lines, first }: LinesOptions, _file: string): TextEdit {
  const wanted = [...new Set(lines.flatMap(splitLines).filter((line) => !isBlank(line)))];
  const add = (text: string, some: string[]): string => {
    const ending = endingFor(text, '');
    const missing = some.filter((line) => !hasBlock(text, line)).map((line) => line + ending);
    if (first || missing.length === 0) return missing.join('') + text;
    return text + (/[^\r\n]$/.test(text) ? ending : '') + missing.join('');
  };
  const unitOf = (line: string): EditUnit => ({
    slot: line,
    value: line,
    label: `"${line.trim()}"`,
    find: (text) => (hasBlock(text, line) ? 'here' : 'gone'),
    add: (text = '') => add(text, [line]),
    remove: (text) => replaceBlock(text, line, undefined),
    replaceWith: (text, next) => replaceBlock(text, line, next.value),
  });
  return { apply: (text = '') => add(text, wanted), units: () => wanted.map(unitOf) };
}
