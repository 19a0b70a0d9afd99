import { renderCommand } from '../../templates/shell';
import type { ActionOf } from '../schema';
import type { Effect, Scope } from '../step';

export function planCommand(action: ActionOf<'command'>, { fields }: Scope): Effect {
  const { script, env, shown } = renderCommand(action.command, fields.data, fields.options('command'));
  const cwd = fields.path('cwd', action.cwd || '.');
  const summary = cwd === '.' ? shown : `${shown} (in ${cwd})`;
  return { kind: 'program', summary, cwd, identity: summary, file: script, args: undefined, env };
}
