import path from 'node:path';
import { toXoError } from '../base/errors';
import type { Host } from '../base/host';
import { documentOf, filesOf } from '../manifest/generator';
import { checkRoot, chooseRoot, type Whereabouts } from '../project/root';
import { folderOnShelf, namesOnShelf, type Shelf, shelvesFor } from '../sources/shelves';
import { findPlopfile, listPlopGenerators } from './plopfile';

export interface ListedGenerator {
  /** What `xo run` takes. */
  name: string;
  description: string;
  type: 'project' | 'feature' | 'plop';
  source: Shelf['kind'] | 'plopfile';
}

/** The generators at hand, in the order in which a name is looked up. One that an earlier one hides is left out. */
export async function list(where: Whereabouts, host: Host): Promise<ListedGenerator[]> {
  const root = checkRoot(chooseRoot(where));
  const shelved = shelvesFor(root).flatMap((shelf) => namesOnShelf(shelf).map((name) => describe(shelf, name, host)));
  const all = [
    ...shelved.filter(({ source }) => source === 'project'),
    ...(await inPlopfile(where.dir ? root : path.resolve(where.cwd ?? '.'), host)),
    ...shelved.filter(({ source }) => source !== 'project'),
  ];
  return all.filter(({ name }, index) => all.findIndex((other) => other.name === name) === index);
}

function describe(shelf: Shelf, name: string, host: Host): ListedGenerator {
  const folder = folderOnShelf(shelf, name) ?? shelf.folder;
  const source = { origin: { kind: shelf.kind, reference: name }, folder, label: path.relative('.', folder) };
  try {
    const { description, type } = documentOf(source, filesOf(source), () => undefined).value;
    const text = typeof description === 'string' ? description : '';
    return { name, description: text, type: type === 'project' ? type : 'feature', source: shelf.kind };
  } catch (error) {
    host.warn(toXoError(error).message);
    return { name, description: "(its generator.json can't be read)", type: 'feature', source: shelf.kind };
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
