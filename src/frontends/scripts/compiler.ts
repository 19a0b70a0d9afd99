// Loads what Node can't: TypeScript, JSX, a module of the other kind, tsconfig's paths and imports with no extension.
import fs from 'node:fs';
import path from 'node:path';
import type { EvalModuleOptions, Jiti, TransformOptions } from 'jiti';
import { parseJson } from '../../base/json';
import { load } from '../../base/libraries';
import { upwardFrom, xoHome } from '../../base/paths';
import { parsesAsCommonJs } from './module-kind';

/** For a tool that loads its plopfiles in a way of its own. */
interface CompilerOptions {
  /** The folder in xo's cache for the compiled code. */
  cacheName?: string;
  /** What an import of each name gives, whatever is installed. */
  modules?: Record<string, unknown>;
  /** Gives each file's code in place of `compile()`. It must keep the line numbers. */
  rewrite?(file: string, compile: () => string): string;
  /** Keep the compiled modules out of `require.cache`. */
  isIsolated?: boolean;
}

/** A `require` for `file` that compiles what it loads. */
export function createCompiler(file: string, settings: CompilerOptions = {}): Jiti {
  const { cacheName, modules, rewrite, isIsolated } = settings;
  const { createJiti } = load.jiti();
  const babel = createJiti(file, { fsCache: false });
  const transform = (options: TransformOptions): { code: string } => {
    // Compiling makes code strict, and CommonJS that runs under Plop may well be sloppy.
    const compile = (): string =>
      !options.ts && parsesAsCommonJs(options.source)
        ? options.source
        : babel.transform({ ...options, jsx: jsxOptions(options) });
    return { code: rewrite ? rewrite(options.filename ?? '', compile) : compile() };
  };
  const options = {
    transform,
    // jiti's own choice of cache is the project's node_modules, where a dry run may not write.
    fsCache: path.join(xoHome(), 'cache', cacheName ?? 'plopfiles'),
    virtualModules: Object.assign(replacementsForPlop(file), modules),
    jsx: true,
    extensions: ['.js', '.mjs', '.cjs', '.ts', '.tsx', '.mts', '.cts', '.jsx'],
    moduleCache: !isIsolated,
    // Under Bun, jiti would first let Bun run each file, and run it again if that failed.
    tryNative: false,
  };
  try {
    return createJiti(file, { ...options, tsconfigPaths: true });
  } catch {
    // A tsconfig.json that extends a package which is not installed is no reason to refuse the plopfile.
    return createJiti(file, { ...options, alias: ownPathAliases(file) });
  }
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

/** The `paths` that the nearest tsconfig.json has itself, without those that it inherits. */
function ownPathAliases(file: string): Record<string, string> {
  const candidates = [...upwardFrom(path.dirname(file))].map((folder) => path.join(folder, 'tsconfig.json'));
  const tsconfig = candidates.find((one) => fs.existsSync(one)) ?? '';
  const withoutStar = (pattern: string): string => pattern.replace(/\/\*$/, '');
  try {
    const { baseUrl = '.', paths } = Object(parseJson(fs.readFileSync(tsconfig, 'utf8'), tsconfig)).compilerOptions;
    return Object.fromEntries(
      Object.entries<string[]>(paths).map(([name, [first = '']]) => [
        withoutStar(name),
        path.resolve(path.dirname(tsconfig), baseUrl, withoutStar(first)),
      ]),
    );
  } catch {
    return {};
  }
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
