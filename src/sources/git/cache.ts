// cache/git/<remote>/<commit>/      a commit's files
// cache/git/<remote>/refs/<ref>     the commit that a ref last had
// cache/git/scratch/<owner>-…/      a fetch in progress
// Remotes and refs are named by digest. Everything arrives by rename, so what exists is whole, and no lock is needed.
import fs from 'node:fs';
import path from 'node:path';
import { load } from '../../base/libraries';
import { xoHome } from '../../base/paths';
import { isRunning } from '../../base/processes';
import { withoutCredentials } from './credentials';
import { isWholeHash, type Repository } from './repository';

const ABANDONED_AFTER_MILLISECONDS = 24 * 60 * 60 * 1000;

export function commitFolder(url: string, commit: string): string {
  return path.join(remoteFolder(url), commit);
}

export function isCached(url: string, commit: string): boolean {
  return fs.existsSync(commitFolder(url, commit));
}

/** The one cached commit whose hash begins with `start`. */
export function cachedCommitStartingWith(url: string, start: string): string | undefined {
  const folder = remoteFolder(url);
  const commits = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  const matches = commits.filter((name) => isWholeHash(name) && name.startsWith(start.toLowerCase()));
  return matches.length === 1 ? matches[0] : undefined;
}

/** Moves the finished `folder` into the cache. */
export function storeCommit(url: string, commit: string, folder: string): void {
  fs.mkdirSync(remoteFolder(url), { recursive: true });
  try {
    fs.renameSync(folder, commitFolder(url, commit));
  } catch (error) {
    // Another process may have stored the same files first.
    if (!isCached(url, commit)) throw error;
  }
}

/** The commit that the ref had when it was last fetched, if its files are still cached. */
export function lastCommit(repository: Repository): string | undefined {
  const file = refFile(repository);
  const commit = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').trim() : '';
  return isWholeHash(commit) && isCached(repository.url, commit) ? commit : undefined;
}

export function rememberCommit(repository: Repository, commit: string, scratch: string): void {
  if (lastCommit(repository) === commit) return;
  const [draft, file] = [path.join(scratch, 'ref'), refFile(repository)];
  fs.writeFileSync(draft, `${commit}\n`);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.renameSync(draft, file);
}

/** Gives `work` an empty folder on the cache's disk. */
export async function withScratch<T>(work: (scratch: string) => Promise<T>): Promise<T> {
  fs.mkdirSync(path.dirname(cacheRoot()), { recursive: true });
  const parent = path.join(cacheRoot(), 'scratch');
  // Private repositories end up here, so the cache is its owner's alone.
  fs.mkdirSync(parent, { recursive: true, mode: 0o700 });
  // Node would otherwise take the kind of a fetched script from a package.json further up, in the home folder.
  const packageFile = path.join(cacheRoot(), 'package.json');
  const scratch = fs.mkdtempSync(path.join(parent, `${digest(load.os().hostname())}-${process.pid}-`));
  try {
    if (!fs.existsSync(packageFile)) {
      fs.writeFileSync(path.join(scratch, 'package.json'), '{}\n');
      fs.renameSync(path.join(scratch, 'package.json'), packageFile);
    }
    claimLeftovers(parent, scratch);
    return await work(scratch);
  } finally {
    try {
      fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 2 });
    } catch {
      // It is a leftover now, which a later fetch removes.
    }
  }
}

// Moved, not emptied in place: an owner wrongly taken for dead then fails, and can't store half a tree.
function claimLeftovers(parent: string, scratch: string): void {
  for (const name of fs.readdirSync(parent)) {
    const folder = path.join(parent, name);
    try {
      if (isAbandoned(folder)) fs.renameSync(folder, path.join(scratch, name));
    } catch {
      // Its owner, or another cleaner, removed it meanwhile.
    }
  }
}

function isAbandoned(folder: string): boolean {
  const [machine, pid] = path.basename(folder).split('-');
  const runningAt = fs.statSync(folder).mtimeMs;
  if (machine === digest(load.os().hostname()) && !isRunning(Number(pid), { runningAt })) return true;
  return Date.now() - runningAt > ABANDONED_AFTER_MILLISECONDS;
}

function cacheRoot(): string {
  return path.join(xoHome(), 'cache', 'git');
}

function remoteFolder(url: string): string {
  return path.join(cacheRoot(), digest(withoutCredentials(url)));
}

function refFile({ url, ref }: Repository): string {
  return path.join(remoteFolder(url), 'refs', digest(ref ?? 'HEAD'));
}

function digest(text: string): string {
  return load.crypto().createHash('sha256').update(text).digest('hex').slice(0, 24);
}
