import { sameText } from '../../../tree/text-files';
import { type OutputItem, wasFound, wasMatched } from './output';

interface Pairing<T extends OutputItem> {
  /** Each new piece, in order, with the old one that it stands in for. */
  partners: Map<T, T | undefined>;
  /** The old pieces that nothing stands in for. */
  dropped: T[];
}

export function pair<T extends OutputItem>(oldItems: T[], nextItems: T[]): Pairing<T> {
  const partners = new Map<T, T | undefined>();
  const unpaired = new Set(oldItems);
  // Equal pieces are paired first, so that what is left in a slot is what has really changed.
  for (const keyOf of [identityOf, slotOf, placeOf]) {
    const waiting = new Map<string, T[]>();
    for (const item of unpaired) waiting.set(keyOf(item), [...(waiting.get(keyOf(item)) ?? []), item]);
    for (const item of nextItems) {
      const partner = partners.get(item) ?? waiting.get(keyOf(item))?.shift();
      partners.set(item, partner);
      if (partner) unpaired.delete(partner);
    }
  }
  return { partners, dropped: [...unpaired] };
}

export function areSame(old: OutputItem, next: OutputItem): boolean {
  if (old.kind !== 'file' || next.kind !== 'file') return identityOf(old) === identityOf(next);
  return sameText(old.content, next.content) && (old.canRun === next.canRun || process.platform === 'win32');
}

/** The same for two pieces that are one file, or that make the same edit. */
export function identityOf(item: OutputItem): string {
  return item.kind === 'part' ? `${slotOf(item)}\0${item.unit.value}` : slotOf(item);
}

/** Pairs an action's only unit with what the action puts in the same place now, such as an item with a new name. */
function placeOf(item: OutputItem): string {
  if (item.kind !== 'part' || item.unit.place === undefined || wasFound(item) || wasMatched(item)) return slotOf(item);
  return `place\0${item.file}\0${item.step.id}\0${item.unit.place}`;
}

function slotOf(item: OutputItem): string {
  if (item.kind === 'program') return `program\0${item.program.identity}`;
  return item.kind === 'file' ? `file\0${item.file}` : `part\0${item.file}\0${item.unit.slot}`;
}
