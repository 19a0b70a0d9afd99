import type { Effect, Scope } from '../../../engine/effects';
import { append } from '../../../formats/text/append';
import type { ActionOf } from '../schema';
import { blockEdit } from './block-edit';

export function planAppend(action: ActionOf<'append'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const content = fields.text('content', action.content);
  const { newline, unique } = action;
  const add = (text: string | undefined): string => append(text, { content, newline, unique });
  return blockEdit({ target, content, unique, creates: true, add });
}
