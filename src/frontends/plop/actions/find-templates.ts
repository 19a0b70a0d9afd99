import path from 'node:path';
import type { GlobOptions } from 'tinyglobby';
import { load } from '../../../base/libraries';
import { withForwardSlashes } from '../../../base/paths';
import { statIfThere } from '../../../tree/entry';

// Parentheses that are neither escaped, an extglob nor a choice: `app/(shop)/`.
const PLAIN_PARENTHESES = /(?<![\\@!+*?])\(([^()|]*)\)/g;

interface Search {
  /** The plopfile's folder. */
  folder: string;
  base: string | undefined;
  options: GlobOptions | undefined;
}

interface Found {
  file: string;
  /** With forward slashes. */
  fromBase: string;
}

/** The files under `base` that the globs match. Plop's reading comes first, so that wider ones never add to it. */
export function findTemplates(globs: string[], { folder, base, options }: Search): Found[] {
  const baseFolder = path.resolve(folder, base ?? '');
  const prefix = withForwardSlashes(path.join(baseFolder, '/'));
  const literal = globs.map((glob) => glob.replace(PLAIN_PARENTHESES, '\\($1\\)'));
  const spellings = String(literal) === String(globs) ? [globs] : [globs, literal];
  const hasBraces = globs.some((glob) => glob.includes('{'));

  for (const cwd of new Set([folder, baseFolder])) {
    for (const braceExpansion of hasBraces ? [false, true] : [false]) {
      for (const patterns of spellings) {
        const files = load
          .tinyglobby()
          .globSync(patterns, { cwd, braceExpansion, expandDirectories: true, ...options, absolute: true })
          .filter((file) => file.startsWith(prefix) && statIfThere(file)?.isFile());
        if (files.length > 0) return files.map((file) => ({ file, fromBase: file.slice(prefix.length) }));
      }
    }
  }
  return [];
}
