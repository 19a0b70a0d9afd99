import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../base/errors';
import type { Host } from '../base/host';
import { isInside, upwardFrom } from '../base/paths';
import { chooseRoot, type RootOptions } from '../project/root';
import { Finder, type Source } from '../sources/finder';
import { generatorsUnder, holdsGenerator, MANIFEST_FILE } from '../sources/search-paths';

export interface AuthorOptions extends RootOptions {
  /** A generator's folder or name, or a folder of generators. */
  path?: string | undefined;
  offline: boolean;
}

/** The generators that `xo check` and `xo test` are meant for: with no path, the one that holds this folder, or else the project's. */
export async function authoredGenerators(
  options: AuthorOptions,
  host: Host,
): Promise<{ finder: Finder; sources: Source[] }> {
  const cwd = path.resolve(options.cwd ?? '.');
  const root = chooseRoot(options);
  const finder = new Finder({ root, cwd, offline: options.offline, host });
  const given = path.resolve(cwd, options.path ?? options.dir ?? '.');
  if (options.path !== undefined && !fs.existsSync(given)) {
    return { finder, sources: [await finder.find(options.path)] };
  }
  const around = options.path === undefined ? [...upwardFrom(given)].find(holdsGenerator) : undefined;
  if (around && isInside(root, around)) return { finder, sources: [await finder.find(around)] };
  const under = (folder: string): string[] => generatorsUnder(folder).map((name) => path.join(folder, name));
  const isOne = holdsGenerator(given) || path.basename(given) === MANIFEST_FILE;
  const inProject = options.path === undefined ? under(path.join(root, '.xo/generators')) : [];
  const folders = isOne ? [given] : [...new Set([...inProject, ...under(given)])];
  if (folders.length > 0) return { finder, sources: await Promise.all(folders.map((folder) => finder.find(folder))) };
  throw new XoError('GENERATOR_NOT_FOUND', `There is no ${MANIFEST_FILE} in or under ${given}.`, {
    hint: "Give the path of a generator's folder. To start one: xo add xo/generator",
  });
}
