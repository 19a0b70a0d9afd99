import { editEffect } from '../../../engine/effects';
import { yamlEdit } from '../../../formats/yaml/edit';
import { anyObject, defineAction, describeTarget, editTarget, field, flag } from './definition';

export const yamlAction = defineAction({
  type: 'yaml',
  description:
    'Merges values into a YAML file, keeping its comments and layout, and creates the file if it is missing.',
  fields: {
    target: editTarget,
    merge: field('text', anyObject, 'The keys, values and list items to add.'),
    overwrite: flag(false, 'Replace a different value that the file has.'),
  },
  describe: ({ target }) => describeTarget(target),
  plan({ overwrite, ...action }, { fields }) {
    const targets = fields.targets(action.target);
    const merge = fields.exact('merge');
    return editEffect({ targets, creates: true, editOf: (file) => yamlEdit({ merge, overwrite }, file) });
  },
});
