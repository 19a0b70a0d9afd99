import type { Node } from '@babel/types';
import { XoError } from '../../../base/errors';
import type { EditUnit, TextEdit } from '../../edit';
import { hasBlankBelow } from '../../text/comma-list';
import { applySplices, type Splice } from '../../text/splices';
import { rangeOf, type Script, statementRange } from '../parse';
import { hasUserComments } from '../syntax/comments';
import { contains, dottedName, isCall, isFunction, nodesIn } from '../syntax/nodes';
import { moduleExportsOf, variableAt } from '../syntax/scope';
import { callsOf, defaultExportsOf, onlyMatch, parseSelector, type Selector } from '../syntax/selector';
import { signatureOf } from '../syntax/signature';
import { ancestorsOf, editSource, excerpt, Refusal, type Source, tryEdit, trySource } from '../syntax/source';
import { insertAfter, insertAtEnd, insertBefore, removeStatement, replaceStatement } from './splices';
import { isVariantOf, namesDeclaredBy, parseStatements, type Statement, statementsIn } from './statements';

interface InsertOptions {
  content: string;
  before?: string | undefined;
  after?: string | undefined;
}

interface Insertion {
  file: string;
  statements: Statement[];
  /** With no anchor, the statements go after the imports. */
  anchor: Selector | undefined;
  side: 'before' | 'after';
  label: string;
}

/** Adds the statements that a block lacks. Each statement is a unit. */
export function insertEdit({ content, before, after }: InsertOptions, file: string): TextEdit {
  if (before !== undefined && after !== undefined) {
    throw new XoError('INVALID_MANIFEST', 'This action has both "before" and "after".', { hint: 'Keep one of them.' });
  }
  const side = before === undefined ? 'after' : 'before';
  const written = before ?? after;
  const anchor = written === undefined ? undefined : parseInsertSelector(written, side);
  const statements = parseStatements(content);
  const insertion: Insertion = { file, statements, anchor, side, label: `${side} ${anchor?.label ?? 'the imports'}` };
  return {
    apply: (text, warn) => addStatements(text, insertion, statements, warn),
    units: () => statements.map((statement) => statementUnit(insertion, statement)),
  };
}

/** Throws if `before` or `after` is not a place that `ast-insert` can find. */
export function parseInsertSelector(text: string, field: 'before' | 'after'): Selector {
  return parseSelector(text, field, ['export', 'call', 'method']);
}

function addStatements(
  text: string | undefined,
  insertion: Insertion,
  wanted: Statement[],
  warn: (problem: string) => void,
): string {
  const { file, label } = insertion;
  const byHand = `put this ${label}:\n${wanted.map(({ fragment }) => fragment.text).join('\n')}`;
  return editSource(text, file, byHand, (source) => {
    const neighbours = neighboursIn(source, insertion);
    const inEffect = [...neighbours, ...outerStatements(source, insertion)];
    const missing = wanted.filter((statement) => {
      if (copyOf(statement, inEffect)) return false;
      const kept = variantOf(statement, insertion, inEffect);
      if (kept) warn(`${file}: kept ${excerpt(source, kept)}. The generator would add ${statement.fragment.text}`);
      return !kept;
    });
    if (missing.length === 0) return source.text;
    for (const name of missing.flatMap(({ node }) => namesDeclaredBy(node))) {
      const owner = neighbours.find((node) => namesDeclaredBy(node).includes(name)) ?? useOf(source, name, neighbours);
      if (owner) throw new Refusal(`the name ${name} is taken by ${excerpt(source, owner)}`, owner);
    }
    if (missing.some(({ node }) => isModuleSyntax(node)) && isCommonJs(source, file)) {
      throw new Refusal('the file is CommonJS, which has no import or export statements');
    }
    const edited = applySplices(source.text, splicesFor(source, insertion, missing, neighbours));
    checkCount(
      source,
      edited,
      file,
      missing.map(({ node }) => node),
      [],
    );
    return edited;
  });
}

/** A statement that uses an outer variable of that name, which a new one in the same block would hide. */
function useOf(source: Source, name: string, statements: Node[]): Node | undefined {
  const references = (statements[0] && variableAt(source, statements[0], name)?.references) ?? [];
  return statements.find((node) => references.some((reference) => contains(rangeOf(node), rangeOf(reference))));
}

function isModuleSyntax({ type }: Node): boolean {
  return /^(?:Import|Export\w+)Declaration$/.test(type);
}

/** TypeScript compiles imports for CommonJS, so it may have both. */
function isCommonJs(source: Source, file: string): boolean {
  return /\.c?jsx?$/i.test(file) && !source.nodes.some(isModuleSyntax) && moduleExportsOf(source).values.length > 0;
}

/** Keeps the order of `content`: what is missing goes next to the statements that are there. */
function splicesFor(source: Source, insertion: Insertion, missing: Statement[], neighbours: Node[]): Splice[] {
  const { anchor: selector, statements, side } = insertion;
  const script = selector ? undefined : mainScript(source);
  const anchor = selector ? anchorIn(source, insertion, selector) : script && lastImport(script);
  const groups = new Map<Node | undefined, Statement[]>();
  for (const statement of missing) {
    const index = statements.indexOf(statement);
    const others = side === 'after' ? statements.slice(0, index) : statements.slice(index + 1);
    const present = others.flatMap(
      (other) => copyOf(other, neighbours) ?? variantOf(other, insertion, neighbours) ?? [],
    );
    const inOrder = neighbours.filter((node) => node === anchor || present.includes(node));
    const beside = side === 'after' ? inOrder.at(-1) : inOrder[0];
    groups.set(beside, [...(groups.get(beside) ?? []), statement]);
  }
  return [...groups].map(([beside, group]) => {
    if (beside && side === 'before') return insertBefore(source, beside, group, false);
    if (beside) {
      const isAfterImports =
        !selector && beside === anchor && hasBlankBelow(source.text, statementRange(source.text, beside).end);
      return insertAfter(
        source,
        beside,
        group,
        isAfterImports || (beside !== anchor && group[0]?.hasBlankAbove === true),
      );
    }
    const [first] = statementsIn(mainScript(source).module.program);
    return first ? insertBefore(source, first, group, false) : insertAtEnd(source, mainScript(source), group);
  });
}

function mainScript({ scripts }: Source): Script {
  const script = scripts.find(({ kind }) => kind === 'instance') ?? scripts[0];
  if (!script) throw new Refusal('the file has no script block');
  return script;
}

/** The last import, or in CommonJS the last of the `require` statements at the top. */
function lastImport({ module }: Script): Node | undefined {
  const body = statementsIn(module.program);
  const loadsModule = (node: Node): boolean =>
    /^(?:VariableDeclaration|ExpressionStatement)$/.test(node.type) &&
    !(node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression') &&
    nodesIn(node, (inner) => !isFunction(inner) && !/^(?:Object|Array)Expression$/.test(inner.type)).some(
      (inner) => isCall(inner) && dottedName(inner.callee) === 'require',
    );
  const firstOther = body.findIndex((node) => !loadsModule(node));
  const imported = body.findLast(({ type }) => type === 'ImportDeclaration' || type === 'TSImportEqualsDeclaration');
  return imported ?? (firstOther < 0 ? body.at(-1) : body[firstOther - 1]);
}

function matchesOf(source: Source, selector: Selector): Node[] {
  return selector.kind === 'export' ? defaultExportsOf(source) : callsOf(source, selector);
}

function statementAround(source: Source, node: Node): Node {
  return (
    [node, ...ancestorsOf(source, node)].find((outer) => statementsIn(source.parents.get(outer)).includes(outer)) ??
    node
  );
}

function anchorIn(source: Source, { statements, side }: Insertion, selector: Selector): Node {
  const matches = matchesOf(source, selector);
  const holders = [...new Set(matches.map((match) => statementAround(source, match)))];
  // The content may itself hold the call that it is placed beside.
  const others = holders.filter((holder) => !statements.some(({ signature }) => signature === signatureOf(holder)));
  const candidates = others.length > 0 ? others : holders;
  // Sentry's set-up assigns `module.exports` a second time.
  const isRepeatedExport =
    selector.kind === 'export' && candidates.every((node) => source.parents.get(node)?.type === 'Program');
  const outermost = side === 'before' ? candidates.slice(0, 1) : candidates.slice(-1);
  const anchor = onlyMatch(isRepeatedExport ? outermost : candidates, selector);
  const isInCallback = (match: Node): boolean => {
    const ancestors = ancestorsOf(source, match);
    return ancestors.slice(0, ancestors.indexOf(anchor) + 1).some(isFunction);
  };
  if (matches.filter((match) => statementAround(source, match) === anchor).every(isInCallback)) {
    throw new Refusal(`${selector.label} is in a function that has no block to put statements in`, anchor);
  }
  if (side === 'after' && /^(?:Return|Throw)Statement$/.test(anchor.type)) {
    throw new Refusal(`code after ${excerpt(source, anchor)} would never run`, anchor);
  }
  return anchor;
}

/** The statements among which the content belongs. If the anchor is gone, those of every block. */
function neighboursIn(source: Source, { anchor }: Insertion): Node[] {
  if (!anchor) return source.scripts.flatMap(({ module }) => statementsIn(module.program));
  const blocks = matchesOf(source, anchor).map((match) => source.parents.get(statementAround(source, match)));
  return [...new Set(blocks.length > 0 ? blocks : source.nodes)].flatMap(statementsIn);
}

/** The statements that have run in the blocks around the anchor's own, if their names mean the same at the anchor. */
function outerStatements(source: Source, { anchor }: Insertion): Node[] {
  const [match] = anchor ? matchesOf(source, anchor) : [];
  if (!match) return [];
  const own = statementAround(source, match);
  const meansTheSame = (node: Node): boolean =>
    node.type !== 'Identifier' || variableAt(source, node, node.name) === variableAt(source, own, node.name);
  return ancestorsOf(source, own)
    .slice(1)
    .flatMap(statementsIn)
    .filter((node) => rangeOf(node).end <= rangeOf(own).start)
    .filter((node) => nodesIn(node, (inner) => !isFunction(inner)).every(meansTheSame));
}

function copyOf({ node: own, signature, repeat }: Statement, neighbours: Node[]): Node | undefined {
  return neighbours.filter((node) => node.type === own.type && signatureOf(node) === signature)[repeat];
}

function variantOf(statement: Statement, { statements }: Insertion, neighbours: Node[]): Node | undefined {
  const isGenerated = (node: Node): boolean => statements.some(({ signature }) => signature === signatureOf(node));
  return neighbours.find((node) => isVariantOf(statement, node) && !isGenerated(node));
}

/** Where semicolons are left out, two statements can run together and still parse. Counting them shows that. */
function checkCount(source: Source, edited: string, file: string, added: Node[], removed: Node[]): void {
  const count = (nodes: Node[]): number => nodes.reduce((sum, node) => sum + statementsIn(node).length, 0);
  const within = (roots: Node[]): number => roots.length + count(roots.flatMap((root) => nodesIn(root)));
  const expected = count(source.nodes) + within(added) - within(removed);
  const actual = trySource(edited, file, ({ nodes }) => count(nodes)) ?? expected;
  if (actual !== expected) throw new Refusal('without a semicolon, two statements would run together');
}

function statementUnit(insertion: Insertion, statement: Statement): EditUnit {
  const { file, anchor, side, label, statements } = insertion;
  const namesakes = statements.filter(({ identity }) => identity === statement.identity);
  const find = (source: Source): ReturnType<EditUnit['find']> => {
    const neighbours = neighboursIn(source, insertion);
    if (copyOf(statement, neighbours)) return 'here';
    const names = namesDeclaredBy(statement.node);
    const isTaken = neighbours.some((node) => namesDeclaredBy(node).some((name) => names.includes(name)));
    const outer = outerStatements(source, insertion);
    const isElsewhere = copyOf(statement, outer) ?? variantOf(statement, insertion, [...neighbours, ...outer]);
    return isTaken || isElsewhere ? 'other' : 'gone';
  };
  const exchange = (source: Source, next: Statement[]): string | undefined => {
    const copy = copyOf(statement, neighboursIn(source, insertion));
    if (!copy || hasUserComments(source, statementRange(source.text, copy), statement.fragment.comments))
      return undefined;
    const splice =
      next.length > 0 ? replaceStatement(source, copy, statement, next) : removeStatement(source, copy, statement);
    const edited = applySplices(source.text, [splice]);
    checkCount(
      source,
      edited,
      file,
      next.map(({ node }) => node),
      [copy],
    );
    return edited;
  };
  return {
    slot: JSON.stringify([side, anchor?.kind, anchor?.name, statement.identity, namesakes.indexOf(statement)]),
    value: statement.fragment.text,
    ...(statements.length === 1 && { place: label }),
    label: `${statement.fragment.text.slice(rangeOf(statementsIn(statement.fragment.node)[0] ?? {}).start).split('\n')[0]} ${label}`,
    find: (text) => trySource(text, file, find) ?? 'other',
    add: (text) => addStatements(text, insertion, [statement], () => {}),
    remove: (text) => tryEdit(text, file, (source) => (find(source) === 'gone' ? text : exchange(source, []))),
    replaceWith: (text, next) => tryEdit(text, file, (source) => exchange(source, parseStatements(next.value))),
  };
}
