import { builtInHelpers } from './block-helpers';
import type { Dialect, Helper } from './dialect';
import { registered, registeredHelpers } from './handlebars-instance';

/** The dialect's own helper, else one registered on `plop.handlebars`, else a built-in one. */
export function findHelper({ helpers, kind }: Dialect, name: string): Helper | undefined {
  if (Object.hasOwn(helpers, name)) return helpers[name];
  const helper = kind === 'plop' ? (registered('helpers', name) as Helper | undefined) : undefined;
  return helper ?? (Object.hasOwn(builtInHelpers, name) ? builtInHelpers[name] : undefined);
}

export function helperNames({ helpers, kind }: Dialect): string[] {
  return Object.keys({ ...helpers, ...builtInHelpers, ...(kind === 'plop' ? registeredHelpers() : {}) });
}

/** A partial's text or, as a plopfile may also give, a compiled template. */
export function findPartial({ partials, kind }: Dialect, name: string): unknown {
  if (Object.hasOwn(partials, name)) return partials[name];
  return kind === 'plop' ? registered('partials', name) : undefined;
}
