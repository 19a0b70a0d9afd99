import { editEffect } from '../../../engine/effects';
import type { TextEdit } from '../../../formats/edit';
import { addImport, hasImport, removeImport } from '../../../formats/js/imports/edit';
import { defineAction, describeTarget, editTarget, field, flag, nonEmptyText, oneOrMore } from './definition';

export const astAddImportAction = defineAction({
  type: 'ast-add-import',
  description: 'Adds an import to a JavaScript or TypeScript file, unless it is there.',
  fields: {
    target: editTarget,
    from: field('text', nonEmptyText, 'The module to import from.'),
    import: field('text', oneOrMore, 'A name, or a list of names.'),
    isDefault: flag(false, "Import the module's default export under that name."),
  },
  describe: (action) => `${[action.import].flat().join(', ')} from ${action.from} in ${describeTarget(action.target)}`,
  plan({ isDefault, ...action }, { fields }) {
    const targets = fields.targets(action.target);
    const from = fields.nonEmpty('from', action.from);
    const names = [action.import].flat().map((name) => fields.text('import', name));
    const editOf = (target: string): TextEdit => ({
      apply: (text = '') => addImport(text, { from, names, isDefault }, target),
      units: () =>
        names.map((name, index) => {
          const one = { from, names: [name], isDefault: isDefault && index === 0 };
          return {
            slot: `import ${JSON.stringify(one)}`,
            value: '',
            label: `the import of ${name}`,
            find: (text) => (hasImport(text, one, target) ? 'here' : 'gone'),
            add: (text = '') => addImport(text, one, target),
            remove: (text) => removeImport(text, one, target),
            replaceWith: (text) => text,
          };
        }),
    });
    return editEffect({ targets, creates: false, subject: `${names.join(', ')} from ${from}`, editOf });
  },
});
