import type { EditUnit, Effect, Scope } from '../../../engine/effects';
import { readEnv, removeEnv, setEnv } from '../../../formats/env/edit';
import type { ActionOf } from '../schema';

export function planEnv(action: ActionOf<'env'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const variable = { key: fields.text('key', action.key), value: fields.text('value', String(action.value)) };
  const { key, value } = variable;
  const apply = (text: string | undefined): string => setEnv(text, variable, target);
  const unit: EditUnit = {
    slot: `env ${key}`,
    value,
    label: key,
    find(text) {
      const now = readEnv(text, key);
      return now === undefined ? 'gone' : now === value ? 'here' : 'other';
    },
    add: apply,
    remove: (text) => removeEnv(text, key),
    replaceWith: (text, next) => next.add(text),
  };
  return { kind: 'edit', summary: `${key} in ${target}`, target, creates: true, apply, units: () => [unit], variable };
}
