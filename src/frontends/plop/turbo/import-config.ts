// Turborepo bundles a config and its imports into one CommonJS file. xo gets the same effect, and writes nothing into
// the project, by compiling each of the project's files as it is required.
import fs from 'node:fs';
import path from 'node:path';
import type { ModuleCache } from 'jiti';
import { isInside } from '../../../base/paths';
import { createCompiler, isInstalled, runCompiled } from '../loading/compiler';
import {
  exportedFunction,
  isProjectFile,
  type PlopfileFunction,
  resolveFrom,
  withRequireHook,
} from '../loading/import';
import { declaredKindOf } from '../loading/module-kind';
import { inquirerPrompts } from './inquirer-prompts';
import { findMonorepoRoot } from './monorepo';

const DIRNAME_MODULE = 'xo:dirname';
const PROLOGUE = /^(#!.*\n)?(\s*(['"])use strict\3;)?/;
/** `__dirname` and the fixed text after it: further arguments of a call, an added string, or the rest of a template. */
const DIRNAME_USE = /\b__dirname(?:((?:\s*[,+]\s*(?:'[^'\n]*'|"[^"\n]*"|`[^`$]*[`$]))+)|\}([^`$]*))/g;

/** The function that a Turborepo config exports. As in a bundle, each config has its own copy of what it imports. */
export async function importConfig(file: string): Promise<PlopfileFunction> {
  const configFolder = path.dirname(fs.realpathSync(file));
  const modules = {
    // The package holds only types, which plain JavaScript may import too.
    '@turbo/gen': { PlopTypes: {} },
    [DIRNAME_MODULE]: { of: (imported: string): string => dirnameFor(imported, configFolder) },
    ...(!isInstalled('@inquirer/prompts', file) && { '@inquirer/prompts': inquirerPrompts }),
  };
  const compiler = createCompiler(file, { cacheName: 'turbo-configs', modules, rewrite, isIsolated: true });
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

function rewrite(file: string, compile: () => string): string {
  // Node loads a package's ES modules far faster than they compile.
  const isPackageModule = !isProjectFile(file) && /\.m?js$/.test(file) && declaredKindOf(file) === 'module';
  if (isPackageModule) return `module.exports = require('node:module').createRequire(__filename)(__filename);`;
  const code = compile();
  if (!isProjectFile(file) || !code.includes('__dirname')) return code;
  return code.replace(PROLOGUE, `$&__dirname = require('${DIRNAME_MODULE}').of(__filename);`);
}

/**
 * In Turborepo's bundle, `__dirname` is the config's folder in every file. Older versions gave each file its own, and
 * projects were written for both. So a file gets its own folder unless its paths fit the config's at least as well.
 */
function dirnameFor(file: string, configFolder: string): string {
  const own = path.dirname(path.resolve(file));
  if (own === configFolder) return own;
  const root = findMonorepoRoot(configFolder);
  const paths = [...fs.readFileSync(file, 'utf8').matchAll(DIRNAME_USE)].map(([, strings = '', rest]) => {
    const parts = rest ?? [...strings.matchAll(/['"`]([^'"`$]*)['"`$]/g)].map(([, text]) => text).join('/');
    // Only what comes before a tag or a glob is fixed.
    return parts.replace(/[^/]*[{*].*/s, '');
  });
  const fitOf = (folder: string): number =>
    paths
      .map((one) => path.join(folder, one))
      .filter((target) => isInside(root, target))
      // A path up the tree exists from either folder, and the one that is meant usually ends at a package.
      .flatMap((target) => [target, path.join(target, 'package.json')])
      .filter((target) => fs.existsSync(target)).length;
  const configFit = fitOf(configFolder);
  return configFit > 0 && configFit >= fitOf(own) ? configFolder : own;
}
