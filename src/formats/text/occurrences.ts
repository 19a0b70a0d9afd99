import { indentOf, isBlank, type Line, type Span, splitLines } from './splices';

/** A place where some content stands as whole lines. `first` and `last` are line indexes. */
export interface Copy extends Span {
  first: number;
  last: number;
  /** What stands in front of each of the content's lines. */
  indent: string;
}

export function takesIndent(content: string): boolean {
  return !/^\s/.test(content);
}

/** Empty lines stay empty. */
export function indented(content: string, indent: string): string {
  return indent && takesIndent(content) ? content.replace(/(?<=^|[\r\n])(?=[^\r\n])/g, indent) : content;
}

/** The lines of `content` without the blank ones around them, which formatters and neighbours take over. */
export function coreLines(content: string): string[] {
  const lines = splitLines(content);
  const isFilled = (line: string): boolean => !isBlank(line);
  return lines.slice(Math.max(0, lines.findIndex(isFilled)), lines.findLastIndex(isFilled) + 1);
}

/** Every place where `wanted` stands as whole lines, as they are or all moved right by the same indentation. */
export function findCopies(lines: Line[], wanted: string[]): Copy[] {
  const leadIndex = wanted.findIndex((line) => !isBlank(line));
  const lead = wanted[leadIndex];
  if (lead === undefined) return [];
  const copies: Copy[] = [];
  for (const [index, line] of lines.entries()) {
    if (!line.text.endsWith(lead)) continue;
    const indent = line.text.slice(0, -lead.length);
    const first = index - leadIndex;
    const last = first + wanted.length - 1;
    const [top, bottom] = [lines[first], lines[last]];
    if (!top || !bottom || indentOf(indent) !== indent) continue;
    const matches = wanted.every((text, offset) => {
      const found = lines[first + offset]?.text ?? '';
      return isBlank(text) ? isBlank(found) : found === indent + text;
    });
    if (matches) copies.push({ start: top.start, end: bottom.end, first, last, indent });
  }
  return copies;
}
