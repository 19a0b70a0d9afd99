import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { shownPath } from './errors';
import { libraryOf, plopfileBehind } from './library';
import { importPlopfile, resolveTarget } from './loading/import';
import { includeParts } from './loading/include';
import { emptyPlopfile, type Generator, type GeneratorConfig, type Plopfile } from './plopfile';
import { noteInquirerFolder } from './prompts/project-inquirer';
import type { NodePlopAPI, PlopfileConfig } from './types/api';

const DEEPEST_LOAD = 32;

/** Plop's library: the plopfile at `plopfilePath`, or with none an empty one in the current folder. */
export async function nodePlop(plopfilePath = '', config: PlopfileConfig = {}): Promise<NodePlopAPI> {
  return libraryOf(await openPlopfile(plopfilePath, config), config.force === true);
}

/** Runs a plopfile, and every plopfile that it loads. */
export async function openPlopfile(
  given: string,
  config: PlopfileConfig,
  { force = config.force === true, depth = 0 } = {},
): Promise<Plopfile> {
  const file = path.resolve(given || '.');
  const folder = fs.statSync(file).isFile() ? path.dirname(file) : file;
  const loads: Promise<boolean>[] = [];
  noteInquirerFolder(folder);

  const loadAll: NodePlopAPI['load'] = async (targets, own, include) => {
    const { api } = plopfile;
    const passed = { destBasePath: api.getDestBasePath(), ...own };
    const inherited = { force: force || passed.force === true, depth: depth + 1 };
    if (inherited.depth > DEEPEST_LOAD) throw loadsItself(file);
    for (const target of [targets].flat().map((name) => resolveTarget(name, api.getPlopfilePath()))) {
      const loaded = libraryOf(await openPlopfile(target, passed, inherited), inherited.force);
      includeParts(api, loaded, include || loaded.getDefaultInclude() || {});
    }
  };
  const plopfile = emptyPlopfile(folder, config, (...args) => {
    const loading = loadAll(...args);
    loads.push(loading.then(() => true).catch(() => false));
    // A promise of its own, so that a failure which the plopfile does not catch is still an unhandled one.
    return loading.then();
  });

  if (given) await (await importPlopfile(file))(plopfile.api, config);
  // Many plopfiles do not await `load`. Node reports an unhandled failure only after a turn of the event loop.
  for (const hasLoaded of loads) if (!(await hasLoaded)) await new Promise(setImmediate);
  return plopfile;
}

/** The generator of that name, followed to the plopfile that defines it. */
export function findGenerator(plopfile: Plopfile, name: string): Generator | undefined {
  const config: GeneratorConfig | undefined = plopfile.api.getGenerator(name);
  const owner = config?.proxy && plopfileBehind(config.proxy);
  return owner ? findGenerator(owner, config.proxyName ?? name) : config && { config, plopfile };
}

function loadsItself(file: string): XoError {
  return new XoError('CALL_CYCLE', `Plopfiles load each other more than ${DEEPEST_LOAD} deep.`, {
    place: shownPath(file),
    hint: 'Look for a plop.load that leads back to this file.',
  });
}
