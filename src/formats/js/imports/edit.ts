import type { File } from '@babel/types';
import { XoError } from '../../../base/errors';
import { lineAt } from '../../../base/lines';
import { applySplices } from '../../text/splices';
import { type Binding, bindingsOf, findDeclaration, isSameBinding, parseModule, rangeOf } from '../parse';
import { addBindings, promoteInPlace, removeBinding } from './splices';

export interface ImportEdit {
  from: string;
  /** Each is `A`, `A as B`, `type A` or `* as A`, or several of those with commas between. */
  names: string[];
  /** Whether the first name is the module's default export. */
  isDefault: boolean;
}

const IDENTIFIER = '[\\p{ID_Start}_$][\\p{ID_Continue}$]*';
const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

export function addImport(text: string, edit: ImportEdit, file: string): string {
  if (/\.(?:cjs|vue|svelte|astro|mdx?|html?|json)$/i.test(file)) {
    throw new XoError('INVALID_TARGET', 'An import can be added only to a JavaScript or TypeScript module.', {
      place: file,
      hint: 'Use an inject action for this kind of file.',
    });
  }
  const wanted = wantedBindings(edit, file);
  // Most edits take one step. The rest are parsed again between steps, which keeps each step simple.
  for (let current = text; ; ) {
    const module = parseModule(current, file);
    const present = bindingsOf(module);
    const missing = wanted.filter((binding) => !present.some((other) => satisfies(other, binding)));
    const [first, ...rest] = missing;
    if (!first) return current;
    const typeOnly = present.find((other) => missing.some((binding) => isSameBinding(other, binding)));
    if (typeOnly) {
      current = applySplices(current, promoteInPlace(current, typeOnly) ?? removeBinding(current, module, typeOnly));
      continue;
    }
    for (const binding of missing) refuseTakenName(current, module, binding, file);
    const companions = isNamed(first) ? rest.filter(isNamed) : [];
    current = applySplices(current, addBindings(current, module, [first, ...companions]));
    if (companions.length === rest.length) return current;
  }
}

/** Whether every one of the names is imported. */
export function hasImport(text: string, edit: ImportEdit, file: string): boolean {
  const present = bindingsOf(parseModule(text, file));
  return wantedBindings(edit, file).every((binding) => present.some((other) => satisfies(other, binding)));
}

/** Takes the names out, and with them an import that is left with none. */
export function removeImport(text: string, edit: ImportEdit, file: string): string {
  return removeBindings(text, wantedBindings(edit, file), file);
}

export function removeBindings(text: string, bindings: Binding[], file: string): string {
  return bindings.reduceRight((current, binding) => {
    const module = parseModule(current, file);
    const found = bindingsOf(module).find((other) => satisfies(other, binding));
    return found ? applySplices(current, removeBinding(current, module, found)) : current;
  }, text);
}

function satisfies(present: Binding, wanted: Binding): boolean {
  return isSameBinding(present, wanted) && (wanted.isType || !present.isType);
}

function isNamed({ imported }: Binding): boolean {
  return imported !== 'default' && imported !== '*';
}

function wantedBindings({ from, names, isDefault }: ImportEdit, file: string): Binding[] {
  const spellings = new Set(names.flatMap((name) => name.split(',').map((part) => part.trim())));
  const bindings = [...spellings].map((spelling, index): Binding => {
    const [, type, alias, local] = readName(spelling) ?? [];
    if (local === undefined || RESERVED.has(local)) {
      throw new XoError('ACTION_FAILED', `"${spelling}" is not a name that can be imported.`, {
        place: file,
        hint: 'Give a JavaScript identifier. The pascalCase and camelCase helpers make one from any words.',
      });
    }
    const imported = alias ?? (isDefault && index === 0 ? 'default' : local);
    const binding = { from, imported, local, isType: false };
    return { ...binding, isType: type !== undefined && isNamed(binding) };
  });
  const repeated = bindings.find(({ local }, index) => bindings.findIndex((other) => other.local === local) < index);
  if (!repeated) return bindings;
  throw new XoError('ACTION_FAILED', `Two of the imports would be called ${repeated.local}.`, {
    place: file,
    hint: 'Give one of them another name, as in "A as B".',
  });
}

// Unicode classes take milliseconds to compile, and nearly every name is plain.
function readName(spelling: string): (string | undefined)[] | null {
  if (/^[A-Za-z_$][\w$]*$/.test(spelling)) return [spelling, undefined, undefined, spelling];
  return new RegExp(`^(type\\s+)??(?:(${IDENTIFIER}|\\*)\\s+as\\s+)?(${IDENTIFIER})$`, 'u').exec(spelling);
}

function refuseTakenName(text: string, module: File, { local, from }: Binding, file: string): void {
  const imported = bindingsOf(module).find((other) => other.local === local);
  const owner = imported?.specifier ?? findDeclaration(module, local);
  if (!owner) return;
  const use = imported ? `imported from ${imported.from}` : 'declared here';
  throw new XoError('ACTION_FAILED', `${local} can't be imported from ${from}: that name is already ${use}.`, {
    place: `${file}:${lineAt(text, rangeOf(owner).start)}`,
    hint: `Rename one of the two. An action can import "${local} as AnotherName".`,
  });
}
