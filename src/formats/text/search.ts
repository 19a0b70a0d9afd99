// Finds a piece of code in a file after a formatter has changed it. No parser is loaded for this.
import { formatOf } from '../registry';
import type { Token } from '../token';
import { matchAt, type Span } from './splices';

/** The span takes in the piece's own last comma or semicolon, if the file still has it. */
export interface Match extends Span {
  /** The piece ends with a comma that the file has dropped. */
  lacksComma: boolean;
  /** The code on both sides of the piece, not counting its last comma. */
  previous: Token | undefined;
  next: Token | undefined;
}

let latest: { text: string; file: string; tokens: Token[] | undefined } | undefined;

/** Undefined for a language in which layout counts. */
export function roughTokensOf(text: string, file: string): Token[] | undefined {
  if (latest?.text !== text || latest.file !== file) {
    latest = { text, file, tokens: formatOf(file)?.roughTokens?.(text, file) };
  }
  return latest.tokens;
}

/** Every place where `piece` stands in any layout. */
export function findInAnyLayout(text: string, piece: string, file: string): Match[] {
  const format = formatOf(file);
  if (!format?.roughTokens) return [];
  const wanted = format.roughTokens(piece, file);
  const endsWithComma = wanted.at(-1)?.key === ',';
  if (endsWithComma) wanted.pop();
  const [head] = wanted;
  if (!head) return [];
  const tokens = roughTokensOf(text, file) ?? [];
  const ownEnd = endsWithComma ? /[ \t]*,/y : /;\s*$/.test(piece) ? /[ \t]*;/y : undefined;
  const matches: Match[] = [];
  for (const [index, token] of tokens.entries()) {
    // In CSS, a key starts with the space in front of it.
    if (token.key !== head.key && token.key !== ` ${head.key}`) continue;
    if (!wanted.every(({ key }, offset) => offset === 0 || tokens[index + offset]?.key === key)) continue;
    const { end } = tokens[index + wanted.length - 1] ?? token;
    const sign = ownEnd ? matchAt(ownEnd, text, end) : '';
    const [previous, next] = [tokens[index - 1], tokens[index + wanted.length]];
    const lacksComma = endsWithComma && !sign;
    if (lacksComma && next && next.kind !== 'comment' && !/^[)\]}]$/.test(next.key)) continue;
    // `a();` is not there in `a().b()`.
    const goesOn = !matchAt(/[ \t]*(?:[\r\n}]|\/[/*]|$)|$/y, text, end) && end < text.length;
    if (ownEnd && !endsWithComma && !sign && (goesOn || /^(?:\??\.|[,?:=])$/.test(next?.key ?? ''))) continue;
    matches.push({ start: token.start, end: end + sign.length, lacksComma, previous, next });
  }
  return matches;
}

/** `replacement` as it must be written in place of a match. */
export function fitted(replacement: string, { lacksComma }: Match): string {
  return lacksComma ? replacement.trim().replace(/,$/, '') : replacement.trim();
}
