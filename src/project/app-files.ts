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
      ? withExtensions('app/layout', 'src/app/layout', 'pages/_app', 'src/pages/_app')
      : framework === 'sveltekit'
        ? ['src/routes/+layout.svelte']
        : [...moduleScriptsIn(textIn(tree, 'index.html')), ...withExtensions('src/main', 'src/index')];
  return candidates.find((file) => isProjectFile(tree, file));
}

/** The first of the project's own CSS files that `entryFile` imports for the whole app. */
export function findStylesheet(tree: Tree, entryFile: string): string | undefined {
  const imports = textIn(tree, entryFile).matchAll(/^(?:\s*<script[^>]*>)?[ \t]*import\s*['"]([^'"\n]+\.css)['"]/gm);
  return Array.from(imports, ([, name = '']) => name)
    .flatMap((name) => {
      if (name.startsWith('.')) return path.posix.join(path.posix.dirname(entryFile), name);
      // By convention, these aliases stand for src, or else for the root.
      const aliased = /^[@~]\/(.+)/.exec(name)?.[1];
      return aliased ? [`src/${aliased}`, aliased] : name.startsWith('$lib/') ? `src/${name.slice(1)}` : [];
    })
    .find((file) => isProjectFile(tree, file));
}

function moduleScriptsIn(html: string): string[] {
  return (html.replace(/<!--[\s\S]*?-->/g, '').match(/<script\b[^>]*>/g) ?? [])
    .filter((tag) => /\btype=["']?module/.test(tag))
    .flatMap((tag) => /\bsrc=["']?([^"'\s>]+)/.exec(tag)?.[1] ?? [])
    .map((address) => path.posix.join('.', address));
}

function isProjectFile(tree: Tree, file: string): boolean {
  return !/(^|\/)\.\.\/|[:\\]/.test(file) && tree.entry(file)?.kind === 'file';
}

function textIn(tree: Tree, file: string): string {
  const entry = tree.entry(file);
  return (entry?.kind === 'file' && textOf(entry.content)?.text) || '';
}
