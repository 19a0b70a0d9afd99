import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../base/errors';
import type { Host } from '../base/host';
import { relativePath, withForwardSlashes } from '../base/paths';
import type { Origin } from '../history/records';
import { realFolder } from '../project/root';
import { findByName, sourceInRepository } from './fetched';
import { checkInside, outsideRepository } from './files';
import { fetchCommit, fetchRepository } from './git/fetch';
import {
  formatGitReference,
  type GitReference,
  parseGitReference,
  possibleGitReferences,
  withoutCredentials,
} from './git/reference';
import { calledByUntrusted, sourceAtPath, sourceInSearchPaths } from './local';
import { notFetched, notFound } from './not-found';
import { holdsGenerator, type SearchPath } from './search-paths';
import { isPath, type Place, resolvePath, type Source } from './source';

export { isPath, type Source };

interface FinderOptions extends Place {
  offline: boolean;
  host: Host;
}

/** Turns references into folders. It fetches each version once. */
export class Finder {
  private readonly fetched = new Map<string, Promise<{ folder: string; commit: string }>>();

  constructor(private readonly options: FinderOptions) {}

  /** `otherNames` are generators that the caller knows of, to be suggested too. */
  async find(reference: string, caller?: Source, otherNames: string[] = []): Promise<Source> {
    const { options } = this;
    if (isPath(reference)) {
      return caller ? this.besideCaller(reference, caller) : sourceAtPath(reference, options.cwd, options);
    }
    const local = this.inSearchPaths(reference, ['project', 'personal', 'builtin']);
    if (local) return caller?.untrustedSource ? calledByUntrusted(local, caller.untrustedSource.name, options) : local;
    const miss = { ...options, reference, otherNames };
    // A typo in a built-in name must not fetch somebody's repository from GitHub.
    const candidates = reference.startsWith('xo/') ? [] : possibleGitReferences(reference);
    const [git] = candidates;
    if (!git) throw notFound(miss);
    if (caller?.untrustedSource && isOnThisMachine(git.url) && !isOnThisMachine(caller.untrustedSource.name)) {
      throw outsideRepository(withoutCredentials(reference));
    }
    try {
      return await this.fromFirstThatExists(git, candidates.slice(1));
    } catch (error) {
      const mayBeLocal = /^[^:@]+$/.test(reference);
      throw mayBeLocal && error instanceof XoError ? notFetched(miss, error) : error;
    }
  }

  inSearchPaths(name: string, kinds: SearchPath['kind'][]): Source | undefined {
    return sourceInSearchPaths(name, kinds, this.options);
  }

  /** Today's version of what a record names, or with `ref` that version. */
  async current({ kind, reference }: Origin, ref?: string): Promise<Source> {
    const { options } = this;
    if (kind === 'path') return sourceAtPath(reference, options.root, options);
    const candidates = kind === 'git' ? possibleGitReferences(reference) : [];
    const [git, ...others] = candidates.map((one) => ({ ...one, ref: ref ?? one.ref }));
    if (git) return this.fromFirstThatExists(git, others);
    // A generator may have been moved into the project since, or out of it.
    const source =
      kind !== 'git' &&
      (this.inSearchPaths(reference, [kind]) ?? this.inSearchPaths(reference, ['project', 'personal']));
    if (source) return source;
    throw notFound({ ...options, reference, otherNames: [] });
  }

  /**
   * The generator called `name` as it was at `commit`. If `git` is where it has moved to since, it is found by its name.
   * Throws a `CommitNotFoundError` if the repository no longer has that commit.
   */
  async atCommit(git: GitReference, commit: string, name: string): Promise<Source> {
    const fetched = await this.fetch(git, commit);
    const subpath = findByName(fetched.folder, name, git.subpath) ?? git.subpath;
    return sourceInRepository({ ...git, subpath }, fetched.folder, fetched.commit);
  }

  /** The reference that the generator called `name` has now, if it has moved inside its repository. */
  async movedTo({ kind, reference }: Origin, name: string, ref?: string): Promise<string | undefined> {
    const recorded = kind === 'git' ? parseGitReference(reference) : undefined;
    if (!recorded) return undefined;
    const git = { ...recorded, ref: ref ?? recorded.ref };
    const subpath = findByName((await this.fetch(git)).folder, name, git.subpath);
    return subpath === undefined || subpath === git.subpath ? undefined : formatGitReference({ ...git, subpath });
  }

  async fromGit(git: GitReference, knownCommit?: string): Promise<Source> {
    const { folder, commit } = await this.fetch(git, knownCommit);
    return sourceInRepository(git, folder, commit);
  }

  /** If none exists, the error is about `likeliest`. */
  private async fromFirstThatExists(likeliest: GitReference, others: GitReference[]): Promise<Source> {
    const isAbsent = (error: unknown): boolean =>
      error instanceof XoError && error.code === (this.options.offline ? 'NETWORK' : 'REF_NOT_FOUND');
    for (const git of [likeliest, ...others]) {
      try {
        // A "#" is rarely part of a folder's name, so if there is no such folder, the error is about the ref.
        if (git !== likeliest && git.subpath.includes('#') && !(await this.holdsGenerator(git))) continue;
        return await this.fromGit(git);
      } catch (error) {
        if (!isAbsent(error)) throw error;
      }
    }
    return this.fromGit(likeliest);
  }

  private async holdsGenerator(git: GitReference): Promise<boolean> {
    return holdsGenerator(path.join((await this.fetch(git)).folder, git.subpath));
  }

  private async fetch(git: GitReference, knownCommit?: string): Promise<{ folder: string; commit: string }> {
    const { host, offline, root, cwd } = this.options;
    const { terminal: interactive, signal, warn, waiting } = host;
    const project = [root, cwd].find((folder) => fs.existsSync(folder));
    const options = { offline, project, interactive, signal, warn, waiting };
    const key = `${git.url}#${knownCommit ?? git.ref ?? ''}`;
    const fetching =
      this.fetched.get(key) ?? (knownCommit ? fetchCommit(git, knownCommit, options) : fetchRepository(git, options));
    this.fetched.set(key, fetching);
    const { folder, commit } = await fetching;
    return { folder: realFolder(folder), commit };
  }

  private besideCaller(reference: string, { origin, folder, label, untrustedSource }: Source): Source {
    const target = resolvePath(reference, folder);
    if (untrustedSource) checkInside(untrustedSource.boundary, target, reference);
    const git = origin.kind === 'git' ? parseGitReference(origin.reference) : undefined;
    if (git && untrustedSource && origin.commit) {
      const subpath = relativePath(untrustedSource.boundary, target);
      return sourceInRepository({ ...git, subpath }, untrustedSource.boundary, origin.commit);
    }
    const found = { ...sourceAtPath(reference, folder, this.options), untrustedSource };
    const step = withForwardSlashes(reference);
    if (origin.kind === 'path' || !step.startsWith('.')) return found;
    const name = path.posix.join(origin.reference, step);
    return { ...found, origin: { kind: origin.kind, reference: name }, label: path.posix.join(label, step) };
  }
}

function isOnThisMachine(url: string): boolean {
  return /^file:/i.test(url);
}
