import * as v from 'valibot';
import { compileRegex } from '../../../base/regex';
import { editEffect } from '../../../engine/effects';
import { replaceEdit } from '../../../formats/text/replace';
import { renderRegex, renderReplacement } from '../../../templates/handlebars/as-text';
import {
  checkRegex,
  defineAction,
  describeTarget,
  editTarget,
  field,
  flag,
  nonEmptyText,
  optional,
} from './definition';

export const replaceAction = defineAction({
  type: 'replace',
  description: 'Replaces what a regex matches.',
  fields: {
    target: editTarget,
    search: field('text', nonEmptyText, 'A regex. Answers in it are matched as plain text.'),
    replace: field('text', v.string(), 'The new text. $1 and $<name> stand for groups.'),
    flags: optional(field('text', v.string(), "The regex's flags."), 'g'),
    required: flag(false, 'Fail if nothing matches. Otherwise that is a warning.'),
  },
  validate({ search, flags = '' }, report) {
    let known = typeof flags === 'string' && !flags.includes('{{') ? flags : '';
    try {
      compileRegex('', known);
    } catch {
      report.error('flags', `"flags" can't be "${known}". Give letters such as g, i, m and s, each once.`);
      known = '';
    }
    if (!String(search).includes('{{')) checkRegex('search', search, report, known);
  },
  lint({ search, flags }, report, written) {
    // `validate` has tried a regex that has no tags.
    if (search === undefined || !String(written.search).includes('{{')) return;
    report.attempt('search', () => compileRegex(search, flags === written.flags ? flags : ''));
  },
  describe: ({ target }) => describeTarget(target),
  plan(action, { fields }) {
    const targets = fields.targets(action.target);
    const pattern = renderRegex(action.search, fields.data, fields.options('search'));
    const search = fields.nonEmpty('search', action.search, pattern);
    const replacement = renderReplacement(action.replace, fields.data, fields.options('replace'));
    const flags = fields.text('flags', action.flags);
    return editEffect({
      targets,
      creates: false,
      editOf: (file) => replaceEdit({ search, replacement, flags, required: action.required }, file),
    });
  },
});
