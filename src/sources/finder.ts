import fs from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { XoError } from '../base/errors';
import type { Host } from '../base/host';
import { isInside, relativePath, withForwardSlashes } from '../base/paths';
import { didYouMean } from '../base/suggest';
import { listed } from '../base/words';
import type { Origin } from '../project/records';
import { realFolder } from '../project/root';
import { checkInside } from './files';
import { fetchCommit, fetchRepository } from './git/fetch';
import { formatGitReference, type GitReference, parseGitReference, withoutCredentials } from './git/reference';
import {
  folderOnShelf,
  generatorsUnder,
  holdsGenerator,
  MANIFEST_FILE,
  namesOnShelf,
  type Shelf,
  shelvesFor,
} from './shelves';

/** A generator's folder, and how it was reached. */
export interface Source {
  origin: Origin;
  folder: string;
  /** Stands for the folder in messages. */
  label: string;
  /** Set for a fetched generator and for whatever it calls: who has to be trusted, and the folder it may read. */
  stranger?: { name: string; boundary: string } | undefined;
}

export interface FinderOptions {
  root: string;
  cwd: string;
  offline: boolean;
  host: Host;
}

export function isPath(reference: string): boolean {
  return /^(\.\.?|~)([\\/]|$)/.test(reference) || path.isAbsolute(reference);
}

/** Turns references into folders. It fetches each version once. */
export class Finder {
  private readonly fetched = new Map<string, Promise<{ folder: string; commit: string }>>();

  constructor(private readonly options: FinderOptions) {}

  /** `otherNames` are generators that the caller knows of, to be suggested too. */
  async find(reference: string, caller?: Source, otherNames: string[] = []): Promise<Source> {
    if (isPath(reference))
      return caller ? this.besideCaller(reference, caller) : this.atPath(reference, this.options.cwd);
    const local = this.onShelves(reference, ['project', 'personal', 'builtin']);
    if (local) return caller?.stranger ? this.calledByStranger(local, caller.stranger.name) : local;
    // A slip in a built-in name must not fetch a stranger's repository.
    const git = reference.startsWith('xo/') ? undefined : parseGitReference(reference);
    if (!git) throw this.notFound(reference, otherNames);
    if (caller?.stranger && isOnThisMachine(git) && !caller.origin.reference.startsWith('file:')) {
      checkInside(caller.stranger.boundary, path.parse(caller.folder).root, reference);
    }
    try {
      return await this.fromGit(git);
    } catch (error) {
      const mayBeLocal = /^[^:@]+$/.test(reference) && error instanceof XoError && error.code !== 'INTERRUPTED';
      throw mayBeLocal ? this.notFound(reference, otherNames, error) : error;
    }
  }

  onShelves(name: string, kinds: Shelf['kind'][]): Source | undefined {
    const reference = withForwardSlashes(name).replace(/\/$/, '');
    for (const shelf of shelvesFor(this.options.root)) {
      const folder = kinds.includes(shelf.kind) ? folderOnShelf(shelf, reference) : undefined;
      if (!folder) continue;
      const label = shelf.kind === 'builtin' ? reference : this.shown(folder);
      return { origin: { kind: shelf.kind, reference }, folder: realFolder(folder), label };
    }
    return undefined;
  }

  /** Today's version of what a record names, or with `ref` that version. */
  async current({ kind, reference }: Origin, ref?: string): Promise<Source> {
    if (kind === 'path') return this.atPath(reference, this.options.root);
    const git = kind === 'git' ? parseGitReference(reference) : undefined;
    if (git) return this.fromGit({ ...git, ref: ref ?? git.ref });
    const source =
      kind === 'git' ? undefined : (this.onShelves(reference, [kind]) ?? this.onShelves(reference, ['project']));
    if (source) return source;
    throw this.notFound(reference, []);
  }

  async fromGit(git: GitReference, knownCommit?: string): Promise<Source> {
    const { host, offline } = this.options;
    const options = {
      offline,
      interactive: host.terminal,
      signal: host.signal,
      warn: host.warn,
      waiting: host.waiting,
    };
    const key = `${git.url}#${knownCommit ?? git.ref ?? ''}`;
    const fetching =
      this.fetched.get(key) ?? (knownCommit ? fetchCommit(git, knownCommit, options) : fetchRepository(git, options));
    this.fetched.set(key, fetching);
    const { folder, commit } = await fetching;
    return inRepository(git, realFolder(folder), commit);
  }

  private atPath(reference: string, from: string): Source {
    const given = path.resolve(from, withForwardSlashes(reference).replace(/^~/, homedir));
    const folder = realFolder(path.basename(given) === MANIFEST_FILE ? path.dirname(given) : given);
    if (!holdsGenerator(folder)) {
      const problem = fs.existsSync(folder) ? `has no ${MANIFEST_FILE}` : 'does not exist';
      const parent = path.dirname(folder);
      const siblings = fs.existsSync(parent) && fs.statSync(parent).isDirectory() ? fs.readdirSync(parent) : [];
      const near = siblings.filter((name) => holdsGenerator(path.join(parent, name)));
      throw new XoError('GENERATOR_NOT_FOUND', `There is no generator at ${reference}: ${folder} ${problem}.`, {
        hint: `${didYouMean(path.basename(folder), near)}Give the path of the folder that holds ${MANIFEST_FILE}.`,
      });
    }
    const origin: Origin = { kind: 'path', reference: relativePath(this.options.root, folder) || '.' };
    return { origin, folder, label: this.shown(folder) };
  }

  private besideCaller(reference: string, { origin, folder, label, stranger }: Source): Source {
    const step = withForwardSlashes(reference);
    const target = path.resolve(folder, step.replace(/^~/, homedir));
    if (stranger) checkInside(stranger.boundary, target, reference);
    const git = origin.kind === 'git' ? parseGitReference(origin.reference) : undefined;
    if (git && stranger && origin.commit) {
      return inRepository(
        { ...git, subpath: relativePath(stranger.boundary, target) },
        stranger.boundary,
        origin.commit,
      );
    }
    const found = { ...this.atPath(reference, folder), stranger };
    if (origin.kind === 'path' || !step.startsWith('.')) return found;
    const name = path.posix.join(origin.reference, step);
    return { ...found, origin: { kind: origin.kind, reference: name }, label: path.posix.join(label, step) };
  }

  private calledByStranger(source: Source, name: string): Source {
    const shelves = shelvesFor(this.options.root).map(({ folder }) => realFolder(folder));
    return {
      ...source,
      stranger: { name, boundary: shelves.find((one) => isInside(one, source.folder)) ?? source.folder },
    };
  }

  private shown(folder: string): string {
    const relative = relativePath(realFolder(this.options.cwd), folder) || '.';
    return relative.startsWith('../../') ? withForwardSlashes(folder) : relative;
  }

  private notFound(reference: string, otherNames: string[], fromGit?: XoError): XoError {
    const shelves = shelvesFor(this.options.root);
    const places = shelves.map(({ kind, folder }) =>
      kind === 'builtin' ? 'the built-in generators' : this.shown(folder),
    );
    if (otherNames.length > 0) places.splice(-2, 0, 'the plopfile');
    if (fromGit) places.push(`GitHub: ${fromGit.message}`);
    const names = [...shelves.flatMap(namesOnShelf), ...otherNames];
    const meant = holdsGenerator(path.resolve(this.options.cwd, reference))
      ? `./${reference}`
      : names.find((name) => name.endsWith(`/${reference}`));
    const suggestion = meant ? `Did you mean "${meant}"? ` : didYouMean(reference, names);
    const problem = `No generator "${withoutCredentials(reference)}" was found. xo looked in:${listed(places)}`;
    return new XoError(fromGit?.code ?? 'GENERATOR_NOT_FOUND', problem, {
      hint: suggestion + (fromGit && !suggestion ? fromGit.hint : 'xo list shows what is available.'),
    });
  }
}

function isOnThisMachine({ url }: GitReference): boolean {
  return /^file:/i.test(url);
}

function inRepository(git: GitReference, repository: string, commit: string): Source {
  const reference = formatGitReference(git);
  const folder = path.join(repository, git.subpath);
  checkInside(repository, folder, git.subpath);
  const label = formatGitReference({ ...git, ref: undefined });
  if (holdsGenerator(folder)) {
    return {
      origin: { kind: 'git', reference, commit },
      folder,
      label,
      stranger: { name: reference, boundary: repository },
    };
  }
  const others = generatorsUnder(repository).map((subpath) => formatGitReference({ ...git, subpath }));
  throw new XoError('GENERATOR_NOT_FOUND', `There is no ${MANIFEST_FILE} at ${reference}.`, {
    hint: others.length > 0 ? `That repository has these generators:${listed(others)}` : 'Check the path and the ref.',
  });
}
