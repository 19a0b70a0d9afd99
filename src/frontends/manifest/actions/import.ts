import type { EditUnit, Effect, Scope } from '../../../engine/effects';
import { addImport, hasImport, removeImport } from '../../../formats/js/imports/edit';
import type { ActionOf } from '../schema';

export function planImport({ isDefault, ...action }: ActionOf<'ast-add-import'>, { fields }: Scope): Effect {
  const target = fields.file('target', action.target);
  const from = fields.filled('from', action.from);
  const names = [action.import].flat().map((name) => fields.text('import', name));
  const unitFor = (name: string, index: number): EditUnit => {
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
    units: () => names.map(unitFor),
  };
}
