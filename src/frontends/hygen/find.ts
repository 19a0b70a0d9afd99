// Finds a project's Hygen files without running any of them.
import fs from 'node:fs';
import path from 'node:path';
import { upwardFrom } from '../../base/paths';
import { foldersAbove } from '../../tree/folders';

const checksByRoot = new Map<string, (folder: string) => boolean>();

export function findConfigFile(cwd: string): string | undefined {
  return [...upwardFrom(cwd)].map((folder) => path.join(folder, '.hygen.js')).find((file) => fs.existsSync(file));
}

/** The templates folder, unless `.hygen.js` names another. `$HYGEN_TMPLS` is kept as written, since templates see it. */
export function findTemplatesFolder(cwd: string): string | undefined {
  const folders = [process.env.HYGEN_TMPLS, path.join(cwd, '_templates')];
  return folders.find((folder) => folder && fs.existsSync(path.resolve(cwd, folder)));
}

/** Whether the file at this path from `root` lies in a templates folder. No code may run for this, so text is searched. */
export function isInTemplatesFolder(file: string, root: string): boolean {
  // It is asked for every file of a project in one go, so what was read is kept until that loop is over.
  if (checksByRoot.size === 0) queueMicrotask(() => checksByRoot.clear());
  // Hygen may also be started in a package that has settings of its own.
  return ['', ...foldersAbove(file).map((folder) => `${folder}/`)].some((inner) => {
    const start = path.resolve(root, inner);
    const key = `${root}\0${inner}`;
    const hasSettings = (): boolean =>
      ['.hygen.js', 'package.json'].some((name) => fs.existsSync(path.join(start, name)));
    const isTemplatesFolder =
      checksByRoot.get(key) ?? (!inner || hasSettings() ? templatesFolderCheck(start) : () => false);
    checksByRoot.set(key, isTemplatesFolder);
    return foldersAbove(file.slice(inner.length)).some(isTemplatesFolder);
  });
}

function templatesFolderCheck(root: string): (folder: string) => boolean {
  const config = textOf(findConfigFile(root));
  const setting = /\btemplates['"]?\s*[:=](.*)/.exec(config)?.[1] ?? '';
  const written = Array.from(setting.matchAll(/(['"`])(.*?)\1/g), ([, , text = '']) => text);
  const names = ['_templates', process.env.HYGEN_TMPLS ?? '', ...written].map((name) =>
    path.basename(name).toLowerCase(),
  );
  // The name may also be computed, or be set by a script. Then the folder counts if it holds templates already.
  const inScripts = textOf(path.join(root, 'package.json')).match(/HYGEN_TMPLS=\S+/g) ?? [];
  const mentions = [config, ...inScripts].join('\n');
  return (folder) => {
    const name = path.basename(folder);
    return names.includes(name.toLowerCase()) || (mentions.includes(name) && holdsTemplate(path.join(root, folder), 2));
  };
}

/** Whether there is a template this many folders down, as in `generator/action/file.t`. */
function holdsTemplate(folder: string, depth: number): boolean {
  const holds = (name: string): boolean =>
    depth === 0 ? /\.(t|ejs)$/.test(name) : holdsTemplate(path.join(folder, name), depth - 1);
  try {
    return fs.readdirSync(folder).some(holds);
  } catch {
    return false;
  }
}

function textOf(file: string | undefined): string {
  return file && fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file, 'utf8') : '';
}
