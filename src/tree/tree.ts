import path from 'node:path';
import { XoError } from '../base/errors';
import { checkTextSize, LIMITS } from '../base/limits';
import { relativePath } from '../base/paths';
import { bytesOf, type Change, type Content, type Entry, masked, namesIn, readEntry, sameEntry, sizeOf } from './entry';

const MOST_LINKS = 40;

interface Staged {
  entry: Entry | undefined;
  shared: boolean;
}

export interface WriteOptions {
  /** Added to the mode that the file has, or would get. */
  runBits?: number;
  /** See `Change.shared`. */
  shared?: boolean;
}

/**
 * The project as it will be: a layer in memory over the disk. Nothing here writes.
 * A path is absolute or from the root, and links in it are followed.
 */
export class Tree {
  private readonly onDisk = new Map<string, Entry | undefined>();
  private readonly staged = new Map<string, Staged>();
  private readonly realPaths = new Map<string, string>();
  private readonly prefix: string;
  private replaced: [string, Staged | undefined][] | undefined;

  /** `root` is absolute and holds no link. */
  constructor(readonly root: string) {
    this.prefix = root.endsWith(path.sep) ? root : root + path.sep;
  }

  /** Where `file` really is, from the root. */
  locate(file: string): string {
    return this.fromRoot(this.real(file));
  }

  entry(file: string): Entry | undefined {
    return this.at(this.real(file));
  }

  /** What stands at exactly this path. No link is followed. */
  entryNoFollow(file: string): Entry | undefined {
    return this.at(path.resolve(this.root, file));
  }

  exists(file: string): boolean {
    return this.entry(file) !== undefined;
  }

  /** Whether a removal is staged at this path from the root. It does not look at the disk. */
  isRemoved(file: string): boolean {
    const staged = this.staged.size > 0 ? this.staged.get(this.prefix + file.replaceAll('/', path.sep)) : undefined;
    return staged !== undefined && staged.entry === undefined;
  }

  /** Whether the disk has nothing at this path, whatever is staged. */
  isMissingOnDisk(file: string): boolean {
    return this.fromDisk(this.real(file)) === undefined;
  }

  /** The bytes of a file, or undefined if nothing is there. */
  read(file: string): Buffer | undefined {
    const real = this.real(file);
    const entry = this.at(real);
    if (!entry) return undefined;
    if (entry.kind !== 'file') throw this.folderInTheWay(real);
    checkTextSize(sizeOf(entry.content), this.fromRoot(real));
    entry.content = bytesOf(entry.content);
    return entry.content;
  }

  /** Stages a file and the folders above it. A file that is there keeps its mode. */
  write(file: string, content: Content, { runBits = 0, shared = false }: WriteOptions = {}): void {
    const real = this.real(file);
    const existing = this.at(real);
    if (existing && existing.kind !== 'file') throw this.folderInTheWay(real);
    // Held in memory, the old bytes can be compared with the disk at the moment of writing.
    if (existing && sizeOf(existing.content) <= LIMITS.textBytes) existing.content = bytesOf(existing.content);
    this.makeFolder(path.dirname(real));
    const entry: Entry = { kind: 'file', content, mode: (existing?.mode ?? masked(0o666)) | runBits };
    this.stage(real, { entry, shared: existing ? this.staged.get(real)?.shared === true : shared });
  }

  /** Stages exactly this entry, or with undefined its removal. No link is followed. */
  set(file: string, entry: Entry | undefined): void {
    const absolute = path.resolve(this.root, file);
    if (entry) this.makeFolder(path.dirname(absolute));
    this.stage(absolute, { entry, shared: false });
  }

  /** Stages the removal of those of `folders` that will hold nothing. */
  removeEmpty(folders: Iterable<string>): void {
    const inUse = new Set([...this.staged].flatMap(([file, { entry }]) => (entry ? path.dirname(file) : [])));
    const deepestFirst = [...new Set(folders)].sort((a, b) => b.length - a.length);
    for (const folder of deepestFirst) {
      const absolute = path.resolve(this.root, folder);
      if (this.at(absolute)?.kind !== 'folder') continue;
      if (inUse.has(absolute) || namesIn(absolute).some((name) => this.at(path.join(absolute, name)))) continue;
      this.set(folder, undefined);
    }
  }

  /** Runs `work`. If it throws, what it staged is dropped. */
  attempt<T>(work: () => T): T {
    const outer = this.replaced;
    const replaced: [string, Staged | undefined][] = [];
    this.replaced = replaced;
    try {
      const result = work();
      for (const pair of replaced) outer?.push(pair);
      return result;
    } catch (error) {
      for (const [file, staged] of replaced.reverse()) {
        if (staged) this.staged.set(file, staged);
        else this.staged.delete(file);
      }
      this.realPaths.clear();
      throw error;
    } finally {
      this.replaced = outer;
    }
  }

  /** What differs from the disk. A new folder comes before what it holds. */
  changes(): Change[] {
    const changes: Change[] = [];
    for (const [file, { entry, shared }] of this.staged) {
      const before = this.fromDisk(file);
      if (sameEntry(before, entry)) continue;
      changes.push({ path: this.fromRoot(file), before, after: entry, shared: shared || undefined });
    }
    return changes;
  }

  /** Drops what was staged and what was read, once the disk has moved on. */
  reset(): void {
    this.staged.clear();
    this.onDisk.clear();
    this.realPaths.clear();
  }

  private stage(file: string, staged: Staged): void {
    if (this.at(file)?.kind === 'link' || staged.entry?.kind === 'link') this.realPaths.clear();
    this.fromDisk(file);
    this.replaced?.push([file, this.staged.get(file)]);
    this.staged.set(file, staged);
  }

  private makeFolder(folder: string): void {
    const entry = folder === this.root ? 'root' : this.at(folder);
    if (entry === 'root' || entry?.kind === 'folder') return;
    if (entry) {
      throw new XoError('INVALID_TARGET', `${this.fromRoot(folder)} is a file, where a folder is needed.`, {
        hint: 'Move that file away, or choose another path.',
      });
    }
    this.makeFolder(path.dirname(folder));
    this.stage(folder, { entry: { kind: 'folder', mode: masked(0o777) }, shared: false });
  }

  private at(file: string): Entry | undefined {
    const staged = this.staged.get(file);
    return staged ? staged.entry : this.fromDisk(file);
  }

  private fromDisk(file: string): Entry | undefined {
    if (this.onDisk.has(file)) return this.onDisk.get(file);
    const parent = path.dirname(file);
    const hasNoFolder = this.onDisk.has(parent) && this.onDisk.get(parent)?.kind !== 'folder';
    const entry = hasNoFolder ? undefined : readEntry(file);
    this.onDisk.set(file, entry);
    return entry;
  }

  private real(file: string, links = 0): string {
    const real = this.realPaths.get(file) ?? this.followLinks(file, links);
    this.realPaths.set(file, real);
    return real;
  }

  private followLinks(file: string, links: number): string {
    const absolute = path.resolve(this.root, file);
    const parent = path.dirname(absolute);
    if (absolute === this.root || parent === absolute) return absolute;
    const folder = this.real(parent, links);
    const candidate = folder === parent ? absolute : path.join(folder, path.basename(absolute));
    const entry = this.at(candidate);
    if (entry?.kind !== 'link') return candidate;
    if (links < MOST_LINKS) return this.real(path.resolve(folder, entry.target), links + 1);
    throw new XoError('INVALID_TARGET', `${this.fromRoot(candidate)} is a link that leads back to itself.`, {
      hint: 'Fix or remove the link.',
    });
  }

  private fromRoot(file: string): string {
    const isPlain = path.sep === '/' && file.startsWith(this.prefix);
    return isPlain ? file.slice(this.prefix.length) : relativePath(this.root, file);
  }

  private folderInTheWay(file: string): XoError {
    return new XoError('INVALID_TARGET', `${this.fromRoot(file) || '.'} is a folder, where a file is needed.`, {
      hint: 'Give the path of a file, or move that folder away.',
    });
  }
}
