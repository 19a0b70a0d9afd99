/**
 * What a template or a condition can read. A name is known when `name in data`, even if its value is undefined.
 * It may be a Proxy that records reads, so it is never copied, and is listed only to suggest a name.
 */
export type Data = Record<string, unknown>;

/** A Handlebars helper: it gets the current context as `this`, its arguments, and last an `options` object. */
export type Helper = (this: never, ...args: never[]) => unknown;

/** The rules that a template follows. Both records are live: a plopfile adds to them at any time. */
export interface Dialect {
  kind: 'manifest' | 'plop';
  helpers: Record<string, Helper>;
  partials: Record<string, string>;
}

export interface RenderOptions {
  dialect: Dialect;
  /** Errors and warnings say `file:line`. */
  file: string;
  /** Said instead of `file:line`. It is a function because finding a manifest field's line is slow. */
  place?: () => string;
  warn(message: string): void;
  /** With this a check goes on past a bad tag, and gives each warning with its tag's place in the text. */
  review?: { error(error: unknown): void; doubt(message: string, source: string, offset: number): void };
}
