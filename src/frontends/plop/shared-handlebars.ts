// Plop renders with the one Handlebars module that the whole process shares, and plopfiles have come to rely on that.
import type { Helper } from '../../templates/handlebars/dialect';

export interface HandlebarsModule {
  helpers: Record<string, Helper>;
  partials: Record<string, string>;
  create(): HandlebarsModule;
}

const ENTRY = /[\\/]node_modules[\\/]handlebars[\\/]dist[\\/](cjs[\\/])?handlebars(\.min)?\.js$/;

/** The copies of Handlebars that the project's code has loaded. Asking loads none. */
export function projectHandlebars(): HandlebarsModule[] {
  const files = Object.keys(require.cache).filter((file) => file.includes('handlebars') && ENTRY.test(file));
  return files.map((file) => require.cache[file]?.exports).filter((module) => module?.helpers);
}

/** The helpers that were registered on `module`, without those that it came with. */
export function addedHelpers(module: HandlebarsModule): [string, Helper][] {
  const stock = module.create().helpers;
  return Object.entries(module.helpers).filter(([name, helper]) => String(stock[name]) !== String(helper));
}
