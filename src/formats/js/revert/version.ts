import type { Node } from '@babel/types';
import { placesOf } from '../../diff/hunks';
import { type Token, withoutOptional } from '../../token';
import { codeBeside } from '../lexer';
import { parseScripts, rangeOf } from '../parse';
import { keyOf } from '../syntax/nodes';
import { identityOf } from '../syntax/signature';
import { type Place, placesIn, scriptTokens } from '../tokens';

/** Among more changed items than this allows, none can be recognized for certain. */
const MOST_COMPARISONS = 2500;

/** One version of a file, whose nodes can be compared with another's whatever their layout. */
export class Version {
  readonly programs: Node[];
  readonly tokens: Token[];
  private places: Map<Node, Place> | undefined;

  constructor(
    readonly text: string,
    file: string,
  ) {
    this.programs = parseScripts(text, file).map(({ module }) => module.program);
    this.tokens = withoutOptional(scriptTokens(text, file) ?? []);
  }

  /** The index of the node's first token, and of the one after its last. */
  tokenRange(node: Node): [number, number] {
    const { start, end } = rangeOf(node);
    // An empty terminator belongs to the statement that ends there.
    const first = this.firstIndex((token) => token.start >= start && token.end > start);
    const past = this.firstIndex((token) => token.end > end);
    return [first, past - Number(past > first && this.tokens[past - 1]?.kind === 'terminator')];
  }

  /** A node's code and comments, without the sign that ends it. */
  keysOf(node: Node): string[] {
    return this.tokens.slice(...this.tokenRange(node)).map(({ key }) => key);
  }

  signatureOf(node: Node): string {
    return this.keysOf(node).join('\0');
  }

  placeOf(node: Node): Place | undefined {
    this.places ??= new Map(this.programs.flatMap(placesIn).map((place) => [place.node, place]));
    return this.places.get(node);
  }

  /** The last token before `offset` that is not a comment. */
  codeBefore(offset: number): Token | undefined {
    return codeBeside(
      this.tokens,
      this.firstIndex(({ end }) => end > offset),
      -1,
    );
  }

  private firstIndex(isPast: (token: Token) => boolean): number {
    let [low, high] = [0, this.tokens.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (isPast(this.tokens[middle] as Token)) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

/** A node in one version. */
export interface Code {
  version: Version;
  node: Node;
}

export function signature({ version, node }: Code): string {
  return version.signatureOf(node);
}

/** What a node is called: a property's key, a call's callee, an element's tag, a declaration's name. */
function nameOf(node: Node | null | undefined): string {
  if (!node) return '';
  if ('key' in node) return keyOf(node) ?? '';
  if ('source' in node && node.source?.type === 'StringLiteral') return node.source.value;
  if ('declaration' in node) return node.type === 'ExportDefaultDeclaration' ? '' : nameOf(node.declaration);
  if ('id' in node) return node.id?.type === 'Identifier' ? node.id.name : '';
  if (node.type === 'VariableDeclaration') return nameOf(node.declarations[0]);
  if (node.type === 'JSXElement') return identityOf(node.openingElement.name);
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return '';
  return node.callee.type === 'MemberExpression' ? `.${keyOf(node.callee)}` : identityOf(node.callee);
}

/** Whether one could be the other after an edit inside it. */
export function areOfOneKind(a: Node, b: Node): boolean {
  return kindOf(a) === kindOf(b);
}

function kindOf(node: Node): string {
  return `${node.type} ${nameOf(node)}`;
}

/** How many of the smaller one's words the other has too, from 0 to 1. Equal sizes break a tie. */
function likeness(a: Code, b: Code): number {
  const [ours, others] = [a, b].map(
    ({ version, node }) => new Set(version.keysOf(node).filter((key) => /\w/.test(key))),
  );
  const sizes = [ours?.size ?? 0, others?.size ?? 0];
  const shared = [...(ours ?? [])].filter((word) => others?.has(word)).length;
  return (0.9 * (shared + 1)) / (Math.min(...sizes) + 1) + (0.1 * (shared + 1)) / (Math.max(...sizes) + 1);
}

/** The one candidate that is most like `code`, if it is enough like it. */
export function likeliest(code: Code, candidates: Code[]): Code | undefined {
  const [best, second] = candidates
    .map((candidate) => ({ candidate, score: likeness(code, candidate) }))
    .sort((a, b) => b.score - a.score);
  if (!best || best.score === second?.score) return undefined;
  const isNamesake = nameOf(code.node) !== '' && areOfOneKind(code.node, best.candidate.node);
  return best.score > 0.5 || (isNamesake && !second) ? best.candidate : undefined;
}

/** What became of each of `olds` among `news`: the same code, the same code moved, or else the most alike. */
export function pairUp(olds: Code[], news: Code[]): Map<Code, Code> {
  const [oldKeys, newKeys] = [olds.map(signature), news.map(signature)];
  const pairs = new Map<Code, Code>();
  const free = new Set(news);
  const pair = (old: Code, next: Code | undefined): void => {
    if (next && !pairs.has(old) && free.delete(next)) pairs.set(old, next);
  };
  for (const [index, place] of placesOf(oldKeys, newKeys).entries()) pair(olds[index] as Code, news[place ?? -1]);
  const groupsBy = (groupOf: (code: Code) => string): [Code[], Code[]][] => {
    const groups = new Map<string, [Code[], Code[]]>();
    for (const [side, codes] of [olds.filter((old) => !pairs.has(old)), free].entries()) {
      for (const code of codes) {
        const key = groupOf(code);
        if (!groups.has(key)) groups.set(key, [[], []]);
        groups.get(key)?.[side]?.push(code);
      }
    }
    return [...groups.values()];
  };
  for (const [ours, others] of groupsBy(signature)) for (const [at, old] of ours.entries()) pair(old, others[at]);
  // Any item may have been wrapped, but a property stays under its key.
  for (const groupOf of [({ node }: Code) => kindOf(node), ({ node }: Code) => ('key' in node ? kindOf(node) : '')]) {
    for (const [ours, others] of groupsBy(groupOf)) {
      if (ours.length * others.length > MOST_COMPARISONS) continue;
      for (const old of ours) {
        const next = likeliest(
          old,
          others.filter((other) => free.has(other)),
        );
        if (
          next &&
          likeliest(
            next,
            ours.filter((one) => !pairs.has(one)),
          ) === old
        )
          pair(old, next);
      }
    }
  }
  return pairs;
}
