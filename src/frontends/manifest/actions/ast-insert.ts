import { editEffect } from '../../../engine/effects';
import { insertEdit, parseInsertSelector } from '../../../formats/js/insert/edit';
import { parseStatements } from '../../../formats/js/insert/statements';
import { isBlank } from '../../../formats/text/splices';
import { abridged, lintField } from './code-fields';
import { defineAction, describeTarget, editTarget, field, nonEmptyText, optional } from './definition';

export const astInsertAction = defineAction({
  type: 'ast-insert',
  description: 'Adds statements to a JavaScript or TypeScript file, by default after its imports.',
  fields: {
    target: editTarget,
    content: field('text', nonEmptyText, 'One or more whole statements.'),
    before: optional(
      field('text', nonEmptyText, 'Put them before the statement that holds this call (.listen()), or export default.'),
    ),
    after: optional(
      field(
        'text',
        nonEmptyText,
        'Put them after the statement that holds this call (createApp()), or export default.',
      ),
    ),
  },
  atMostOne: ['before', 'after'],
  lint(sample, report, written) {
    lintField(report, 'content', [sample.content, written.content], parseStatements);
    for (const side of ['before', 'after'] as const) {
      lintField(report, side, [sample[side], written[side]], (selector) => parseInsertSelector(selector, side));
    }
  },
  describe: ({ content, target }) => `${abridged(content)} in ${describeTarget(target)}`,
  plan(action, { fields }) {
    const targets = fields.targets(action.target);
    const content = fields.code('content', action.content);
    if (isBlank(content)) return undefined;
    const before = action.before && fields.nonEmpty('before', action.before);
    const after = action.after && fields.nonEmpty('after', action.after);
    return editEffect({
      targets,
      creates: false,
      subject: abridged(content),
      editOf: (file) => insertEdit({ content, before, after }, file),
    });
  },
});
