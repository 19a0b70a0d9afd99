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

/** Whether Prettier would run a file of this name. */
export function isFormatterScript(file: string): boolean {
  return PRETTIER_SCRIPTS.includes(path.basename(file).toLowerCase());
}

/** Whether Prettier would read settings from a file of this name. Biome's config can't name code. */
export function isPrettierConfig(file: string): boolean {
  const name = path.basename(file).toLowerCase();
  return PACKAGE_FILE.test(name) || PRETTIER_CONFIGS.includes(name);
}

/** The modules that Prettier would load because `file` holds `text`. In a config that xo can't read, any word may be one. */
export function modulesInFormatterConfig(file: string, text: string): string[] {
  const name = path.basename(file).toLowerCase();
  const isPackage = PACKAGE_FILE.test(name);
  // A key can be spelled with escapes.
  if (isPackage ? !/prettier|\\/.test(text) : !isPrettierConfig(file) || !text.trim()) return [];
  const words = (): string[] => text.match(/[^\s'"`,=[\]{}()]+/g) ?? [text];
  if (isFormatterScript(file)) return modulesInScript(text);
  if (name.endsWith('.toml')) return /plugin|parser|\\/.test(text) ? [text, ...words()] : [];
  try {
    const value: unknown = name.endsWith('.json')
      ? parseJson(text, file)
      : name.endsWith('.json5')
        ? load.json5().parse(text)
        : load.yaml().parse(text, { logLevel: 'error', merge: true });
    const config = isPackage ? Object(value).prettier : value;
    // A string is the name of a shared config, which is a module.
    return typeof config === 'string' ? [config] : modulesIn(config);
  } catch {
    return [text, ...words()];
  }
}

/** The plugins and parsers that a script names, and the scripts that it gives a relative path to. */
function modulesInScript(code: string): string[] {
  const settings = code.match(/\b(?:plugins|parser)['"]?\s*[:=]\s*(?:\[[^\]]*|.*)/g) ?? [];
  const names = settings.flatMap((setting) => setting.match(/(?<=['"`])[\w@.][^'"`\s]*(?=['"`])/g) ?? []);
  const paths = code.match(/(?<=['"`])\.\.?\/[^'"`\s]*\.[cm]?[jt]s(?=['"`])/g) ?? [];
  return [...names.filter((name) => !BUILT_IN_PARSER.test(name)), ...paths];
}

function modulesIn(options: unknown): string[] {
  if (typeof options !== 'object' || options === null) return [];
  return Object.entries(options).flatMap(([key, value]) => {
    if (key === 'plugins' || key === 'pluginSearchDirs') return value === false ? [] : [value].flat().map(String);
    // Prettier 2 takes a parser's name that it does not know for a path.
    if (key === 'parser') return BUILT_IN_PARSER.test(String(value)) ? [] : [String(value)];
    // Plugins have options that name code too, such as Tailwind's config.
    if (typeof value === 'string') return !/files$/i.test(key) && /\.[cm]?[jt]s$/.test(value) ? [value] : [];
    return /files$/i.test(key) ? [] : modulesIn(value);
  });
}
