import type { ImportDeclaration, Node } from '@babel/types';
import { addItems, type CommaList, hasBlankBelow, nextToken, removeItem } from '../../text/comma-list';
import {
  breakBefore,
  deletion,
  insertion,
  isBlank,
  lineDeletion,
  lineStartAt,
  matchAt,
  type Splice,
} from '../../text/splices';
import { type Binding, type BoundName, importsOf, importsTypes, rangeOf, type Script, statementRange } from '../parse';
import { importStyleOf, placeImport, quoted } from './style';

/** Adds bindings of one module: a default, a namespace, or any number of names. */
export function addBindings(text: string, script: Script, [first, ...rest]: [Binding, ...Binding[]]): Splice[] {
  const { module } = script;
  const { padding, ending } = importStyleOf(text, module);
  const names = [first, ...rest].map(nameText);
  const braces = `{${padding}${names.join(', ')}${padding}}`;
  const candidates = importsOf(module).filter(
    (declaration) => declaration.source.value === first.from && !importsTypes(declaration) && !declaration.phase,
  );
  if (first.isType && !isNamed(first)) {
    return [addDeclaration(text, script, `type ${first.imported === '*' ? '* as ' : ''}${first.local}`, first.from)];
  }
  if (first.imported === 'default') {
    const target = candidates.find(({ specifiers: [head] }) => head && head.type !== 'ImportDefaultSpecifier');
    if (target) return [insertion(clauseStart(text, target), `${first.local}, `)];
  } else if (first.imported !== '*') {
    const list = candidates.map((declaration) => nameList(text, declaration)).find(Boolean);
    if (list?.items.length) return addItems(text, list, names, ending, ' ');
    if (list) {
      const isBare = isBlank(text.slice(list.start + 1, list.end - 1));
      return [isBare ? { ...list, insert: braces } : insertion(list.start + 1, padding + names.join(', '))];
    }
    const lone = candidates.find(({ specifiers }) => specifiers.at(-1)?.type === 'ImportDefaultSpecifier');
    if (lone?.specifiers[0]) return [insertion(rangeOf(lone.specifiers[0]).end, `, ${braces}`)];
  }
  const clause = first.imported === 'default' ? first.local : first.imported === '*' ? nameText(first) : braces;
  return [addDeclaration(text, script, clause, first.from)];
}

/** With no `clause`, an import for the module's effects. */
export function addDeclaration(text: string, script: Script, clause: string | undefined, from: string): Splice {
  const { quote, semicolon } = importStyleOf(text, script.module);
  const last = script.module.program.body.findLast(({ type }) => /^(?:Import|TSImportEquals)Declaration$/.test(type));
  return placeImport(text, script, `import ${clause ? `${clause} from ` : ''}${quoted(from, quote)}${semicolon}`, last);
}

export function isNamed({ imported }: Binding): boolean {
  return imported !== 'default' && imported !== '*';
}

/** Drops the word `type`, where it stands for this name alone. */
export function promoteInPlace(text: string, { declaration, specifier }: BoundName): Splice[] | undefined {
  if (importsTypes(declaration) && declaration.specifiers.length > 1) return undefined;
  const start = importsTypes(declaration) ? clauseStart(text, declaration) : rangeOf(specifier).start;
  return [deletion(start, start + matchAt(/type(?:of)?\s*/y, text, start).length)];
}

export function removeBinding(text: string, { declaration, specifier }: BoundName): Splice[] {
  const [head, ...others] = declaration.specifiers;
  if (!head || others.length === 0) return [removeStatement(text, declaration)];
  const headRange = rangeOf(head);
  if (specifier.type === 'ImportDefaultSpecifier') {
    const comma = nextToken(text, headRange.end);
    return [deletion(headRange.start, comma + 1 + matchAt(/\s*/y, text, comma + 1).length)];
  }
  const list = nameList(text, declaration);
  if (!list || list.items.length === 1) return [deletion(headRange.end, (list ?? rangeOf(specifier)).end)];
  const index = list.items.findIndex(({ start }) => start === specifier.start);
  return removeItem(text, list, index);
}

export function removeStatement(text: string, statement: Node): Splice {
  const { start, end } = statementRange(text, statement);
  const lineStart = lineStartAt(text, start);
  const rest = matchAt(/[^\r\n]*/y, text, end);
  if (!isBlank(text.slice(lineStart, start) + rest)) {
    return deletion(start, end + rest.length - rest.trimStart().length);
  }
  const lineEnd = end + rest.length;
  const above = breakBefore(text, lineStart);
  const isBetweenBlankLines = breakBefore(text, above) < above && hasBlankBelow(text, lineEnd);
  // The blank line that came with the import goes with it.
  return lineDeletion(text, { start: isBetweenBlankLines ? above : lineStart, end: lineEnd });
}

function nameText({ imported, local, isType }: Binding): string {
  return (isType ? 'type ' : '') + (imported === local ? local : `${imported} as ${local}`);
}

function clauseStart(text: string, declaration: ImportDeclaration): number {
  return nextToken(text, rangeOf(declaration).start + 'import'.length);
}

/** The braces of an import and the names in them. The parser's tree does not hold the braces. */
function nameList(text: string, declaration: ImportDeclaration): CommaList | undefined {
  const head = declaration.specifiers[0];
  let start = clauseStart(text, declaration);
  if (head?.type === 'ImportDefaultSpecifier') {
    const comma = nextToken(text, rangeOf(head).end);
    if (text[comma] !== ',') return undefined;
    start = nextToken(text, comma + 1);
  } else if (importsTypes(declaration)) {
    start = nextToken(text, start + matchAt(/\w+/y, text, start).length);
  }
  if (text[start] !== '{') return undefined;
  const items = declaration.specifiers.filter(({ type }) => type === 'ImportSpecifier').map(rangeOf);
  const afterNames = nextToken(text, items.at(-1)?.end ?? start + 1);
  const close = text[afterNames] === ',' ? nextToken(text, afterNames + 1) : afterNames;
  return { start, end: close + 1, items };
}
