import { isInside } from '../../base/paths';
import { realFolder } from '../../project/root';
import type { Frontend, Search } from '../frontend';
import { findConfigFile, findTemplatesFolder, isInTemplatesFolder } from './find';

/** The generators in a Hygen templates folder. The code that runs them is set up only if there is one. */
export const hygenFrontend: Frontend = {
  title: 'In the Hygen templates',
  isPresent: (search) => workingFolder(search) !== undefined,
  async discover(search) {
    const cwd = workingFolder(search);
    return cwd ? (await import('./handles')).hygenHandles(cwd, search) : [];
  },
  loads: (file, root) => /(^|\/)\.hygen\.js$|\.ejs\.t$/i.test(file) || isInTemplatesFolder(file, root),
};

/** Where Hygen would have to be started. `xo run` also finds the root's templates from a folder below it. */
function workingFolder({ root, cwd, dir }: Search): string | undefined {
  const here = realFolder(cwd);
  const folders = dir === undefined && isInside(root, here) ? [here, root] : [root];
  return folders.find(findTemplatesFolder) ?? folders.find(findConfigFile);
}
