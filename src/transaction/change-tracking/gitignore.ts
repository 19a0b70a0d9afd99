import fs from 'node:fs';
import path from 'node:path';
import type { Ignore } from 'ignore';
import { systemCode } from '../../base/errors';
import { load } from '../../base/libraries';
import { homeFolder } from '../../base/paths';
import { Spellings } from '../../tree/spellings';
import { type Repository, tryGit } from './repository';

/** Takes a path from the project's root. That of a folder has a final slash. */
export type IsIgnored = (file: string) => boolean;

export function isIgnoreFile(file: string): boolean {
  return path.posix.basename(file) === '.gitignore';
}

/** What git ignores now. Undefined if git can't tell. */
export function ignoredByGit(repository: Repository): IsIgnored | undefined {
  const args = ['status', '--porcelain', '-z', '--ignored=matching', '--untracked-files=normal', '--no-renames'];
  const output = tryGit(repository, [...args, '--ignore-submodules', '.']);
  if (!output) return undefined;
  const lines = String(output).split('\0');
  const start = '!! '.length + repository.prefix.length;
  const ignored = new Set(lines.filter((line) => line.startsWith('!! ')).map((line) => line.slice(start)));
  return (file) => ignored.has(file);
}

/** The rules that are in no .gitignore: the user's own, then the repository's, which win. */
export function excludeRules({ settings, commonFolder, top }: Repository): string {
  const home = homeFolder() ?? top;
  const usual = path.join(process.env.XDG_CONFIG_HOME || path.join(home, '.config'), 'git/ignore');
  const personal = settings.get('core.excludesfile')?.replace(/^~(?=\/)/, () => home) ?? usual;
  return [path.resolve(top, personal), path.join(commonFolder, 'info/exclude')].map(textIfReadable).join('\n');
}

/** Applies the .gitignore files from `top` down, and then `excludes`, as git would. The project is at `prefix`. */
export function ignoredByFiles(top: string, { prefix = '', excludes = '' } = {}): IsIgnored {
  const spellings = new Spellings();
  const rulesByFolder = new Map<string, Ignore | undefined>();
  const read = (folder: string): Ignore | undefined => {
    const rules = `${folder ? '' : excludes}\n${textIfReadable(path.join(top, folder, '.gitignore'))}`;
    if (rules.trim() === '') return undefined;
    const ignorecase = spellings.ignoresCase(path.join(top, folder));
    return load.ignore()({ ignorecase, allowRelativePaths: true }).add(rules);
  };
  return (inProject) => {
    const file = prefix + inProject;
    // The nearest folder that has a rule for the file decides.
    for (let folder = file; folder !== ''; ) {
      folder = folder.slice(0, folder.lastIndexOf('/', folder.length - 2) + 1);
      if (!rulesByFolder.has(folder)) rulesByFolder.set(folder, read(folder));
      const result = rulesByFolder.get(folder)?.test(file.slice(folder.length));
      if (result?.ignored || result?.unignored) return result.ignored;
    }
    return false;
  };
}

/** git also treats a file of rules that it can't read as empty. */
export function textIfReadable(file: string): string {
  try {
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return '';
    return fs.readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  } catch (error) {
    if (['EACCES', 'EPERM', 'EBUSY', 'ENOTDIR', 'ELOOP'].includes(systemCode(error) ?? '')) return '';
    throw error;
  }
}
