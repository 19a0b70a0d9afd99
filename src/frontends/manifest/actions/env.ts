import { editEffect } from '../../../engine/effects';
import type { EditUnit, TextEdit } from '../../../formats/edit';
import { readEnv, removeEnv, setEnv } from '../../../formats/env/edit';
import { defineAction, describeTarget, editTarget, field, nonEmptyText, optional, scalar } from './definition';

export const envAction = defineAction({
  type: 'env',
  description: 'Sets one variable in a dotenv file.',
  fields: {
    key: field('text', nonEmptyText, "The variable's name."),
    value: field('secret', scalar, 'Its value. It is quoted where it has to be.'),
    target: optional(editTarget, '.env'),
  },
  describe: ({ key, target }) => `${key} in ${describeTarget(target)}`,
  plan(action, { fields }) {
    const targets = fields.targets(action.target);
    const variable = { key: fields.text('key', action.key), value: fields.text('value', String(action.value)) };
    const { key, value } = variable;
    const editOf = (file: string): TextEdit => {
      const apply = (text: string | undefined): string => setEnv(text, variable, file);
      const unit: EditUnit = {
        slot: `env ${key}`,
        value,
        label: key,
        find(text) {
          const now = readEnv(text, key);
          return now === undefined ? 'gone' : now === value ? 'here' : 'other';
        },
        add: apply,
        remove: (text) => removeEnv(text, key),
        replaceWith: (text, next) => next.add(text),
      };
      return { apply, units: () => [unit] };
    };
    return editEffect({ targets, creates: true, subject: key, editOf, variable });
  },
});
