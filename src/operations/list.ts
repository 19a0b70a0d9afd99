import path from 'node:path';
import { toXoError } from '../base/errors';
import type { Host } from '../base/host';
import { documentOf, filesOf } from '../frontends/manifest/generator';
import { findPlopfile, listPlopGenerators } from '../frontends/plop/frontend';
import { checkRoot, chooseRoot, type RootOptions } from '../project/root';
import { folderInSearchPath, namesInSearchPath, type SearchPath, searchPathsFor } from '../sources/search-paths';

export interface ListedGenerator {
  /** What `xo run` takes. */
  name: string;
  description: string;
  type: 'project' | 'feature' | 'plop';
  source: SearchPath['kind'] | 'plopfile';
}

/** The generators at hand, in the order in which a name is looked up. One that an earlier one hides is left out. */
export async function list(where: RootOptions, host: Host): Promise<ListedGenerator[]> {
  const root = checkRoot(chooseRoot(where));
  const local = searchPathsFor(root).flatMap((searchPath) =>
    namesInSearchPath(searchPath).map((name) => describe(searchPath, name, host)),
  );
  const all = [
    ...local.filter(({ source }) => source === 'project'),
    ...(await inPlopfile(where.dir ? root : path.resolve(where.cwd ?? '.'), host)),
    ...local.filter(({ source }) => source !== 'project'),
  ];
  return all.filter(({ name }, index) => all.findIndex((other) => other.name === name) === index);
}

function describe(searchPath: SearchPath, name: string, host: Host): ListedGenerator {
  const folder = folderInSearchPath(searchPath, name) ?? searchPath.folder;
  const source = { origin: { kind: searchPath.kind, reference: name }, folder, label: path.relative('.', folder) };
  try {
    const { description, type } = documentOf(source, filesOf(source), () => undefined).value;
    const text = typeof description === 'string' ? description : '';
    return { name, description: text, type: type === 'project' ? type : 'feature', source: searchPath.kind };
  } catch (error) {
    host.warn(toXoError(error).message);
    return { name, description: "(its generator.json can't be read)", type: 'feature', source: searchPath.kind };
  }
}

async function inPlopfile(cwd: string, host: Host): Promise<ListedGenerator[]> {
  const plopfile = findPlopfile(cwd);
  try {
    const generators = plopfile ? await listPlopGenerators(plopfile, host) : [];
    return generators.map(({ name, description }) => ({ name, description, type: 'plop', source: 'plopfile' }));
  } catch (error) {
    host.warn(toXoError(error).message);
    return [];
  }
}
