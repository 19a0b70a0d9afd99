import type { ParserPlugin } from '@babel/parser';
import type { File, ImportDeclaration, Node } from '@babel/types';
import { messageOf, XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import type { Span } from '../text/splices';

/** One name that an import brings in. `imported` is `default` or `*` for those forms. */
export interface Binding {
  from: string;
  imported: string;
  local: string;
  isType: boolean;
}

export interface BoundName extends Binding {
  declaration: ImportDeclaration;
  specifier: ImportDeclaration['specifiers'][number];
}

// The parser recovers from these too, but they mean that it misread the file. Others, such as a name
// declared twice, are the compiler's business.
const FATAL = /^(?:Unexpected(?:Token|Keyword)|Unterminated|Missing|Unwrapped)/;

export function parseModule(text: string, file: string): File {
  let firstFault: unknown;
  for (const plugins of dialectsOf(file)) {
    try {
      const module = load.babelParser().parse(text, {
        sourceType: 'module',
        plugins: [...plugins, 'decoratorAutoAccessors', 'deprecatedImportAssert', 'deferredImportEvaluation'],
        errorRecovery: true,
        attachComment: false,
      });
      const fault = module.errors?.find((error) => FATAL.test(error.reasonCode));
      if (!fault) return module;
      firstFault ??= fault;
    } catch (error) {
      firstFault ??= error;
    }
  }
  const [, reason = messageOf(firstFault), line = 1] = /^(.*?)\.? \((\d+):\d+\)$/s.exec(messageOf(firstFault)) ?? [];
  throw new XoError('INVALID_TARGET', `This does not parse as JavaScript or TypeScript: ${reason}.`, {
    place: `${file}:${line}`,
    hint: `Fix ${file} at that line, then try again.`,
    cause: firstFault,
  });
}

/** The likeliest first, so that nearly every file is parsed once. */
function dialectsOf(file: string): ParserPlugin[][] {
  const isPlainTypeScript = /\.[cm]?ts$/i.test(file);
  const typescript: ParserPlugin[] = isPlainTypeScript ? ['typescript'] : ['typescript', 'jsx'];
  const languages: ParserPlugin[][] = /\.[cm]?jsx?$/i.test(file)
    ? [['jsx'], ['jsx', 'flow'], typescript]
    : [typescript];
  return languages.flatMap((language): ParserPlugin[][] => [
    [...language, 'decorators-legacy'],
    [...language, 'decorators'],
  ]);
}

export function rangeOf(node: { start?: number | null; end?: number | null }): Span {
  return { start: node.start ?? 0, end: node.end ?? 0 };
}

/** In code without semicolons, the one that guards the next line is no part of this statement. */
export function statementRange(text: string, node: Node): Span {
  const { start, end } = rangeOf(node);
  if (text[end - 1] !== ';') return { start, end };
  const body = text.slice(start, end - 1);
  const trimmed = body.trimEnd();
  return /[\r\n]/.test(body.slice(trimmed.length)) ? { start, end: start + trimmed.length } : { start, end };
}

export function importsOf(module: File): ImportDeclaration[] {
  return module.program.body.filter((statement) => statement.type === 'ImportDeclaration');
}

export function importsTypes(node: { importKind?: string | null }): boolean {
  return node.importKind === 'type' || node.importKind === 'typeof';
}

export function bindingsOf(module: File): BoundName[] {
  return importsOf(module).flatMap((declaration) =>
    declaration.specifiers.map((specifier): BoundName => {
      const isNamed = specifier.type === 'ImportSpecifier';
      const unnamed = specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
      return {
        from: declaration.source.value,
        imported: isNamed ? nameOf(specifier.imported) : unnamed,
        local: specifier.local.name,
        isType: importsTypes(declaration) || (isNamed && importsTypes(specifier)),
        declaration,
        specifier,
      };
    }),
  );
}

/** Whether both give the same export the same name, as a type or not. */
export function isSameBinding(a: Binding, b: Binding): boolean {
  return a.from === b.from && a.imported === b.imported && a.local === b.local;
}

/** The top-level declaration, other than an import, that takes `name`. */
export function findDeclaration(module: File, name: string): Node | undefined {
  return module.program.body.find((statement) => declaredNames(statement).includes(name));
}

function declaredNames(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'ExportNamedDeclaration':
      return declaredNames(node.declaration);
    case 'ExportDefaultDeclaration':
      return node.declaration.type === 'Identifier' ? [] : declaredNames(node.declaration);
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => declaredNames(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSImportEqualsDeclaration':
      return declaredNames(node.id);
    case 'ObjectPattern':
      return node.properties.flatMap((part) => declaredNames(part.type === 'RestElement' ? part : part.value));
    case 'ArrayPattern':
      return node.elements.flatMap(declaredNames);
    case 'AssignmentPattern':
      return declaredNames(node.left);
    case 'RestElement':
      return declaredNames(node.argument);
    default:
      return [];
  }
}

function nameOf(node: Extract<Node, { type: 'Identifier' | 'StringLiteral' }>): string {
  return node.type === 'Identifier' ? node.name : node.value;
}
