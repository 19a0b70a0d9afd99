import { editEffect } from '../../../engine/effects';
import { importEdit } from '../../../formats/js/imports/edit';
import type { ImportRequest } from '../../../formats/js/imports/names';
import type { TemplateContext } from '../template-context';
import { defineAction, describeTarget, editTarget, field, flag, nonEmptyText, oneOrMore, optional } from './definition';

export const astAddImportAction = defineAction({
  type: 'ast-add-import',
  description: 'Adds an import, or a require in CommonJS, to a script or a component, unless it is there.',
  fields: {
    target: editTarget,
    from: field('text', nonEmptyText, 'The module to import from.'),
    import: optional(
      field('text', oneOrMore, 'A name, or a list of names. Leave it out to import the module for its effects.'),
    ),
    isDefault: flag(false, "Import the module's default export under that name."),
  },
  validate(action, report) {
    if (action.isDefault === true && action.import === undefined)
      report.error('isDefault', 'This needs a name in "import".');
  },
  describe: (action) => `${subjectOf([action.import ?? []].flat(), action.from)} in ${describeTarget(action.target)}`,
  plan({ isDefault, ...action }, { fields, context }) {
    const targets = fields.targets(action.target);
    const from = fields.nonEmpty('from', action.from);
    const names = [action.import ?? []].flat().map((name) => fields.text('import', name));
    const packageType = targets.some((target) => /\.js$/i.test(target)) ? packageTypeIn(context) : undefined;
    return editEffect({
      targets,
      creates: false,
      subject: subjectOf(names, from),
      editOf: (file) => importEdit({ from, names, isDefault, packageType }, file),
    });
  },
});

function subjectOf(names: string[], from: string): string {
  return names.length > 0 ? `${names.join(', ')} from ${from}` : from;
}

/** Read as a template would read them, so that the run's record keeps these signals for an update. */
function packageTypeIn({ data }: TemplateContext): ImportRequest['packageType'] {
  const signals = Object(data.signals);
  if (signals.moduleType !== 'commonjs' || !signals['file:package.json']) return 'module';
  // These frameworks bundle their sources, which are modules whatever the package says.
  return /^(?:nextjs|nuxt|react|vue|svelte|sveltekit)$/.test(signals.framework) ? 'module' : 'commonjs';
}
