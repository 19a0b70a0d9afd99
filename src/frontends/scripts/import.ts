import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { load } from '../../base/libraries';
import { createCompiler, runCompiled } from './compiler';
import { mappedImport, withFallbacks } from './linking';
import { moduleKindOf } from './module-kind';

/** Takes the place of one `require(id)` in the file `from`. `native` does what Node would. */
type RequireHook = (id: string, from: string, native: () => unknown) => unknown;

const NEEDS_IMPORT = /^ERR_REQUIRE_(ESM|ASYNC_MODULE|CYCLE_MODULE)$/;
const NODE_CANNOT_LOAD =
  /MODULE_NOT_FOUND|^ERR_(UNSUPPORTED_|UNKNOWN_FILE_EXTENSION|IMPORT_|PACKAGE_PATH_NOT_EXPORTED)/;
const WRONG_MODULE_KIND = /^(require|module|exports|__dirname|__filename) is not defined/;

/** What a script of the project exports. Node loads the file where it can, since the compiler is slow to start. */
export function importScript(file: string): Promise<unknown> {
  const kind = moduleKindOf(file);
  // Any kind of script may import CommonJS, which would have to start again if one of its own imports failed.
  return withRequireHook(compileIfNeeded, () => {
    if (kind === 'commonjs') return require(file);
    return kind === 'module' ? importModule(file) : importCompiled(file);
  });
}

/** While `work` runs, `hook` takes each `require` that the project's own files make. */
export async function withRequireHook(hook: RequireHook, work: () => unknown): Promise<unknown> {
  const { prototype } = require('node:module') as typeof import('node:module');
  const original = prototype.require;
  // The compiler calls Node's require too, and such a call must not come back to the hook.
  const pending = new Set<string>();
  let isActive = true;
  function hooked(this: NodeJS.Module, id: string): unknown {
    const native = (): unknown => original.call(this, id);
    const from = this?.filename;
    const key = `${from}\0${id}`;
    if (!isActive || !from || !isProjectFile(from) || id.startsWith('node:') || pending.has(key)) return native();
    pending.add(key);
    try {
      return hook(id, from, native);
    } finally {
      pending.delete(key);
    }
  }
  prototype.require = hooked;
  const { stackTraceLimit } = Error;
  // Loaders fill the first frames of an error. Those below say whether the script had started, and where it failed.
  Error.stackTraceLimit = 200;
  try {
    return await work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    isActive = false;
    // The script may have put a hook of its own on top of this one.
    if (prototype.require === hooked) prototype.require = original;
  }
}

/** A script of the project's own: not a package, a built-in module, a JSON file or a part of xo. */
export function isProjectFile(file: string): boolean {
  const isScript = /\.[cm]?[jt]sx?$/.test(file) && path.isAbsolute(file);
  return isScript && !/[\\/]node_modules[\\/]/.test(file) && !file.startsWith(__dirname + path.sep);
}

/** The file that Node would load for `require(id)` in `from`, if there is one. */
export function resolveFrom(id: string, from: string): string | undefined {
  try {
    return (require('node:module') as typeof import('node:module')).createRequire(from).resolve(id);
  } catch {
    return undefined;
  }
}

// Only the import that Node can't load is compiled, so the file that asks for it need not start again.
function compileIfNeeded(id: string, from: string, native: () => unknown): unknown {
  const file = resolveFrom(id, from);
  if (file === undefined) {
    const compiler = createCompiler(from);
    return withFallbacks(compiler(mappedImport(compiler, id, from)));
  }
  if (!isProjectFile(file) || require.cache[file]) return native();
  const kind = moduleKindOf(file);
  // A script may have set up a TypeScript loader of its own.
  const hasLoader = /^\.[cm]?tsx?$/.test(path.extname(file)) && path.extname(file) in require.extensions;
  if (kind === 'commonjs' || hasLoader) return native();
  return withFallbacks(runCompiled(createCompiler(file), file, { async: false }));
}

async function importCompiled(file: string): Promise<unknown> {
  return withFallbacks(await runCompiled(createCompiler(file), file, { async: true }));
}

/** An ES module's imports are loaded before its first line runs, so if one of them fails the compiler can take over. */
async function importModule(file: string): Promise<unknown> {
  let isLinked = false;
  try {
    // require() comes first because starting Node's loader of ES modules takes a tenth of a small run.
    try {
      return require(file);
    } catch (error) {
      const code = (error as NodeJS.ErrnoException | undefined)?.code ?? '';
      if (!NEEDS_IMPORT.test(code) || wasRunning(file, error)) throw error;
      isLinked = code === 'ERR_REQUIRE_ASYNC_MODULE';
      return await load.nativeImport().nativeImport(pathToFileURL(file).href);
    }
  } catch (error) {
    const { code = '', message = '', name } = (error ?? {}) as NodeJS.ErrnoException;
    // Once every import has been found, such an error comes from an `await import()`, whose stack names no caller.
    const isLoadError = !isLinked && (name === 'SyntaxError' || NODE_CANNOT_LOAD.test(code));
    if (!(isLoadError || WRONG_MODULE_KIND.test(message)) || wasRunning(file, error)) throw error;
  }
  return importCompiled(file);
}

function wasRunning(file: string, error: unknown): boolean {
  const real = fs.realpathSync(file);
  const frames = String((error as Error).stack).match(/^\s+at .*/gm) ?? [];
  return frames.some((frame) => frame.includes(`${real}:`) || frame.includes(`${pathToFileURL(real).href}:`));
}
