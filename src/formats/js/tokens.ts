import type { JSXElement, JSXFragment, Node } from '@babel/types';
import { XoError } from '../../base/errors';
import { hasLineBreak, type Span } from '../text/splices';
import { commentTokens, stringKey, type Token, verbatimTokens } from '../token';
import { codeBeside, isTrailingComma, type KnownSpan, lex } from './lexer';
import { needsParentheses } from './parentheses';
import { parseScripts, rangeOf, type Script } from './parse';

/** A node and where it hangs in the tree. */
export interface Place {
  node: Node;
  parent: Node;
  field: string;
}

const TERMINATED =
  /^(?:(?:Expression|Return|Throw|Break|Continue|Debugger|DoWhile)Statement|Directive|(?:Import|ExportAll|TSTypeAlias|TSImportEquals|TSNamespaceExport)Declaration|Class(?:Private|Accessor)?Property|TS(?:\w+Signature|\w+SignatureDeclaration|Declare(?:Function|Method)|ExportAssignment))$/;

// The parser keeps its latest trees, and one merge reads each text several times.
const tokensByModule = new WeakMap<Node, Token[]>();

/** The tokens of a script, or of a component, where only the script blocks have layout. */
export function scriptTokens(text: string, file: string): Token[] | undefined {
  let scripts: Script[];
  try {
    scripts = parseScripts(text, file);
  } catch (error) {
    if (error instanceof XoError) return undefined;
    throw error;
  }
  const parts = scripts.flatMap((script, index) => [
    verbatimTokens(text, { start: scripts[index - 1]?.end ?? 0, end: script.start }),
    cachedTokensOf(text, script),
  ]);
  return [...parts, verbatimTokens(text, { start: scripts.at(-1)?.end ?? 0, end: text.length })].flat();
}

function cachedTokensOf(text: string, script: Script): Token[] {
  const tokens = tokensByModule.get(script.module) ?? tokensOf(text, script);
  tokensByModule.set(script.module, tokens);
  return tokens;
}

function tokensOf(text: string, script: Script): Token[] {
  const places = placesIn(script.module);
  const tokens = lex(text, script, literalsIn(text, script, places));
  const byStart = new Map(tokens.map(({ start }, index) => [start, index]));
  const byEnd = new Map(tokens.map(({ end }, index) => [end, index]));
  const indexOf = (token: Token | undefined): number => byStart.get(token?.start ?? -1) ?? -2;
  const before = (token: Token | undefined): Token | undefined => codeBeside(tokens, indexOf(token), -1);
  const after = (token: Token | undefined): Token | undefined => codeBeside(tokens, indexOf(token), 1);
  const dropped = new Set<Token | undefined>(
    tokens.filter((token, index) => token.key === ';' || isTrailingComma(tokens, index)),
  );
  const terminated = new Set<Token | undefined>();
  const makeOptional = (...pair: (Token | undefined)[]): void => {
    for (const token of pair) if (token) token.kind = 'optional';
  };

  for (const place of places) {
    const { node, parent, field } = place;
    const { start, end } = rangeOf(node);
    const [first, last] = [tokens[byStart.get(start) ?? -1], tokens[byEnd.get(end) ?? -1]];
    if (!first || !last) continue;
    if (node.extra?.parenthesized) {
      let isNeeded = needsParentheses(node, parent, field);
      let [open, close] = [before(first), after(last)];
      for (; open?.key === '(' && open.start >= Number(node.extra.parenStart); isNeeded = false) {
        if (!isNeeded) makeOptional(open, close);
        [open, close] = [before(open), after(close)];
      }
    }
    if (isTerminated(place)) {
      const isSeparator = last.key === ';' || last.key === ',';
      if (isSeparator) dropped.add(last);
      terminated.add(isSeparator ? before(last) : last);
    }
    if (node.type === 'ObjectExpression') first.key = '{object';
    else if (node.type === 'EmptyStatement' && !isListed(place)) dropped.delete(first);
    else if (node.type === 'TSParenthesizedType') {
      if (!needsParentheses(node.typeAnnotation, parent, field)) makeOptional(first, last);
    } else if (node.type === 'TSUnionType' || node.type === 'TSIntersectionType') {
      if (first.key === '|' || first.key === '&') dropped.add(first);
    } else if (
      node.type === 'NewExpression' &&
      node.arguments.length === 0 &&
      !/^(?:object|callee|tag)$/.test(field) &&
      parent.type !== 'TSNonNullExpression'
    ) {
      if (last.key === ')' && before(last)?.key === '(' && end > rangeOf(node.callee).end) {
        makeOptional(before(last), last);
      }
    } else if (node.type === 'ForStatement') {
      for (const semicolon of headerSemicolons(tokens, indexOf(first))) dropped.delete(semicolon);
    } else if (parent.type === 'ArrowFunctionExpression' && field === 'params' && first === last) {
      const close = dropped.has(after(last)) ? after(after(last)) : after(last);
      if (parent.params.length === 1 && close?.key === ')') makeOptional(before(first), close);
    }
  }
  return tokens.flatMap((token, index): Token[] => {
    const own = dropped.has(token) ? [] : [token];
    if (!terminated.has(token)) return own;
    const next = tokens[index + 1];
    const isWritten = next && dropped.has(next) && !hasLineBreak(text.slice(token.end, next.start));
    const { start, end } = isWritten ? next : { start: token.end, end: token.end };
    return [...own, { start, end, key: ';', kind: 'terminator' }];
  });
}

export function placesIn(root: Node): Place[] {
  const places: Place[] = [{ node: root, parent: root, field: '' }];
  for (const { node: parent } of places) {
    for (const [field, value] of Object.entries(parent)) {
      if (typeof value !== 'object' || /^(?:loc|extra|errors|comments)$/.test(field)) continue;
      for (const node of Array.isArray(value) ? value : [value]) if (node?.type) places.push({ node, parent, field });
    }
  }
  return places;
}

function isListed({ parent, field }: Place): boolean {
  return Array.isArray(parent[field as keyof Node]);
}

function isTerminated({ node, parent, field }: Place): boolean {
  switch (node.type) {
    case 'VariableDeclaration':
      return !parent.type.startsWith('For') || field === 'body';
    case 'ExportNamedDeclaration':
      return !node.declaration;
    case 'ExportDefaultDeclaration':
      return !/Declar/.test(node.declaration.type);
    default:
      return TERMINATED.test(node.type);
  }
}

function headerSemicolons(tokens: Token[], from: number): Token[] {
  const found: Token[] = [];
  for (let at = from, depth = 0; at < tokens.length && found.length < 2; at++) {
    const token = tokens[at] as Token;
    if (token.key === '{' || token.key === '{object') depth++;
    else if (token.key === '}') depth--;
    else if (token.key === ';' && depth === 0) found.push(token);
  }
  return found;
}

/** Everything that can't be read without knowing the grammar, by where it starts. */
function literalsIn(text: string, { module }: Script, places: Place[]): Map<number, KnownSpan> {
  const known = new Map<number, KnownSpan>();
  const add = ({ start, end }: Span, tokens: Token[]): void => {
    if (end > start) known.set(start, { end, tokens });
  };
  for (const comment of module.comments ?? []) add(rangeOf(comment), commentTokens(text, rangeOf(comment)));
  for (const { node, parent, field } of places) {
    const span = rangeOf(node);
    const addOne = (key: string, kind: Token['kind'] = 'code'): void => add(span, [{ ...span, key, kind }]);
    if (node.type === 'StringLiteral') {
      const isKey = (field === 'key' && !('computed' in parent && parent.computed)) || parent.type === 'TSEnumMember';
      if (isKey && field !== 'initializer' && /^[a-z_$][\w$]*$/i.test(node.value)) addOne(node.value);
      else addOne(`"${node.value}`, parent.type === 'JSXAttribute' ? 'code' : 'string');
    } else if (node.type === 'DirectiveLiteral') addOne(stringKey(text.slice(span.start, span.end)), 'string');
    else if (node.type === 'NumericLiteral')
      addOne(
        Number.isSafeInteger(Math.trunc(node.value))
          ? String(node.value)
          : text.slice(span.start, span.end).toLowerCase(),
      );
    else if (node.type === 'BigIntLiteral') addOne(text.slice(span.start, span.end).toLowerCase());
    else if (node.type === 'RegExpLiteral') addOne(`/${node.pattern}/${[...node.flags].sort().join('')}`);
    else if (node.type === 'TemplateElement' || node.type === 'InterpreterDirective')
      add(span, verbatimTokens(text, span));
    else if (node.type === 'JSXElement' || node.type === 'JSXFragment') {
      for (const run of textRunsOf(node)) add(run, jsxTextTokens(text, run));
    }
  }
  return known;
}

/** The stretches of text between an element's other children. `{" "}` is text, too. */
function textRunsOf({ children }: JSXElement | JSXFragment): Span[] {
  const runs: Span[] = [];
  for (const child of children) {
    const { start, end } = rangeOf(child);
    const inner = child.type === 'JSXExpressionContainer' ? child.expression : undefined;
    const isSpace = inner?.type === 'StringLiteral' && inner.value === ' ' && end - start === 5;
    if (child.type !== 'JSXText' && !isSpace) continue;
    const last = runs.at(-1);
    if (last?.end === start) last.end = end;
    else runs.push({ start, end });
  }
  return runs;
}

// Any white space separates two words. Beside a tag, it is rendered only if it has no line break or has a `{" "}`.
function jsxTextTokens(text: string, { start, end }: Span): Token[] {
  const pieces = text.slice(start, end).matchAll(/((?:[ \t\r\n]|\{["'] ["']\})+)|[^ \t\r\n{]+/g);
  return Array.from(pieces).flatMap(({ 0: piece, 1: space, index }): Token[] => {
    const span = { start: start + index, end: start + index + piece.length };
    if (!space) return [{ ...span, key: `<>${piece}`, kind: 'code' }];
    if (span.start > start && span.end < end) return [];
    if (!hasLineBreak(space)) return [{ ...span, key: ' ', kind: 'space' }];
    const written = span.start + space.indexOf('{');
    return space.includes('{') ? [{ start: written, end: written + 5, key: ' ', kind: 'space' }] : [];
  });
}
