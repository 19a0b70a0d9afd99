import { XoError } from '../../../base/errors';
import type { TextEdit } from '../../edit';
import { parseFragment } from '../syntax/fragment';
import { parseSelector, type Selector } from '../syntax/selector';
import { editSource } from '../syntax/source';
import { addMissingItems, itemsOf, itemUnit } from './items';
import { containerUnits, type MergeTarget, setValue, valueUnit } from './properties';

interface MergeOptions {
  at?: string | undefined;
  path: string[];
  add?: string[] | undefined;
  set?: string | undefined;
  first: boolean;
  overwrite: boolean;
}

/** Adds items to a list, or sets a property. Its units are the containers along the path, then the items or the value. */
export function mergeCodeEdit({ at, path, add, set, first, overwrite }: MergeOptions, file: string): TextEdit {
  const selector = parseMergeSelector(at);
  if ((add === undefined) === (set === undefined)) {
    throw new XoError('INVALID_MANIFEST', 'This action needs either "add" or "set".', {
      hint: 'Use "add" for the items of a list, or "set" for the value of a property.',
    });
  }
  const label = path.length > 0 ? `${path.join('.')} in ${selector.label}` : selector.label;
  const slot = JSON.stringify([selector.kind, selector.name, ...path]);
  const target: MergeTarget = { file, at: selector, path, first, label, slot };
  if (set === undefined) {
    const items = itemsOf(add ?? []);
    const byHand = `add ${items.map(({ text }) => text).join(', ')} to ${first ? 'the start of ' : ''}${label}`;
    return {
      apply: (text, warn) =>
        editSource(text, file, byHand, (source) => addMissingItems(source, target, items, items, warn)),
      units: () => [...containerUnits(target, 'list'), ...items.map((item) => itemUnit(target, item, items))],
    };
  }
  if (path.length === 0) {
    throw new XoError('INVALID_MANIFEST', '"set" needs a "path".', {
      hint: 'Name the property to set, as in "path": "server.port".',
    });
  }
  const value = parseFragment(set, 'expression', 'set');
  const byHand = `set ${label} to ${value.text}`;
  return {
    apply: (text, warn) => editSource(text, file, byHand, (source) => setValue(source, target, value, overwrite, warn)),
    units: () => [...containerUnits(target, 'property'), valueUnit(target, value, overwrite)],
  };
}

/** Throws if `at` is not a place that `ast-merge` can edit. */
export function parseMergeSelector(at: string | undefined): Selector {
  return parseSelector(at, 'at', ['export', 'decorator', 'call', 'method', 'variable']);
}
