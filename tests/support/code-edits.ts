import { insertEdit } from '../../src/formats/js/insert/edit';
import { mergeCodeEdit } from '../../src/formats/js/merge/edit';
import { wrapEdit } from '../../src/formats/js/wrap/edit';

export const merge = (options, file = 'c.ts') =>
  mergeCodeEdit({ path: [], first: false, overwrite: false, ...options }, file);
export const wrap = (options, file = 'c.tsx') => wrapEdit(options, file);
export const insert = (options, file = 'c.ts') => insertEdit(options, file);

export const apply = (edit, text, warnings: string[] = []): string =>
  edit.apply(text, (warning) => warnings.push(warning));

/** Takes out of `edited` the units that `original` lacked, the last one first. */
export const takeOut = (edit, original, edited) =>
  edit
    .units()
    .filter((unit) => unit.find(original) === 'gone')
    .reduceRight((text, unit) => unit.remove(text), edited);
