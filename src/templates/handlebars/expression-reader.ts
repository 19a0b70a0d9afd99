import { LIMITS } from '../../base/limits';
import type { Call, Expression, Literal, Path } from './syntax';

const NAME = /\.\.|\.(?=[=~}\s/.)|])|[^\s!"#%-,./;->@[-^`{-~]+(?=[=~}\s/.)|])/y;
const SEPARATOR = /\/|\.(?![=~}\s/.)|])/y;
const SCALAR = /(?:true|false|undefined|null|-?\d+(?:\.\d+)?)(?=[~}\s)])/y;
const BLOCK_PARAMS = /as\s+\|/y;
const END_OF_CALL = /[~})]|as\s+\||$/y;
const SPACE = /\s*/y;
const KEYWORDS: Record<string, Literal['value']> = { true: true, false: false, null: null, undefined };

/** Reads the inside of a tag. Each method gives undefined where the text is not Handlebars. */
export class ExpressionReader {
  /** How far a search for a closing quote or bracket went. */
  searchedTo = 0;
  isTooDeep = false;

  constructor(
    private readonly source: string,
    public at: number,
  ) {}

  take(token: RegExp): string | undefined {
    if (!this.sees(token)) return undefined;
    const start = this.at;
    this.at = token.lastIndex;
    return this.source.slice(start, this.at);
  }

  call(depth = 0): Call | undefined {
    const callee = this.expression(depth);
    return callee && callee.type !== 'call' ? this.argumentsFor(callee, depth) : undefined;
  }

  argumentsFor(callee: Path | Literal, depth = 0): Call | undefined {
    const path = callee.type === 'path' ? callee : literalAsPath(callee);
    const call: Call = { type: 'call', path, args: [], hash: [] };
    while (!this.sees(END_OF_CALL)) {
      const key = this.hashKey();
      const value = this.expression(depth);
      if (!value || (key === undefined && call.hash.length > 0)) return undefined;
      if (key === undefined) call.args.push(value);
      else call.hash.push([key, value]);
    }
    return call;
  }

  expression(depth = 0): Expression | undefined {
    const scalar = this.take(SCALAR);
    if (scalar !== undefined) return { type: 'literal', value: scalar in KEYWORDS ? KEYWORDS[scalar] : Number(scalar) };
    const first = this.source[this.at];
    if (first === '"' || first === "'") {
      const value = this.enclosed(first)?.replaceAll(`\\${first}`, first);
      return value === undefined ? undefined : { type: 'literal', value };
    }
    if (!this.takeCharacter('(')) return this.path();
    this.isTooDeep = depth >= LIMITS.nesting;
    const call = this.isTooDeep ? undefined : this.call(depth + 1);
    return call && this.takeCharacter(')') ? call : undefined;
  }

  blockParams(): string[] | undefined {
    const names: string[] = [];
    if (!this.take(BLOCK_PARAMS)) return names;
    for (let name = this.segment(); name !== undefined; name = this.segment()) names.push(name);
    return names.length > 0 && this.takeCharacter('|') ? names : undefined;
  }

  private path(): Path | undefined {
    const isFrame = this.takeCharacter('@');
    const path: Path = {
      type: 'path',
      name: isFrame ? '@' : '',
      parts: [],
      up: 0,
      isFrame,
      isAnchored: false,
      isUnusual: false,
    };
    for (let separator: string | undefined = ''; separator !== undefined; ) {
      const segment = this.segment();
      if (segment === undefined) return undefined;
      const end = this.at;
      path.name += separator + segment;
      if (this.source[end - 1] === ']' || !['this', '.', '..'].includes(segment)) path.parts.push(segment);
      else if (path.parts.length > 0) return undefined;
      else if (segment === '..') path.up++;
      separator = this.take(SEPARATOR);
      if (separator !== undefined && (this.at > end + 1 || (segment === '..' && separator === '.')))
        path.isUnusual = true;
    }
    path.isAnchored = path.name.startsWith('.') || /this\b/.test(path.name);
    return path;
  }

  private hashKey(): string | undefined {
    const start = this.at;
    const key = this.segment();
    if (key !== undefined && this.takeCharacter('=')) return key;
    this.at = start;
    return undefined;
  }

  private segment(): string | undefined {
    if (this.sees(SCALAR) || this.sees(BLOCK_PARAMS)) return undefined;
    return this.source[this.at] === '[' ? this.enclosed(']')?.replace(/\\([\\\]])/g, '$1') : this.take(NAME);
  }

  /** The text up to `closer`. When every closer has a backslash, the last one counts, so `"\"` is a string. */
  private enclosed(closer: string): string | undefined {
    const start = this.at + 1;
    let end = -1;
    let next = this.source.indexOf(closer, start);
    while (next >= 0) {
      end = next;
      if (this.source[end - 1] !== '\\') break;
      next = this.source.indexOf(closer, end + 1);
    }
    this.searchedTo = Math.max(this.searchedTo, next < 0 ? this.source.length : end);
    if (end < 0) return undefined;
    this.at = end + 1;
    return this.source.slice(start, end);
  }

  private takeCharacter(character: string): boolean {
    this.skipSpace();
    if (this.source[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private sees(token: RegExp): boolean {
    this.skipSpace();
    token.lastIndex = this.at;
    return token.test(this.source);
  }

  private skipSpace(): void {
    SPACE.lastIndex = this.at;
    if (SPACE.test(this.source)) this.at = SPACE.lastIndex;
  }
}

/** Handlebars looks `{{"a b"}}` and `{{1}}` up as names. */
export function literalAsPath({ value }: Literal): Path {
  const name = String(value);
  return {
    type: 'path',
    name,
    parts: [name],
    up: 0,
    isFrame: false,
    isAnchored: /^\.|this\b/.test(name),
    isUnusual: true,
  };
}
