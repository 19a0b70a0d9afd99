import path from 'node:path';
import { toXoError, XoError } from '../base/errors';
import { shellWord } from '../base/words';
import type { Frontend, GeneratorHandle, Search } from '../frontends/frontend';
import { finderFor, ManifestHandle } from '../frontends/manifest/frontend';
import { FRONTENDS } from '../frontends/registry';
import { holdsGenerator } from '../sources/search-paths';
import { isPath } from '../sources/source';

interface Located {
  handle: GeneratorHandle;
  /** The words that follow its name. */
  words: string[];
}

/** Finds the generator of any kind that `reference` names. The name may go on in `words`. */
export async function locate(reference: string, words: string[], search: Search): Promise<Located> {
  const otherNames: string[] = [];
  // A broken plopfile must not stand in the way of a generator that is found elsewhere.
  const loadErrors: XoError[] = [];
  const warnOfLoadErrors = (): void => {
    for (const { message } of loadErrors) search.host.warn(message);
  };
  for (const frontend of isPath(reference) ? [] : FRONTENDS) {
    const handles = await discoverUnlessDirect(frontend, search, loadErrors);
    const direct = await frontend.find?.(reference, search);
    const located = direct ? { handle: direct, words } : byLongestName(handles, [reference, ...words]);
    if (located) {
      warnOfLoadErrors();
      return located;
    }
    otherNames.push(...handles.map(({ name }) => name));
  }
  if (loadErrors[0] && !reference.includes('/')) throw loadErrors[0];
  warnOfLoadErrors();
  return { handle: await byPathOrGit(reference, search, otherNames), words };
}

/** Finds a generator.json, and loads none of the project's code. */
export async function locateManifest(reference: string, search: Search): Promise<ManifestHandle> {
  for (const frontend of isPath(reference) ? [] : FRONTENDS) {
    const handle = await frontend.find?.(reference, search);
    if (handle instanceof ManifestHandle) return handle;
  }
  try {
    return await byPathOrGit(reference, search, []);
  } catch (error) {
    if (!(error instanceof XoError) || error.code !== 'GENERATOR_NOT_FOUND' || reference.includes('/')) throw error;
    const other = FRONTENDS.find((frontend) => !frontend.find && frontend.isPresent(search));
    if (!other) throw error;
    const place = other.title.replace(/^./, (letter) => letter.toLowerCase());
    const hint = `This command runs only a generator.json. For a generator ${place}: xo run ${shellWord(reference)}\n${error.hint}`;
    throw new XoError(error.code, error.message, { hint });
  }
}

/** A generator of another tool that has the name by which a built-in one was found. It wins over the built-in. */
export async function namesakeOf(
  { location }: ManifestHandle,
  reference: string,
  search: Search,
): Promise<GeneratorHandle | undefined> {
  if (location.origin.kind !== 'builtin' || location.origin.reference === reference) return undefined;
  const loadErrors: XoError[] = [];
  const handles: GeneratorHandle[] = [];
  for (const frontend of FRONTENDS) handles.push(...(await discoverUnlessDirect(frontend, search, loadErrors)));
  for (const { message } of loadErrors) search.host.warn(message);
  return byLongestName(handles, [reference])?.handle;
}

async function discoverUnlessDirect(frontend: Frontend, search: Search, errors: XoError[]): Promise<GeneratorHandle[]> {
  try {
    return frontend.find || !frontend.isPresent(search) ? [] : await frontend.discover(search);
  } catch (thrown) {
    const error = toXoError(thrown);
    if (error.code === 'INTERRUPTED') throw error;
    errors.push(error);
    return [];
  }
}

function byLongestName(handles: GeneratorHandle[], words: string[]): Located | undefined {
  for (let count = words.length; count > 0; count--) {
    const name = words.slice(0, count).join(' ');
    const handle = handles.find((one) => one.name === name) ?? handles.find((one) => one.aliases?.includes(name));
    if (handle) return { handle, words: words.slice(count) };
  }
  return undefined;
}

async function byPathOrGit(reference: string, search: Search, otherNames: string[]): Promise<ManifestHandle> {
  // A program that scaffolds into a new `cwd` names its generator from where the program runs.
  const isFromProcess =
    isPath(reference) &&
    !holdsGenerator(path.resolve(search.cwd, reference)) &&
    holdsGenerator(path.resolve(reference));
  const finder = finderFor(search);
  const source = await finder.find(isFromProcess ? path.resolve(reference) : reference, undefined, otherNames);
  return new ManifestHandle(source, search, finder);
}
