import { XoError } from '../../base/errors';
import { CommitNotFoundError, refNotFound } from './failures';
import type { Remote } from './remote';
import { isWholeHash, looksLikeCommit } from './repository';

const FETCH = ['fetch', '--progress', '--no-tags', '--no-recurse-submodules'];
const FETCHED = 'refs/xo/fetched';
const BRANCHES_AND_TAGS = ['--heads', '--tags'];

/** The newest commit of `ref`. Unless `isCached` says that it is not needed, `remote` then holds its objects. */
export async function downloadRef(
  remote: Remote,
  ref: string | undefined,
  isCached: (commit: string) => boolean,
): Promise<string> {
  if (ref && isWholeHash(ref)) return downloadCommit(remote, ref, undefined);
  const name = ref ?? 'HEAD';
  // Listing first would make the user type the password twice.
  const direct = remote.settings.mayAsk ? await unlessRefused(fetchTip(remote, name)) : undefined;
  if (direct) return direct;

  const isExact = name === 'HEAD' || name.startsWith('refs/');
  const refs = await (isExact ? listRefs(remote, [], [name, `${name}^{}`]) : listRefs(remote, BRANCHES_AND_TAGS));
  // A tag wins over a branch of the same name, as it does in git.
  for (const fullName of [name, `refs/tags/${name}`, `refs/heads/${name}`]) {
    const listed = refs.get(fullName);
    if (!listed) continue;
    if (isCached(listed)) return listed;
    const commit =
      (await unlessRefused(fetchTip(remote, fullName, listed))) ?? (await fetchTip(remote, fullName, listed, []));
    if (commit) return commit;
  }

  const commit = looksLikeCommit(name) ? await findAbbreviated(remote, name, refs) : undefined;
  if (commit) return commit;
  const known = isExact ? await listRefs(remote, BRANCHES_AND_TAGS) : refs;
  const names = [...known.keys()].map((fullName) => fullName.replace(/^refs\/(?:heads|tags)\//, ''));
  throw refNotFound(remote.settings.url, ref, names);
}

/** Brings `commit`, which was once reached from `ref`, into `remote`. Gives its hash as git writes it. */
export async function downloadCommit(remote: Remote, commit: string, ref: string | undefined): Promise<string> {
  const found =
    (await unlessRefused(fetchTip(remote, commit, commit))) ?? (await searchHistory(remote, commit, commit, ref));
  if (found) return found;
  throw new CommitNotFoundError(remote.settings.url, commit);
}

/** Full ref names with their commits. */
async function listRefs(remote: Remote, flags: string[], patterns: string[] = []): Promise<Map<string, string>> {
  const listing = await remote.contact(['ls-remote', ...flags], patterns);
  const refs = new Map<string, string>();
  // An annotated tag is followed by a "^{}" line, whose commit replaces the tag's own hash.
  for (const [, hash, name] of listing.matchAll(/^([\da-f]{40}|[\da-f]{64})\t(\S+?)(?:\^\{\})?$/gm)) {
    if (hash && name) refs.set(name, hash);
  }
  return refs;
}

async function fetchTip(
  remote: Remote,
  source: string,
  sampleHash?: string,
  depth = ['--depth=1'],
): Promise<string | undefined> {
  await remote.startRepository(sampleHash);
  await remote.contact([...FETCH, ...depth], [`${source}:${FETCHED}`]);
  return commitOf(remote, FETCHED);
}

async function findAbbreviated(remote: Remote, start: string, refs: Map<string, string>): Promise<string | undefined> {
  const [sampleHash] = refs.values();
  return sampleHash === undefined ? undefined : searchHistory(remote, start, sampleHash, undefined);
}

// No server expands an abbreviated hash, and some give out only what a ref points at.
async function searchHistory(
  remote: Remote,
  hash: string,
  sampleHash: string,
  ref: string | undefined,
): Promise<string | undefined> {
  // As a pattern, a ref outside the branches and tags does not fail the fetch when it is gone.
  const patterns = ['refs/heads/*', 'refs/tags/*', ...(ref?.startsWith('refs/') ? [`${ref}*`] : [])];
  await remote.startRepository(sampleHash);
  await remote.contact(
    FETCH,
    patterns.map((pattern) => `${pattern}:${pattern.replace('refs/', 'refs/xo/')}`),
  );
  return commitOf(remote, hash);
}

function commitOf(remote: Remote, name: string): Promise<string | undefined> {
  return remote.lookUp(['rev-parse', '--quiet', '--verify', `${name}^{commit}`]);
}

/** Undefined when the server was reached but turned the request down, so that a plainer one is worth trying. */
async function unlessRefused<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof XoError && error.code === 'GIT_FAILED') return undefined;
    throw error;
  }
}
