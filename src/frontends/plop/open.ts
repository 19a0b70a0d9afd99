import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { type Host, unlessInterrupted } from '../../base/host';
import { shownPath } from '../../base/paths';
import { ownCodeError } from './errors';
import { importPlopfile, resolveTarget } from './import';
import { libraryOf, plopfileBehind } from './library';
import { emptyPlopfile, type Generator, type GeneratorConfig, type Plopfile } from './plopfile';
import { noteInquirerFolder } from './prompts/inquirer';
import type { IncludeDefinition, IncludeDefinitionConfig, IncludeRule, NodePlopAPI, PlopfileConfig } from './types/api';

const DEEPEST_LOAD = 32;

/** Plop's library: the plopfile at `plopfilePath`, or with none an empty one in the current folder. */
export async function nodePlop(plopfilePath = '', config: PlopfileConfig = {}): Promise<NodePlopAPI> {
  return libraryOf(await openPlopfile(plopfilePath, config), config.force === true);
}

interface LoadOptions {
  /** Where files go, if not beside the plopfile. */
  destination?: string | undefined;
  force?: boolean | undefined;
  /** Gives the function that the file exports. */
  importFile?: typeof importPlopfile;
}

const loaded = new Map<string, Promise<Plopfile>>();

/** Runs the plopfile's code. Listing its generators and then running one of them loads it only once. */
export function loadPlopfile(file: string, host: Host, options: LoadOptions = {}): Promise<Plopfile> {
  const { destination, force = false, importFile = importPlopfile } = options;
  const key = JSON.stringify([path.resolve(file), destination]);
  const loading =
    loaded.get(key) ??
    openPlopfile(file, { destBasePath: destination, force }, { importFile }).catch((thrown) => {
      loaded.delete(key);
      throw ownCodeError(thrown, 'PLOPFILE', shownPath(file));
    });
  loaded.set(key, loading);
  return unlessInterrupted(host, loading);
}

/** To be called when a generator runs, so that a program's next run sees the project as it is then. */
export function forgetPlopfiles(): void {
  loaded.clear();
}

/** Runs a plopfile, and every plopfile that it loads. */
async function openPlopfile(
  given: string,
  config: PlopfileConfig,
  { force = config.force === true, depth = 0, importFile = importPlopfile } = {},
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
      const pack = libraryOf(await openPlopfile(target, passed, inherited), inherited.force);
      includeParts(api, pack, include || pack.getDefaultInclude() || {});
    }
  };
  const plopfile = emptyPlopfile({ file, folder }, config, (...args) => {
    const loading = loadAll(...args);
    loads.push(loading.then(() => true).catch(() => false));
    // A promise of its own, so that a failure which the plopfile does not catch is still an unhandled one.
    return loading.then();
  });

  if (given) await (await importFile(file))(plopfile.api, config);
  // Many plopfiles do not await `load`. Node reports an unhandled failure only after a turn of the event loop.
  for (const hasLoaded of loads) if (!(await hasLoaded)) await new Promise(setImmediate);
  return plopfile;
}

export interface NamedGenerator {
  /** Its name in this plopfile. One that `load` brought in may have another name where it is defined. */
  name: string;
  description: string;
  generator: Generator;
}

export function generatorsOf(plopfile: Plopfile): NamedGenerator[] {
  return plopfile.api.getGeneratorList().flatMap(({ name }) => {
    const generator = findGenerator(plopfile, name);
    return generator ? { name, description: generator.config.description ?? '', generator } : [];
  });
}

/** The generator of that name, followed to the plopfile that defines it. */
function findGenerator(plopfile: Plopfile, name: string): Generator | undefined {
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

/** Gives `parent` the parts of a loaded plopfile that `include` names. */
function includeParts(parent: NodePlopAPI, pack: NodePlopAPI, include: IncludeDefinition): void {
  const named = (kind: keyof IncludeDefinitionConfig, all: string[]): [string, string][] =>
    namesUnder(include === true || (include as IncludeDefinitionConfig)[kind], all);
  const generators = pack.getGeneratorList().map(({ name }) => name);
  // A generator stays with the plopfile that made it, whose folder and helpers its templates need.
  for (const [proxyName, name] of named('generators', generators)) {
    parent.setGenerator(name, { proxyName, proxy: pack } as object);
  }
  for (const [from, name] of named('partials', pack.getPartialList())) {
    parent.setPartial(name, pack.getPartial(from));
  }
  for (const [from, name] of named('helpers', pack.getHelperList())) {
    parent.addHelper(name, pack.getHelper(from));
  }
  for (const [from, name] of named('actionTypes', pack.getActionTypeList())) {
    parent.setActionType(name, pack.getActionType(from) as () => string);
  }
}

/** Pairs of a part's own name and the name that it takes. */
function namesUnder(rule: IncludeRule | undefined, all: string[]): [string, string][] {
  const list = rule === true ? all : rule;
  if (Array.isArray(list)) return list.filter((name) => typeof name === 'string').map((name) => [name, name]);
  return list && typeof list === 'object' ? Object.entries(list) : [];
}
