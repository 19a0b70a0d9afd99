// A fetched generator that runs nothing can still write a file that is run later. Where xo itself would run it,
// writing it needs consent. Where another tool would, the person is told.
import fs from 'node:fs';
import path from 'node:path';
import { isObject, parseJson } from '../base/json';
import { isInside, relativePath, upwardFrom, xoHome } from '../base/paths';
import { isFormatterScript, isPrettierConfig, modulesInFormatterConfig } from '../project/formatter-config';
import { MANIFEST_FILE } from '../sources/search-paths';
import { readableNames } from '../transaction/change-tracking/walk';
import { foldersAbove } from '../tree/folders';
import { Tree } from '../tree/tree';
import { ImportedFiles, ifReadable } from './imported-files';

const MOST_FOLDERS = 20_000;
const IN_GENERATOR = 'part of a local generator, which xo trusts';
const LOADED = 'xo loads it to list and run generators';
const DECIDED_BY_CONTENT = /(^|\/)(HEAD|xo\.config\.json)$/i;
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
  [
    /(^|\/)(pre-(commit|push|rebase|merge-commit)|post-(commit|checkout|merge|rewrite)|(prepare-)?commit-msg)$/i,
    'git runs it, if its folder is the one for hooks',
  ],
  [/(^|\/)(\.vscode\/tasks\.json$|\.devcontainer(\/|\.json$))/i, 'an editor can run it on opening the project'],
];

/** Whether a front end loads the file at this path from `root` as code. */
export type IsProjectCode = (file: string, root: string) => boolean;

/** Tells which of a project's files xo would run. It remembers what it reads, so make a new one once the tree changes. */
export class RiskyFiles {
  private listing: { starts: string[]; links: [link: string, target: string][] } | undefined;
  private imports: { onDisk: ImportedFiles; staged: ImportedFiles } | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly isProjectCode: IsProjectCode,
  ) {}

  /** Why xo would run the file at this path from the root, whatever it holds. Undefined if xo would not. */
  reasonByPath(file: string): string | undefined {
    const byName = this.namesOf(file).map((name) => this.reasonByName(name));
    const isImported = (): boolean => Object.values(this.findImports()).some((imports) => imports.has(file));
    return byName.find(Boolean) ?? (isImported() ? 'xo runs it, or runs code that imports it' : undefined);
  }

  /** Whether `reasonByContent` looks at the text of this file. */
  readsContentOf(file: string): boolean {
    return this.namesOf(file).some((name) => isPrettierConfig(name) || DECIDED_BY_CONTENT.test(name));
  }

  /** Why xo would run code because of how a file has changed. */
  reasonByContent(file: string, before: string | undefined, after: string): string | undefined {
    const reasons = this.namesOf(file).map((name) => reasonByText(name, before, after));
    return reasons.find(Boolean) ?? this.reasonBySettings(file);
  }

  /** What is left of a generator may do something else, and its name may come to mean another. */
  reasonAgainstDeleting(file: string): string | undefined {
    // A link may stand for a folder of generators.
    return [file, ...this.tree.pathsUnder(file)]
      .flatMap((one) => (this.tree.entryNoFollow(one)?.kind === 'link' ? [one, `${one}/file`] : one))
      .flatMap((one) => this.namesOf(one))
      .map((name) => this.reasonByName(name))
      .find((reason) => reason === IN_GENERATOR || reason === LOADED);
  }

  private reasonByName(file: string): string | undefined {
    const { tree } = this;
    const folders = ['', ...foldersAbove(file).map((folder) => `${folder}/`)];
    const isInGenerator =
      /(^|\/)(\.xo\/generators(\/|$)|generator\.json$)/i.test(file) ||
      isInside(xoHome(), path.join(tree.root, file)) ||
      folders.some((folder) => !tree.isMissingOnDisk(folder + MANIFEST_FILE));
    if (/(^|\/)(node_modules\/|\.pnp\.(c?js|loader\.mjs)$)/i.test(file))
      return 'an installed package, which xo may load';
    if (isInGenerator) return IN_GENERATOR;
    if (this.isProjectCode(file, tree.root)) return LOADED;
    if (/(^|\/)(\.gitconfig|\.config\/git\/config)$/i.test(file)) return 'git settings, which can name commands';
    return isFormatterScript(file) ? 'the formatter runs it' : undefined;
  }

  private reasonBySettings(file: string): string | undefined {
    const { onDisk, staged } = this.findImports();
    if (!staged.settings.has(file) && !onDisk.settings.has(file)) return undefined;
    const added = [...staged.files].find((one) => !onDisk.has(one));
    return added && `it can make code that xo loads import ${added}`;
  }

  /** The file's own path, and the paths that lead to it through the project's links. */
  private namesOf(file: string): string[] {
    const through = this.list().links.filter(([, target]) => `${file}/`.startsWith(`${target}/`));
    // Some disks skip invisible characters in a name, or take a letter such as the long s for a plain one.
    const plain = file.normalize('NFKC').replace(/\p{Cf}/gu, '');
    return [...new Set([file, plain]), ...through.map(([link, target]) => link + file.slice(target.length))];
  }

  private findImports(): NonNullable<RiskyFiles['imports']> {
    const { starts } = this.list();
    this.imports ??= {
      onDisk: new ImportedFiles(new Tree(this.tree.root), starts),
      staged: new ImportedFiles(this.tree, starts),
    };
    return this.imports;
  }

  /** Ignored files count too, since a generator can edit .gitignore. So do those above the root, which xo finds. */
  private list(): NonNullable<RiskyFiles['listing']> {
    if (this.listing) return this.listing;
    const { root } = this.tree;
    const [files, links] = [[] as string[], [] as [string, string][]];
    const folders = [''];
    for (const folder of folders) {
      for (const entry of ifReadable(() => fs.readdirSync(path.join(root, folder), { withFileTypes: true })) ?? []) {
        const file = folder + entry.name;
        if (!entry.isDirectory()) files.push(file);
        else if (folders.length < MOST_FOLDERS && !/^(node_modules|\.git)$/.test(entry.name)) folders.push(`${file}/`);
        if (entry.isSymbolicLink()) ifReadable(() => links.push([file, this.tree.locate(file)]));
      }
    }
    const above = [...upwardFrom(root)]
      .slice(1)
      .flatMap((folder) => [folder, path.join(folder, 'turbo/generators')])
      .flatMap((folder) => (readableNames(folder) ?? []).map((name) => relativePath(root, path.join(folder, name))));
    const isStart = (file: string): boolean =>
      path.basename(file) === MANIFEST_FILE ||
      this.namesOf(file).some((name) => isPrettierConfig(name) || (mayImport(name) && this.isProjectCode(name, root)));
    this.listing = { links, starts: [] };
    this.listing.starts = [...files, ...above].filter(isStart);
    return this.listing;
  }
}

function mayImport(file: string): boolean {
  return /\.[cm]?[jt]sx?$/i.test(file);
}

function reasonByText(file: string, before: string | undefined, after: string): string | undefined {
  if (/(^|\/)HEAD$/i.test(file) && /^(ref:|[\da-f]{40})/.test(after)) {
    return 'git can take its folder for a repository, and obey the config there';
  }
  if (/(^|\/)xo\.config\.json$/i.test(file)) {
    const [old, now] = [before, after].map((text) => JSON.stringify(keyIn(text, 'packageManager') ?? 'npm'));
    if (now !== old && !/^"(npm|pnpm|yarn|bun)"$/.test(now ?? '')) return 'other generators run its "packageManager"';
  }
  const known = modulesInFormatterConfig(file, before ?? '');
  const loadsMore = modulesInFormatterConfig(file, after).some((name) => !known.includes(name));
  return loadsMore ? 'it makes the formatter load code' : undefined;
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
