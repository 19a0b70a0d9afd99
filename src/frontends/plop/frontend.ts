import { findRoot } from '../../project/root';
import type { Frontend, Search } from '../frontend';
import { findPlopfile } from './find';

/** The generators of the nearest plopfile. The code that loads and runs them is set up only if there is one. */
export const plopFrontend: Frontend = {
  title: 'In the plopfile',
  isPresent: (search) => plopfileFor(search) !== undefined,
  loads: (file) => /(^|[\\/])plopfile\.[cm]?[jt]s$/i.test(file),
  async discover(search) {
    const file = plopfileFor(search);
    return file ? (await import('./handles')).plopfileHandles(file, search) : [];
  },
};

/** With `--dir`, the plopfile of that project comes before the one where the person is. */
function plopfileFor({ root, cwd }: Search): string | undefined {
  return (findRoot(cwd) === root ? undefined : findPlopfile(root)) ?? findPlopfile(cwd);
}
