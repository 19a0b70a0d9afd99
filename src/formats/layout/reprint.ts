import { hasLineBreak, indentAt } from '../text/splices';
import { isCloser, isOpener, type Token } from '../token';
import { alignTokens, withRenames } from './align';

/** A text with line feeds, and its tokens. */
export interface Source {
  text: string;
  tokens: Token[];
}

/** The habits of a text. Undefined where it shows none. */
interface Style {
  step: string | undefined;
  quote: string | undefined;
  terminator: string | undefined;
}

/** A statement that starts with one of these would continue the line above, if that had no semicolon. */
const CONTINUES = /^[([`+\-/*<]/;

/**
 * Writes the tokens of `source` in the layout of `model`: exactly where the two have the same tokens, and by the
 * model's habits elsewhere. `original` is the model as it was in the layout of `source`. It shows which lines `source`
 * has moved to another depth. The caller must check that the result still means the same.
 */
export function reprint(source: Source, model: Source, original?: Source): string {
  const { tokens } = source;
  const places = alignTokens(tokens, model.tokens);
  const slots = withRenames(places, tokens, model.tokens);
  const [own, style] = [styleOf(source), styleOf(model)];
  const ownStep = own.step ?? '  ';
  const step = style.step ?? ownStep;
  const originalStep = (original && styleOf(original).step) ?? ownStep;
  /** What each of the source's indentations last became. */
  const indents = new Map<string, string>([['', '']]);
  /** For each open bracket that the model has too, the gap in front of its first item there. */
  const itemGaps: (string | undefined)[] = [];
  let shift = 0;

  const indentFor = (indent: string): string =>
    indents.get(indent) ??
    (indent.endsWith(ownStep)
      ? indentFor(indent.slice(0, -ownStep.length)) + step
      : indentFor(indent.slice(0, -1)) + indent.slice(-1));
  const shifted = (gap: string): string =>
    withIndent(gap, (indent) => (shift >= 0 ? indent + step.repeat(shift) : indent.slice(0, shift * step.length)));
  const placeOf = (index: number): number | undefined => {
    if (index < 0) return -1;
    return index < tokens.length ? slots[index] : model.tokens.length;
  };

  const gapFor = (index: number): string => {
    const gap = gapBefore(source, index);
    const [left, right] = [placeOf(index - 1), placeOf(index)];
    const [previous, token] = [tokens[index - 1], tokens[index]];
    const originalGap = original && right !== undefined ? gapBefore(original, right) : '';
    if (hasLineBreak(gap) && hasLineBreak(originalGap)) {
      shift = Math.round(indentIn(gap).length / ownStep.length - indentIn(originalGap).length / originalStep.length);
    }
    if (left !== undefined && right === left + 1) return shifted(gapBefore(model, right));
    const converted = withIndent(gap, indentFor);
    const isBesideComment = previous?.kind === 'comment' || token?.kind === 'comment';
    if (right !== undefined && previous && (isCloser(token) || !token) && !isBesideComment && !isOpener(previous)) {
      const modelPrevious = model.tokens[right - 1];
      if (modelPrevious?.kind !== 'comment' && !isOpener(modelPrevious)) return shifted(gapBefore(model, right));
    }
    const itemGap = itemGaps.at(-1);
    if (itemGap !== undefined && !isBesideComment && !isCloser(token) && !/\S/.test(gap)) {
      if (isOpener(previous) && hasLineBreak(itemGap) !== hasLineBreak(gap)) return itemGap;
      if (previous?.key === ',' && hasLineBreak(itemGap) !== hasLineBreak(gap))
        return hasLineBreak(itemGap) ? itemGap : ' ';
    }
    if (left !== undefined && previous?.key === ':' && /^ ?$/.test(gap + gapBefore(model, left + 1)))
      return gap || gapBefore(model, left + 1);
    if (!hasLineBreak(gap)) return gap;
    return right !== undefined && hasLineBreak(gapBefore(model, right))
      ? withIndent(gap, () => indentIn(shifted(gapBefore(model, right))))
      : converted;
  };

  const pieces: string[] = [];
  for (let index = 0; index <= tokens.length; index++) {
    const [gap, token] = [gapFor(index), tokens[index]];
    const ownGap = gapBefore(source, index);
    if (hasLineBreak(gap) && hasLineBreak(ownGap)) {
      const indent = indentIn(ownGap);
      for (const deeper of indents.keys()) if (deeper.length > indent.length) indents.delete(deeper);
      indents.set(indent, indentIn(gap));
    }
    pieces.push(gap);
    if (!token) break;
    const place = places[index];
    const partner = model.tokens[place ?? -1];
    const replaced = model.tokens[slots[index] ?? -1];
    const quote = replaced ? model.text.charAt(replaced.start) : token.kind === 'string' ? style.quote : undefined;
    pieces.push(partner ? spelling(model, partner) : restyled(spelling(source, token), token, { ...style, quote }));
    if (isCloser(token)) itemGaps.pop();
    else if (isOpener(token)) itemGaps.push(place === undefined ? undefined : itemGapAfter(model, place, shifted));
  }
  keepMeaning(pieces, tokens);
  return pieces.join('');
}

/** Undefined unless the bracket holds a list that is all on one line, or starts on a line of its own. */
function itemGapAfter(model: Source, opener: number, shifted: (gap: string) => string): string | undefined {
  const [first, gap] = [model.tokens[opener + 1], gapBefore(model, opener + 1)];
  if (isCloser(first) || first?.kind === 'comment' || /\S/.test(gap)) return undefined;
  for (let at = opener + 1, depth = 1; depth > 0 && at < model.tokens.length; at++) {
    const token = model.tokens[at];
    if ((depth === 1 && token?.key === ';') || (!hasLineBreak(gap) && hasLineBreak(gapBefore(model, at))))
      return undefined;
    depth += Number(isOpener(token)) - Number(isCloser(token));
  }
  return shifted(gap);
}

/** Writes out the semicolons and JSX spaces that their new neighbours make necessary. Gaps and tokens alternate. */
function keepMeaning(pieces: string[], tokens: Token[]): void {
  for (const [index, { kind }] of tokens.entries()) {
    const at = index * 2 + 1;
    if (kind === 'space' && pieces[at] === ' ' && hasLineBreak(`${pieces[at - 1]}${pieces[at + 1]}`))
      pieces[at] = '{" "}';
    if (kind !== 'terminator' || pieces[at] !== '') continue;
    let next = index + 1;
    while (tokens[next]?.kind === 'comment') next++;
    if (!tokens[next] || tokens[next]?.key === '}' || tokens[next]?.key.startsWith('``')) continue;
    const start = `${pieces[next * 2]}${pieces[next * 2 + 1]}`;
    const isOnNewLine = hasLineBreak(pieces.slice(at + 1, next * 2 + 1).join(''));
    if (!isOnNewLine || CONTINUES.test(start.trimStart())) pieces[at] = ';';
  }
}

function restyled(spelled: string, { key, kind }: Token, { quote, terminator }: Style): string {
  if (kind === 'terminator' && spelled !== ',') return terminator ?? spelled;
  const content = spelled.slice(1, -1);
  const isQuoted = /^ ?"/.test(key) && /^["']/.test(spelled) && (quote === '"' || quote === "'");
  return isQuoted && !/["']/.test(content) ? quote + content + quote : spelled;
}

function styleOf(source: Source): Style {
  const [steps, quotes, terminators]: [string[], string[], string[]] = [[], [], []];
  for (const [index, token] of source.tokens.entries()) {
    const [previous, gap] = [source.tokens[index - 1], gapBefore(source, index)];
    if (token.kind === 'string') quotes.push(source.text.charAt(token.start));
    else if (token.kind === 'terminator' && spelling(source, token) !== ',') terminators.push(spelling(source, token));
    if (previous && isOpener(previous) && hasLineBreak(gap)) {
      const step = indentIn(gap).slice(indentAt(source.text, previous.start).length);
      if (step) steps.push(step);
    }
  }
  const step = commonest(steps) ?? /\n([ \t]+)[^\s*]/.exec(source.text)?.[1];
  return { step, quote: commonest(quotes), terminator: commonest(terminators) };
}

function commonest(values: string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

function spelling({ text }: Source, { start, end }: Token): string {
  return text.slice(start, end);
}

function gapBefore({ text, tokens }: Source, index: number): string {
  return text.slice(tokens[index - 1]?.end ?? 0, tokens[index]?.start ?? text.length);
}

function indentIn(gap: string): string {
  return indentAt(gap, gap.length);
}

function withIndent(gap: string, change: (indent: string) => string): string {
  return gap.replace(/(?<=\n)[ \t]*(?=[^\n]*$)/, change);
}
