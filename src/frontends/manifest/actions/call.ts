import type { Effect, Scope } from '../../../engine/effects';
import { withoutCredentials } from '../../../sources/git/credentials';
import type { ActionOf } from '../schema';

export function planCall(action: ActionOf<'xo-call'>, { fields }: Scope): Effect {
  const reference = fields.filled('generator', action.generator);
  return {
    kind: 'call',
    summary: withoutCredentials(reference),
    reference,
    answers: fields.json('answers', action.answers ?? {}),
  };
}
