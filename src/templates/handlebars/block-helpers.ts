import type { Helper } from './dialect';
import type { Frame } from './scope';

export type RenderBody = (context: unknown, options?: { data?: Frame; blockParams?: unknown[] }) => string;

/** The last argument of a block's helper. */
export interface BlockOptions {
  hash: Record<string, unknown>;
  data: Frame;
  fn: RenderBody;
  inverse: RenderBody;
  lookupProperty(parent: unknown, name: string): unknown;
}

type Choose = (context: unknown, value: unknown, options: BlockOptions) => string;

/** A helper that takes one value, calling it first if it is a function. */
function blockHelper(choose: Choose): Helper {
  return function (this: unknown, ...args: unknown[]): string {
    if (args.length !== 2) throw new Error('It takes exactly one argument');
    const [value, options] = args;
    return choose(this, typeof value === 'function' ? value.call(this) : value, options as BlockOptions);
  };
}

export function isTruthy(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

function holds(value: unknown, { hash }: BlockOptions): boolean {
  return isTruthy(value) || (value === 0 && Boolean(hash.includeZero));
}

function each(context: unknown, collection: unknown, { fn, inverse, data: outer }: BlockOptions): string {
  if (typeof collection !== 'object' || collection === null) return inverse(context);
  const list =
    Symbol.iterator in collection && !Array.isArray(collection) ? [...(collection as Iterable<unknown>)] : collection;
  const keys: (string | number)[] = Array.isArray(list) ? [...list.keys()] : Object.keys(list);
  if (keys.length === 0) return inverse(context);
  const data: Frame = { ...outer, _parent: outer };
  let text = '';
  keys.forEach((key, index) => {
    if (!(key in list)) return;
    const item: unknown = Reflect.get(list, key);
    data.key = key;
    data.index = index;
    data.first = index === 0;
    data.last = index === keys.length - 1;
    text += fn(item, { data, blockParams: [item, key] });
  });
  return text;
}

/** `{{#name}}`, where `name` is a value rather than a helper. */
export function section(this: unknown, value: unknown, options: BlockOptions): string {
  if (value === true) return options.fn(this);
  if (value === false || value === undefined || value === null) return options.inverse(this);
  return Array.isArray(value) ? each(this, value, options) : options.fn(value);
}

const BLOCKS: Record<string, Helper> = {
  if: blockHelper((context, value, options) => (holds(value, options) ? options.fn : options.inverse)(context)),
  unless: blockHelper((context, value, options) => (holds(value, options) ? options.inverse : options.fn)(context)),
  with: blockHelper((context, value, { fn, inverse }) =>
    isTruthy(value) || value === 0 ? fn(value, { blockParams: [value] }) : inverse(context),
  ),
  each: blockHelper(each),
};

/** The helpers that Handlebars itself has. */
export const builtInHelpers: Record<string, Helper> = {
  ...BLOCKS,
  lookup: (parent: unknown, name: string, options: BlockOptions) => parent && options.lookupProperty(parent, name),
  // The interpreter passes its arguments on as a warning, since only the command line prints.
  log: () => undefined,
};

const NEED_BLOCKS = new Set(Object.values(BLOCKS));

export function needsBlock(helper: Helper): boolean {
  return NEED_BLOCKS.has(helper);
}
