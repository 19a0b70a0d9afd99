import { XoError } from '../../base/errors';
import type { GeneratorHandle, Search } from '../frontend';
import { shownPath } from './errors';
import { listPlopGenerators, runPlopGenerator } from './generate';

export async function plopfileHandles(file: string, { host }: Search): Promise<GeneratorHandle[]> {
  return (await listPlopGenerators(file, host)).map(({ name, description, prompts, actions }) => ({
    name,
    description,
    type: 'plop',
    source: 'plopfile',
    describe: async () => ({ location: shownPath(file), prompts, actions }),
    async run(options, runHost) {
      const result = await runPlopGenerator(file, { ...options, generator: name }, runHost);
      if (result) return { result };
      throw new XoError('GENERATOR_NOT_FOUND', `${file} has no generator "${name}".`, { hint: 'xo list shows them.' });
    },
  }));
}
