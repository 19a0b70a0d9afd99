// Where an app starts, by the conventions of its framework.
import path from 'node:path';
import { textOf } from '../tree/text-files';
import type { Tree } from '../tree/tree';

const EXTENSIONS = ['tsx', 'ts', 'jsx', 'js'];
const withExtensions = (...names: string[]): string[] =>
  names.flatMap((name) => EXTENSIONS.map((extension) => `${name}.${extension}`));

/** The module that every page or request goes through. */
export function findEntryFile(tree: Tree, framework: unknown): string | undefined {
  const candidates =
    framework === 'nextjs'
      ? [
          ...withExtensions('app/layout', 'src/app/layout'),
          ...nestedRootLayout(tree),
          ...withExtensions('pages/_app', 'src/pages/_app'),
        ]
      : framework === 'sveltekit'
        ? ['src/routes/+layout.svelte']
        : [
            ...addressesIn(tree, /<script\b[^>]*\btype=["']?module[^>]*>/g),
            ...withExtensions('src/main', 'src/index', 'app/root'),
          ];
  return candidates.find((file) => isProjectFile(tree, file));
}

/** A root layout such as `app/[locale]/layout.tsx`. Where there are several, none covers every page. */
function nestedRootLayout(tree: Tree): string[] {
  const layouts = ['app', 'src/app']
    .filter((app) => tree.entry(app)?.kind === 'folder')
    .flatMap((app) =>
      tree.children(app).flatMap((name) => (/^[[(]/.test(name) ? withExtensions(`${app}/${name}/layout`) : [])),
    )
    .filter((file) => isProjectFile(tree, file));
  return layouts.length === 1 ? layouts : [];
}

export function findViteConfig(tree: Tree): string | undefined {
  // In the order in which Vite looks.
  return ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'].map((end) => `vite.config.${end}`).find((file) => tree.exists(file));
}

/** The first of the project's own CSS files that `entryFile` imports for the whole app, or that index.html links to. */
export function findStylesheet(tree: Tree, entryFile: string | undefined): string | undefined {
  const linked = addressesIn(tree, /<link\b[^>]*\brel=["']?stylesheet[^>]*>/g).filter((file) => file.endsWith('.css'));
  return [...(entryFile ? importedStylesheets(tree, entryFile) : []), ...linked].find((file) =>
    isProjectFile(tree, file),
  );
}

function importedStylesheets(tree: Tree, entryFile: string): string[] {
  const imports = textIn(tree, entryFile).matchAll(/^(?:\s*<script[^>]*>)?[ \t]*import\s*['"]([^'"\n]+\.css)['"]/gm);
  return Array.from(imports, ([, name = '']) => name).flatMap((name) => {
    if (name.startsWith('.')) return path.posix.join(path.posix.dirname(entryFile), name);
    // By convention, these aliases stand for src, or else for the root.
    const aliased = /^[@~]\/(.+)/.exec(name)?.[1];
    return aliased ? [`src/${aliased}`, aliased] : name.startsWith('$lib/') ? `src/${name.slice(1)}` : [];
  });
}

/** The files that the matching tags of index.html name. */
function addressesIn(tree: Tree, tags: RegExp): string[] {
  const html = textIn(tree, 'index.html').replace(/<!--[\s\S]*?-->/g, '');
  return (html.match(tags) ?? [])
    .flatMap((tag) => /\b(?:src|href)=["']?([^"'\s>]+)/.exec(tag)?.[1] ?? [])
    .map((address) => path.posix.join('.', address));
}

function isProjectFile(tree: Tree, file: string): boolean {
  return !/(^|\/)\.\.\/|[:\\]/.test(file) && tree.entry(file)?.kind === 'file';
}

function textIn(tree: Tree, file: string): string {
  const entry = tree.entry(file);
  return (entry?.kind === 'file' && textOf(entry.content)?.text) || '';
}
