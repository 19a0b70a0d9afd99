import path from 'node:path';
import { type ErrorCode, interrupted, toXoError } from '../../base/errors';
import {
  cachedCommitStartingWith,
  commitFolder,
  isCached,
  lastCommit,
  rememberCommit,
  storeCommit,
  withScratch,
} from './cache';
import { downloadCommit, downloadRef } from './download';
import { extractTree } from './extract';
import { nothingCached } from './failures';
import { formatGitReference } from './reference';
import { Remote } from './remote';
import { checkRepository, isWholeHash, looksLikeCommit, type Repository, refusal } from './repository';

export interface FetchOptions {
  offline: boolean;
  /** Whether git and ssh may ask for a password or about a host key. */
  interactive: boolean;
  /** A folder whose git config applies too. */
  project?: string | undefined;
  signal?: AbortSignal;
  warn(message: string): void;
  /** Starts a spinner, and returns what stops it. */
  waiting(label: string): () => void;
  /** How long a remote may stay silent. Without it: `XO_GIT_TIMEOUT` seconds, or 30. */
  silenceMilliseconds?: number;
}

interface Fetched {
  /** In the cache, and shared: it is only for reading. */
  folder: string;
  commit: string;
}

const DEFAULT_SILENCE_SECONDS = 30;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;
// Anything shorter is as likely to be the name of a tag, such as 2024.
const SHORTEST_SURE_HASH = 7;
const FALL_BACK_TO_CACHE: ErrorCode[] = ['NETWORK', 'REPOSITORY_NOT_FOUND', 'GIT_MISSING'];

/** The files of the newest commit of `ref`, or of the remote's default branch. */
export async function fetchRepository(repository: Repository, options: FetchOptions): Promise<Fetched> {
  const { url, ref } = repository;
  const label = labelOf(repository);
  checkRepository(repository, label);
  if (options.signal?.aborted) throw interrupted();
  const isHash = ref !== undefined && ref.length >= SHORTEST_SURE_HASH && looksLikeCommit(ref);
  const pinned = isHash ? cachedCommitStartingWith(url, ref) : undefined;
  const fromCache = (commit: string, reason: string): Fetched => {
    options.warn(`${reason} Using ${label} from the cache, at commit ${commit.slice(0, 7)}.`);
    return fetched(url, commit);
  };

  if (options.offline) {
    const commit = pinned ?? lastCommit(repository);
    if (!commit) throw nothingCached(label);
    return fromCache(commit, 'xo is offline.');
  }
  if (pinned) return fetched(url, pinned);
  try {
    return await withRemote(url, label, options, async (remote) => {
      const result = await keep(remote, await downloadRef(remote, ref, (commit) => isCached(url, commit)));
      rememberCommit(repository, result.commit, remote.settings.scratch);
      return result;
    });
  } catch (thrown) {
    const error = toXoError(thrown);
    const commit = FALL_BACK_TO_CACHE.includes(error.code) ? lastCommit(repository) : undefined;
    if (!commit) throw error;
    return fromCache(commit, error.message);
  }
}

/** The files of `commit`, a whole hash that `ref` once had. Needs no network when it is cached. */
export async function fetchCommit(repository: Repository, commit: string, options: FetchOptions): Promise<Fetched> {
  const { url, ref } = repository;
  checkRepository(repository, labelOf(repository));
  if (!isWholeHash(commit)) throw refusal(labelOf({ url, ref: commit }), 'its commit is not a whole hash');
  if (options.signal?.aborted) throw interrupted();
  const hash = commit.toLowerCase();
  if (isCached(url, hash)) return fetched(url, hash);
  const label = labelOf({ url, ref: hash.slice(0, 7) });
  if (options.offline) throw nothingCached(label);
  return withRemote(url, label, options, async (remote) => keep(remote, await downloadCommit(remote, hash, ref)));
}

// The first try never asks, so a spinner can run and silence means a dead remote, not a user who is typing.
async function withRemote(
  url: string,
  label: string,
  options: FetchOptions,
  work: (remote: Remote) => Promise<Fetched>,
): Promise<Fetched> {
  let hasQuestion = false;
  const onQuestion = (): void => {
    hasQuestion = true;
  };
  const settings = { url, signal: options.signal, silenceMilliseconds: silenceLimit(options), onQuestion };
  const attempt = (mayAsk: boolean): Promise<Fetched> =>
    withScratch((scratch) => work(new Remote({ ...settings, project: options.project, scratch, mayAsk }))).catch(
      (error: unknown) => {
        throw toXoError(error);
      },
    );

  const stopWaiting = options.waiting(`Fetching ${label}`);
  try {
    return await attempt(false);
  } catch (error) {
    if (!hasQuestion || !options.interactive) throw error;
  } finally {
    stopWaiting();
  }
  return attempt(true);
}

async function keep(remote: Remote, commit: string): Promise<Fetched> {
  const { url, scratch } = remote.settings;
  if (!isCached(url, commit)) {
    const folder = path.join(scratch, 'files');
    await extractTree(remote, commit, folder);
    storeCommit(url, commit, folder);
  }
  return fetched(url, commit);
}

function fetched(url: string, commit: string): Fetched {
  return { folder: commitFolder(url, commit), commit };
}

function labelOf({ url, ref }: Repository): string {
  return formatGitReference({ url, subpath: '', ref });
}

function silenceLimit({ silenceMilliseconds }: FetchOptions): number {
  const seconds = Number(process.env.XO_GIT_TIMEOUT);
  const limit = silenceMilliseconds ?? (seconds > 0 ? seconds : DEFAULT_SILENCE_SECONDS) * 1000;
  return Math.min(limit, LONGEST_TIMER_MILLISECONDS);
}
