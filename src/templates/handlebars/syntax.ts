// xo reads Handlebars syntax itself and interprets the tree, for three reasons: Handlebars rejects a whole file for
// one pair of another language's braces, its output does not say which text came from an answer, and it takes
// over a millisecond to compile each template. tests/templates/same-as-handlebars.test.ts compares the two.

export interface Path {
  type: 'path';
  /** As written, without square brackets or spaces. */
  name: string;
  parts: string[];
  /** The number of `../` in front. */
  up: number;
  /** Starts with `@`. */
  isFrame: boolean;
  /** Anchored by `this` or a dot, so never a helper or a block parameter. */
  isAnchored: boolean;
  /** Valid, but the way another language writes: `toYaml .Values`, `...props`, a literal in place of a name. */
  isUnusual: boolean;
}

export interface Literal {
  type: 'literal';
  value: string | number | boolean | null | undefined;
}

export interface Call {
  type: 'call';
  path: Path;
  args: Expression[];
  hash: [key: string, value: Expression][];
}

export type Expression = Path | Literal | Call;

export type TagKind =
  | 'escaped'
  | 'unescaped'
  | 'comment'
  | 'open'
  | 'open-inverted'
  | 'open-raw'
  | 'open-partial'
  | 'open-decorator'
  | 'else'
  | 'else-chain'
  | 'close'
  | 'partial'
  | 'decorator';

/** What stands between one pair of braces. It holds no position, so templates can share it. */
export interface Tag {
  kind: TagKind;
  length: number;
  call: Call;
  /** The subexpression that names a partial. */
  computedName: Call | undefined;
  blockParams: string[];
  trimsBefore: boolean;
  trimsAfter: boolean;
}

interface Text {
  type: 'text';
  text: string;
  /** Before white space was trimmed. */
  written: string;
}

export interface Statement {
  type: 'tag';
  tag: Tag;
  offset: number;
  /** For a block: what its helper gets as `fn` and `inverse`. */
  body: Body | undefined;
  inverse: Body | undefined;
  /** For a partial that stands alone on its line. */
  indent: string;
}

export interface Body {
  nodes: TemplateNode[];
  blockParams: string[];
  /** The `{{#*inline}}` blocks directly inside, which apply to the whole body. */
  decorators: Statement[];
}

export type TemplateNode = Text | Statement;

export function textNode(text: string): Text {
  return { type: 'text', text, written: text };
}

export function statement(tag: Tag, offset: number): Statement {
  return { type: 'tag', tag, offset, body: undefined, inverse: undefined, indent: '' };
}

export function hasArguments({ args, hash }: Call): boolean {
  return args.length > 0 || hash.length > 0;
}

/** The name under which `path` could be a helper. */
export function helperName({ parts, up, isAnchored }: Path): string | undefined {
  return parts.length === 1 && up === 0 && !isAnchored ? parts[0] : undefined;
}
