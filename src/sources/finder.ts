import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../base/errors';
import type { Host } from '../base/host';
import { relativePath, withForwardSlashes } from '../base/paths';
import type { Origin } from '../history/records';
import { realFolder } from '../project/root';
import { sourceInRepository } from './fetched';
import { checkInside, outsideRepository } from './files';
import { fetchCommit, fetchRepository } from './git/fetch';
import { type GitReference, parseGitReference, withoutCredentials } from './git/reference';
import { calledByUntrusted, sourceAtPath, sourceInSearchPaths } from './local';
import { notFetched, notFound } from './not-found';
import type { SearchPath } from './search-paths';
import { isPath, type Place, resolvePath, type Source } from './source';

export { isPath, type Source };

export interface FinderOptions extends Place {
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
    // A slip in a built-in name must not fetch a stranger's repository.
    const git = reference.startsWith('xo/') ? undefined : parseGitReference(reference);
    if (!git) throw notFound(miss);
    if (caller?.untrustedSource && isOnThisMachine(git.url) && !isOnThisMachine(caller.untrustedSource.name)) {
      throw outsideRepository(withoutCredentials(reference));
    }
    try {
      return await this.fromGit(git);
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
    const git = kind === 'git' ? parseGitReference(reference) : undefined;
    if (git) return this.fromGit({ ...git, ref: ref ?? git.ref });
    // A generator may have been moved into the project since, or out of it.
    const source =
      kind !== 'git' &&
      (this.inSearchPaths(reference, [kind]) ?? this.inSearchPaths(reference, ['project', 'personal']));
    if (source) return source;
    throw notFound({ ...options, reference, otherNames: [] });
  }

  async fromGit(git: GitReference, knownCommit?: string): Promise<Source> {
    const { host, offline, root, cwd } = this.options;
    const { terminal: interactive, signal, warn, waiting } = host;
    const project = [root, cwd].find((folder) => fs.existsSync(folder));
    const options = { offline, project, interactive, signal, warn, waiting };
    const key = `${git.url}#${knownCommit ?? git.ref ?? ''}`;
    const fetching =
      this.fetched.get(key) ?? (knownCommit ? fetchCommit(git, knownCommit, options) : fetchRepository(git, options));
    this.fetched.set(key, fetching);
    const { folder, commit } = await fetching;
    return sourceInRepository(git, realFolder(folder), commit);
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
