import type { ProgramEffect } from '../../../engine/effects';
import { renderCommand } from '../../../templates/shell/command';
import { defineAction, field, nonEmptyText, workingFolder } from './definition';

export const commandAction = defineAction({
  type: 'command',
  description: 'Runs a shell command. The run fails if the command does.',
  fields: {
    command: field('command', nonEmptyText, 'The command. Answers in it are words, never shell syntax.'),
    cwd: workingFolder,
  },
  describe: ({ command }) => command,
  plan(action, { fields }) {
    const { script, env, shown, shownWith } = renderCommand(action.command, fields.data, fields.options('command'));
    if (shown.trim() === '') return undefined;
    const cwd = fields.path('cwd', action.cwd || '.');
    const where = cwd === '.' ? '' : ` (in ${cwd})`;
    const summary = shown + where;
    const summaryWith: ProgramEffect['summaryWith'] = (change) => shownWith(change) + where;
    return { kind: 'program', summary, summaryWith, cwd, identity: summary, file: script, args: undefined, env };
  },
});
