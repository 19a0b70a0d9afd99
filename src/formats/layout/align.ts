import { placesOf } from '../diff/hunks';
import { isCloser, isOpener, type Token } from '../token';

/** Tokens from `start` up to `end` that a formatter might put on one line. */
interface Phrase {
  start: number;
  end: number;
  key: string;
}

/**
 * For each of `tokens`, the index of the same token in `model`. Whole phrases are matched first, since a diff of
 * single tokens pairs up the punctuation of unrelated code.
 */
export function alignTokens(tokens: Token[], model: Token[]): (number | undefined)[] {
  const places = new Array<number | undefined>(tokens.length).fill(undefined);
  const keys = (list: { key: string }[]): string[] => list.map(({ key }) => key);
  const [phrases, modelPhrases] = [phrasesOf(tokens), phrasesOf(model)];
  let [done, modelDone] = [0, 0];
  const alignUpTo = (end: number, modelEnd: number): void => {
    if (done === end || modelDone === modelEnd) return;
    const found = placesOf(keys(tokens.slice(done, end)), keys(model.slice(modelDone, modelEnd)));
    const shared = found.filter((place) => place !== undefined).length;
    const isRelated = shared * 2 >= Math.min(end - done, modelEnd - modelDone);
    for (const [offset, place] of found.entries()) {
      if (place === undefined) continue;
      const isAtEdge = place === offset || modelEnd - modelDone - place === found.length - offset;
      if (isRelated || isAtEdge) places[done + offset] = modelDone + place;
    }
  };
  for (const [index, place] of placesOf(keys(phrases), keys(modelPhrases)).entries()) {
    const [phrase, partner] = [phrases[index], modelPhrases[place ?? -1]];
    if (!phrase || !partner) continue;
    alignUpTo(phrase.start, partner.start);
    for (let at = phrase.start; at < phrase.end; at++) places[at] = partner.start + at - phrase.start;
    [done, modelDone] = [phrase.end, partner.end];
  }
  alignUpTo(tokens.length, model.length);
  return places;
}

/** Also gives a place to each name, string or comment that stands exactly where the model has another. */
export function withRenames(places: (number | undefined)[], tokens: Token[], model: Token[]): (number | undefined)[] {
  const slots = [...places];
  const shapeOf = ({ key, kind }: Token): string => kind + (/\w/.test(key) ? /^(?: |``|<>)?/.exec(key)?.[0] : key);
  for (let start = 0, end = 0; start < tokens.length; start = end + 1) {
    for (end = start; end < tokens.length && places[end] === undefined; ) end++;
    const from = (places[start - 1] ?? -1) + 1;
    if ((places[end] ?? model.length) - from !== end - start) continue;
    const isRename = tokens
      .slice(start, end)
      .every((token, at) => shapeOf(token) === shapeOf(model[from + at] as Token));
    if (isRename) for (let at = start; at < end; at++) slots[at] = from + at - start;
  }
  return slots;
}

// Commas stand between phrases, so the last item of a list still matches when another has been added after it.
function phrasesOf(tokens: Token[]): Phrase[] {
  const phrases: Phrase[] = [];
  let open: Phrase | undefined;
  for (const [index, token] of tokens.entries()) {
    const { key, kind } = token;
    if (key === ',' || key === '<' || kind === 'comment' || (isCloser(token) && key !== ')')) open = undefined;
    if (key === ',') continue;
    if (!open) {
      open = { start: index, end: index, key: '' };
      phrases.push(open);
    }
    open.end++;
    open.key += `${key}\0`;
    if (key === ';' || kind === 'comment' || key.endsWith('\n') || (isOpener(token) && key !== '(')) open = undefined;
  }
  return phrases;
}
