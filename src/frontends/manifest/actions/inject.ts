import type { Effect, Scope } from '../../../engine/effects';
import { inject } from '../../../formats/text/inject';
import type { ActionOf } from '../schema';
import { blockEdit } from './block-edit';

export function planInject(action: ActionOf<'inject'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const content = fields.text('content', action.content);
  const side = action.after === undefined ? 'before' : 'after';
  const near = { side, marker: fields.filled(side, action[side] ?? '') } as const;
  const { unique } = action;
  const add = (text = ''): string => inject(text, { ...near, content, unique }, target);
  return blockEdit({ target, content, near, unique, creates: false, add });
}
