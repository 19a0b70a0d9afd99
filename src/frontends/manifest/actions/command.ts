import type { Effect, Program, Scope } from '../../../engine/effects';
import { renderCommand } from '../../../templates/shell/command';
import type { ActionOf } from '../schema';

/** A command that renders to nothing has no effect. */
export function planCommand(action: ActionOf<'command'>, { fields }: Scope): Effect | undefined {
  const { script, env, shown, shownWith } = renderCommand(action.command, fields.data, fields.options('command'));
  if (shown.trim() === '') return undefined;
  const cwd = fields.path('cwd', action.cwd || '.');
  const where = cwd === '.' ? '' : ` (in ${cwd})`;
  const summary = shown + where;
  const summaryWith: Program['summaryWith'] = (change) => shownWith(change) + where;
  return { kind: 'program', summary, summaryWith, cwd, identity: summary, file: script, args: undefined, env };
}
