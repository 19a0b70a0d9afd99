import type { Node, Program } from '@babel/types';
import type { SyntaxProblem } from '../format';
import { declaredNames, importsTypes, nameOf, parseLeniently } from './parse';
import { scriptBlocksOf } from './script-blocks';

const DECLARES_VALUE = /^(?:Variable|Function|Class|TSEnum)Declaration$/;

/** The first place where a script, or a script block of a component, is not valid. */
export function findSyntaxError(text: string, file: string): SyntaxProblem | undefined {
  const parsed = (scriptBlocksOf(text, file) ?? []).map((block) => parseLeniently(text, file, block));
  return parsed.map(({ module, problem }) => problem ?? (module && findDuplicate(module.program))).find(Boolean);
}

/**
 * The first name that a module imports or exports twice, or both imports and declares. Babel lets these through in TypeScript,
 * where one name can stand for both a type and a value.
 */
function findDuplicate({ body }: Program): SyntaxProblem | undefined {
  const declared = new Set<string>();
  /** For each imported name, whether it may be a value. */
  const imported = new Map<string, boolean>();
  /** For each exported name, whether a declaration exports it. Declarations may merge, as two enums do. */
  const exported = new Map<string, boolean>();
  for (const statement of body) {
    for (const { name, isValue } of importedNames(statement)) {
      if (imported.has(name) || (isValue && declared.has(name))) return declaredTwice(statement, name);
      imported.set(name, isValue);
    }
    const own = declaredValues(statement);
    for (const name of own) {
      if (imported.get(name)) return declaredTwice(statement, name);
      declared.add(name);
    }
    const isDeclaration = statement.type === 'ExportNamedDeclaration' && own.length > 0;
    for (const name of isDeclaration ? own : listedExports(statement)) {
      const mayMerge = isDeclaration && exported.get(name);
      if (exported.has(name) && !mayMerge) return problemAt(statement, `'${name}' has already been exported`);
      exported.set(name, isDeclaration);
    }
  }
  return undefined;
}

function importedNames(statement: Node): { name: string; isValue: boolean }[] {
  if (statement.type !== 'ImportDeclaration') return [];
  return statement.specifiers.map((part) => ({
    name: part.local.name,
    isValue: !importsTypes(statement) && !(part.type === 'ImportSpecifier' && importsTypes(part)),
  }));
}

function declaredValues(statement: Node): string[] {
  const node = 'declaration' in statement ? statement.declaration : statement;
  return node && DECLARES_VALUE.test(node.type) && !('declare' in node && node.declare) ? declaredNames(node) : [];
}

function listedExports(statement: Node): string[] {
  if (statement.type === 'ExportDefaultDeclaration') {
    return /^TS(?:DeclareFunction|Interface)/.test(statement.declaration.type) ? [] : ['default'];
  }
  if (statement.type !== 'ExportNamedDeclaration') return [];
  return statement.specifiers.map((part) => {
    const isType = statement.exportKind === 'type' || (part.type === 'ExportSpecifier' && part.exportKind === 'type');
    return `${isType ? 'type ' : ''}${nameOf(part.exported)}`;
  });
}

function declaredTwice(statement: Node, name: string): SyntaxProblem {
  return problemAt(statement, `Identifier '${name}' has already been declared`);
}

function problemAt({ loc }: Node, reason: string): SyntaxProblem {
  return { line: loc?.start.line ?? 1, column: (loc?.start.column ?? 0) + 1, reason };
}
