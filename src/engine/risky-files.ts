// A fetched generator that runs nothing can still write a file that is run later. Where xo itself would run it,
// writing it needs consent. Where another tool would, the person is told.
import path from 'node:path';
import { isObject, parseJson } from '../base/json';
import { isInside, xoHome } from '../base/paths';
import { formatterConfigLoadsCode } from '../project/formatter-config';
import { listProjectFiles } from '../project/project-files';
import { MANIFEST_FILE } from '../sources/search-paths';
import { foldersAbove } from '../tree/folders';
import { textOf } from '../tree/text-files';
import type { Tree } from '../tree/tree';

const JAVASCRIPT = /\.[cm]?[jt]sx?$/i;
const RELATIVE_PATH = /(?<![\w./])\.\.?(?:\/[^'"`\s,\]]*|(?=['"`]))/g;
const INSTALL_SCRIPTS = /^((pre|post)?(install|prepare)|prepublish|dependencies|pnpm:devPreinstall)$/;
const HOOK_KEYS = ['simple-git-hooks', 'husky', 'lint-staged'];
const RUN_BY_OTHERS: [names: RegExp, when: string][] = [
  [
    /(^|\/)(\.npmrc|\.yarnrc(\.yml)?|\.pnpmfile\.[cm]js|bunfig\.toml|binding\.gyp|\.pnp\.c?js)$|(^|\/)\.yarn\/(plugins|releases)\//i,
    'the package manager reads it, and it can make that run code',
  ],
  [/(^|\/)(\.envrc|\.?mise(\.local)?\.toml)$/i, 'a shell with direnv or mise runs it on entering the folder'],
  [
    /(^|\/)\.(husky|githooks)\/|(^|\/)(\.?lefthook(-local)?\.\w+|\.pre-commit-config\.ya?ml|\.?simple-git-hooks\.\w+|\.lintstagedrc(\.\w+)?|lint-staged\.config\.\w+)$/i,
    'it is run as a git hook',
  ],
  [/(^|\/)(\.vscode\/tasks\.json$|\.devcontainer(\/|\.json$))/i, 'an editor can run it on opening the project'],
];

/** Tells which of a project's files xo would run. */
export class RiskyFiles {
  private importedByCode: Set<string> | undefined;

  /** `isProjectCode` names the files that a front end loads, such as plopfiles. */
  constructor(
    private readonly tree: Tree,
    private readonly isProjectCode: (file: string) => boolean,
  ) {}

  /** Why xo would run the file at this path from the root, whatever it holds. Undefined if xo would not. */
  reasonByPath(file: string): string | undefined {
    const { tree } = this;
    const folders = ['', ...foldersAbove(file).map((folder) => `${folder}/`)];
    const isInGenerator =
      /(^|\/)(\.xo\/generators\/|generator\.json$)/i.test(file) ||
      isInside(xoHome(), path.join(tree.root, file)) ||
      folders.some((folder) => !tree.isMissingOnDisk(folder + MANIFEST_FILE));
    if (isInGenerator) return 'part of a local generator, which xo trusts';
    if (this.isProjectCode(file)) return 'xo loads it to list and run generators';
    if (/(^|\/)(node_modules\/|\.pnp\.(c?js|loader\.mjs)$)/i.test(file))
      return 'an installed package, which xo may load';
    if (/(^|\/)(\.gitconfig|\.config\/git\/config)$/i.test(file)) return 'git settings, which can name commands';
    if (formatterConfigLoadsCode(file, '')) return 'the formatter runs it';
    if (JAVASCRIPT.test(file) && this.isImportedByCode(file)) return 'code that xo loads imports it';
    return undefined;
  }

  /** Why xo would run code because of what a file holds now. */
  reasonByContent(file: string, before: string | undefined, after: string): string | undefined {
    if (/(^|\/)HEAD$/i.test(file) && /^(ref:|[\da-f]{40})/.test(after)) {
      return 'git can take its folder for a repository, and obey the config there';
    }
    // Most edits of a package.json leave its Prettier settings alone.
    const isSame =
      isPackageJson(file) && JSON.stringify(keyIn(before, 'prettier')) === JSON.stringify(keyIn(after, 'prettier'));
    return !isSame && formatterConfigLoadsCode(file, after) ? 'it makes the formatter load code' : undefined;
  }

  private isImportedByCode(file: string): boolean {
    this.importedByCode ??= this.findImports();
    return this.importedByCode.has(moduleName(file));
  }

  /** Follows every relative path that is written in the code that xo loads. It errs towards finding too many. */
  private findImports(): Set<string> {
    const { tree } = this;
    const all = listProjectFiles(tree.root);
    const isFormatterConfig = (file: string): boolean => {
      const entry = /(^|\/)(\.?prettier[^/]*|package\.\w+)$/i.test(file) ? tree.entry(file) : undefined;
      return entry?.kind === 'file' && formatterConfigLoadsCode(file, textOf(entry.content)?.text ?? '');
    };
    const loaded = new Set(all.filter((file) => this.isProjectCode(file) || isFormatterConfig(file)));
    const imported = new Set<string>();
    for (const file of loaded) {
      const entry = JAVASCRIPT.test(file) || isFormatterConfig(file) ? tree.entry(file) : undefined;
      if (entry?.kind !== 'file') continue;
      const real = tree.locate(file);
      const written = textOf(entry.content)?.text.matchAll(RELATIVE_PATH) ?? [];
      const paths = Array.from(written, ([relative]) => path.posix.join(path.posix.dirname(real), relative));
      for (const name of [real, ...paths].map(moduleName)) imported.add(name);
      for (const other of all) if (JAVASCRIPT.test(other) && imported.has(moduleName(other))) loaded.add(other);
    }
    return imported;
  }
}

/** The same for all the files that one import may mean. */
function moduleName(file: string): string {
  return file
    .toLowerCase()
    .replace(JAVASCRIPT, '')
    .replace(/(^|\/)(index|\.)?$/, '');
}

/** Why a tool other than xo would run the file without being asked to. */
export function runsByItself(file: string, before: string | undefined, after: string | undefined): string | undefined {
  if (!isPackageJson(file)) return RUN_BY_OTHERS.find(([names]) => names.test(file))?.[1];
  const [old, scripts] = [before, after].map((text) => Object(keyIn(text, 'scripts')) as Record<string, unknown>);
  const changed = Object.keys(scripts ?? {}).filter(
    (name) => INSTALL_SCRIPTS.test(name) && scripts?.[name] !== old?.[name],
  );
  if (changed.length > 0) return `an install runs its script ${changed.map((name) => `"${name}"`).join(' and ')}`;
  const hooks = HOOK_KEYS.find((key) => JSON.stringify(keyIn(before, key)) !== JSON.stringify(keyIn(after, key)));
  return hooks && `its "${hooks}" is run as a git hook`;
}

function isPackageJson(file: string): boolean {
  return /(^|\/)package\.json$/i.test(file);
}

function keyIn(text: string | undefined, key: string): unknown {
  try {
    const value = parseJson(text ?? '{}', 'package.json');
    return isObject(value) ? value[key] : undefined;
  } catch {
    return undefined;
  }
}
