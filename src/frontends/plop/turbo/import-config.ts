// Turborepo bundles a config and its imports into one CommonJS file. xo gets the same effect, and writes nothing into
// the project, by compiling each of the project's files as it is required.
import fs from 'node:fs';
import path from 'node:path';
import type { ModuleCache } from 'jiti';
import { isInside } from '../../../base/paths';
import { createCompiler, isInstalled, runCompiled, withFirstStatement } from '../../scripts/compiler';
import { isProjectFile, resolveFrom, withRequireHook } from '../../scripts/import';
import { declaredKindOf } from '../../scripts/module-kind';
import { exportedFunction, type PlopfileFunction } from '../import';
import { inquirerPrompts } from './inquirer-prompts';
import { findMonorepoRoot } from './monorepo';

/** What compiled files call to behave as parts of a bundle. */
const HELPERS_MODULE = 'xo:bundle';
const STRING = /\s*(?:'[^'\n]*'|"[^"\n]*"|`[^`$]*[`$])/.source;
/** Further arguments of a call, added strings, or the rest of a template. */
const TEXT_AFTER_NAME = `(?:((?:\\s*,${STRING})+|(?:\\s*\\+${STRING})+)|\\}([^\`$]*))`;

/** The function that a Turborepo config exports. As in a bundle, each config has its own copy of what it imports. */
export async function importConfig(file: string): Promise<PlopfileFunction> {
  const configFolder = path.dirname(fs.realpathSync(file));
  const modules = {
    // The package holds only types, which plain JavaScript may import too.
    '@turbo/gen': { PlopTypes: {} },
    [HELPERS_MODULE]: { sortExports, dirnameOf: (imported: string): string => dirnameFor(imported, configFolder) },
    ...(!isInstalled('@inquirer/prompts', file) && { '@inquirer/prompts': inquirerPrompts }),
  };
  const compiler = createCompiler(file, { cacheName: 'turbo-configs', modules, rewrite, isBundle: true });
  const cache: ModuleCache = {};
  const run = (one: string, async = false): unknown => runCompiled(compiler, one, { async, cache });
  // The compiler leaves CommonJS files to Node, which could not load their own imports of TypeScript.
  const compileAll = (id: string, from: string, native: () => unknown): unknown => {
    const imported = resolveFrom(id, from) ?? '';
    if (imported.endsWith('.txt')) return fs.readFileSync(imported, 'utf8');
    return isProjectFile(imported) ? (cache[imported]?.exports ?? run(imported)) : native();
  };
  const exported = await withRequireHook(compileAll, () => {
    try {
      return run(file);
    } catch (error) {
      // A top-level await is a syntax error in CommonJS, so none of that file has run yet.
      if (!isTopLevelAwait(error)) throw error;
      return run(file, true);
    }
  });
  return exportedFunction(exported, file);
}

function isTopLevelAwait(error: unknown): boolean {
  const { name, stack = '' } = Object(error) as Partial<Error>;
  return name === 'SyntaxError' && /^\s+at new Script /m.test(stack);
}

// Compiled code is cached by its source, so a change here needs a new `CACHE_VERSION` in the compiler.
function rewrite(file: string, compile: () => string): string {
  // Node loads a package's ES modules far faster than they compile.
  const isPackageModule = !isProjectFile(file) && /\.m?js$/.test(file) && declaredKindOf(file) === 'module';
  if (isPackageModule) return `module.exports = require('node:module').createRequire(__filename)(__filename);`;
  const code = compile();
  if (!isProjectFile(file)) return code;
  const helpers = `require('${HELPERS_MODULE}')`;
  const start = code.includes('__dirname') ? `__dirname = ${helpers}.dirnameOf(__filename);` : '';
  return `${withFirstStatement(code, start)}\n;${helpers}.sortExports(module);`;
}

/** A module's exports are listed in sorted order, and a config may loop over them. Compiled, they are not. */
function sortExports(module: { exports: Record<string, unknown> }): void {
  const { exports } = module;
  if (typeof exports !== 'object' || !exports?.__esModule) return;
  const names = Object.keys(exports).sort();
  const getters = names.map((name) => [name, { enumerable: true, get: (): unknown => exports[name] }]);
  module.exports = Object.defineProperties({}, { __esModule: { value: true }, ...Object.fromEntries(getters) });
}

/**
 * In Turborepo's bundle, `__dirname` is the config's folder in every file. Older versions gave each file its own, and
 * projects were written for both. So a file gets its own folder only if more of its paths exist from there.
 */
function dirnameFor(file: string, configFolder: string): string {
  const own = path.dirname(path.resolve(file));
  if (own === configFolder) return own;
  const root = findMonorepoRoot(configFolder);
  const paths = pathsFromDirname(fs.readFileSync(file, 'utf8'));
  const countExisting = (folder: string): number =>
    paths
      .map((one) => path.join(folder, one))
      .filter((target) => isInside(root, target))
      // A path up the tree exists from either folder, and the one that is meant usually ends at a package.
      .flatMap((target) => [target, path.join(target, 'package.json')])
      .filter((target) => fs.existsSync(target)).length;
  return countExisting(own) > countExisting(configFolder) ? own : configFolder;
}

/** The fixed start of each path that `source` builds on `__dirname`, or on a variable that holds it. */
function pathsFromDirname(source: string): string[] {
  const aliases = [...source.matchAll(/(\w+)\s*=\s*__dirname\b/g)].map(([, name]) => name);
  const use = new RegExp(`\\b(?:${['__dirname', ...aliases].join('|')})${TEXT_AFTER_NAME}`, 'g');
  return [...source.matchAll(use)].map(([, strings = '', rest]) => {
    const written = rest ?? [...strings.matchAll(/['"`]([^'"`$]*)['"`$]/g)].map(([, text]) => text).join('/');
    return written.replace(/[^/]*[{*].*/s, '');
  });
}
