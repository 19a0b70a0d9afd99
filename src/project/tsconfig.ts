import path from 'node:path';
import { XoError } from '../base/errors';
import { isObject, type JsonObject } from '../base/json';
import { upwardFrom } from '../base/paths';
import { readJsonObject } from '../tree/text-files';
import type { Tree } from '../tree/tree';

export interface Tsconfig {
  /** From the root. */
  file: string;
  /** Its `compilerOptions` and `include`, with those that it inherits. */
  options: JsonObject;
  inherited: JsonObject;
}

/** The config that covers the project's source. In Vite's starters, tsconfig.json only refers to it. */
export function readTsconfig(tree: Tree): Tsconfig | undefined {
  const top = ['tsconfig.json', 'jsconfig.json'].find((name) => tree.exists(name));
  if (!top) return undefined;
  const { files, include, references } = readIfValid(tree, top);
  const holdsNoCode = Array.isArray(files) && files.length === 0 && [include ?? []].flat().length === 0;
  const referred = (holdsNoCode && Array.isArray(references) ? references : [])
    .map((reference) => path.posix.normalize(isObject(reference) ? String(reference.path) : ''))
    .filter((name) => /^[^/]+\.json$/.test(name) && tree.exists(name));
  const file = referred.find((name) => /\.(app|lib)\.json$/.test(name)) ?? referred.find(coversSource) ?? top;
  return { file, ...optionsIn(tree, path.join(tree.root, file), []) };

  function coversSource(name: string): boolean {
    return [readIfValid(tree, name).include].flat().some((pattern) => /^(\.\/)?src\b/.test(String(pattern)));
  }
}

function optionsIn(tree: Tree, file: string, extending: string[]): Omit<Tsconfig, 'file'> {
  const config = extending.includes(file) ? {} : readIfValid(tree, file);
  const bases = [config.extends]
    .flat()
    .flatMap((name) => (typeof name === 'string' && findBase(tree, name, file)) || []);
  const inherited = Object.assign({}, ...bases.map((base) => optionsIn(tree, base, [...extending, file]).options));
  const { compilerOptions, include } = config;
  const own = { ...(include ? { include } : {}), ...(isObject(compilerOptions) ? compilerOptions : {}) };
  return { inherited, options: { ...inherited, ...own } };
}

/** The absolute path `file`, and every config that it extends. */
export function tsconfigChain(tree: Tree, file: string): string[] {
  const chain = new Set([file]);
  for (const one of chain) {
    for (const name of [readIfValid(tree, one).extends].flat()) {
      const base = typeof name === 'string' && findBase(tree, name, one);
      if (base) chain.add(base);
    }
  }
  return [...chain];
}

function findBase(tree: Tree, name: string, from: string): string | undefined {
  const folder = path.dirname(from);
  const places = name.startsWith('.') ? [folder] : [...upwardFrom(folder)].map((one) => path.join(one, 'node_modules'));
  return places
    .flatMap((place) => ['', '.json', '/tsconfig.json'].map((ending) => path.join(place, name + ending)))
    .find((file) => tree.entry(file)?.kind === 'file');
}

// The compiler reports a broken config, and a generator that does not edit it can do without.
export function readIfValid(tree: Tree, file: string): JsonObject {
  try {
    return readJsonObject(tree, file) ?? {};
  } catch (error) {
    if (error instanceof XoError) return {};
    throw error;
  }
}
