import type { ParseError } from 'jsonc-parser';
import { XoError } from './errors';
import { load } from './libraries';
import { LIMITS, nestedTooDeep } from './limits';
import { lineAt } from './lines';

export type JsonValue = string | number | boolean | null | JsonValue[] | JsonObject;
export interface JsonObject {
  [key: string]: JsonValue;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Parses JSON as people write it, with comments and trailing commas. */
export function parseJson(text: string, file: string): JsonValue {
  checkJsonNesting(text, file);
  try {
    return JSON.parse(text);
  } catch {
    const { parseTree, getNodeValue } = load.jsonc();
    const errors: ParseError[] = [];
    const tree = parseTree(text, errors, { allowTrailingComma: true });
    if (errors[0] || !tree) throw syntaxError(text, file, errors[0]);
    // getNodeValue makes objects with no prototype; a clone has the ordinary one.
    return structuredClone(getNodeValue(tree));
  }
}

export function parseJsonObject(text: string, file: string): JsonObject {
  const value = parseJson(text, file);
  if (isObject(value)) return value;
  throw new XoError('INVALID_JSON', 'This must be a JSON object.', {
    place: `${file}:1`,
    hint: 'Write it as { "key": "value" }.',
  });
}

function syntaxError(text: string, file: string, error: ParseError | undefined): XoError {
  const code = error ? load.jsonc().printParseErrorCode(error.error) : 'ValueExpected';
  return new XoError('INVALID_JSON', `This is not valid JSON: ${code.replace(/\B[A-Z]/g, ' $&').toLowerCase()}.`, {
    place: `${file}:${lineAt(text, error?.offset ?? 0)}`,
    hint: `Fix ${file} at that line, then try again.`,
  });
}

// Parsers recurse, so the depth is counted before one sees the text.
function checkJsonNesting(text: string, file: string): void {
  let depth = 0;
  const skipTo = (end: string, from: number): number => text.indexOf(end, from) + 1 || text.length;
  // Up to the next quote, slash or bracket, past some short strings that have no escapes. The bounds keep its stack small.
  // At the end of the text it may stop on any character, which then changes nothing.
  const next = /(?:[^"/[\]{}]*"[^"\\]{0,200}"){0,20}[^"/[\]{}]*(?:["/[\]{}]|$)/y;
  const endOfString = /["\\]/g;
  while (next.lastIndex < text.length && next.test(text)) {
    const at = next.lastIndex - 1;
    const character = text[at];
    if (character === '"') {
      endOfString.lastIndex = at + 1;
      while (endOfString.test(text) && text[endOfString.lastIndex - 1] === '\\') endOfString.lastIndex++;
      next.lastIndex = endOfString.lastIndex || text.length;
    } else if (character === '/') {
      next.lastIndex = text[at + 1] === '*' ? skipTo('*/', at + 2) + 1 : skipTo('\n', at);
    } else if (character === '}' || character === ']') {
      depth--;
    } else if ((character === '{' || character === '[') && ++depth > LIMITS.nesting) {
      throw nestedTooDeep('This JSON', `${file}:${lineAt(text, at)}`);
    }
  }
}
