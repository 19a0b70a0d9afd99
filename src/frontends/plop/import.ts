import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { shownPath } from '../../base/paths';
import { createCompiler } from '../scripts/compiler';
import { importScript } from '../scripts/import';
import { mappedImport } from '../scripts/linking';
import { EXTENSIONS } from './find';

export type PlopfileFunction = (plop: unknown, config: unknown) => unknown;

/** The function that a plopfile exports. */
export async function importPlopfile(file: string): Promise<PlopfileFunction> {
  return exportedFunction(await importScript(file), file);
}

export function exportedFunction(exported: unknown, file: string): PlopfileFunction {
  const defaultOf = (value: unknown): unknown => (value as { default?: unknown } | undefined)?.default;
  // Compiled code has its function under `default`, and importing it adds one more.
  const candidates = [exported, defaultOf(exported), defaultOf(defaultOf(exported))];
  const found = candidates.find((one) => typeof one === 'function');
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
    // Plop's resolver knows neither a package's `exports` nor Yarn's Plug'n'Play.
    const from = path.join(path.resolve(folder), 'plopfile.js');
    const compiler = createCompiler(from);
    const url = compiler.esmResolve(mappedImport(compiler, target, from), { try: true });
    if (url) return fileURLToPath(url);
    throw error;
  }
}
