import { cssFormat } from './css/format';
import type { Format, SyntaxProblem } from './format';
import { jsFormat } from './js/format';
import { jsonFormat } from './json/format';
import { yamlFormat } from './yaml/format';

const FORMATS: Format[] = [jsFormat, jsonFormat, yamlFormat, cssFormat];

export function formatOf(file: string): Format | undefined {
  return FORMATS.find((format) => format.covers(file));
}

/**
 * Undefined when the text parses, and for a kind of file that xo can't parse.
 * Give the file's earlier text as `before`: a JSON file that had comments may keep them.
 */
export function findSyntaxError(text: string, file: string, before?: string): SyntaxProblem | undefined {
  return formatOf(file)?.findSyntaxError?.(text, file, before);
}
