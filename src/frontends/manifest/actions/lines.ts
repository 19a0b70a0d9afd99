import { editEffect } from '../../../engine/effects';
import { linesEdit } from '../../../formats/text/lines';
import { defineAction, describeTarget, editTarget, field, flag, oneOrMore } from './definition';

export const linesAction = defineAction({
  type: 'lines',
  description: 'Adds the lines that a file lacks, and creates the file if it is missing.',
  fields: {
    target: editTarget,
    lines: field('text', oneOrMore, 'A line or a list of lines. One that renders to nothing is left out.'),
    first: flag(false, 'Add the lines at the top of the file, not at its end.'),
  },
  describe: ({ target }) => describeTarget(target),
  plan({ first, ...action }, { fields }) {
    const targets = fields.targets(action.target);
    const lines = [action.lines].flat().map((line) => fields.text('lines', line));
    if (lines.every((line) => line.trim() === '')) return undefined;
    return editEffect({ targets, creates: true, editOf: (file) => linesEdit({ lines, first }, file) });
  },
});
