import path from 'node:path';
import { escapeRegex } from '../base/regex';
import { ignoredByFiles } from '../transaction/change-tracking/gitignore';
import { sizeOf } from '../tree/entry';
import { textOf } from '../tree/text-files';
import type { Tree } from '../tree/tree';

export const COMMENT_OR_STRING =
  /\/\/.*|\/\*[\s\S]*?\*\/|`(?:\\[\s\S]|[^`\\])*`|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"/g;

const LARGEST_FILE_BYTES = 100_000;
const CODE_FILE = /(?<!\.d|\.min)\.([cm]?[jt]sx?|vue|svelte)$/;
const NOT_SOURCE = /^(\..*|node_modules|dist|build|out|coverage|public|vendor)$/;
const TEST_FILE = /(^|[/.-])(tests?|spec|stories|e2e|__\w+__)[/.-]/;

/** The hand-written scripts under `top`, nearest first and beginning with src. Of a component, its first script. */
export function* sourceFiles(
  tree: Tree,
  top: string,
  mostFolders = Number.POSITIVE_INFINITY,
  names = CODE_FILE,
): Generator<{ file: string; code: string }> {
  const isIgnored = ignoredByFiles(top);
  const folders = new Set(['src', '.']);
  for (const folder of folders) {
    for (const name of tree.children(path.join(top, folder))) {
      const file = path.posix.join(folder, name);
      const entry = NOT_SOURCE.test(name) ? undefined : tree.entryNoFollow(path.join(top, file));
      if (entry?.kind === 'folder' && folders.size < mostFolders && !isIgnored(`${file}/`)) folders.add(file);
      if (entry?.kind !== 'file' || !names.test(name) || isIgnored(file)) continue;
      const text = sizeOf(entry.content) > LARGEST_FILE_BYTES ? '' : (textOf(entry.content)?.text ?? '');
      const isComponent = /\.(vue|svelte)$/.test(name);
      const code = isComponent ? /<script\b[^>]*>([\s\S]*?)<\/script>/.exec(text)?.[1] : text;
      if (code?.trim()) yield { file, code };
    }
  }
}

/** Whether the project's code, apart from comments and tests, holds `name` as a whole word. */
export function usesName(tree: Tree, name: string): boolean {
  const word = new RegExp(`(?<![\\w$])${escapeRegex(name)}(?![\\w$])`);
  for (const { file, code } of sourceFiles(tree, tree.root)) {
    if (!TEST_FILE.test(file) && word.test(code) && word.test(withoutComments(code))) return true;
  }
  return false;
}

/** Whether `file` holds `text` outside comments, with any spacing and quotes. `*.css` stands for any such source file. */
export function containsText(tree: Tree, file: string, text: string): boolean {
  const bare = (code: string): string => code.replace(/[\s'"]/g, '');
  const holds = (code: string): boolean => {
    if (/\.([cm]?[jt]sx?|jsonc?)$/.test(file)) return bare(withoutComments(code)).includes(bare(text));
    return bare(code.replace(/\.s?css$/.test(file) ? /\/\*[\s\S]*?\*\//g : /^\s*#.*/gm, '')).includes(bare(text));
  };
  if (file.startsWith('*.')) {
    const names = new RegExp(`${escapeRegex(file.slice(1))}$`);
    for (const { code } of sourceFiles(tree, tree.root, undefined, names)) if (holds(code)) return true;
    return false;
  }
  const entry = tree.entryNoFollow(file);
  return entry?.kind === 'file' && holds(textOf(entry.content)?.text ?? '');
}

function withoutComments(code: string): string {
  return code.replace(COMMENT_OR_STRING, (token) => (token.startsWith('/') ? ' ' : token));
}
