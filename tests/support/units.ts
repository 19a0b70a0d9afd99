import type { TextEdit } from '../../src/formats/edit';

export function applied(edit: TextEdit, before: string | undefined) {
  const warnings: string[] = [];
  const text = edit.apply(before, (warning) => warnings.push(warning)) as string;
  return { text, warnings };
}

/** Adds the missing units one by one, as an update does. */
export function addUnits(edit: TextEdit, before: string): string {
  return edit.units().reduce((text, unit) => (unit.find(text) === 'gone' ? unit.add(text) : text), before);
}

/** Takes out the units that `original` did not have, last first, as a removal does. */
export function removeUnits(edit: TextEdit, after: string, original: string): string {
  const added = edit.units().filter((unit) => unit.find(original) === 'gone');
  return added.reduceRight((text, unit) => unit.remove(text) ?? `${unit.label} stays`, after);
}
