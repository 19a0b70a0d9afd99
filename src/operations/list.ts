import path from 'node:path';
import { toXoError } from '../base/errors';
import type { Host } from '../base/host';
import type { GeneratorSummary } from '../frontends/frontend';
import { FRONTENDS } from '../frontends/registry';
import { checkRoot, chooseRoot, type RootOptions } from '../project/root';

interface GeneratorGroup {
  title: string;
  generators: GeneratorSummary[];
}

/** The generators that can be run by name, in the order of lookup. One that an earlier one hides is left out. */
export async function list(where: RootOptions, host: Host): Promise<GeneratorGroup[]> {
  const root = checkRoot(chooseRoot(where));
  const search = { root, cwd: where.dir ? root : path.resolve(where.cwd ?? '.'), host };
  const seen = new Set<string>();
  const groups: GeneratorGroup[] = [];
  for (const frontend of FRONTENDS) {
    const generators: GeneratorSummary[] = [];
    try {
      for (const handle of frontend.isPresent(search) ? await frontend.discover(search) : []) {
        const { name, description, type, source } = handle;
        if (!seen.has(name)) generators.push({ name, description, type, source, ...handle.status?.() });
        seen.add(name);
      }
    } catch (error) {
      host.warn(toXoError(error).message);
    }
    if (generators.length > 0) groups.push({ title: frontend.title, generators });
  }
  return groups;
}
