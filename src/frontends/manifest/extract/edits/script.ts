// Additions to JavaScript and TypeScript, as the actions that edit code by its structure.
import type { ImportDeclaration, Node } from '@babel/types';
import { importEdit } from '../../../../formats/js/imports/edit';
import { insertEdit } from '../../../../formats/js/insert/edit';
import { mergeCodeEdit } from '../../../../formats/js/merge/edit';
import { nameOf, rangeOf } from '../../../../formats/js/parse';
import {
  calledName,
  dottedName,
  isCall,
  isMember,
  keyOf,
  nodesIn,
  stringOf,
} from '../../../../formats/js/syntax/nodes';
import { ancestorsOf, type Source, trySource } from '../../../../formats/js/syntax/source';
import { wrapEdit } from '../../../../formats/js/wrap/edit';
import { indentAt, isBlank, lineStartAt, type Span } from '../../../../formats/text/splices';
import { hasName } from '../names/placeholders';
import { acceptFirst, type Draft, type FileEdit, type Proposal, propose } from './proposal';
import { type Difference, differencesBetween, positionOf } from './script-differences';
import { addTextActions, EXPORT_LINE } from './text';

/** An item that must stay last, because it matches whatever the items before it did not. */
const CATCH_ALL = /["'`]\/?(?:\*\*?|:\w+\(\.\*\)\*?)["'`]|not_?found|fallback|catch_?all|errorHandler/i;

interface Context {
  source: Source;
  file: string;
}

/** Whether two scripts have the same code, apart from the order within lists. */
export function haveSameCode(a: string, b: string, file: string): boolean {
  const [first, second] = [a, b].map((text) => trySource(text, file, ({ scripts }) => scripts));
  return Boolean(first && second && differencesBetween(first, second).length === 0);
}

/**
 * Undefined unless both versions parse. With `prefersText`, what these actions would not write exactly is added as
 * text: statements, and code that comes with a comment.
 */
export function draftScriptEdit(edit: FileEdit, prefersText: boolean): Draft | undefined {
  const { file } = edit;
  const read = (text: string): Source | undefined => trySource(text, file, (source) => source);
  const source = read(edit.after);
  const remaining = (text: string): Difference[] | undefined => {
    const scripts = read(text)?.scripts;
    return scripts && source && differencesBetween(scripts, source.scripts);
  };
  const differences = remaining(edit.before);
  if (!source || !differences) return undefined;
  const draft: Draft = { actions: [], text: edit.before };
  const covered: Span[] = [];
  for (const difference of differences.toSorted((a, b) => positionOf(a) - positionOf(b))) {
    if (difference.kind === 'other') continue;
    const count = remaining(draft.text)?.length ?? 0;
    const isCloser = (text: string): boolean => (remaining(text)?.length ?? count) < count;
    const whole = difference.kind === 'member' ? difference.outer : difference.node;
    if (prefersText && whole === difference.node && hasNewComment(whole, source, edit.before)) continue;
    const proposals = proposalsFor(difference, { source, file }, prefersText);
    if (acceptFirst(draft, proposals, edit, isCloser)) covered.push(rangeOf(whole));
  }
  addTextActions(draft, edit, covered);
  return draft;
}

/** Whether a comment that the old text lacks stands above the node, or after it on its line. */
function hasNewComment(node: Node, { text, comments }: Source, oldText: string): boolean {
  const { start, end } = rangeOf(node);
  return comments.some((comment) => {
    const span = rangeOf(comment);
    const isBeside =
      span.end <= start
        ? isBlank(text.slice(span.end, start))
        : span.start >= end && /^[, \t]*$/.test(text.slice(end, span.start));
    return isBeside && !oldText.includes(comment.value);
  });
}

function proposalsFor(difference: Difference, context: Context, prefersText: boolean): Proposal[] {
  if (difference.kind === 'other') return [];
  const { node } = difference;
  if (difference.kind === 'wrap') return wrapProposals(node, difference.inner, context);
  if (difference.kind === 'import') {
    return node.type === 'ImportDeclaration' ? importProposals(node, difference.specifiers, context) : [];
  }
  const parent = context.source.parents.get(node);
  if (parent?.type === 'Program' || parent?.type === 'BlockStatement') {
    const inserts = prefersText ? [] : insertProposals(node, difference.siblings, context);
    return [...requireProposals(node, context), ...inserts];
  }
  const holdsMembers = parent?.type === 'ArrayExpression' || parent?.type === 'ObjectExpression' || isCall(parent);
  return holdsMembers ? mergeProposals(node, parent, difference.siblings, context) : [];
}

function importProposal(from: string, names: string[], isDefault: boolean, file: string): Proposal {
  const fields = { from, ...(names.length > 0 && { import: names }), ...(isDefault && { isDefault }) };
  return propose('ast-add-import', fields, (given) =>
    importEdit({ from: given.from, names: given.import ?? [], isDefault }, file),
  );
}

function importProposals(node: ImportDeclaration, specifiers: Node[], { file }: Context): Proposal[] {
  if (node.attributes?.length) return [];
  const names = node.specifiers
    .filter((specifier) => specifiers.includes(specifier))
    .map((specifier) => {
      const { name } = specifier.local;
      const isNamed = specifier.type === 'ImportSpecifier';
      const imported = isNamed ? nameOf(specifier.imported) : specifier.type === 'ImportDefaultSpecifier' ? name : '*';
      const isType = node.importKind === 'type' || (isNamed && specifier.importKind === 'type');
      return `${isType ? 'type ' : ''}${imported === name ? name : `${imported} as ${name}`}`;
    });
  return [importProposal(node.source.value, names, specifiers[0]?.type === 'ImportDefaultSpecifier', file)];
}

function requireProposals(node: Node, { file }: Context): Proposal[] {
  const [declaration] = node.type === 'VariableDeclaration' ? node.declarations : [];
  const call = declaration?.init;
  const from = isCall(call) && dottedName(call.callee) === 'require' ? stringOf(call.arguments[0]) : undefined;
  if (!declaration || from === undefined) return [];
  const { id } = declaration;
  if (id.type === 'Identifier') return [importProposal(from, [id.name], true, file)];
  const names = id.type === 'ObjectPattern' ? id.properties.flatMap((property) => keyOf(property) ?? []) : [];
  return [importProposal(from, names, false, file)];
}

function mergeProposals(node: Node, holder: Node, siblings: Node[], context: Context): Proposal[] {
  const { source, file } = context;
  const index = siblings.indexOf(node);
  const precedesCatchAll =
    holder.type !== 'ObjectExpression' &&
    siblings.slice(index + 1).some((sibling) => CATCH_ALL.test(codeOf(sibling, source)));
  const { start } = rangeOf(node);
  const startsLine = source.text.slice(lineStartAt(source.text, start), start).trim() === '';
  // Only a marker can name a place in the middle of a list.
  if (precedesCatchAll && index > 0 && startsLine) return [];
  const isAtStart = index === 0 && !hasName(codeOf(siblings[1] ?? node, source)) && siblings.length > 1;
  const first = precedesCatchAll || (isAtStart && holder.type !== 'ObjectExpression');
  const key = holder.type === 'ObjectExpression' ? keyOf(node) : undefined;
  if (holder.type === 'ObjectExpression' && (node.type !== 'ObjectProperty' || key === undefined)) return [];
  const value = node.type === 'ObjectProperty' ? node.value : node;
  const code = codeOf(value, source);
  // A new list is added to, so that the next name finds room in it.
  const items = key !== undefined && !hasName(key) && value.type === 'ArrayExpression' ? value.elements : [];
  const changes: ({ add: string[] } | { set: string })[] = [
    ...(items.length > 0 ? [{ add: items.flatMap((item) => (item ? codeOf(item, source) : [])) }] : []),
    key === undefined ? { add: [code] } : { set: code },
  ];
  return placesOf(holder, source).flatMap(({ at, keys }) => {
    const path = key === undefined ? keys : [...keys, key];
    const place = { ...(at && { at }), ...(path.length > 0 && { path }), ...(first && { first }) };
    return changes.map((change) => ({
      ...propose('ast-merge', { ...place, ...change }, (given) =>
        mergeCodeEdit({ path: [], first: false, overwrite: false, ...given }, file),
      ),
      isSetOnce: 'set' in change && !path.some(hasName),
    }));
  });
}

/** The ways to name a list or an object with `at` and `path`, nearest first. No `at` means the default export. */
function placesOf(holder: Node, source: Source): { at: string | undefined; keys: string[] }[] {
  const places: ReturnType<typeof placesOf> = [];
  const calls: typeof places = [];
  let keys: string[] = [];
  for (const node of [holder, ...ancestorsOf(source, holder)]) {
    if (node.type === 'ObjectProperty') keys = [keyOf(node) ?? '', ...keys];
    else if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier')
      places.push({ at: node.id.name, keys });
    else if (node.type === 'Decorator' && isCall(node.expression))
      places.push({ at: `@${calledName(node.expression)}`, keys });
    else if (isCall(node)) calls.push(...callSelectors(node).map((at) => ({ at, keys })));
  }
  return [...places, { at: undefined, keys }, ...calls];
}

function callSelectors(node: Node): string[] {
  if (!isCall(node)) return [];
  const name = dottedName(node.callee);
  const selectors = [...(name ? [`${name}()`] : []), ...(isMember(node.callee) ? [`.${calledName(node)}()`] : [])];
  return selectors.filter((selector) => !hasName(selector));
}

function wrapProposals(node: Node, inner: Node, { source, file }: Context): Proposal[] {
  const [outer, { start, end }] = [rangeOf(node), rangeOf(inner)];
  const wrapper = `${source.text.slice(outer.start, start)}$&${source.text.slice(end, outer.end)}`;
  const code = dedented(wrapper, indentAt(source.text, outer.start));
  const parent = source.parents.get(node);
  const selectors = [
    ...(inner.type === 'JSXElement' ? [`<${dottedName(inner.openingElement.name)}>`] : []),
    ...(inner.type === 'JSXExpressionContainer' ? ['{children}'] : []),
    ...(isMember(parent) ? [`.${keyOf(parent)}`] : parent ? callSelectors(parent).slice(0, 1) : []),
    undefined,
  ];
  return selectors.map((at) =>
    propose('ast-wrap', { ...(at && { at }), with: code }, (given) => wrapEdit(given, file)),
  );
}

/** Only the statements right beside it can name its place. */
function insertProposals(node: Node, siblings: Node[], { source, file }: Context): Proposal[] {
  const content = codeOf(node, source);
  if (EXPORT_LINE.test(content)) return [];
  const index = siblings.indexOf(node);
  const selectorsOf = (statement: Node | undefined): string[] => {
    if (statement?.type === 'ExportDefaultDeclaration') return ['export default'];
    const calls = statement ? nodesIn(statement, ({ type }) => !/Function|Class|Block/.test(type)) : [];
    return calls.flatMap(callSelectors);
  };
  const next = siblings.slice(index + 1).find((sibling) => !hasName(codeOf(sibling, source)));
  const places: Record<string, string>[] = [
    ...selectorsOf(next).map((before) => ({ before })),
    ...selectorsOf(siblings[index - 1]).map((after) => ({ after })),
    ...(index === 0 && source.parents.get(node)?.type === 'Program' ? [{}] : []),
  ];
  return places.map((place) => propose('ast-insert', { ...place, content }, (given) => insertEdit(given, file)));
}

function codeOf(node: Node, { text }: Source): string {
  const { start, end } = rangeOf(node);
  const code = text.slice(start, end);
  // The lines of a template literal are part of its value.
  return code.includes('`') ? code : dedented(code, indentAt(text, start));
}

function dedented(code: string, indent: string): string {
  return code.replaceAll(`\n${indent}`, '\n');
}
