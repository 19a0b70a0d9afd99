import path from 'node:path';
import { XoError } from '../base/errors';
import { isInside } from '../base/paths';
import { listed } from '../base/words';
import { realFolder } from '../project/root';
import { checkInside } from './files';
import { formatGitReference, type GitReference } from './git/reference';
import { generatorsUnder, holdsGenerator, MANIFEST_FILE } from './search-paths';
import type { Source } from './source';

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

function nothingIn(git: GitReference, repository: string): XoError {
  const others = [...(holdsGenerator(repository) ? [''] : []), ...generatorsUnder(repository)]
    .filter((subpath) => isInside(repository, realFolder(path.join(repository, subpath))))
    .map((subpath) => formatGitReference({ ...git, subpath }));
  return new XoError('GENERATOR_NOT_FOUND', `There is no ${MANIFEST_FILE} at ${formatGitReference(git)}.`, {
    hint: others.length > 0 ? `That repository has these generators:${listed(others)}` : 'Check the path and the ref.',
  });
}
