// Follows the imports of the code that xo loads, without running it. Where it can't be sure, it finds too many.
import path from 'node:path';
import { systemCode, XoError } from '../base/errors';
import { isObject } from '../base/json';
import { upwardFrom, withForwardSlashes } from '../base/paths';
import { modulesInFormatterConfig } from '../project/formatter-config';
import { readIfValid, tsconfigChain } from '../project/tsconfig';
import { MANIFEST_FILE } from '../sources/search-paths';
import { textOf } from '../tree/text-files';
import type { Tree } from '../tree/tree';

const JAVASCRIPT = /\.[cm]?[jt]sx?$/i;
const EXTENSIONS = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts', 'jsx', 'tsx'];
const COULD_BE_PATH = /^[^\p{Cc}/]{0,200}(\/[^\p{Cc}/]{0,200}){0,200}$(?<=.)/u;
const STRING = /(['"`])([^'"`\n]*)\1/g;
const IMPORT = /\b(?:from|import)\s*(['"])([^'"\n]+)\1/g;
/** `load` is Plop's. The arguments may hold one call, as in `require(path.join(__dirname, 'a'))`. */
const LOADING_CALL = /\b(?:require|import|load)\s*\(((?:[^()]|\([^()]*\))*)\)/g;
const FOLDER_ARGUMENTS = /(?:\breaddir(?:Sync)?\s*\(|\b(?:__)?dirname\b)([^)\n]*)/g;

export class ImportedFiles {
  /** The files that exist and would be loaded, from the root. */
  readonly files = new Set<string>();
  /** The package.json and tsconfig files that decide where an import leads, whether or not they exist. */
  readonly settings = new Set<string>();
  private readonly moduleNames = new Set<string>();
  private readonly folders = new Set<string>();
  private readonly resolved = new Set<string>();

  /** `starts` are the files that xo or the formatter loads by name. */
  constructor(
    private readonly tree: Tree,
    starts: string[],
  ) {
    for (const start of starts) ifReadable(() => this.addStart(start));
    for (const file of this.files) if (JAVASCRIPT.test(file)) ifReadable(() => this.follow(file));
  }

  /** Whether an import would load the file, if it were there. */
  has(file: string): boolean {
    if (this.files.has(file)) return true;
    const isInFolder = (folder: string): boolean => file.toLowerCase().startsWith(folder);
    return JAVASCRIPT.test(file) && (this.moduleNames.has(moduleName(file)) || [...this.folders].some(isInFolder));
  }

  private addStart(file: string): void {
    if (JAVASCRIPT.test(file)) this.add(file);
    const folders = [path.dirname(file), '.'].map((folder) => path.resolve(this.tree.root, folder));
    if (path.basename(file) === MANIFEST_FILE) this.addScriptsOf(file);
    for (const name of modulesInFormatterConfig(file, this.textIn(file))) {
      for (const folder of folders) {
        this.resolve(name, folder);
        // This plugin finds Tailwind's config by itself, and runs it.
        if (name.includes('prettier-plugin-tailwindcss')) this.resolve('./tailwind.config', folder);
      }
    }
  }

  /** A local generator's script may lie outside its folder, or import a file that does. */
  private addScriptsOf(manifest: string): void {
    const { actions } = readIfValid(this.tree, path.resolve(this.tree.root, manifest)) ?? {};
    for (const action of Array.isArray(actions) ? actions : []) {
      if (isObject(action) && typeof action.script === 'string')
        this.add(path.resolve(this.tree.root, path.dirname(manifest), withForwardSlashes(action.script)));
    }
  }

  private follow(file: string): void {
    const text = this.textIn(file);
    const from = path.resolve(this.tree.root, path.dirname(file));
    for (const [, , name = ''] of text.matchAll(IMPORT)) this.resolve(name, from);
    let hasComputedImport = false;
    for (const [, given = ''] of text.matchAll(LOADING_CALL)) {
      const names = stringsIn(given);
      const isLiteral = !given.includes('${') && /^[\s,[\]]*$/.test(given.replace(STRING, ''));
      hasComputedImport ||= !isLiteral;
      for (const name of names) this.resolve(name, from);
      if (!isLiteral) this.addComputed(names, from);
    }
    if (!hasComputedImport) return;
    for (const [, given = ''] of text.matchAll(FOLDER_ARGUMENTS)) this.addComputed(stringsIn(given), from);
  }

  /** A path that is put together from `parts` and from values may lead to any script in the folder that they name. */
  private addComputed(parts: string[], from: string): void {
    const known = parts.map((part) => part.replace(/^\$\{__dirname\}/, '').replace(/\$\{.*/, ''));
    const start = path.join(from, ...known);
    if (start === from || start === from + path.sep) return;
    this.addModule(start);
    this.addFolder(start);
  }

  private addFolder(absolute: string): void {
    if (!this.resolved.has(absolute)) return;
    const folder = this.tree.locate(absolute);
    if (folder === '' || folder.startsWith('..') || this.folders.has(`${folder.toLowerCase()}/`)) return;
    this.folders.add(`${folder.toLowerCase()}/`);
    for (const file of this.tree.pathsUnder(folder)) if (JAVASCRIPT.test(file)) this.add(file);
  }

  private resolve(name: string, from: string): void {
    if (name.startsWith('node:') || !COULD_BE_PATH.test(name)) return;
    const isPath = name.startsWith('.') || path.isAbsolute(name);
    ifReadable(() => (isPath ? this.addModule(path.resolve(from, name)) : this.resolveName(name, from)));
  }

  /** A name that is no path means a package, or what package.json or a tsconfig says. */
  private resolveName(name: string, from: string): void {
    const packageName = /^(@[^/]+\/)?[^/]+/.exec(name)?.[0] ?? name;
    for (const folder of upwardFrom(from)) {
      const manifest = this.settingsIn(path.join(folder, 'package.json'));
      this.addTargets(manifest.imports, name, folder);
      // A workspace's package is installed as a link into the project.
      const installed = path.join(folder, 'node_modules', packageName);
      const isLinked = this.tree.exists(installed) && !/(^|\/)node_modules\//.test(this.tree.locate(installed));
      if (isLinked) this.addPackage(installed, name.slice(packageName.length));
      if (manifest.name === packageName) this.addPackage(folder, name.slice(packageName.length));
      this.addAliases(name, folder);
    }
  }

  private addAliases(name: string, folder: string): void {
    const chain = tsconfigChain(this.tree, path.join(folder, 'tsconfig.json'));
    const configs = chain.map((file) => ({ file, options: Object(this.settingsIn(file).compilerOptions) }));
    const bases = configs.flatMap(({ file, options: { baseUrl } }) =>
      typeof baseUrl === 'string' ? path.resolve(path.dirname(file), baseUrl) : [],
    );
    for (const base of bases) this.addModule(path.join(base, name));
    for (const { file, options } of configs) {
      for (const base of [path.dirname(file), ...bases]) this.addTargets(options.paths, name, base);
    }
  }

  private addPackage(folder: string, subpath: string): void {
    const { exports } = this.settingsIn(path.join(folder, 'package.json'));
    const isBySubpath = isObject(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
    this.addTargets(isBySubpath ? exports : { '.': exports }, `.${subpath}`, folder);
    this.addModule(folder + subpath);
  }

  /** `map` is a package's `imports` or `exports`, or a tsconfig's `paths`. */
  private addTargets(map: unknown, name: string, folder: string): void {
    for (const [pattern, targets] of Object.entries(isObject(map) ? map : {})) {
      const [start = '', end] = pattern.split('*');
      if (end === undefined ? name !== start : !name.startsWith(start) || !name.endsWith(end)) continue;
      const matched = name.slice(start.length, name.length - (end?.length ?? 0));
      for (const target of textsIn(targets)) this.addModule(path.resolve(folder, target.split('*').join(matched)));
    }
  }

  private addModule(absolute: string): void {
    if (!COULD_BE_PATH.test(path.relative(this.tree.root, absolute) || '.') || this.resolved.has(absolute)) return;
    this.resolved.add(absolute);
    this.moduleNames.add(moduleName(this.tree.locate(absolute)));
    // Node runs a file with an ending that it does not know as JavaScript.
    if (!absolute.endsWith('.json')) this.add(absolute);
    for (const stem of [absolute.replace(JAVASCRIPT, ''), path.join(absolute, 'index')]) {
      for (const extension of EXTENSIONS) this.add(`${stem}.${extension}`);
    }
    const { main, module } = this.settingsIn(path.join(absolute, 'package.json'));
    for (const entry of textsIn([main, module])) this.addModule(path.resolve(absolute, entry));
  }

  private add(file: string): void {
    const real = this.tree.entry(file)?.kind === 'file' ? this.tree.locate(file) : undefined;
    if (real !== undefined && !/(^|\/)node_modules\//.test(real)) this.files.add(real);
  }

  private settingsIn(file: string): Record<string, unknown> {
    this.settings.add(this.tree.locate(file));
    return ifReadable(() => readIfValid(this.tree, file)) ?? {};
  }

  private textIn(file: string): string {
    const entry = this.tree.entry(file);
    return (entry?.kind === 'file' && textOf(entry.content)?.text) || '';
  }
}

/** Where a path may not be read, or is a link to itself, nothing can be loaded from it either. */
export function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof XoError || systemCode(error)) return undefined;
    throw error;
  }
}

/** The same for all the files that one import may mean. */
function moduleName(file: string): string {
  return file
    .toLowerCase()
    .replace(JAVASCRIPT, '')
    .replace(/(^|\/)index$/, '');
}

function stringsIn(code: string): string[] {
  return Array.from(code.matchAll(STRING), ([, , text = '']) => text);
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}
