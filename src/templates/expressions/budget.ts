import { XoError } from '../../base/errors';
import { LIMITS, MIB } from '../../base/limits';

/** What one item of a list, or one property, counts for beside its text. */
const ITEM_SIZE = 8;
/** The most characters that a search for one text in another may have to compare. */
const MOST_COMPARISONS = 5e9;
/** The most that Unicode normalization can lengthen a text. */
const NORMALIZED_GROWTH = 18;

// Shared by all expressions, because one var's value is the next one's input.
const knownSizes = new WeakMap<object, number>();

/** The time and memory that one expression may use. A generator's expressions run before anyone has consented. */
export class Budget {
  private readonly deadline = Date.now() + LIMITS.expressionMilliseconds;
  private built = 0;

  checkTime(): void {
    if (Date.now() > this.deadline) throw tooSlow();
  }

  /** Counts a value that the expression has built, and returns it. */
  add<T>(value: T): T {
    const size = sizeOf(value);
    checkSize(size);
    this.built += size;
    if (this.built > LIMITS.expressionBytes) {
      throw pastLimit(`The values that it builds are together past the limit of ${LIMITS.expressionBytes / MIB} MiB.`);
    }
    this.checkTime();
    return value;
  }
}

/** Roughly the length of a value when written out. A list that is held twice counts twice. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  // Other objects are not listed, because `signals` records which of its names are read.
  return knownSizes.get(value) ?? (Array.isArray(value) ? measured(value, value) : ITEM_SIZE);
}

export function objectFrom(entries: [key: string, value: unknown][]): object {
  const object = Object.fromEntries(entries);
  measured(object, entries.flat());
  return object;
}

function measured(owner: object, items: unknown[]): number {
  const size = items.reduce((sum: number, item) => sum + ITEM_SIZE + sizeOf(item), 0);
  knownSizes.set(owner, size);
  return size;
}

export function checkSize(size: number): void {
  if (size > LIMITS.textBytes) throw pastLimit(`It makes a value past the limit of ${LIMITS.textBytes / MIB} MiB.`);
}

/** Refuses a call before it runs, where one call could use up the memory or could not be stopped in time. */
export function checkMethodCall(owner: unknown, method: string, args: unknown[]): void {
  const [first, second] = args;
  if (method === 'concat') checkSize(sizeOf(owner) + sizeOf(args));
  if (Array.isArray(owner) && method === 'join') checkSize(sizeOf(owner) + owner.length * String(first).length);
  if (typeof owner !== 'string') return;
  const searched = first instanceof RegExp ? 0 : sizeOf(first);
  const isSearch = /^(?:includes|indexOf|lastIndexOf|split|replace|replaceAll)$/.test(method);
  if (isSearch && (owner.length - searched) * searched > MOST_COMPARISONS) throw tooSlow();
  if (method === 'repeat') checkSize(owner.length * Number(first));
  else if (method === 'padStart' || method === 'padEnd') checkSize(Number(first));
  else if (method === 'split' || method === 'match') checkSplit(owner);
  else if (method === 'normalize') checkSize(owner.length * NORMALIZED_GROWTH);
  else if ((method === 'replace' || method === 'replaceAll') && typeof second !== 'function') {
    checkReplacement(owner, method, first, String(second));
  }
}

/** For a call that may make a list item of each character. */
export function checkSplit(text: unknown): void {
  checkSize(sizeOf(text) * ITEM_SIZE);
}

/** Goes through the matches without building anything. Each `$` may stand for the longest group, or the whole text. */
function checkReplacement(text: string, method: 'replace' | 'replaceAll', pattern: unknown, replacement: string): void {
  checkSplit(text);
  checkSplit(replacement);
  const references = replacement.split('$').length - 1;
  const copiesText = /\$[`']/.test(replacement);
  let size = text.length;
  text[method](pattern instanceof RegExp ? new RegExp(pattern) : String(pattern), (...found: unknown[]) => {
    const groups = found.slice(0, found.findIndex(Number.isInteger));
    size += replacement.length + references * (copiesText ? text.length : Math.max(...groups.map(sizeOf)));
    checkSize(size);
    return '';
  });
}

function tooSlow(): XoError {
  return pastLimit(`It runs past the limit of ${LIMITS.expressionMilliseconds / 1000} seconds.`);
}

function pastLimit(problem: string): XoError {
  return new XoError('LIMIT', problem, { hint: 'Simplify it, or do the work in a script action.' });
}
