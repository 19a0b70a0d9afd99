import { editEffect } from '../../../engine/effects';
import type { TextEdit } from '../../../formats/edit';
import { envEdit } from '../../../formats/env/edit';
import { renderSegments } from '../../../templates/handlebars/as-text';
import { defineAction, describeTarget, editTarget, field, flag, nonEmptyText, optional, scalar } from './definition';

export const envAction = defineAction({
  type: 'env',
  description: 'Sets one variable in a dotenv file.',
  fields: {
    key: field('text', nonEmptyText, "The variable's name."),
    value: field('secret', scalar, 'Its value. It is quoted where it has to be.'),
    target: optional(editTarget, '.env'),
    overwrite: flag(true, 'Replace the value of a variable that is there.'),
  },
  describe: ({ key, target }) => `${key} in ${describeTarget(target)}`,
  plan(action, { fields }) {
    const targets = fields.targets(action.target);
    const written = String(action.value);
    const variable = { key: fields.text('key', action.key), value: fields.text('value', written) };
    // A `$NAME` that the author wrote refers to another variable. One in an answer is text.
    const expands =
      written.includes('$') &&
      renderSegments(written, fields.data, { ...fields.options('value'), warn: () => undefined }).every(
        ({ from, text }) => from === 'author' || !text.includes('$'),
      );
    const editOf = (file: string): TextEdit => envEdit({ ...variable, expands, overwrite: action.overwrite }, file);
    return editEffect({ targets, creates: true, subject: variable.key, editOf, variable });
  },
});
