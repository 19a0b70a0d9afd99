// The compiler's own reader refuses a tsconfig.json that extends a package which is not installed, as most do in a
// fresh checkout. This one skips what it can't read.
import fs from 'node:fs';
import path from 'node:path';
import { isObject, parseJson } from '../../base/json';
import { upwardFrom } from '../../base/paths';

const CONFIG_NAMES = ['tsconfig.json', 'jsconfig.json'];

interface Mapping {
  /** Absolute. */
  baseUrl?: string;
  paths?: { patterns: Record<string, unknown>; folder: string };
}

/** The paths that the tsconfig.json above `file` gives for an import of the package name `id`, best first. */
export function mappedPaths(id: string, file: string): string[] {
  const folders = [...upwardFrom(path.dirname(file))];
  const tsconfig = folders.flatMap((folder) => CONFIG_NAMES.map((name) => path.join(folder, name))).find(isFile);
  if (!tsconfig) return [];
  const { baseUrl, paths } = readMapping(tsconfig, [tsconfig]);
  const targets = paths ? targetsFor(id, paths.patterns).map((one) => path.resolve(baseUrl ?? paths.folder, one)) : [];
  return baseUrl === undefined ? targets : [...targets, path.join(baseUrl, id)];
}

/** As in TypeScript, an exact pattern wins, and then the one with the most text before its star. */
function targetsFor(id: string, patterns: Record<string, unknown>): string[] {
  if (Object.hasOwn(patterns, id)) return stringsIn(patterns[id]);
  for (const pattern of Object.keys(patterns).sort((a, b) => b.indexOf('*') - a.indexOf('*'))) {
    const [start = '', end] = pattern.split('*');
    if (end === undefined || !id.startsWith(start) || !id.slice(start.length).endsWith(end)) continue;
    const star = id.slice(start.length, id.length - end.length);
    return stringsIn(patterns[pattern]).map((target) => target.replace('*', () => star));
  }
  return [];
}

/** `chain` leads from the project's own tsconfig.json to `file`, through `extends`. */
function readMapping(file: string, chain: [string, ...string[]]): Mapping {
  const folder = path.dirname(file);
  const { extends: bases, compilerOptions } = readIfValid(file);
  const mapping: Mapping = {};
  for (const base of stringsIn(bases).map((name) => findBase(name, folder))) {
    if (base && !chain.includes(base)) Object.assign(mapping, readMapping(base, [...chain, base]));
  }
  const withConfigDir = (value: string): string => value.replace(/^\$\{configDir\}/, () => path.dirname(chain[0]));
  const { baseUrl, paths } = Object(compilerOptions) as Record<string, unknown>;
  if (typeof baseUrl === 'string') mapping.baseUrl = path.resolve(folder, withConfigDir(baseUrl));
  if (isObject(paths)) {
    const entries = Object.entries(paths).map(([pattern, list]) => [pattern, stringsIn(list).map(withConfigDir)]);
    mapping.paths = { patterns: Object.fromEntries(entries), folder };
  }
  return mapping;
}

function findBase(name: string, folder: string): string | undefined {
  const { resolve } = (require('node:module') as typeof import('node:module')).createRequire(path.join(folder, '_'));
  for (const id of [name, `${name}.json`, `${name}/tsconfig.json`]) {
    try {
      const file = resolve(id);
      if (file.endsWith('.json')) return file;
    } catch {
      // Another spelling may exist.
    }
  }
  return undefined;
}

function readIfValid(file: string): Record<string, unknown> {
  try {
    return Object(parseJson(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, ''), file));
  } catch {
    return {};
  }
}

function stringsIn(value: unknown): string[] {
  return [value].flat().filter((one) => typeof one === 'string');
}

function isFile(file: string): boolean {
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile() === true;
}
