import { append } from '../../edits/append';
import type { ActionOf } from '../schema';
import type { Effect, Scope } from '../step';
import { blockEdit } from './block-edit';

export function planAppend(action: ActionOf<'append'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const content = fields.text('content', action.content);
  const { newline, unique } = action;
  const add = (text: string | undefined): string => append(text, { content, newline, unique });
  return blockEdit({ target, content, unique, creates: true, add });
}
