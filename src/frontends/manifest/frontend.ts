import path from 'node:path';
import { toXoError, XoError } from '../../base/errors';
import type { Host } from '../../base/host';
import { shellWord } from '../../base/words';
import { checkRoot, findRoot, realFolder } from '../../project/root';
import { Finder } from '../../sources/finder';
import { withoutCredentials } from '../../sources/git/credentials';
import { folderInSearchPath, namesInSearchPath, type SearchPath, searchPathsFor } from '../../sources/search-paths';
import type { Source } from '../../sources/source';
import { Tree } from '../../tree/tree';
import type {
  Frontend,
  GeneratorDetails,
  GeneratorHandle,
  GeneratorStatus,
  RunOptions,
  RunReport,
  Search,
} from '../frontend';
import { documentOf, type Generator, loadGenerator } from './generator';
import { filesOf } from './generator-files';
import { statusOf } from './rules';
import { runGenerators } from './run';
import type { Manifest } from './schema';

export const projectGenerators = generatorsIn('project', 'In this project');
export const personalGenerators = generatorsIn('personal', 'Personal');
export const builtInGenerators = generatorsIn('builtin', 'Built in');

function generatorsIn(kind: SearchPath['kind'], title: string): Frontend {
  return {
    title,
    isPresent: () => true,
    discover: async (search) =>
      searchPathsFor(search.root)
        .filter((searchPath) => searchPath.kind === kind)
        .flatMap((searchPath) => namesInSearchPath(searchPath).map((name) => listedHandle(searchPath, name, search))),
    async find(name, search) {
      const finder = finderFor(search);
      const source = finder.inSearchPaths(name, [kind]);
      if (source || kind !== 'project') return source && new ManifestHandle(source, search, finder);
      // With --dir, the project that the person is in has generators too.
      const here = findRoot(search.cwd);
      const nearby =
        here === search.root ? undefined : finderFor({ ...search, root: here }).inSearchPaths(name, [kind]);
      return nearby && new ManifestHandle(await finder.find(nearby.folder), search, finder);
    },
  };
}

export function finderFor({ root, cwd, host, offline = false }: Search): Finder {
  return new Finder({ root, cwd, host, offline });
}

/** A handle whose summary comes from the manifest as it is written, so that one with errors is listed too. */
function listedHandle(searchPath: SearchPath, name: string, search: Search): ManifestHandle {
  const folder = folderInSearchPath(searchPath, name) ?? searchPath.folder;
  const source = { origin: { kind: searchPath.kind, reference: name }, folder, label: path.relative('.', folder) };
  const handle = new ManifestHandle(source, search, finderFor(search));
  try {
    const { description, type } = documentOf(source, filesOf(source), () => undefined).value;
    if (typeof description === 'string') handle.description = description;
    if (type === 'project') handle.type = type;
  } catch (error) {
    search.host.warn(toXoError(error).message);
    handle.description = "(its generator.json can't be read)";
  }
  return handle;
}

/** A generator.json, wherever it was found. */
export class ManifestHandle implements GeneratorHandle {
  readonly name: string;
  readonly source: string;
  description = '';
  type: Manifest['type'] = 'feature';

  constructor(
    readonly location: Source,
    readonly search: Search,
    readonly finder: Finder,
  ) {
    this.name = location.origin.reference;
    this.source = location.origin.kind;
  }

  async describe(): Promise<GeneratorDetails> {
    const { describeManifest } = await import('./describe');
    return describeManifest(loadGenerator(this.location, this.search.host.warn), this.search);
  }

  status(): GeneratorStatus {
    try {
      return statusOf(
        loadGenerator(this.location, () => undefined),
        new Tree(this.search.root),
      );
    } catch (error) {
      // Running it says what is wrong.
      if (error instanceof XoError) return {};
      throw error;
    }
  }

  run(options: RunOptions, host: Host): Promise<RunReport> {
    return runManifests([this], options, host);
  }
}

interface ManifestOptions extends RunOptions {
  /** `xo create` and `xo add` each run one type of generator. */
  only?: Manifest['type'] | undefined;
}

/** Runs the generators as one run. A project generator works in the folder given, and a feature in its project. */
export async function runManifests(
  handles: [ManifestHandle, ...ManifestHandle[]],
  options: ManifestOptions,
  host: Host,
): Promise<RunReport> {
  let [{ search, finder }] = handles;
  // A generator that is named twice runs once.
  const locations = new Map(handles.map(({ location }) => [location.folder, location]));
  const generators = [...locations.values()].map((location) => loadGenerator(location, host.warn));
  for (const generator of generators) {
    if (options.only && options.only !== generator.manifest.type) {
      throw wrongType(generator, handles.length > 1 ? generator.source.label : options.generator);
    }
  }
  const folder = realFolder(path.resolve(search.cwd, options.dir ?? '.'));
  const isProject = generators[0]?.manifest.type === 'project';
  const root = isProject ? checkRoot(folder, { mayBeMissing: true }) : checkRoot(search.root);
  if (!isProject) checkRoot(folder);
  if (root !== search.root) {
    // A path in a record starts at the root, which has turned out to be another.
    finder = finderFor({ ...search, root });
    for (const generator of generators) {
      if (generator.source.origin.kind === 'path') generator.source = await finder.find(generator.source.folder);
    }
  }
  return runGenerators(generators, { ...options, root, finder }, host);
}

function wrongType({ manifest: { name, type } }: Generator, reference: string): XoError {
  const [does, command] = type === 'project' ? ['makes a new project', 'create'] : ['adds to a project', 'add'];
  return new XoError('WRONG_TYPE', `${name} is a ${type} generator: it ${does}.`, {
    hint: `Run it with: xo ${command} ${shellWord(withoutCredentials(reference))}${type === 'project' ? ' --dir <new folder>' : ''}`,
  });
}
