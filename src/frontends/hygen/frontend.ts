import fs from 'node:fs';
import path from 'node:path';
import { isInside, upwardFrom, withForwardSlashes } from '../../base/paths';
import { realFolder } from '../../project/root';
import type { Frontend, Search } from '../frontend';

/** The generators in a Hygen templates folder. The code that runs them is set up only if there is one. */
export const hygenFrontend: Frontend = {
  title: 'In the Hygen templates',
  isPresent: (search) => workingFolder(search) !== undefined,
  async discover(search) {
    const cwd = workingFolder(search);
    return cwd ? (await import('./handles')).hygenHandles(cwd, search) : [];
  },
  loads(file) {
    const parts = withForwardSlashes(file).toLowerCase().split('/');
    if (parts.at(-1) === '.hygen.js' || file.endsWith('.ejs.t')) return true;
    return templateFolderNames().some((name) => parts.slice(0, -1).includes(name));
  },
};

export function findConfigFile(cwd: string): string | undefined {
  return [...upwardFrom(cwd)].map((folder) => path.join(folder, '.hygen.js')).find((file) => fs.existsSync(file));
}

/** The templates folder, unless `.hygen.js` names another. `$HYGEN_TMPLS` is kept as written, since templates see it. */
export function findTemplatesFolder(cwd: string): string | undefined {
  const folders = [process.env.HYGEN_TMPLS, path.join(cwd, '_templates')];
  return folders.find((folder) => folder && fs.existsSync(path.resolve(cwd, folder)));
}

/** Where Hygen would have to be started. `xo run` also finds the root's templates from a folder below it. */
function workingFolder({ root, cwd, dir }: Search): string | undefined {
  const here = realFolder(cwd);
  const folders = dir === undefined && isInside(root, here) ? [here, root] : [root];
  return folders.find(findTemplatesFolder) ?? folders.find(findConfigFile);
}

/** The names that a templates folder may have here. `.hygen.js` must not run for this, so its text is searched. */
function templateFolderNames(): string[] {
  const config = findConfigFile(process.cwd());
  const setting = config && /\btemplates['"]?\s*[:=](.*)/.exec(fs.readFileSync(config, 'utf8'))?.[1];
  const written = Array.from((setting ?? '').matchAll(/(['"`])(.*?)\1/g), ([, , text = '']) => text);
  return ['_templates', process.env.HYGEN_TMPLS ?? '', ...written].map((name) => path.basename(name).toLowerCase());
}
