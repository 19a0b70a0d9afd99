import fs from 'node:fs';
import path from 'node:path';
import type { GlobOptions } from 'tinyglobby';
import { load } from '../../../base/libraries';
import { isSystemFile, withForwardSlashes } from '../../../base/paths';
import { statIfThere } from '../../../tree/entry';

// Parentheses that are neither escaped, an extglob nor a choice: `app/(shop)/`.
const PLAIN_PARENTHESES = /(?<![\\@!+*?])\(([^()|]*)\)/g;
const NEVER_TEMPLATES = /(^|\/)(\.git|\.xo|\.turbo|node_modules)\/|\.sw[a-p]$/;

interface Search {
  /** The plopfile's folder. */
  folder: string;
  base: string | undefined;
  options: GlobOptions | undefined;
}

interface Found {
  templates: { file: string /** With forward slashes. */; fromBase: string }[];
  /** The files that the globs would match too with `dot: true`. Empty if the action sets `dot` either way. */
  dotfiles: string[];
}

/** The files under `base` that the globs match. Plop's reading comes first, so that wider ones never add to it. */
export function findTemplates(globs: string[], { folder, base, options }: Search): Found {
  const baseFolder = path.resolve(folder, base ?? '');
  const prefix = withForwardSlashes(path.join(baseFolder, '/'));
  const literal = globs.map((glob) => glob.replace(PLAIN_PARENTHESES, '\\($1\\)'));
  const spellings = String(literal) === String(globs) ? [globs] : [globs, literal];
  const hasBraces = globs.some((glob) => glob.includes('{'));
  const isTemplate = (file: string): boolean =>
    file.startsWith(prefix) && (!isSystemFile(file) || isNamedIn(globs, file)) && statIfThere(file)?.isFile() === true;

  // Most template folders hold no dotfile. Seeing that during the first search saves a second one.
  let hasDotNames = false;
  const readdirSync = ((directory: string, how: { withFileTypes: true }) => {
    const entries = fs.readdirSync(directory, how);
    hasDotNames ||= entries.some(({ name }) => name.startsWith('.'));
    return entries;
  }) as typeof fs.readdirSync;
  const search = (patterns: string[], reading: GlobOptions): string[] =>
    load
      .tinyglobby()
      .globSync(patterns, { expandDirectories: true, fs: { ...fs, readdirSync }, ...reading, absolute: true })
      .filter(isTemplate);
  const findDotfiles = (patterns: string[], reading: GlobOptions, found: string[]): string[] => {
    if (!hasDotNames || options?.dot !== undefined) return [];
    const matched = new Set(found);
    return search(patterns, { ...reading, dot: true }).filter(
      (file) => !matched.has(file) && !NEVER_TEMPLATES.test(file.slice(prefix.length)),
    );
  };

  for (const cwd of new Set([folder, baseFolder])) {
    for (const braceExpansion of hasBraces ? [false, true] : [false]) {
      for (const patterns of spellings) {
        const reading = { cwd, braceExpansion, ...options };
        const files = search(patterns, reading);
        if (files.length === 0) continue;
        const templates = files.map((file) => ({ file, fromBase: file.slice(prefix.length) }));
        return { templates, dotfiles: findDotfiles(patterns, reading, files) };
      }
    }
  }
  return { templates: [], dotfiles: findDotfiles(globs, { cwd: folder, ...options }, []) };
}

/** Whether a glob spells out this system file's name, or for `._name` its start. */
function isNamedIn(globs: string[], file: string): boolean {
  const name = path.basename(file);
  return globs.some((glob) => glob.includes(name.startsWith('._') ? '._' : name));
}
