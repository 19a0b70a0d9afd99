import fs from 'node:fs';
import path from 'node:path';
import { decode } from '../base/encoding';
import { XoError } from '../base/errors';
import { parseJsonObject } from '../base/json';
import { isInside } from '../base/paths';
import { listed } from '../base/words';
import { realFolder } from '../project/root';
import { checkInside } from './files';
import { formatGitReference, type GitReference } from './git/reference';
import { generatorsUnder, holdsGenerator, MANIFEST_FILE } from './search-paths';
import type { Source } from './source';

const DEEPEST_FOLDER = 6;

/** The generator that `git` names, among the fetched files of one commit. */
export function sourceInRepository(git: GitReference, repository: string, commit: string): Source {
  const reference = formatGitReference(git);
  const folder = path.join(repository, git.subpath);
  checkInside(repository, folder, git.subpath);
  if (!holdsGenerator(folder)) throw nothingIn(git, repository);
  return {
    origin: { kind: 'git', reference, commit },
    folder,
    label: formatGitReference({ ...git, ref: undefined }),
    untrustedSource: { name: reference, boundary: repository },
  };
}

/** The path of the generator called `name` among the files of one commit: at `subpath`, or else in exactly one other place. */
export function findByName(repository: string, name: string, subpath: string): string | undefined {
  const hasName = (one: string): boolean => nameIn(repository, one) === name;
  if (hasName(subpath)) return subpath;
  const matches = generatorsIn(repository).filter(hasName);
  return matches.length === 1 ? matches[0] : undefined;
}

function nameIn(repository: string, subpath: string): unknown {
  const file = path.join(repository, subpath, MANIFEST_FILE);
  try {
    checkInside(repository, file, subpath);
    return parseJsonObject(decode(fs.readFileSync(file))?.text ?? '', file).name;
  } catch {
    return undefined;
  }
}

function generatorsIn(repository: string): string[] {
  return [...(holdsGenerator(repository) ? [''] : []), ...generatorsUnder(repository, DEEPEST_FOLDER)].filter(
    (subpath) => isInside(repository, realFolder(path.join(repository, subpath))),
  );
}

function nothingIn(git: GitReference, repository: string): XoError {
  const others = generatorsIn(repository).map((subpath) => formatGitReference({ ...git, subpath }));
  return new XoError('GENERATOR_NOT_FOUND', `There is no ${MANIFEST_FILE} at ${formatGitReference(git)}.`, {
    hint: others.length > 0 ? `That repository has these generators:${listed(others)}` : 'Check the path and the ref.',
  });
}
