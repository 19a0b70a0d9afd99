import { editEffect } from '../../../engine/effects';
import { parseWrapSelector, wrapEdit } from '../../../formats/js/wrap/edit';
import { parseWrapper } from '../../../formats/js/wrap/wrapper';
import { abridged, lintField } from './code-fields';
import { defineAction, describeTarget, editTarget, field, nonEmptyText, optional } from './definition';

export const astWrapAction = defineAction({
  type: 'ast-wrap',
  description: 'Wraps one expression in a JavaScript or TypeScript file, unless that wrapper is there.',
  fields: {
    target: editTarget,
    at: optional(
      field(
        'text',
        nonEmptyText,
        "An element (<App>), {children}, a call's first argument (render()) or a method's receiver (.mount). By default, the default export.",
      ),
    ),
    with: field('text', nonEmptyText, 'The new code, in which $& stands for what was there.'),
  },
  lint(sample, report, written) {
    lintField(report, 'at', [sample.at, written.at], parseWrapSelector);
    lintField(report, 'with', [sample.with, written.with], parseWrapper);
  },
  describe: (action) => `${abridged(action.with)} in ${describeTarget(action.target)}`,
  plan(action, { fields }) {
    const targets = fields.targets(action.target);
    const options = { at: action.at && fields.nonEmpty('at', action.at), with: fields.code('with', action.with) };
    return editEffect({
      targets,
      creates: false,
      subject: abridged(options.with),
      editOf: (file) => wrapEdit(options, file),
    });
  },
});
