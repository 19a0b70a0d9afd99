import type { Frontend, Search } from '../../frontend';
import { configsIn, findConfigs, findMonorepoRoot, findTurboJsonRoot, type TurboConfig } from './monorepo';

// A config imports the scripts beside it, and a link in the place of either folder could lead to any other file.
const CONFIG_CODE = /(^|[\\/])turbo([\\/]generators([\\/].*\.[cm]?[jt]sx?)?)?$/i;

/** The generators of a Turborepo. A plopfile at its root is left to the Plop front end. */
export const turboFrontend: Frontend = {
  title: 'In Turborepo configs',
  isPresent: (search) => configsFor(search).configs.length > 0,
  loads: (file) => CONFIG_CODE.test(file),
  async discover(search) {
    const { root, configs } = configsFor(search);
    return (await import('./generators')).turboHandles(root, configs, search);
  },
};

function configsFor({ root: project }: Search): { root: string; configs: TurboConfig[] } {
  // Every `xo run` comes by here, so workspaces are searched only where there is a sign of Turborepo.
  const root = findTurboJsonRoot(project) ?? (configsIn(project).length > 0 ? findMonorepoRoot(project) : undefined);
  return { root: root ?? project, configs: root ? findConfigs(root, { withPlopfile: false }) : [] };
}
