import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../base/errors';
import { isInside, relativePath, withForwardSlashes } from '../base/paths';
import { nearest } from '../base/suggest';
import { realFolder } from '../project/root';
import { folderInSearchPath, holdsGenerator, MANIFEST_FILE, type SearchPath, searchPathsFor } from './search-paths';
import { type Place, resolvePath, type Source, shownFolder } from './source';

export function sourceAtPath(reference: string, from: string, { root, cwd }: Place): Source {
  const given = resolvePath(reference, from);
  const folder = realFolder(path.basename(given) === MANIFEST_FILE ? path.dirname(given) : given);
  if (!holdsGenerator(folder)) throw nothingAt(reference, folder);
  const origin = { kind: 'path', reference: relativePath(root, folder) || '.' } as const;
  return { origin, folder, label: shownFolder(folder, cwd) };
}

export function sourceInSearchPaths(
  name: string,
  kinds: SearchPath['kind'][],
  { root, cwd }: Place,
): Source | undefined {
  const given = withForwardSlashes(name).replace(/\/$/, '');
  for (const searchPath of searchPathsFor(root)) {
    // A built-in needs no prefix, but is recorded with it, so that an update never takes a namesake for it.
    const reference = given.includes('/') ? given : searchPath.prefix + given;
    const folder = kinds.includes(searchPath.kind) ? folderInSearchPath(searchPath, reference) : undefined;
    if (!folder) continue;
    const label = searchPath.kind === 'builtin' ? reference : shownFolder(folder, cwd);
    return { origin: { kind: searchPath.kind, reference }, folder: realFolder(folder), label };
  }
  return undefined;
}

/** A fetched generator chooses the answers of a local one that it calls. So that one needs trust too, and may read only its search path. */
export function calledByUntrusted(source: Source, name: string, { root }: Place): Source {
  const searchPaths = searchPathsFor(root).map(({ folder }) => realFolder(folder));
  const boundary = searchPaths.find((searchPath) => isInside(searchPath, source.folder)) ?? source.folder;
  return { ...source, untrustedSource: { name, boundary } };
}

function nothingAt(reference: string, folder: string): XoError {
  const problem = fs.existsSync(folder) ? `has no ${MANIFEST_FILE}` : 'does not exist';
  const parent = path.dirname(folder);
  const siblings = fs.existsSync(parent) && fs.statSync(parent).isDirectory() ? fs.readdirSync(parent) : [];
  const near = siblings.filter((name) => holdsGenerator(path.join(parent, name)));
  const meant = nearest(path.basename(folder), near);
  const suggestion = meant ? `Did you mean "${reference.replace(/[^\\/]*[\\/]?$/, () => meant)}"? ` : '';
  return new XoError('GENERATOR_NOT_FOUND', `There is no generator at ${reference}: ${folder} ${problem}.`, {
    hint: `${suggestion}Give the path of the folder that holds ${MANIFEST_FILE}.`,
  });
}
