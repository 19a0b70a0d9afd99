// What an import in compiled code finds and gives. The compiler's own wrapper around a module remembers the first value
// of each export, so a later change would not be seen.
import fs from 'node:fs';
import path from 'node:path';
import { types } from 'node:util';
import type { Jiti } from 'jiti';
import { mappedPaths } from './tsconfig';

type Import = (id: unknown, options?: unknown) => unknown;
type Linker = (compiler: Jiti, jitiImport: Import, file: string) => [require: Import, jitiImport: Import];
type Exports = Record<string | symbol, unknown>;

const IN_PACKAGE = /[\\/]node_modules[\\/]/;

export const LINKING_MODULE = 'xo:linking';
/** Starts each compiled file. `jitiImport` is what the compiler makes of `import()`. */
export const LINKING_CODE = `[require, jitiImport] = require('${LINKING_MODULE}')(require, jitiImport, __filename);`;

/** What `LINKING_CODE` calls. In a bundle, TypeScript comes first, and a name that is not exported has no value. */
export function linker(isBundle: boolean): Linker {
  return (compiler, jitiImport, file) => {
    const find = (id: unknown): string => {
      const mapped = mappedImport(compiler, String(id), file);
      return (isBundle && !/\.js$/.test(String(id)) && typeScriptTwin(compiler, mapped)) || mapped;
    };
    const linkedRequire: Import = (id) => withFallbacks(compiler(find(id)), isBundle);
    const resolve = (id: string, options?: { paths?: string[] }): string => compiler.resolve(find(id), options);
    const linkedImport: Import = async (id, options) => {
      const exported = await jitiImport(find(id), options);
      // Node finds only some of the names that a CommonJS module exports.
      return withFallbacks(exported, isBundle && !types.isModuleNamespaceObject(exported));
    };
    return [
      Object.assign(linkedRequire, compiler, { resolve: Object.assign(resolve, compiler.resolve) }),
      linkedImport,
    ];
  };
}

/** The file that tsconfig.json's `paths` or `baseUrl` gives for `id`, or else `id` itself. */
export function mappedImport(compiler: Jiti, id: string, from: string): string {
  const { isBuiltin } = require('node:module') as typeof import('node:module');
  if (isPath(id) || /^\w+:/.test(id) || isBuiltin(id) || IN_PACKAGE.test(from)) return id;
  const files = mappedPaths(id, from).map((candidate) => resolveIfFound(compiler, candidate));
  return files.find((file) => file && !/\.d\.[cm]?ts$/.test(file)) ?? id;
}

/** The TypeScript file beside the project's JavaScript file that `id` leads to, which is often its stale output. */
function typeScriptTwin(compiler: Jiti, id: string): string | undefined {
  const file = isPath(id) ? resolveIfFound(compiler, id) : undefined;
  if (!file?.endsWith('.js') || IN_PACKAGE.test(file)) return undefined;
  return ['.tsx', '.ts'].map((extension) => file.replace(/\.js$/, extension)).find((twin) => fs.existsSync(twin));
}

function isPath(id: string): boolean {
  return id.startsWith('.') || path.isAbsolute(id);
}

function resolveIfFound(compiler: Jiti, id: string): string | undefined {
  try {
    return compiler.resolve(id);
  } catch {
    return undefined;
  }
}

/**
 * Scripts are written for loaders that disagree about `default`. So a module with no default export stands in for it,
 * and unless `isExact`, a name that it lacks is looked up on its default export.
 */
export function withFallbacks(exported: unknown, isExact = false): unknown {
  const isNamespace = types.isModuleNamespaceObject(exported);
  if (!isNamespace && !(exported as Exports | undefined)?.__esModule) return exported;
  const own = exported as Exports;
  const get = (_target: object, name: string | symbol): unknown => {
    if (name === '__esModule') return true;
    if (name !== 'default' && (name in own || name === 'then' || isExact)) return own[name];
    const main = ('default' in own ? own.default : own) as Exports | undefined;
    if (name !== 'default') return main?.[name];
    // Node gives all the exports of a compiled ES module as its default.
    return isNamespace && main?.__esModule && typeof main.default === 'function' ? main.default : main;
  };
  return new Proxy(own, { get });
}
