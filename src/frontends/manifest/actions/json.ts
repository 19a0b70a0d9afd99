import * as v from 'valibot';
import { editEffect } from '../../../engine/effects';
import { jsonEdit } from '../../../formats/json/units';
import { anyObject, defineAction, describeTarget, editTarget, field, flag, optional } from './definition';

export const jsonAction = defineAction({
  type: 'json',
  description: 'Merges values into a JSON file, keeping its comments and layout.',
  fields: {
    target: editTarget,
    merge: field('text', anyObject, 'The keys and values to set.'),
    deep: flag(false, 'Merge objects at every level, rather than replacing top-level keys.'),
    arrays: optional(
      field('setting', v.picklist(['replace', 'union']), 'Replace a list, or add the items it lacks.'),
      'replace',
    ),
    overwrite: flag(true, 'Replace a different value that the file has.'),
  },
  describe: ({ target }) => describeTarget(target),
  plan({ target, deep, arrays, overwrite }, { fields }) {
    const targets = fields.targets(target);
    const merge = fields.exact('merge');
    return editEffect({ targets, creates: true, editOf: (file) => jsonEdit({ merge, deep, arrays, overwrite }, file) });
  },
});
