import { defineAction, field, nonEmptyText } from './definition';

export const deleteAction = defineAction({
  type: 'delete',
  description: 'Removes a file or a folder, if it is there.',
  fields: { target: field('target', nonEmptyText, "A path from the project's root.") },
  describe: ({ target }) => target,
  plan(action, { fields }) {
    const target = fields.path('target', action.target);
    return { kind: 'delete', summary: target, target };
  },
});
