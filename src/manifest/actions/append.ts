import { append } from '../../edits/append';
import type { ActionOf } from '../schema';
import type { Effect, Scope } from '../step';
import { blockPart } from './block-part';

export function planAppend(action: ActionOf<'append'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const content = fields.text('content', action.content);
  const apply = (text: string | undefined): string =>
    append(text, { content, newline: action.newline, unique: action.unique });
  return {
    kind: 'edit',
    summary: target,
    target,
    creates: true,
    once: action.unique ? content : undefined,
    apply,
    parts: () => [blockPart({ content, add: apply })],
  };
}
