import { isInside, withForwardSlashes } from '../../base/paths';
import { realFolder } from '../../project/root';
import type { Frontend, Search } from '../frontend';
import { findConfigFile, findTemplatesFolder, templateFolderNames } from './find';

/** The generators in a Hygen templates folder. The code that runs them is set up only if there is one. */
export const hygenFrontend: Frontend = {
  title: 'In the Hygen templates',
  isPresent: (search) => workingFolder(search) !== undefined,
  async discover(search) {
    const cwd = workingFolder(search);
    return cwd ? (await import('./handles')).hygenHandles(cwd, search) : [];
  },
  loads(file, root) {
    const parts = withForwardSlashes(file).toLowerCase().split('/');
    if (parts.at(-1) === '.hygen.js' || file.endsWith('.ejs.t')) return true;
    return templateFolderNames(root).some((name) => parts.slice(0, -1).includes(name));
  },
};

/** Where Hygen would have to be started. `xo run` also finds the root's templates from a folder below it. */
function workingFolder({ root, cwd, dir }: Search): string | undefined {
  const here = realFolder(cwd);
  const folders = dir === undefined && isInside(root, here) ? [here, root] : [root];
  return folders.find(findTemplatesFolder) ?? folders.find(findConfigFile);
}
