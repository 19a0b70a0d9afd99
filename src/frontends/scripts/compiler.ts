// Loads what Node can't: TypeScript, JSX, a module of the other kind, tsconfig's paths and imports with no extension.
import fs from 'node:fs';
import path from 'node:path';
import type { EvalModuleOptions, Jiti, TransformOptions } from 'jiti';
import { load } from '../../base/libraries';
import { upwardFrom, xoHome } from '../../base/paths';
import { LINKING_CODE, LINKING_MODULE, linker } from './linking';
import { parsesAsCommonJs } from './module-kind';

/** A shebang, and a "use strict" with the comments before it. */
const PROLOGUE = /^(?:#!.*\r?\n)?(?:(?:\s|\/\/.*\r?\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(['"])use strict\1;?)?/;
/** Compiled code is cached by its source alone, so raise this when the same source compiles to other code. */
const CACHE_VERSION = 2;

/** For a tool that loads its plopfiles in a way of its own. */
interface CompilerOptions {
  /** The folder in xo's cache for the compiled code. */
  cacheName?: string;
  /** What an import of each name gives, whatever is installed. */
  modules?: Record<string, unknown>;
  /** Gives each file's code in place of `compile()`. It must keep the line numbers. */
  rewrite?(file: string, compile: () => string): string;
  /** As a bundler would: keep modules out of `require.cache`, try TypeScript first, and give only what is exported. */
  isBundle?: boolean;
}

/** A `require` for `file` that compiles what it loads. */
export function createCompiler(file: string, settings: CompilerOptions = {}): Jiti {
  const { cacheName = 'plopfiles', modules, rewrite, isBundle = false } = settings;
  const { createJiti } = load.jiti();
  const babel = createJiti(file, { fsCache: false });
  const transform = (options: TransformOptions): { code: string } => {
    const compile = (): string => withFirstStatement(toCommonJs(babel, options), LINKING_CODE);
    return { code: rewrite ? rewrite(options.filename ?? '', compile) : compile() };
  };
  return createJiti(file, {
    transform,
    // jiti's own choice of cache is the project's node_modules, where a dry run may not write.
    fsCache: path.join(xoHome(), 'cache', cacheName, `v${CACHE_VERSION}`),
    virtualModules: Object.assign(replacementsForPlop(file), modules, { [LINKING_MODULE]: linker(isBundle) }),
    jsx: true,
    extensions: ['.js', '.mjs', '.cjs', '.ts', '.tsx', '.mts', '.cts', '.jsx'],
    moduleCache: !isBundle,
    // Under Bun, jiti would first let Bun run each file, and run it again if that failed.
    tryNative: false,
    // The linker does this.
    interopDefault: false,
  });
}

function toCommonJs(babel: Jiti, options: TransformOptions): string {
  const { ts, source } = options;
  if (ts || !parsesAsCommonJs(source)) {
    return babel.transform({ ...options, interopDefault: true, jsx: jsxOptions(options) });
  }
  // CommonJS may well be sloppy, so it must not be compiled as a module. Only its import() needs compiling at all.
  if (!/\bimport\s*\(/.test(source)) return source;
  return babel.transform({ ...options, interopDefault: true, jsx: false, babel: { sourceType: 'script' } });
}

/** Puts `statement` before the code but after its "use strict", and keeps the line numbers. */
export function withFirstStatement(code: string, statement: string): string {
  return code.replace(PROLOGUE, (prologue) => `${prologue};${statement}`);
}

/** Compiles and runs `file`, and gives its exports. With `async` it may await at its top level. */
export function runCompiled(
  compiler: Jiti,
  file: string,
  options: Pick<EvalModuleOptions, 'async' | 'cache'>,
): unknown {
  const filename = fs.realpathSync(file);
  return compiler.evalModule(fs.readFileSync(file, 'utf8'), { ...options, filename, forceTranspile: true });
}

export function isInstalled(name: string, file: string): boolean {
  return [...upwardFrom(path.dirname(file))].some((folder) => fs.existsSync(path.join(folder, 'node_modules', name)));
}

// In a .ts file `<T>value` is a cast. The automatic runtime is imported at once, so it is used only if it is there.
function jsxOptions({ filename = '' }: TransformOptions): NonNullable<TransformOptions['jsx']> {
  if (!filename.endsWith('x')) return false;
  return { throwIfNamespace: false, runtime: isInstalled('react/jsx-runtime.js', filename) ? 'automatic' : 'classic' };
}

/** Once Plop is uninstalled, what a plopfile imports from it comes from xo's library, which lies beside this bundle. */
function replacementsForPlop(file: string): Record<string, unknown> {
  const missing = ['plop', 'node-plop'].filter((name) => !isInstalled(name, file));
  const get = (): unknown => require(path.join(__dirname, 'plop.js'));
  return Object.defineProperties({}, Object.fromEntries(missing.map((name) => [name, { get, enumerable: true }])));
}
