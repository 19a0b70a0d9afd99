import { inject } from '../../edits/inject';
import type { ActionOf } from '../schema';
import type { Effect, Part, Scope } from '../step';
import { blockPart } from './block-part';

export function planInject(action: ActionOf<'inject'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const content = fields.text('content', action.content);
  const side = action.after === undefined ? 'before' : 'after';
  const near = { side, marker: fields.filled(side, action[side] ?? '') } as const;
  const apply = (text = ''): string => inject(text, { ...near, content, unique: action.unique }, target);
  const parts = (): Part[] => [blockPart({ content, near, add: apply })];
  return {
    kind: 'edit',
    summary: target,
    target,
    creates: false,
    once: action.unique ? content : undefined,
    apply,
    parts,
  };
}
