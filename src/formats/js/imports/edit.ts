import type { Node } from '@babel/types';
import { XoError } from '../../../base/errors';
import { lineEndingOf } from '../../../base/lines';
import type { EditUnit, TextEdit } from '../../edit';
import { applySplices, deletion, isBlank, matchAt, type Splice } from '../../text/splices';
import { type Binding, bindingsOf, importsTypes, isSameBinding, parseScripts, rangeOf, type Script } from '../parse';
import { isComponentFile, scriptBlocksOf } from '../script-blocks';
import { contains, isFunction, requiredBy } from '../syntax/nodes';
import { variablesNamed } from '../syntax/scope';
import { ancestorsOf, type Source, trySource } from '../syntax/source';
import { type ImportRequest, refuseTakenName, wantedBindings } from './names';
import { addRequire, moduleSystemOf, removeRequire, requiredNamesOf } from './requires';
import { addBindings, addDeclaration, isNamed, promoteInPlace, removeBinding, removeStatement } from './splices';

/** A name that the file imports or requires. */
interface Present extends Binding {
  isRequired: boolean;
  remove(): Splice[];
  /** Turns the import of a type into that of a value, or else takes it out. */
  promote(): Splice[];
}

/** Adds an import, or a `require` in CommonJS. */
export function importEdit(request: ImportRequest, file: string): TextEdit {
  const { names, isDefault } = request;
  const each = names.map((name, index) => ({ ...request, names: [name], isDefault: isDefault && index === 0 }));
  return {
    apply: (text = '') => addImport(text, request, file),
    units: () => [
      ...(isComponentFile(file) ? [scriptBlockUnit(request, file)] : []),
      ...(names.length > 0 ? each : [request]).map((one) => importUnit(one, file)),
    ],
  };
}

function importUnit(request: ImportRequest, file: string): EditUnit {
  const { from, names, isDefault } = request;
  return {
    // A name that comes from another module now takes the place of the old one.
    slot: `import ${names[0] ?? JSON.stringify(from)}`,
    value: JSON.stringify({ from, isDefault }),
    label: `the import of ${names[0] ?? from}`,
    find: (text) => findImport(text, request, file),
    add: (text = '') => addImport(text, request, file),
    remove(text) {
      const without = removeImport(text, request, file);
      const isNeeded = without !== text && wantedBindings(request, file).some(({ local }) => isUsed(text, local, file));
      return isNeeded ? undefined : without;
    },
    replaceWith: (text, next) => next.add(removeImport(text, request, file)),
  };
}

/** Whether the file's code refers to a name that it declares at its top level. */
function isUsed(text: string, name: string, file: string): boolean {
  const isReferredTo = (source: Source): boolean =>
    variablesNamed(source, name).some(
      ({ declarations, references }) =>
        declarations.some((node) => !ancestorsOf(source, node).some(isFunction)) &&
        references.some((node) => !declarations.some((one) => contains(rangeOf(one), rangeOf(node)))),
    );
  return trySource(text, file, isReferredTo) ?? false;
}

function scriptBlockUnit(request: ImportRequest, file: string): EditUnit {
  return {
    slot: 'script block',
    value: '',
    label: 'the script block',
    find: (text) => (scriptBlocksOf(text, file)?.length ? 'here' : 'gone'),
    add: (text = '') => withScriptBlock(text, request, file),
    remove(text) {
      const empty = matchAt(/(?:<script(?: setup)?(?: lang="ts")?>\s*<\/script>|---\s+---)(?:\r?\n){0,2}/y, text, 0);
      return applySplices(text, [deletion(0, empty.length)]);
    },
    replaceWith: (text) => text,
  };
}

function addImport(text: string, request: ImportRequest, file: string): string {
  const { from } = request;
  const wanted = wantedBindings(request, file);
  // Most edits take one step. The rest are parsed again between steps, which keeps each step simple.
  for (let current = withScriptBlock(text, request, file); ; ) {
    const scripts = parseScripts(current, file);
    const script = scripts.find(({ kind }) => kind === 'instance') ?? (scripts[0] as Script);
    const present = presentIn(current, scripts);
    const missing = wanted.filter((binding) => !present.some((other) => satisfies(other, binding)));
    const [first, ...rest] = missing;
    if (!first && (wanted.length > 0 || isLoaded(scripts, from))) return current;
    const typeOnly = present.find((other) => missing.some((binding) => isSameBinding(other, binding)));
    if (typeOnly) {
      current = applySplices(current, typeOnly.promote());
      continue;
    }
    for (const binding of missing) for (const { module } of scripts) refuseTakenName(current, module, binding, file);
    const companions = first && isNamed(first) ? rest.filter(isNamed) : [];
    const bindings = first ? [first, ...companions] : [];
    let splices: Splice[];
    if (takesRequire(script, bindings, request, file)) splices = addRequire(current, script, from, bindings);
    else if (first) splices = addBindings(current, script, [first, ...companions]);
    else splices = [addDeclaration(current, script, undefined, from)];
    current = applySplices(current, splices);
    if (companions.length === rest.length) return current;
  }
}

function takesRequire(script: Script, bindings: Binding[], { packageType }: ImportRequest, file: string): boolean {
  if (script.kind !== 'file' || /\.m[jt]s$/i.test(file)) return false;
  const type = bindings.find(({ isType }) => isType);
  // TypeScript compiles an import to whatever the package needs.
  if (script.language.startsWith('ts')) return !type && moduleSystemOf(script.module) === 'commonjs';
  const byPackage = script.language === 'js' ? packageType : undefined;
  if (!/\.cjs$/i.test(file) && (moduleSystemOf(script.module) ?? byPackage) !== 'commonjs') return false;
  if (!type) return true;
  throw new XoError('ACTION_FAILED', `The type ${type.local} can't be imported into a CommonJS file.`, {
    place: file,
    hint: `Write it by hand, as /** @typedef {import('${type.from}').${type.imported}} ${type.local} */, or skip the action with "if".`,
  });
}

/** Gives a component that has no script an empty one. */
function withScriptBlock(text: string, request: ImportRequest, file: string): string {
  if (parseScripts(text, file).length > 0) return text;
  const isAstro = /\.astro$/i.test(file);
  const isVue = /\.vue$/i.test(file);
  if (isAstro ? /^\s*---/.test(text) : (isVue ? /^<script\b/m : /^<script\b[^>]*\blang=/m).test(text)) {
    throw new XoError(
      'INVALID_TARGET',
      "This component's script is in another file or another language, or is not closed.",
      {
        place: file,
        hint: `Import ${request.names.join(', ') || 'the module'} from ${request.from} by hand.`,
      },
    );
  }
  const lang = wantedBindings(request, file).some(({ isType }) => isType) ? ' lang="ts"' : '';
  const lines = isAstro ? ['---', '---'] : [`<script${isVue ? ' setup' : ''}${lang}>`, '</script>'];
  return [...lines, ...(isBlank(text) ? [] : ['']), text].join(lineEndingOf(text));
}

/** `other` means that the file imports the name only as a type. */
function findImport(text: string, request: ImportRequest, file: string): 'here' | 'other' | 'gone' {
  const scripts = parseScripts(text, file);
  const wanted = wantedBindings(request, file);
  if (wanted.length === 0) return isLoaded(scripts, request.from) ? 'here' : 'gone';
  const present = presentIn(text, scripts);
  if (wanted.every((binding) => present.some((other) => satisfies(other, binding)))) return 'here';
  return wanted.every((binding) => present.some((other) => isSameBinding(other, binding))) ? 'other' : 'gone';
}

/** Takes the names out, and with them an import that is left with none. */
function removeImport(text: string, request: ImportRequest, file: string): string {
  if (request.names.length > 0) return removeBindings(text, wantedBindings(request, file), file);
  for (const { module } of parseScripts(text, file)) {
    const statement = module.program.body.find((one) => loadedOnlyBy(one) === request.from);
    if (statement) return applySplices(text, [removeStatement(text, statement)]);
  }
  return text;
}

export function removeBindings(text: string, bindings: Binding[], file: string): string {
  return bindings.reduceRight((current, binding) => {
    const found = presentIn(current, parseScripts(current, file)).find((other) => satisfies(other, binding));
    return found ? applySplices(current, found.remove()) : current;
  }, text);
}

function presentIn(text: string, scripts: Script[]): Present[] {
  return scripts.flatMap((script) => [
    ...bindingsOf(script.module).map((name): Present => {
      const remove = (): Splice[] => removeBinding(text, name);
      return { ...name, isRequired: false, remove, promote: () => promoteInPlace(text, name) ?? remove() };
    }),
    ...requiredNamesOf(script.module).map((name): Present => {
      const remove = (): Splice[] => removeRequire(text, name);
      return { ...name, isRequired: true, remove, promote: remove };
    }),
  ]);
}

function satisfies(present: Present, wanted: Binding): boolean {
  // What `require` returns is the module's default export, too.
  const imported =
    present.isRequired && present.imported === '*' && !isNamed(wanted) ? wanted.imported : present.imported;
  return isSameBinding({ ...present, imported }, wanted) && (wanted.isType || !present.isType);
}

/** Whether the file runs the module. An import of types alone does not. */
function isLoaded(scripts: Script[], from: string): boolean {
  return scripts.some(
    ({ module }) =>
      module.program.body.some((statement) => loadedOnlyBy(statement) === from) ||
      [...bindingsOf(module), ...requiredNamesOf(module)].some((name) => name.from === from && !name.isType),
  );
}

/** The module that a statement loads for its effects alone. */
function loadedOnlyBy(statement: Node): string | undefined {
  if (statement.type === 'ExpressionStatement') return requiredBy(statement.expression);
  const isBare =
    statement.type === 'ImportDeclaration' && statement.specifiers.length === 0 && !importsTypes(statement);
  return isBare ? statement.source.value : undefined;
}
