import type { ParseError } from 'jsonc-parser';
import { load } from '../../base/libraries';
import { type Format, problemAt, type SyntaxProblem } from '../format';
import { isTrailingComma, roughTokens } from '../js/lexer';
import { isBlank } from '../text/splices';
import { commentTokens, stringKey, type Token } from '../token';
import { mergeJson } from './merge';

const JSON_FILE = /\.(?:json[c5]?|webmanifest|code-workspace)$|(?:^|[\\/])\.(?:babel|swc|jshint)rc$/i;
/** Files whose readers are known to refuse comments and trailing commas. */
const STRICT_FILE = /(?:^|[\\/])(?:package|package-lock|npm-shrinkwrap|composer)\.json$/i;
const LENIENT_FILE =
  /\.(?:jsonc|code-workspace)$|rc$|(?:^|[\\/])(?:(?:[jt]sconfig|\.?eslintrc|\.babelrc|\.?devcontainer|deno|turbo|nx|tslint|typedoc|api-extractor|wrangler|appsettings)(?:[.-][^\\/]*)?|\.(?:vscode|devcontainer|zed)[\\/].*)\.json$/i;
const PIECE = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\r\n]|\\[\s\S])*"|'(?:[^'\\\r\n]|\\[\s\S])*'|[\w$.+-]+|\S/g;

export const jsonFormat: Format = {
  covers: (file) => JSON_FILE.test(file),
  findSyntaxError(text, file, before) {
    if (isStrictJson(text)) return undefined;
    if (/\.json5$/i.test(file)) return findJson5Error(text);
    // A file that was empty may stay so.
    if (isBlank(text) && isBlank(before ?? '')) return undefined;
    // With no earlier text to go by, any file might be read by a tool that allows comments.
    const wasLenient = before === undefined || isBlank(before) ? !STRICT_FILE.test(file) : !isStrictJson(before);
    return findError(text, wasLenient || LENIENT_FILE.test(file));
  },
  tokens: jsonTokens,
  roughTokens,
  merge: mergeJson,
};

function isStrictJson(text: string): boolean {
  try {
    JSON.parse(text.replace(/^\uFEFF/, ''));
    return true;
  } catch {
    return false;
  }
}

function findError(text: string, isLenient: boolean): SyntaxProblem | undefined {
  const { parse, printParseErrorCode } = load.jsonc();
  const errors: ParseError[] = [];
  const options = {
    disallowComments: !isLenient,
    allowTrailingComma: isLenient,
    allowEmptyContent: isLenient && !isBlank(text),
  };
  try {
    parse(text.replace(/^\uFEFF/, ' '), errors, options);
  } catch (error) {
    if (error instanceof RangeError) return problemAt(text, 0, 'It is nested too deeply');
    throw error;
  }
  const [error] = errors;
  if (!error) return undefined;
  const code = printParseErrorCode(error.error);
  const reason = code === 'InvalidCommentToken' ? 'This file must not have comments' : code;
  return problemAt(
    text,
    error.offset,
    reason.replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
  );
}

function findJson5Error(text: string): SyntaxProblem | undefined {
  try {
    load.json5().parse(text);
    return undefined;
  } catch (error) {
    const {
      lineNumber = 1,
      columnNumber = 1,
      message,
    } = error as Error & Partial<Record<`${'line' | 'column'}Number`, number>>;
    return { line: lineNumber, column: columnNumber, reason: message.replace(/^JSON5: | at \d+:\d+$/g, '') };
  }
}

function jsonTokens(text: string): Token[] {
  const tokens = Array.from(text.matchAll(PIECE)).flatMap(({ 0: piece, index: start }): Token[] => {
    const span = { start, end: start + piece.length };
    if (/^\/[/*]/.test(piece)) return commentTokens(text, span);
    return [{ ...span, key: /^["']./.test(piece) ? stringKey(piece) : piece, kind: 'code' }];
  });
  for (const [index, token] of tokens.entries()) {
    if (tokens[index + 1]?.key === ':' && /^[\w$]/.test(token.key)) token.key = `"${token.key}`;
  }
  return tokens.filter((_, index) => !isTrailingComma(tokens, index));
}
