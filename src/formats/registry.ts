import type { Format, SyntaxProblem } from './format';
import { jsFormat } from './js/format';

const FORMATS: Format[] = [jsFormat];

/** Undefined when the text parses, and for a kind of file that xo can't parse. */
export function findSyntaxError(text: string, file: string): SyntaxProblem | undefined {
  return FORMATS.find((format) => format.covers(file))?.findSyntaxError?.(text, file);
}
