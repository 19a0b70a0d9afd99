// Finds generators, their actions, and the files of an action.
import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { load } from '../../base/libraries';
import { isSystemFile, shownPath } from '../../base/paths';
import { didYouMean } from '../../base/suggest';
import { listed } from '../../base/words';
import type { Project } from './config';

export const DEFAULT_ACTION = '_default';

/** In the order of lookup. Hygen does not know the last two. */
const HOOKS = ['index.js', 'index.ts', 'prompt.cjs', 'prompt.js', 'prompt.ts', 'index.cjs', 'prompt.mjs'];
const NEVER_TEMPLATES = /(\.hygenignore|\.DS_Store|\.Spotlight-V100|\.Trashes|ehthumbs\.db|Thumbs\.db)$/;
const HOOK_NAME = /^(index|prompt)\.[jt]s$/;
const LIKE_A_HOOK = /((index|prompt)\.[jt]s|(^|[\\/])(prompt\.[cm]js|index\.cjs))$/;

export interface Action {
  generator: string;
  /** As it was typed, so it may end in `:regex`. */
  action: string;
  subaction: string | undefined;
  /** The name, if it was given as a word. */
  name: string | undefined;
  templates: string;
  actionfolder: string;
}

/** What the words after `hygen` name. */
export function findAction(project: Project, words: (string | number)[]): Action {
  const { start, config } = project;
  const { templates } = config;
  const [generator, second, third] = words.map(String);
  if (templates === undefined || !generator) throw notFound(project, []);
  const has = (action: string): boolean => isFolder(path.resolve(start, templates, generator, action));
  const isDefault = !(second && has(second)) && has(DEFAULT_ACTION);
  const [action = '', name] = isDefault ? [DEFAULT_ACTION, second] : [second, third];
  const [folder = '', subaction] = action.split(':');
  if (!action || !has(folder)) throw notFound(project, action ? [generator, action] : [generator]);
  return { generator, action, subaction, name, templates, actionfolder: path.join(templates, generator, folder) };
}

/** Each generator and action, as the words that run it. */
export function listActions({ start, config }: Project): { name: string; words: [string, string] }[] {
  if (config.templates === undefined) return [];
  const templates = path.resolve(start, config.templates);
  return foldersIn(templates).flatMap((generator) =>
    foldersIn(path.join(templates, generator)).map((action) => ({
      name: action === DEFAULT_ACTION ? generator : `${generator} ${action}`,
      words: [generator, action] as [string, string],
    })),
  );
}

export function findHook(folder: string): string | undefined {
  // Under Hygen, a file with one of the newer names is a template.
  const isHook = (file: string): boolean =>
    fs.existsSync(file) && (HOOK_NAME.test(path.basename(file)) || !hasFrontMatter(file));
  return HOOKS.map((name) => path.join(folder, name)).find(isHook);
}

/** The paths of an action's templates, in the order in which they run. */
export function templateFiles(folder: string, subaction: string | undefined, warn: (text: string) => void): string[] {
  const all = filesUnder(folder, '');
  const hasRules = all.some((file) => path.basename(file) === '.hygenignore');
  const kept = hasRules ? load.ignoreWalk().sync({ path: folder, ignoreFiles: ['.hygenignore'] }) : all;
  const filter = subaction ? subactionRegex(subaction) : undefined;
  const isTemplate = (file: string): boolean => {
    if (NEVER_TEMPLATES.test(file) || filter?.test(file.slice(folder.length)) === false) return false;
    // A file that is named like a hook or a system file is a template only if it has front matter.
    if (!LIKE_A_HOOK.test(file) && !isSystemFile(file)) return true;
    if (!hasFrontMatter(file)) return false;
    if (!HOOK_NAME.test(path.basename(file))) return true;
    warn(`${shownPath(file)} is skipped, because it has the name of a hook. To run it, add .t to its name.`);
    return false;
  };
  return inLocaleOrder(kept.map((file) => path.normalize(file)))
    .map((file) => path.join(folder, file))
    .filter(isTemplate);
}

/** The order of `localeCompare`. Its first call takes a tenth of a small run, so plain names are sorted without it. */
export function inLocaleOrder(files: string[]): string[] {
  if (!files.every((file) => /^[\w./-]*$/.test(file))) return files.toSorted((a, b) => a.localeCompare(b));
  const keyOf = (file: string): string =>
    file.toLowerCase().replace(/[_./-]/g, (mark) => String.fromCharCode('_-./'.indexOf(mark)));
  return files
    .map((file) => ({ file, key: keyOf(file) }))
    .sort((a, b) => (a.key === b.key ? a.file.localeCompare(b.file) : a.key < b.key ? -1 : 1))
    .map(({ file }) => file);
}

function subactionRegex(source: string): RegExp {
  try {
    return new RegExp(source);
  } catch {
    throw new XoError('INVALID_REGEX', `"${source}", after the action's colon, is not a valid regex.`, {
      hint: 'Give a regex that matches the names of the templates to run.',
    });
  }
}

function filesUnder(top: string, folder: string): string[] {
  return fs.readdirSync(path.join(top, folder), { withFileTypes: true }).flatMap((entry) => {
    const file = folder ? `${folder}/${entry.name}` : entry.name;
    return entry.isDirectory() ? filesUnder(top, file) : file;
  });
}

function hasFrontMatter(file: string): boolean {
  return /^\ufeff?---\r?\n/.test(fs.readFileSync(file, 'utf8'));
}

function isFolder(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isDirectory();
}

function foldersIn(folder: string): string[] {
  const names = isFolder(folder) ? fs.readdirSync(folder).sort() : [];
  return names.filter((name) => !/^(\.git|node_modules)$/.test(name) && isFolder(path.join(folder, name)));
}

function notFound(project: Project, words: string[]): XoError {
  const { templates } = project.config;
  const error = (problem: string, hint: string): XoError => new XoError('GENERATOR_NOT_FOUND', problem, { hint });
  if (templates === undefined) {
    const hint = 'Run it from the folder that holds _templates, or write a first generator with: xo hygen init self';
    return error('There is no _templates folder here.', hint);
  }
  const actions = listActions(project);
  const folder = shownPath(path.resolve(project.start, templates));
  if (actions.length === 0) {
    return error(`There is no generator in ${folder}.`, `Put templates in ${folder}/<generator>/<action>/.`);
  }
  const ofGenerator = actions.filter((action) => action.words[0] === words[0]);
  const names = (ofGenerator.length > 0 ? ofGenerator : actions).map(({ name }) => name);
  const typed = words.join(' ');
  const hint = `${typed && didYouMean(typed, names)}Choose one of these:${listed(names.map((name) => `xo hygen ${name}`))}`;
  if (words.length === 0) return error('xo hygen needs a generator and an action.', hint);
  if (words.length === 1 && ofGenerator.length > 0) return error(`The generator "${typed}" needs an action.`, hint);
  return error(`There is no "${typed}" in ${folder}.`, hint);
}
