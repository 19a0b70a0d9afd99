import { addImport, hasImport, removeImport } from '../../edits/imports';
import type { ActionOf } from '../schema';
import type { Effect, Part, Scope } from '../step';

export function planImport({ isDefault, ...action }: ActionOf<'ast-add-import'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const from = fields.filled('from', action.from);
  const names = [action.import].flat().map((name) => fields.text('import', name));
  const partFor = (name: string, index: number): Part => {
    const one = { from, names: [name], isDefault: isDefault && index === 0 };
    return {
      slot: `import ${JSON.stringify(one)}`,
      value: '',
      label: `the import of ${name}`,
      find: (text) => (hasImport(text, one, target) ? 'here' : 'gone'),
      add: (text = '') => addImport(text, one, target),
      remove: (text) => removeImport(text, one, target),
      replaceWith: (text) => text,
    };
  };
  return {
    kind: 'edit',
    summary: `${names.join(', ')} from ${from} in ${target}`,
    target,
    creates: false,
    apply: (text = '') => addImport(text, { from, names, isDefault }, target),
    parts: () => names.map(partFor),
  };
}
