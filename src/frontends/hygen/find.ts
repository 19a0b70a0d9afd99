// Finds a project's Hygen files without running any of them.
import fs from 'node:fs';
import path from 'node:path';
import { upwardFrom } from '../../base/paths';

export function findConfigFile(cwd: string): string | undefined {
  return [...upwardFrom(cwd)].map((folder) => path.join(folder, '.hygen.js')).find((file) => fs.existsSync(file));
}

/** The templates folder, unless `.hygen.js` names another. `$HYGEN_TMPLS` is kept as written, since templates see it. */
export function findTemplatesFolder(cwd: string): string | undefined {
  const folders = [process.env.HYGEN_TMPLS, path.join(cwd, '_templates')];
  return folders.find((folder) => folder && fs.existsSync(path.resolve(cwd, folder)));
}

/** The names that a templates folder may have here. `.hygen.js` must not run for this, so its text is searched. */
export function templateFolderNames(root: string): string[] {
  const config = findConfigFile(root);
  const setting = config && /\btemplates['"]?\s*[:=](.*)/.exec(fs.readFileSync(config, 'utf8'))?.[1];
  const written = Array.from((setting ?? '').matchAll(/(['"`])(.*?)\1/g), ([, , text = '']) => text);
  return ['_templates', process.env.HYGEN_TMPLS ?? '', ...written].map((name) => path.basename(name).toLowerCase());
}
