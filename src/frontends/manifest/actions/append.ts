import * as v from 'valibot';
import { editEffect } from '../../../engine/effects';
import { appendEdit } from '../../../formats/text/append';
import { defineAction, describeTarget, editTarget, field, flag } from './definition';

export const appendAction = defineAction({
  type: 'append',
  description: 'Adds text at the end of a file, and creates the file if it is missing.',
  fields: {
    target: editTarget,
    content: field('text', v.string(), 'The text to add.'),
    newline: flag(true, 'Put a line break before the text.'),
    unique: flag(true, 'Do nothing if the text is already there.'),
  },
  describe: ({ target }) => describeTarget(target),
  plan({ newline, unique, ...action }, { fields }) {
    const targets = fields.targets(action.target);
    const content = fields.text('content', action.content);
    return editEffect({
      targets,
      creates: true,
      once: unique ? content : undefined,
      editOf: (file) => appendEdit({ content, newline, unique }, file),
    });
  },
});
