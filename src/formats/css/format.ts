import type { Format } from '../format';
import { matchAt } from '../text/splices';
import { commentTokens, stringKey, type Token } from '../token';

const STRING = String.raw`"(?:[^"\\\r\n]|\\[\s\S])*"|'(?:[^'\\\r\n]|\\[\s\S])*'`;
const URL = String.raw`url\(\s*[^\s"')][^)]*\)`;
const INTERPOLATION = String.raw`[#@]\{[^{}]*\}`;
const NUMBER = String.raw`-?\d*\.\d+[\w%]*`;
const WORD = String.raw`#?(?:[\w%\u0080-\uffff-]|\\[\da-f]{1,6} ?|\\[\s\S])+`;
const PIECE = new RegExp(String.raw`${STRING}|${URL}|${INTERPOLATION}|${NUMBER}|${WORD}|[\s\S]`, 'iy');

export const cssFormat: Format = {
  covers: (file) => /\.(?:p?css|scss|less)$/i.test(file),
  tokens: cssTokens,
  roughTokens: (text, file) => cssTokens(text, file).filter(({ key }) => key !== ';'),
};

/** White space that has meaning, as in `a .b`, becomes the first character of the next token's key. */
function cssTokens(text: string, file: string): Token[] {
  const comments = /\.(?:scss|less)$/i.test(file) ? /\/\*[\s\S]*?\*\/|\/\/.*/y : /\/\*[\s\S]*?\*\//y;
  const tokens: Token[] = [];
  let statement: Token[] = [];
  let afterCode = 0;
  const endStatement = (sign: string): void => {
    normalize(statement, sign === '{');
    const end = statement.at(-1)?.end;
    if (end !== undefined && (sign === '}' || sign === '')) {
      tokens.splice(afterCode, 0, { start: end, end, key: ';', kind: 'terminator' });
    }
    statement = [];
  };
  let space = '';
  for (let at = 0; at < text.length; ) {
    const comment = matchAt(comments, text, at);
    const piece = comment || matchAt(PIECE, text, at);
    const span = { start: at, end: at + piece.length };
    at = span.end;
    if (comment) tokens.push(...commentTokens(text, span));
    else if (/^[ \t\r\n\f]$/.test(piece)) space = ' ';
    else if (/^[;{}]$/.test(piece)) {
      const isSpare = piece === ';' && statement.length === 0;
      endStatement(piece);
      if (!isSpare) tokens.push({ ...span, key: piece, kind: 'code' });
    } else {
      const isString = piece.length > 1 && /^["']/.test(piece);
      const token: Token = {
        ...span,
        key: space + (isString ? stringKey(piece) : piece),
        kind: isString ? 'string' : 'code',
      };
      statement.push(token);
      afterCode = tokens.push(token);
      space = '';
    }
  }
  endStatement('');
  // Sass allows a comma at the end of a map.
  return tokens.filter(({ key }, index) => key !== ',' || tokens[index + 1]?.key !== ')' || !isInMap(tokens, index));
}

// In `var(--a,)` the comma gives an empty fallback, and in `(a,)` it makes a list.
function isInMap(tokens: Token[], comma: number): boolean {
  for (let at = comma, depth = 0; at >= 0 && depth >= 0; at--) {
    const key = tokens[at]?.key.trim();
    if (key === ':' && depth === 0) return true;
    depth += Number(key === ')') - Number(key === '(');
  }
  return false;
}

/** Takes the white space that has no meaning out of the keys, and spells numbers and colours one way. */
function normalize(statement: Token[], opensBlock: boolean): void {
  const isAtRule = statement[0]?.key.trim() === '@';
  // Less calls a mixin by its selector.
  const isSelector = opensBlock ? !isAtRule : /^ ?[.&]/.test(statement[0]?.key ?? '');
  const holdsSelector =
    isAtRule && statement.some(({ key }) => /^ ?(?:extend|(?:custom-)?selector|scope|nest|page)$/.test(key));
  const signs = isSelector || holdsSelector ? /^[,>+~=]$/ : /^[,:/*!<>=]$/;
  let previous = ',';
  let isInAttribute = false;
  for (const [index, token] of statement.entries()) {
    let key = token.key.replace(/^ /, '');
    const isBesideSign = signs.test(previous) || signs.test(key) || /^[([]$/.test(previous) || /^[)\]]$/.test(key);
    const isParameter = isAtRule && index === 2 && token.kind === 'string';
    const space = key === token.key || isBesideSign || isParameter ? '' : ' ';
    if (isSelector && isInAttribute && previous === '=' && token.kind !== 'string') key = `"${key}`;
    else if (!isSelector && !holdsSelector) key = spelled(key);
    if (key === '[' || key === ']') isInAttribute = key === '[';
    token.key = space + key;
    previous = key;
  }
}

function spelled(word: string): string {
  if (/^#[\da-f]{3,8}$/i.test(word)) return word.toLowerCase();
  const [, number, unit] = /^(-?\d*\.\d+)([a-z%]*)$/i.exec(word) ?? [];
  return number ? Number(number) + (unit ?? '') : word;
}
