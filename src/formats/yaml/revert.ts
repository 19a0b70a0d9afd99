import { XoError } from '../../base/errors';
import type { EditUnit } from '../edit';
import type { Revert } from '../format';
import { canonical, type ExactValue, isSameValue, nestedAt } from '../json/exact';
import { isEmpty, readYaml } from './document';
import { yamlEdit } from './edit';

/** One key, list item or value that a run wrote. `old` is the value that it replaced. */
interface Change {
  unit: EditUnit;
  old?: EditUnit;
}

/** Reverts by lines where that leaves every value under its own key, and otherwise key by key. */
export function revertYaml(
  before: string,
  after: string,
  current: string,
  file: string,
  revertLines: Revert,
): string | undefined {
  const byLines = revertLines(before, after, current);
  let known: Set<string>;
  try {
    known = new Set([before, current].flatMap((text) => leavesOf(valueIn(text, file))));
  } catch (error) {
    // A template for YAML, such as a Helm chart's, has only lines to go by.
    if (error instanceof XoError) return byLines;
    throw error;
  }
  const attempt = (revert: () => string | undefined): string | undefined => {
    try {
      return revert();
    } catch (error) {
      if (error instanceof XoError) return undefined;
      throw error;
    }
  };
  // Lines that were added under one of the run's keys would fall to the key above it.
  const keepsKeys = (text: string): boolean => leavesOf(valueIn(text, file)).every((leaf) => known.has(leaf));
  return (
    attempt(() => (byLines !== undefined && keepsKeys(byLines) ? byLines : undefined)) ??
    attempt(() => revertKeys(before, after, current, file))
  );
}

function revertKeys(before: string, after: string, current: string, file: string): string | undefined {
  const firstValue = (text: string): ExactValue => valueIn(text, file)[0] ?? null;
  const changes = changesBetween(firstValue(before), firstValue(after), [], file).reverse();
  const revert = (text: string): string | undefined =>
    changes.reduce<string | undefined>((rest, { unit, old }) => {
      if (rest === undefined || unit.find(rest) !== 'here') return undefined;
      return old ? unit.replaceWith(rest, old) : unit.remove(rest);
    }, text);
  // The changes are all of the run's only if they turn its own result back into the old text.
  const proof = revert(after);
  const comments = (text: string): string => text.match(/(?<!\S)#.*/g)?.join() ?? '';
  const isWhole = proof !== undefined && isSameValue(valueIn(proof, file), valueIn(before, file));
  return isWhole && comments(proof) === comments(before) ? revert(current) : undefined;
}

function changesBetween(old: ExactValue | undefined, written: ExactValue, path: string[], file: string): Change[] {
  if (old !== undefined && isSameValue(old, written)) return [];
  // The units of a path start with one for each key that leads there.
  const unitsOf = (value: ExactValue): EditUnit[] =>
    yamlEdit({ merge: nestedAt(path, value) }, file)
      .units()
      .slice(path.length - 1);
  if (written instanceof Map && (old instanceof Map || old === null)) {
    return [...written].flatMap(([key, value]) => changesBetween(old?.get(key), value, [...path, key], file));
  }
  if (path.length === 0) return [];
  if (Array.isArray(written) && (Array.isArray(old) || old === null)) {
    const olds = new Set(
      unitsOf(old ?? [])
        .slice(1)
        .map(({ value }) => value),
    );
    return unitsOf(written)
      .slice(1)
      .filter(({ value }) => !olds.has(value))
      .map((unit) => ({ unit }));
  }
  const replaced = old === undefined ? undefined : unitsOf(old)[0];
  return unitsOf(written).map((unit) => (replaced ? { unit, old: replaced } : { unit }));
}

/** The value of each document. */
function valueIn(text: string, file: string): ExactValue[] {
  const document = readYaml(text, file);
  return document.documents.map(({ contents }) => (isEmpty(contents) ? null : document.valueOf(contents)));
}

/** Each scalar with the keys that lead to it. */
function leavesOf(value: ExactValue, path = ''): string[] {
  if (value instanceof Map) return [...value].flatMap(([key, member]) => leavesOf(member, `${path}\n${key}`));
  if (Array.isArray(value)) return value.flatMap((item) => leavesOf(item, `${path}\n-`));
  return value === null ? [] : [`${path}\n${canonical(value)}`];
}
