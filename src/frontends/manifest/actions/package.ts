import * as v from 'valibot';
import { editEffect } from '../../../engine/effects';
import { packageEdit } from '../../../formats/json/package';
import { defineAction, describeTarget, editTarget, field, nonEmptyText, optional } from './definition';

const SECTIONS = ['dependencies', 'devDependencies', 'scripts'] as const;
const textByName = v.record(nonEmptyText, v.string());

export const packageAction = defineAction({
  type: 'package',
  description: 'Adds dependencies and scripts to package.json. It installs nothing.',
  fields: {
    dependencies: optional(field('text', textByName, 'Packages and their versions. One that the project has is left.')),
    devDependencies: optional(field('text', textByName, 'The same, for packages that only development needs.')),
    scripts: optional(field('text', textByName, 'Scripts and their commands.')),
    existing: optional(
      field(
        'setting',
        v.picklist(['keep', 'before', 'after', 'replace']),
        'For a script that is there: keep it, run the new command before or after it, or replace it.',
      ),
      'keep',
    ),
    target: optional(editTarget, 'package.json'),
  },
  validate(action, report) {
    if (SECTIONS.some((section) => action[section] !== undefined)) return;
    report.error('type', 'This action needs "dependencies", "devDependencies" or "scripts".');
  },
  describe: (action) => `${namesIn(action)} in ${describeTarget(action.target)}`,
  plan(action, { fields }) {
    const targets = fields.targets(action.target);
    const [dependencies, devDependencies, scripts] = SECTIONS.map((section) =>
      Object.fromEntries(
        Array.from(fields.exact(section), ([name, value]) => [
          fields.nonEmpty(section, 'a template in a name', name),
          String(value),
        ]),
      ),
    );
    const changes = { dependencies, devDependencies, scripts, existing: action.existing };
    return editEffect({
      targets,
      creates: false,
      subject: namesIn(changes),
      editOf: (file) => packageEdit(changes, file),
    });
  },
});

function namesIn(changes: Record<(typeof SECTIONS)[number], object | undefined>): string {
  return SECTIONS.flatMap((section) =>
    Object.keys(changes[section] ?? {}).map((name) => (section === 'scripts' ? `script ${name}` : name)),
  ).join(', ');
}
