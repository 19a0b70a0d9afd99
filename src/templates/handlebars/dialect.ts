/**
 * What a template or an expression can read. A name is known when `name in data`, even if its value is undefined.
 * It may be a Proxy that records reads, so it is never copied, and is listed only to suggest a name.
 */
export type Data = Record<string, unknown>;

/** A Handlebars helper: it gets the current context as `this`, its arguments, and last an `options` object. */
export type Helper = (this: never, ...args: never[]) => unknown;

/** The rules, helpers and partials of a template. A plopfile may add helpers and partials at any time. */
export interface Dialect {
  kind: keyof typeof RULES;
  helpers: Record<string, Helper>;
  partials: Record<string, string>;
}

export interface RenderOptions {
  dialect: Dialect;
  /** Errors and warnings say `file:line`. */
  file: string | (() => string);
  /** Said instead of `file:line`. It is a function because finding a manifest field's line is slow. */
  place?: () => string;
  warn(message: string): void;
  /** Where unknown names render as nothing: one for which this is false gets a warning. */
  isExpectedName?: ((name: string) => boolean) | undefined;
  /** With this, a check reports a bad tag and goes on, and warnings come here instead of to `warn`. */
  reporter?: { caught(error: unknown): void; tagWarning(warning: TagWarning): void };
}

export interface TagWarning {
  message: string;
  /** The template, and where in it the tag starts. */
  source: string;
  offset: number;
  /** The tag has an unknown name that is spelt almost like a known one. */
  isNearKnownName: boolean;
}

/** Every way in which dialects differ. Other files ask for a rule, never for the kind of dialect. */
export interface DialectRules {
  /** `{{value}}` is HTML-escaped in a file's content. */
  escapesHtml: boolean;
  /** `{{name}}` calls a helper of that name, even if an answer has the name too. */
  bareNameCallsHelper: boolean;
  /** All names and helpers are known in advance, so unknown names and wrong numbers of arguments are reported. */
  checksNames: boolean;
  /** Tags that are valid Handlebars but belong to Go, Vue or a workflow file are kept, and so are raw blocks. */
  keepsOtherLanguages: boolean;
  /** In a path, a backslash is a separator and no part may be empty. Otherwise only the first part may not be. */
  hasStrictPaths: boolean;
  /** The data may be a Proxy that works names out on demand, so it can't be copied or asked for its own keys. */
  hasLazyData: boolean;
  /** Helpers, partials and decorators that are registered on `plop.handlebars` apply. */
  sharesHandlebars: boolean;
  /** Time and loops are limited. That is pointless where the generator is a program, whose helpers may be slow. */
  limitsWork: boolean;
  missingHelperHint: string;
  missingPartialHint(name: string): string;
}

const RULES = {
  manifest: {
    escapesHtml: false,
    bareNameCallsHelper: false,
    checksNames: true,
    keepsOtherLanguages: true,
    hasStrictPaths: true,
    hasLazyData: true,
    sharesHandlebars: false,
    limitsWork: true,
    missingHelperHint: 'Check its spelling.',
    missingPartialHint: (name: string): string => `Define it with {{#*inline "${name}"}}.`,
  },
  // A plopfile must give the bytes that Plop gives.
  plop: {
    escapesHtml: true,
    bareNameCallsHelper: true,
    checksNames: false,
    keepsOtherLanguages: false,
    hasStrictPaths: false,
    hasLazyData: false,
    sharesHandlebars: true,
    limitsWork: false,
    missingHelperHint: 'Register it with plop.setHelper.',
    missingPartialHint: (): string => 'Register it with plop.setPartial.',
  },
} satisfies Record<string, DialectRules>;

export function rulesOf({ kind }: Dialect): DialectRules {
  return RULES[kind];
}
