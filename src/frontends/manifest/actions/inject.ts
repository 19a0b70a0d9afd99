import * as v from 'valibot';
import { editEffect } from '../../../engine/effects';
import { injectEdit } from '../../../formats/text/inject';
import { defineAction, describeTarget, editTarget, field, flag, nonEmptyText, optional } from './definition';

export const injectAction = defineAction({
  type: 'inject',
  description: 'Adds text beside a marker. It takes exactly one of "after" and "before".',
  fields: {
    target: editTarget,
    content: field('text', v.string(), 'The text to add.'),
    after: optional(field('text', nonEmptyText, 'The marker that the text goes after.')),
    before: optional(field('text', nonEmptyText, 'The marker that the text goes before.')),
    unique: flag(true, 'Do nothing if the text is already there.'),
  },
  exactlyOne: ['after', 'before'],
  describe: ({ target }) => describeTarget(target),
  plan({ unique, ...action }, { fields }) {
    const targets = fields.targets(action.target);
    const content = fields.text('content', action.content);
    const side = action.after === undefined ? 'before' : 'after';
    const marker = fields.nonEmpty(side, action[side] ?? '');
    return editEffect({
      targets,
      creates: false,
      once: unique ? content : undefined,
      editOf: (file) => injectEdit({ content, marker, side, unique }, file),
    });
  },
});
