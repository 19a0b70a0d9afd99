import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Jiti, TransformOptions } from 'jiti';
import { XoError } from '../../../base/errors';
import { load } from '../../../base/libraries';
import { upwardFrom, xoHome } from '../../../base/paths';
import { shownPath } from '../errors';
import { EXTENSIONS } from './find';
import { isForNode, parsesAsCommonJs } from './module-kind';

type PlopfileFunction = (plop: unknown, config: unknown) => unknown;

const NEEDS_IMPORT = /^ERR_REQUIRE_(ESM|ASYNC_MODULE|CYCLE_MODULE)$/;
const NODE_CANNOT_LOAD =
  /MODULE_NOT_FOUND|^ERR_(UNSUPPORTED_|UNKNOWN_FILE_EXTENSION|IMPORT_|PACKAGE_PATH_NOT_EXPORTED)/;
const WRONG_MODULE_KIND = /^(require|module|exports|__dirname|__filename) is not defined/;

/** The function that a plopfile exports. Node loads the file where it can, since the other loader is slow to start. */
export async function importPlopfile(file: string): Promise<PlopfileFunction> {
  const exported = await (isForNode(file) ? withNode(file) : withJiti(file));
  // Compiled code has its function under `default`, and importing it adds one more.
  const found = [exported, defaultOf(exported), defaultOf(defaultOf(exported))].find(
    (one) => typeof one === 'function',
  );
  if (found) return found as PlopfileFunction;
  throw new XoError('PLOPFILE', 'This file exports no function.', {
    place: shownPath(file),
    hint: 'Write export default function (plop) { … }, or module.exports = function (plop) { … }.',
  });
}

/** The file that `plop.load(target)` means: a file, a folder or a package. */
export function resolveTarget(target: string, folder: string): string {
  const direct = path.resolve(folder, target);
  const isPath = target.startsWith('.') || path.isAbsolute(target);
  if (isPath && fs.statSync(direct, { throwIfNoEntry: false })?.isFile()) return direct;
  try {
    return load.resolve().sync(target, { basedir: folder, extensions: EXTENSIONS });
  } catch (error) {
    // Plop's resolver does not know a package's `exports`.
    const url = createLoader(path.join(path.resolve(folder), 'plopfile.js')).esmResolve(target, { try: true });
    if (url) return fileURLToPath(url);
    throw error;
  }
}

function defaultOf(exported: unknown): unknown {
  return (exported as { default?: unknown } | undefined)?.default;
}

async function withNode(file: string): Promise<unknown> {
  try {
    return await requireOrImport(file);
  } catch (error) {
    const { code = '', message = '', name } = (error ?? {}) as NodeJS.ErrnoException;
    if (name === 'SyntaxError' || NODE_CANNOT_LOAD.test(code) || WRONG_MODULE_KIND.test(message)) return withJiti(file);
    throw error;
  }
}

// require() comes first because starting Node's loader of ES modules takes a tenth of a small run.
function requireOrImport(file: string): unknown {
  try {
    return require(file);
  } catch (error) {
    if (NEEDS_IMPORT.test((error as NodeJS.ErrnoException | undefined)?.code ?? '')) {
      return load.nativeImport().nativeImport(pathToFileURL(file).href);
    }
    throw error;
  }
}

async function withJiti(file: string): Promise<unknown> {
  const source = fs.readFileSync(file, 'utf8');
  return createLoader(file).evalModule(source, { filename: fs.realpathSync(file), async: true, forceTranspile: true });
}

function createLoader(file: string): Jiti {
  const { createJiti } = load.jiti();
  const compiler = createJiti(file, { fsCache: false });
  // Compiling makes code strict, and CommonJS that runs under Plop may well be sloppy.
  const transform = (options: TransformOptions): { code: string } => ({
    code: options.ts || !parsesAsCommonJs(options.source) ? compiler.transform(options) : options.source,
  });
  // Its own choice of cache is the project's node_modules, where a dry run may not write.
  const options = {
    transform,
    fsCache: path.join(xoHome(), 'cache', 'plopfiles'),
    virtualModules: standInsForPlop(file),
  };
  try {
    return createJiti(file, { ...options, tsconfigPaths: true });
  } catch {
    // A tsconfig.json that extends a package which is not installed is no reason to refuse the plopfile.
    return createJiti(file, options);
  }
}

/** Once Plop is uninstalled, what a plopfile imports from it comes from xo's library, which lies beside this bundle. */
function standInsForPlop(file: string): Record<string, unknown> {
  const folders = [...upwardFrom(path.dirname(file))].map((folder) => path.join(folder, 'node_modules'));
  const isInstalled = (name: string): boolean => folders.some((folder) => fs.existsSync(path.join(folder, name)));
  const missing = ['plop', 'node-plop'].filter((name) => !isInstalled(name));
  const get = (): unknown => require(path.join(__dirname, 'plop.js'));
  return Object.defineProperties({}, Object.fromEntries(missing.map((name) => [name, { get, enumerable: true }])));
}
