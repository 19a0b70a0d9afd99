import { unicodeRegex } from '../../base/unicode-regex';
import { matchAt, type Span } from '../text/splices';
import { commentTokens, isCloser, stringKey, type Token, verbatimTokens } from '../token';

/** A stretch of text whose tokens a parser has already told, such as a regex. */
export interface KnownSpan {
  end: number;
  tokens: Token[];
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//y;
const STRING = /"(?:[^"\\\r\n]|\\[\s\S])*"|'(?:[^'\\\r\n]|\\[\s\S])*'/y;
const REGEX = /\/(?:[^/\\[\r\n]|\\.|\[(?:[^\]\\\r\n]|\\.)*\])+\/[a-z]*/y;
const TEMPLATE_TEXT = /(?:[^`\\$]|\\[\s\S]|\$(?!\{))*/y;
const wordOrSignIn = unicodeRegex(
  String.raw`[\p{ID_Continue}$]+|\+\+|--|=>|\.\.\.|[!=]==?|&&|\|\||\?\?|\*\*|\?\.(?!\d)|[\s\S]`,
  'y',
);
const BEFORE_REGEX = /^(?:[(,=:[!&|?{;+*%~^-]|=>|[!=]==?|&&|\|\||\?\?|return|typeof|case)$/;

/** Cuts code into words, signs, strings and comments. With `known`, a parser has found everything but words and signs. */
export function lex(text: string, { start, end }: Span, known?: Map<number, KnownSpan>): Token[] {
  const tokens: Token[] = [];
  const wordOrSign = wordOrSignIn(text.slice(start, end + 1));
  // For each open brace, whether it belongs to a `${` in a template.
  const braces: boolean[] = [];
  let at = start;
  const take = (source: string, key = source, kind: Token['kind'] = 'code'): void => {
    tokens.push({ start: at, end: at + source.length, key, kind });
    at += source.length;
  };
  const takeAll = (read: Token[], until: number): void => {
    for (const token of read) tokens.push(token);
    at = until;
  };
  const takeTemplateText = (): void => {
    const until = at + matchAt(TEMPLATE_TEXT, text, at).length;
    takeAll(verbatimTokens(text, { start: at, end: until }), until);
    if (text[at] === '`') take('`');
    else if (text[at] === '$') {
      take('$');
      take('{');
      braces.push(true);
    }
  };
  const guessLiteral = (): boolean => {
    const comment = text[at - 1] === ':' ? '' : matchAt(COMMENT, text, at);
    // An apostrophe inside a word is JSX text.
    const string = /\w'\w/.test(text.slice(Math.max(0, at - 1), at + 2)) ? '' : matchAt(STRING, text, at);
    const mayBeRegex = text[at] === '/' && BEFORE_REGEX.test(tokens.at(-1)?.key ?? ';');
    const regex = mayBeRegex ? matchAt(REGEX, text, at) : '';
    if (comment) takeAll(commentTokens(text, { start: at, end: at + comment.length }), at + comment.length);
    else if (string) take(string, stringKey(string), 'string');
    else if (regex) take(regex);
    return Boolean(comment || string || regex);
  };
  while (at < end) {
    const span = known?.get(at);
    const character = text.charAt(at);
    if (span) takeAll(span.tokens, span.end);
    else if (/\s/.test(character)) at++;
    else if (known || !`/"'`.includes(character) || !guessLiteral()) {
      take(matchAt(wordOrSign, text, at));
      if (known) continue;
      if (character === '{') braces.push(false);
      if (character === '`' || (character === '}' && braces.pop())) takeTemplateText();
    }
  }
  return tokens;
}

/** Whether the comma at `index` ends a list. One that follows nothing makes a hole in an array. */
export function isTrailingComma(tokens: Token[], index: number): boolean {
  if (tokens[index]?.key !== ',') return false;
  const [previous, next] = [codeBeside(tokens, index, -1), codeBeside(tokens, index, 1)];
  return (isCloser(next) || next?.key === '>') && previous?.key !== ',' && previous?.key !== '[';
}

/** The nearest token on one side that is not a comment. */
export function codeBeside(tokens: Token[], index: number, step: 1 | -1): Token | undefined {
  let at = index + step;
  while (tokens[at]?.kind === 'comment') at += step;
  return tokens[at];
}

/** The tokens of any piece of code, without what formatters add and remove. */
export function roughTokens(text: string): Token[] {
  const tokens = lex(text, { start: 0, end: text.length });
  const keyAt = (index: number): string => tokens[index]?.key ?? '';
  const dropped = new Set<number>();
  const opened: number[] = [];
  for (const [index, token] of tokens.entries()) {
    const { key } = token;
    if (key === ';' || isTrailingComma(tokens, index)) dropped.add(index);
    else if (key === '|' && /^[=:(<]$/.test(keyAt(index - 1))) dropped.add(index);
    else if (key === '" ' && keyAt(index - 1) === '{' && keyAt(index + 1) === '}') {
      for (const offset of [-1, 0, 1]) dropped.add(index + offset);
    } else if (/^"[\w$]+$/.test(key) && keyAt(index + 1) === ':' && !/^(?:\?|case)$/.test(keyAt(index - 1))) {
      token.key = key.slice(1);
    } else if (key === '(') opened.push(index);
    else if (key === ')') {
      const open = opened.pop();
      if (open === undefined) continue;
      const isLoneParameter = index === open + 2 && keyAt(index + 1) === '=>';
      const isCall = /[\w$)\]>]$/.test(keyAt(open - 1)) && !/^(?:return|=>|default)$/.test(keyAt(open - 1));
      const wrapsJsx = !isCall && keyAt(open + 1) === '<' && keyAt(index - 1) === '>';
      if (isLoneParameter || wrapsJsx) dropped.add(open).add(index);
    }
  }
  return tokens.filter((_, index) => !dropped.has(index));
}
