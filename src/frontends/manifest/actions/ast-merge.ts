import * as v from 'valibot';
import { editEffect } from '../../../engine/effects';
import { mergeCodeEdit, parseMergeSelector } from '../../../formats/js/merge/edit';
import { parseFragment } from '../../../formats/js/syntax/fragment';
import type { Fields } from '../fields';
import { abridged, lintField } from './code-fields';
import { defineAction, describeTarget, editTarget, field, flag, nonEmptyText, oneOrMore, optional } from './definition';

export const astMergeAction = defineAction({
  type: 'ast-merge',
  description: 'Adds items to a list, or sets a property, in a JavaScript or TypeScript file.',
  fields: {
    target: editTarget,
    at: optional(
      field(
        'text',
        nonEmptyText,
        'A decorator (@Module), a call (createRouter()) or a variable. By default, the default export.',
      ),
    ),
    path: optional(
      field('text', v.union([v.string(), v.array(nonEmptyText)]), 'The keys from there, with dots or as a list.'),
    ),
    add: optional(field('text', oneOrMore, 'The code of an item, or of several, to add to the list.')),
    set: optional(field('text', v.union([nonEmptyText, v.number(), v.boolean()]), "The code of the property's value.")),
    first: flag(false, 'Add at the start rather than at the end.'),
    overwrite: flag(false, 'Replace a different value, rather than keeping it with a warning.'),
  },
  exactlyOne: ['add', 'set'],
  validate({ set, path = [] }, report) {
    const keys = typeof path === 'string' && path !== '' ? splitPath(path) : path;
    if (Array.isArray(keys) && typeof path === 'string' && keys.includes('')) {
      report.error('path', `"${path}" has an empty key. For a key that holds a dot, write the path as a list.`);
    }
    if (set !== undefined && (path === '' || (Array.isArray(path) && path.length === 0))) {
      report.error('set', '"set" needs a "path" that names the property, such as "server.port".');
    }
  },
  lint(sample, report, written) {
    lintField(report, 'at', [sample.at, written.at], parseMergeSelector);
    lintField(report, 'add', [sample.add, written.add], (code) => parseFragment(code, 'item', 'add'));
    lintField(report, 'set', [sample.set?.toString(), written.set?.toString()], (code) =>
      parseFragment(code, 'expression', 'set'),
    );
  },
  describe({ target, at, path, add, set }) {
    return `${subjectOf(at, [path || []].flat(), [add ?? []].flat(), set?.toString())} in ${describeTarget(target)}`;
  },
  plan({ first, overwrite, ...action }, { fields }) {
    const targets = fields.targets(action.target);
    const at = action.at && fields.nonEmpty('at', action.at);
    const path = renderPath(fields, action.path);
    const value = action.set?.toString();
    const set = value && fields.nonEmpty('set', value, fields.code('set', value));
    // An item in a block whose condition is false renders empty, and is left out.
    const add = [action.add ?? []].flat().flatMap((item) => fields.code('add', item).replace(/^\s+$/, '') || []);
    if (set === undefined && add.length === 0) return undefined;
    const options = { at, path, first, overwrite, ...(set === undefined ? { add } : { set }) };
    return editEffect({
      targets,
      creates: false,
      subject: subjectOf(at, path, add, set),
      editOf: (file) => mergeCodeEdit(options, file),
    });
  },
});

/** Splits at the dots outside tags, so that an answer with a dot in it stays one key. */
function splitPath(path: string): string[] {
  return path.split(/\.(?![^{}]*\}\})/);
}

function renderPath(fields: Fields, path: string | string[] = ''): string[] {
  if (Array.isArray(path)) return path.map((key) => fields.nonEmpty('path', key));
  if (path === '') return [];
  // A tag that stands alone, or a block, gives a whole path.
  if (/^\{\{[^{}]*\}\}$|\{\{[{#]/.test(path)) {
    return fields
      .text('path', path)
      .split('.')
      .map((key) => fields.nonEmpty('path', path, key));
  }
  return splitPath(path).map((key) => fields.nonEmpty('path', key));
}

function subjectOf(at: string | undefined, path: string[], add: string[], set: string | undefined): string {
  const place = path.join('.') || at;
  if (set !== undefined) return `${place} = ${abridged(set)}`;
  return abridged(add.join(', ')) + (place ? ` to ${place}` : '');
}
