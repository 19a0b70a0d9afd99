import { toXoError, type XoError } from '../../../base/errors';
import type { Host } from '../../../base/host';
import { shownPath } from '../../../base/paths';
import { realFolder } from '../../../project/root';
import type { GeneratorHandle, Search } from '../../frontend';
import { exitEvenIfBusy } from '../custom-code';
import { describeGenerator } from '../describe';
import { runFromHandle } from '../handles';
import { generatorsOf, loadPlopfile, type NamedGenerator } from '../open';
import type { RunSettings } from '../run';
import { importConfig } from './import-config';
import { type TurboConfig, turboData } from './monorepo';

export interface TurboGenerator extends NamedGenerator {
  /** `workspace/name`. */
  qualifiedName: string;
  config: TurboConfig;
}

/** Runs each config's code once. One that fails does not stand in the way of the others. */
export async function loadGenerators(
  configs: TurboConfig[],
  host: Host,
): Promise<{ generators: TurboGenerator[]; errors: XoError[] }> {
  const generators: TurboGenerator[] = [];
  const errors: XoError[] = [];
  for (const config of configs) {
    try {
      const { file, destination, workspace } = config;
      const plopfile = await loadPlopfile(file, host, { destination, importFile: importConfig });
      for (const one of generatorsOf(plopfile)) {
        const qualifiedName = `${workspace}/${one.name}`;
        // A workspace may have several configs, and the first one to use a name keeps it.
        if (!generators.some((other) => other.qualifiedName === qualifiedName)) {
          generators.push({ ...one, qualifiedName, config });
        }
      }
    } catch (thrown) {
      const error = toXoError(thrown);
      if (error.code === 'INTERRUPTED') throw error;
      errors.push(error);
    }
  }
  return { generators, errors };
}

export function warnOfSkippedConfigs(errors: XoError[], host: Host): void {
  for (const { message } of errors) host.warn(`A config failed to load, and was skipped: ${message}`);
}

/** Its bare name, unless another workspace has a generator of that name too. */
export function shortestName(generator: TurboGenerator, all: TurboGenerator[]): string {
  return all.some((other) => other !== generator && other.name === generator.name)
    ? generator.qualifiedName
    : generator.name;
}

/** What sets a Turborepo run apart from a plopfile's. It is journalled at the root, so that one undo covers it. */
export function turboSettings({ generator }: TurboGenerator, root: string, cwd: string): Partial<RunSettings> {
  const configFolder = generator.config.basePath ?? generator.plopfile.api.getPlopfilePath();
  return { root, data: { turbo: turboData(root, realFolder(cwd), configFolder) }, limitsWait: true };
}

/** The generators as `xo list`, `xo show` and `xo run` see them. */
export async function turboHandles(root: string, configs: TurboConfig[], search: Search): Promise<GeneratorHandle[]> {
  const { generators, errors } = await loadGenerators(configs, search.host);
  if (errors[0] && generators.length === 0) throw errors[0];
  warnOfSkippedConfigs(errors, search.host);
  return generators.map((one) => {
    const name = shortestName(one, generators);
    return {
      name,
      aliases: [one.qualifiedName],
      description: one.description,
      type: 'turbo',
      source: 'turbo',
      describe: async () => ({ location: shownPath(one.config.file), ...describeGenerator(one.generator.config) }),
      run: (options, host) =>
        runFromHandle(
          one.generator,
          { ...options, generator: name },
          host,
          turboSettings(one, root, search.cwd),
        ).finally(() => options.ownsProcess && exitEvenIfBusy()),
    };
  });
}
