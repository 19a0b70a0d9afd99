import path from 'node:path';
import { toXoError, XoError } from '../base/errors';
import type { Host } from '../base/host';
import { shellWord } from '../base/words';
import { findRoot } from '../project/root';
import { Finder, type FinderOptions, isPath, type Source } from '../sources/finder';
import { holdsGenerator } from '../sources/search-paths';

type Located = { source: Source } | { plopfile: string; name: string; words: string[] };

interface Search extends FinderOptions {
  reference: string;
  /** The words after the reference. A plopfile's generator can have several in its name. */
  words: string[];
  inPlopfile: boolean;
}

/** Finds what a person means by a reference: a generator.json, or a generator of the nearest plopfile. */
export async function locate(search: Search, finder = new Finder(search)): Promise<Located> {
  const { reference, words, cwd, host } = search;
  if (isPath(reference)) {
    // A program that scaffolds into a new `cwd` names its generator from where the program runs.
    const isFromHere = !holdsGenerator(path.resolve(cwd, reference)) && holdsGenerator(path.resolve(reference));
    return { source: await finder.find(isFromHere ? path.resolve(reference) : reference) };
  }
  const inProject = finder.inSearchPaths(reference, ['project']);
  if (inProject) return { source: inProject };
  // With --dir, the project that the person stands in has generators too.
  const here = findRoot(cwd);
  const atHand =
    here === search.root ? undefined : new Finder({ ...search, root: here }).inSearchPaths(reference, ['project']);
  if (atHand) return { source: await finder.find(atHand.folder) };

  const mayBeElsewhere = reference.includes('/') || finder.inSearchPaths(reference, ['personal']) !== undefined;
  const { plopfile, names } = search.inPlopfile
    ? await plopNames(search, mayBeElsewhere, host)
    : { plopfile: '', names: [] };
  for (let count = words.length; count >= 0; count--) {
    const name = [reference, ...words.slice(0, count)].join(' ');
    if (names.includes(name)) return { plopfile, name, words: words.slice(count) };
  }
  try {
    return { source: await finder.find(reference, undefined, names) };
  } catch (error) {
    throw search.inPlopfile ? error : await pointingToPlopfile(error, search);
  }
}

// Whether the plopfile has that generator is not looked up, since that would run its code.
async function pointingToPlopfile(error: unknown, { reference, cwd }: Search): Promise<unknown> {
  if (!(error instanceof XoError) || error.code !== 'GENERATOR_NOT_FOUND' || reference.includes('/')) return error;
  if (!(await import('../frontends/plop/frontend')).findPlopfile(cwd)) return error;
  const hint = `${error.hint}\nFor a generator of the plopfile: xo run ${shellWord(reference)}`;
  return new XoError(error.code, error.message, { hint });
}

async function plopNames(
  { cwd, root }: Search,
  mayFail: boolean,
  host: Host,
): Promise<{ plopfile: string; names: string[] }> {
  const { findPlopfile, listPlopGenerators } = await import('../frontends/plop/frontend');
  const plopfile = findPlopfile(findRoot(cwd) === root ? cwd : root) ?? findPlopfile(cwd);
  if (!plopfile) return { plopfile: '', names: [] };
  try {
    return { plopfile, names: (await listPlopGenerators(plopfile, host)).map(({ name }) => name) };
  } catch (error) {
    if (!mayFail) throw error;
    host.warn(toXoError(error).message);
    return { plopfile, names: [] };
  }
}
