import fs from 'node:fs';
import path from 'node:path';
import type { Ignore } from 'ignore';
import { load } from '../../base/libraries';

export function isIgnoreFile(file: string): boolean {
  return path.posix.basename(file) === '.gitignore';
}

/** Applies the project's .gitignore files as git would, for a project that is in no repository. */
export function ignoredByFiles(root: string): (file: string) => boolean {
  const rulesByFolder = new Map<string, Ignore | undefined>();
  const rulesOf = (folder: string): Ignore | undefined => {
    if (!rulesByFolder.has(folder)) rulesByFolder.set(folder, readRules(path.join(root, folder, '.gitignore')));
    return rulesByFolder.get(folder);
  };
  return (file) => {
    // The nearest folder with a word on the file has the last word.
    for (let folder = file; folder !== ''; ) {
      folder = folder.slice(0, folder.lastIndexOf('/', folder.length - 2) + 1);
      const result = rulesOf(folder)?.test(file.slice(folder.length));
      if (result?.ignored || result?.unignored) return result.ignored;
    }
    return false;
  };
}

function readRules(file: string): Ignore | undefined {
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  return load.ignore()({ ignorecase: false, allowRelativePaths: true }).add(fs.readFileSync(file, 'utf8'));
}
