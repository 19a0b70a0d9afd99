import { XoError } from '../../base/errors';
import type { Host } from '../../base/host';
import { MIB } from '../../base/limits';
import type { Entry } from '../../tree/entry';
import type { BlobStore } from '../local/blob-store';
import { Copies } from './copies';
import { ignoredByFiles } from './gitignore';
import { IndexCopy } from './index-copy';
import { ignoredByGit, type Repository, repositoryAt } from './repository';
import { type Budget, walk } from './walk';
import { trackWithGit } from './with-git';

/** Learns what outside code has done to the project's files. */
export interface ChangeTracker {
  /** The paths that may have changed since the watch began, each with what it was then. */
  originals(): Map<string, Entry | undefined>;
  close?(): void;
}

// Copies are exact whatever git's filters do, and see empty folders and modes, so a small repository is copied too.
const IN_GIT: Budget = { files: 3000, bytes: 32 * MIB };
const WITHOUT_GIT: Budget = { files: 20_000, bytes: 256 * MIB };

export function trackChanges(root: string, scratch: BlobStore, host: Host): ChangeTracker {
  const repository = repositoryAt(root);
  const copies = new Copies(root, scratch, host);
  const tracker =
    (repository?.isLarge ? undefined : trackByWalking(root, repository, copies)) ??
    (repository && (trackIfGitWorks(repository, copies, scratch, host) ?? trackByWalking(root, undefined, copies)));
  if (tracker) return tracker;
  host.warn(
    'This project is too large to watch without git (over 20,000 files or 256 MiB), so what commands change ' +
      "can't be rolled back or undone. Run git init, or list what is not source in a .gitignore.",
  );
  return { originals: () => new Map() };
}

function trackIfGitWorks(
  repository: Repository,
  copies: Copies,
  scratch: BlobStore,
  host: Host,
): ChangeTracker | undefined {
  const index = new IndexCopy(repository.index, `${scratch.file}.index`);
  try {
    return { ...trackWithGit(repository, copies, index, host), close: () => index.close() };
  } catch (error) {
    index.close();
    if (error instanceof XoError && error.code === 'GIT_FAILED') return undefined;
    throw error;
  }
}

function trackByWalking(root: string, repository: Repository | undefined, copies: Copies): ChangeTracker | undefined {
  const ignored = (): ((file: string) => boolean) => (repository && ignoredByGit(repository)) ?? ignoredByFiles(root);
  const first = walk(root, ignored(), repository ? IN_GIT : WITHOUT_GIT);
  if (!first) return undefined;
  copies.take(first.found);
  return {
    originals() {
      const originals = copies.changed();
      let isIgnoredNow: ((file: string) => boolean) | undefined;
      // What was there at the start keeps its standing, even if a command has since changed the rules.
      const now = walk(root, (file) => {
        if (first.skipped.has(file)) return true;
        if (first.found.has(file.replace(/\/$/, ''))) return false;
        isIgnoredNow ??= ignored();
        return isIgnoredNow(file);
      });
      for (const file of now?.found.keys() ?? []) if (!first.found.has(file)) originals.set(file, undefined);
      return originals;
    },
  };
}
