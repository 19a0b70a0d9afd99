import { load } from './libraries';

// What other tools call the same thing.
const SYNONYMS = new Map(
  Object.entries({
    // Commands
    init: 'create',
    new: 'create',
    generate: 'run',
    log: 'history',
    revert: 'undo',
    upgrade: 'update',
    // Words of a manifest
    when: 'if',
    if: 'when',
    list: 'select',
    checkbox: 'multiselect',
    add: 'template',
    modify: 'replace',
  }),
);

/** The candidate that `word` is most likely a misspelling of. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const { distance } = load.levenshtein();
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.max(1, Math.floor(typed.length / 3)), typed.length - 1) + 1;
  for (const candidate of candidates) {
    if (candidate === SYNONYMS.get(typed)) return candidate;
    const lower = candidate.toLowerCase();
    const edits = isOneSwapApart(typed, lower) ? 1 : distance(typed, lower);
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** `Did you mean "x"? `, or nothing; made to stand in front of a hint. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const match = nearest(word, candidates);
  return match === undefined ? '' : `Did you mean "${match}"? `;
}

// Two neighbouring letters swapped is the most common typo, and Levenshtein counts it as two edits.
function isOneSwapApart(a: string, b: string): boolean {
  const at = a.split('').findIndex((letter, index) => letter !== b[index]);
  return at >= 0 && b === a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2);
}
