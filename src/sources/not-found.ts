import path from 'node:path';
import { XoError } from '../base/errors';
import { homeFolder, isInside, relativePath } from '../base/paths';
import { didYouMean } from '../base/suggest';
import { listed } from '../base/words';
import type { Tree } from '../tree/tree';
import { withoutCredentials } from './git/reference';
import { holdsGenerator, MANIFEST_FILE, namesInSearchPath, searchPathsFor } from './search-paths';
import { isPath, type Place, resolvePath, type Source, shownFolder } from './source';

/** A reference that nothing on this machine fits. `otherNames` are the generators that were written for other tools. */
interface Miss extends Place {
  reference: string;
  otherNames: string[];
}

export function notFound(miss: Miss, onGitHub?: XoError): XoError {
  const places = listed(placesSearched(miss)) + (onGitHub ? `\nOn GitHub: ${onGitHub.message}` : '');
  const problem = `No generator "${withoutCredentials(miss.reference)}" was found. xo looked in:${places}`;
  return new XoError(onGitHub?.code ?? 'GENERATOR_NOT_FOUND', problem, {
    hint: suggestionFor(miss) + (onGitHub?.hint ?? 'xo list shows what is available.'),
  });
}

/** Why `owner/repo` could not be fetched, for a person who may have meant a generator on this machine. */
export function notFetched(miss: Miss, error: XoError): XoError {
  if (error.code === 'REPOSITORY_NOT_FOUND') return notFound(miss, error);
  if (error.code !== 'NETWORK' && error.code !== 'GIT_MISSING') return error;
  const before = `${suggestionFor(miss)}Before GitHub, xo looked in:${listed(placesSearched(miss))}`;
  return new XoError(error.code, error.message, { hint: `${error.hint}\n${before}`, cause: error });
}

/** Generators are read from the disk, where one that this run has only staged is not yet. */
export function refuseStagedCallee(reference: string, caller: Source, tree: Tree): void {
  const from = isPath(reference) ? caller.folder : path.join(tree.root, '.xo', 'generators');
  const manifest = path.join(resolvePath(reference, from), MANIFEST_FILE);
  if (!isInside(tree.root, manifest) || !tree.exists(manifest) || !tree.isMissingOnDisk(manifest)) return;
  throw new XoError('GENERATOR_NOT_FOUND', `${reference} is written by this same run, so it can't be called yet.`, {
    hint: "Run it afterwards, or keep it in the calling generator's folder and call it by a ./path.",
  });
}

function placesSearched({ root, cwd, otherNames }: Miss): string[] {
  const places = searchPathsFor(root).map(({ kind, folder }) => {
    if (kind === 'builtin') return 'the built-in generators';
    const home = kind === 'personal' ? homeFolder() : undefined;
    return home && isInside(home, folder) ? `~/${relativePath(home, folder)}` : shownFolder(folder, cwd);
  });
  return otherNames.length > 0 ? places.toSpliced(-2, 0, 'the generators for Plop, Turborepo and Hygen') : places;
}

function suggestionFor({ root, cwd, reference, otherNames }: Miss): string {
  const names = [...searchPathsFor(root).flatMap(namesInSearchPath), ...otherNames];
  const meant = holdsGenerator(path.resolve(cwd, reference))
    ? `./${reference}`
    : names.find((name) => name.endsWith(`/${reference}`) || name.startsWith(`${reference} `));
  return meant
    ? `Did you mean "${meant}"? `
    : didYouMean(reference, reference.includes('/') ? names : names.map((name) => name.replace(/^xo\//, '')));
}
