import { XoError } from '../../base/errors';
import { MIB } from '../../base/limits';
import { excludeRules, type IsIgnored, ignoredByFiles, ignoredByGit } from './gitignore';
import { type Repository, repositoryAt } from './repository';
import { SavedRepository } from './saved-repository';
import type { ChangeTracker, TrackingContext } from './tracking';
import { type Budget, walk } from './walk';
import { trackWithGit } from './with-git';

// Copies are exact whatever git's filters do, and see empty folders and modes, so a small repository is copied too.
const IN_GIT: Budget = { files: 3000, bytes: 32 * MIB };
const WITHOUT_GIT: Budget = { files: 20_000, bytes: 256 * MIB };

/** Undefined for a project that is too large to track without git. `gitScratch` is a free path for a temporary folder. */
export function trackChanges(context: TrackingContext, gitScratch: string): ChangeTracker | undefined {
  const repository = repositoryAt(context.root);
  if (!repository) return trackByWalking(context, undefined);
  return (
    (repository.isLarge ? undefined : trackByWalking(context, repository)) ??
    trackIfGitWorks(context, new SavedRepository(repository, gitScratch, context.startedAt)) ??
    trackByWalking(context, undefined)
  );
}

function trackIfGitWorks(context: TrackingContext, saved: SavedRepository): ChangeTracker | undefined {
  try {
    return trackWithGit(context, saved);
  } catch (error) {
    saved.close();
    if (error instanceof XoError && error.code === 'GIT_FAILED') return undefined;
    throw error;
  }
}

function trackByWalking({ root, copies }: TrackingContext, repository?: Repository): ChangeTracker | undefined {
  // A rollback does not reverse what a command does in .git, so the rules from there stay as they were at the start.
  const rules = repository && { prefix: repository.prefix, excludes: excludeRules(repository) };
  const ignoredNow = (): IsIgnored => ignoredByFiles(repository?.top ?? root, rules);
  const first = walk(root, (repository && ignoredByGit(repository)) ?? ignoredNow(), repository ? IN_GIT : WITHOUT_GIT);
  if (!first) return undefined;
  copies.take(first.found);
  return {
    folders: ['', ...[...first.found].flatMap(([file, stats]) => (stats.isDirectory() ? file : []))],
    originals() {
      const originals = copies.changed();
      const isIgnored = ignoredNow();
      // What was there at the start stays tracked or ignored, even if a command has since changed the rules.
      const now = walk(root, (file) => {
        return first.skipped.has(file) || (!first.found.has(file.replace(/\/$/, '')) && isIgnored(file));
      });
      for (const file of now?.found.keys() ?? []) if (!first.found.has(file)) originals.set(file, undefined);
      return originals;
    },
  };
}
