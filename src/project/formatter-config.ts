import path from 'node:path';
import { parseJson } from '../base/json';
import { load } from '../base/libraries';
import type { Tree } from '../tree/tree';
import { foldersInRepository, readPackageIfValid } from './workspaces';

export const BIOME_CONFIGS = ['biome.json', 'biome.jsonc', '.biome.json', '.biome.jsonc'];
const PRETTIER_SCRIPTS = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'].flatMap((ending) => [
  `.prettierrc.${ending}`,
  `prettier.config.${ending}`,
]);
const PRETTIER_CONFIGS = [
  ...['', '.json', '.json5', '.yaml', '.yml', '.toml'].map((ending) => `.prettierrc${ending}`),
  ...PRETTIER_SCRIPTS,
];
const PACKAGE_FILE = /^package\.(json|yaml)$/;
const BUILT_IN_PARSER =
  /^(babel(-flow|-ts)?|flow|typescript|espree|meriyah|acorn|s?css|less|json[5c]?|json-stringify|graphql|markdown|mdx|html|vue|angular|lwc|glimmer|yaml)$/;

/** The formatter whose config is nearest to the project, in the same repository. */
export function configuredFormatter(tree: Tree): 'prettier' | 'biome' | undefined {
  for (const folder of foldersInRepository(tree)) {
    if (readPackageIfValid(tree, folder).prettier || PRETTIER_CONFIGS.some(isIn(folder))) return 'prettier';
    if (BIOME_CONFIGS.some(isIn(folder))) return 'biome';
  }
  return undefined;

  function isIn(folder: string): (name: string) => boolean {
    return (name) => tree.exists(path.join(folder, name));
  }
}

/**
 * Whether Prettier would run code because `file` holds `text`. With empty text: whether the file is code itself.
 * Biome's config can't name code. A config that xo can't read counts as one that loads code.
 */
export function formatterConfigLoadsCode(file: string, text: string): boolean {
  const name = path.basename(file).toLowerCase();
  if (PRETTIER_SCRIPTS.includes(name)) return true;
  const isPackage = PACKAGE_FILE.test(name);
  // A key can be spelled with escapes.
  if (isPackage ? !/prettier|\\/.test(text) : !PRETTIER_CONFIGS.includes(name) || !text.trim()) return false;
  if (name.endsWith('.toml')) return /plugin|parser|\\/.test(text);
  try {
    const value: unknown = name.endsWith('.json')
      ? parseJson(text, file)
      : name.endsWith('.json5')
        ? load.json5().parse(text)
        : load.yaml().parse(text, { logLevel: 'error', merge: true });
    const config = isPackage ? Object(value).prettier : value;
    // A string is the name of a shared config, which is a module.
    return typeof config === 'string' || namesCode(config);
  } catch {
    return true;
  }
}

function namesCode(options: unknown): boolean {
  if (typeof options !== 'object' || options === null) return false;
  return Object.entries(options).some(([key, value]) => {
    if (key === 'plugins' || key === 'pluginSearchDirs') return value !== false && JSON.stringify(value) !== '[]';
    // Prettier 2 takes a parser's name that it does not know for a path.
    if (key === 'parser') return !BUILT_IN_PARSER.test(String(value));
    return namesCode(value);
  });
}
