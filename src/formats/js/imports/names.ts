import type { File, Node } from '@babel/types';
import { XoError } from '../../../base/errors';
import { lineAt } from '../../../base/lines';
import { type Binding, bindingsOf, declaredNames, rangeOf } from '../parse';
import { isFunction, nodesIn } from '../syntax/nodes';
import { requiredNamesOf } from './requires';

export interface ImportRequest {
  from: string;
  /**
   * Each is `A`, `A as B`, `type A` or `* as A`, or several of those with commas between.
   * With none, the module is imported only for its effects.
   */
  names: string[];
  /** Whether the first name is the module's default export. */
  isDefault: boolean;
  /** The `type` of the package, for a `.js` file whose code does not show whether it is CommonJS. */
  packageType?: 'module' | 'commonjs' | undefined;
}

const IDENTIFIER = '[\\p{ID_Start}_$][\\p{ID_Continue}$]*';
const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);
const DECLARES_TYPE =
  /^(?:TS(?:Interface|TypeAlias|Module)Declaration|TSDeclareFunction|TypeAlias|OpaqueType|InterfaceDeclaration)$/;

export function wantedBindings({ from, names, isDefault }: ImportRequest, file: string): Binding[] {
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
    return { from, imported, local, isType: type !== undefined };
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

export function refuseTakenName(text: string, module: File, { local, from }: Binding, file: string): void {
  const imported = [...bindingsOf(module), ...requiredNamesOf(module)].find((other) => other.local === local);
  const owner = imported
    ? 'specifier' in imported
      ? imported.specifier
      : imported.declarator
    : findOwner(module, local);
  if (!owner) return;
  const use = imported ? `imported from ${imported.from}` : 'declared here';
  throw new XoError('ACTION_FAILED', `${local} can't be imported from ${from}: that name is already ${use}.`, {
    place: `${file}:${lineAt(text, rangeOf(owner).start)}`,
    hint: `Rename one of the two. An action can import "${local} as AnotherName".`,
  });
}

/** The declaration that holds a name at the top level. A `var` does so from inside any block. */
function findOwner({ program }: File, name: string): Node | undefined {
  const declares = (node: Node | null | undefined): boolean => {
    if (node?.type === 'ExportNamedDeclaration') return declares(node.declaration);
    if (node?.type === 'ExportDefaultDeclaration')
      return node.declaration.type !== 'Identifier' && declares(node.declaration);
    const isType = node && DECLARES_TYPE.test(node.type) && 'id' in node;
    return declaredNames(isType ? (node.id as Node) : node).includes(name);
  };
  const sharesScope = (node: Node): boolean => !isFunction(node) && !/^(?:StaticBlock|TSModuleBlock)$/.test(node.type);
  return (
    program.body.find(declares) ??
    nodesIn(program, sharesScope).find(
      (node) => node.type === 'VariableDeclaration' && node.kind === 'var' && declares(node),
    )
  );
}
