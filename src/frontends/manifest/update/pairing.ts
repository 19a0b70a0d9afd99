import { similarity } from '../../../formats/layout';
import { sameText, textOf } from '../../../tree/text-files';
import { withScriptsAsJs } from './move-finder';
import { type FileItem, type OutputItem, wasFound } from './output';

const LEAST_SIMILARITY = 0.6;
const MOST_COMPARISONS = 2500;

export interface Pairing<T extends OutputItem> {
  /** Each new item, in order, with the old one that it replaces. */
  partners: Map<T, T | undefined>;
  /** The old items that nothing replaces. */
  dropped: T[];
}

export function pair<T extends OutputItem>(oldItems: T[], nextItems: T[]): Pairing<T> {
  const partners = new Map<T, T | undefined>();
  const unpaired = new Set(oldItems);
  // Equal items are paired first, so that what is left in a slot is what has really changed.
  for (const keyOf of [identityOf, slotOf, placeOf]) {
    const waiting = groupBy(unpaired, keyOf);
    for (const item of nextItems) {
      const partner = partners.get(item) ?? waiting.get(keyOf(item))?.shift();
      partners.set(item, partner);
      if (partner) unpaired.delete(partner);
    }
  }
  return { partners, dropped: [...unpaired] };
}

/** Finds the new files that are old ones under another path. Each is given with its old version. */
export function pairRenamed(dropped: FileItem[], added: FileItem[]): Map<FileItem, FileItem> {
  const renamed = new Map<FileItem, FileItem>();
  const [olds, news] = [new Set(dropped), new Set(added)];
  const take = (old: FileItem, next: FileItem): void => {
    renamed.set(next, old);
    olds.delete(old);
    news.delete(next);
  };
  const stepOf = (item: FileItem): string => `${sourceOf(item)}\0${item.stepPath}`;
  for (const keyOf of [sourceOf, stepOf, ({ target }: FileItem): string => withScriptsAsJs(target)]) {
    const oldGroups = groupBy(olds, keyOf);
    for (const [key, [next, ...others]] of groupBy(news, keyOf)) {
      const [old, ...more] = oldGroups.get(key) ?? [];
      if (old && next && others.length + more.length === 0) take(old, next);
    }
  }
  // The template may have been renamed too. Files for different items of a loop look alike, but are different files.
  const mayCompare = olds.size * news.size <= MOST_COMPARISONS;
  const alike = [...olds].flatMap((old) =>
    [...news].flatMap((next) =>
      old.loopKey === next.loopKey && mayCompare && likenessOf(old, next) >= LEAST_SIMILARITY ? { old, next } : [],
    ),
  );
  for (const { old, next } of alike) {
    if (alike.filter((other) => other.old === old || other.next === next).length === 1) take(old, next);
  }
  return renamed;
}

/**
 * Finds the files that move while another file takes their old path, as when `index.ts` becomes `core.ts` and a new
 * `index.ts` is added. Each is given with its old version.
 */
export function pairDisplaced(olds: FileItem[], news: FileItem[]): Map<FileItem, FileItem> {
  const byFile = new Map(news.map((item) => [item.file, item]));
  const bySource = groupBy(news, sourceOf);
  const displaced = new Map<FileItem, FileItem>();
  for (const [source, [old, ...more]] of groupBy(olds, sourceOf)) {
    const [next, ...others] = bySource.get(source) ?? [];
    const successor = old && byFile.get(old.file);
    if (!old || !next || !successor || successor === next || more.length + others.length > 0) continue;
    if (likenessOf(old, next) > likenessOf(old, successor)) displaced.set(next, old);
  }
  return displaced;
}

function sourceOf({ plan, source, loopKey }: FileItem): string {
  return [plan.generator.manifest.name, source, loopKey].join('\0');
}

function likenessOf(old: FileItem, next: FileItem): number {
  const [a, b] = [old, next].map(({ content }) => textOf(content)?.text);
  if (a === undefined || b === undefined) return Number(sameText(old.content, next.content));
  return a.trim() === '' ? 0 : similarity(a, b, next.file);
}

export function areSame(old: OutputItem, next: OutputItem): boolean {
  if (old.kind !== 'file' || next.kind !== 'file') return identityOf(old) === identityOf(next);
  const hasSameMode = old.canRun === next.canRun || process.platform === 'win32';
  return old.target === next.target && hasSameMode && sameText(old.content, next.content);
}

/** The same for two items that are one file, or that make the same edit. */
export function identityOf(item: OutputItem): string {
  return item.kind === 'unit' ? `${slotOf(item)}\0${item.unit.value}` : slotOf(item);
}

function slotOf(item: OutputItem): string {
  if (item.kind === 'program') return `program\0${item.program.identity}`;
  return `${item.kind}\0${item.file}${item.kind === 'unit' ? `\0${item.unit.slot}` : ''}`;
}

/** Pairs an action's only unit with what the action puts in the same place now, such as an item with a new name. */
function placeOf(item: OutputItem): string {
  if (item.kind !== 'unit' || item.unit.place === undefined || wasFound(item)) return slotOf(item);
  return `place\0${item.file}\0${item.stepPath}\0${item.unit.place}`;
}

/** Splits a list into runs of neighbours whose units one edit can change in one pass. Anything else stands alone. */
export function batchesOf<T>(list: T[], itemOf: (one: T) => OutputItem): [T, ...T[]][] {
  const batches: [T, ...T[]][] = [];
  const editOf = (one: T): unknown => {
    const item = itemOf(one);
    return item.kind === 'unit' && item.edit.changeUnits ? item.edit : undefined;
  };
  for (const one of list) {
    const last = batches.at(-1);
    if (last && editOf(one) && editOf(one) === editOf(last[0])) last.push(one);
    else batches.push([one]);
  }
  return batches;
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
