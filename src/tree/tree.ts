import path from 'node:path';
import { XoError } from '../base/errors';
import { checkTextSize, LIMITS } from '../base/limits';
import { parentOf, relativePath, resolveIn } from '../base/paths';
import { DiskView } from './disk-view';
import { bytesOf, type Change, type Content, type Entry, masked, namesIn, sameEntry, sizeOf } from './entry';
import { isFolderCache } from './folders';
import { folded } from './spellings';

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
 * A path is absolute or from the root, and links in it are followed. Spellings that the disk takes for one
 * name lead to one entry, which keeps the spelling that it has.
 */
export class Tree {
  private readonly staged = new Map<string, Staged>();
  private readonly realPaths = new Map<string, string>();
  /** The spellings of each path that have come up, by folded path. Only when there are two is the disk asked. */
  private readonly variants = new Map<string, string[]>();
  private readonly prefix: string;
  private disk: DiskView;
  private hasRemovals = false;
  private hasVariants = false;
  private replaced: [string, Staged | undefined][] | undefined;

  /** `root` is absolute and holds no link. */
  constructor(readonly root: string) {
    this.prefix = root.endsWith(path.sep) ? root : root + path.sep;
    this.disk = new DiskView(this.prefix);
  }

  /** Where `file` really is, from the root. */
  locate(file: string): string {
    const real = this.real(file);
    const located = this.fromRoot(real);
    // Callers go on to use this name.
    if (located !== file) this.realPaths.set(located, real);
    return located;
  }

  /** `locate`, but a link at the end of the path is not followed. */
  locateNoFollow(file: string): string {
    return this.fromRoot(this.realParent(file));
  }

  /** Equal for two paths that are one file on this disk, whether or not it exists. It is for comparing, not for showing. */
  identity(file: string): string {
    return this.disk.spellings.identity(this.root, this.locate(file));
  }

  entry(file: string): Entry | undefined {
    return this.at(this.real(file));
  }

  /** What stands at exactly this path. No link is followed. */
  entryNoFollow(file: string): Entry | undefined {
    return this.at(this.spelled(file));
  }

  exists(file: string): boolean {
    return this.entry(file) !== undefined;
  }

  /** Whether a removal is staged at this path. */
  isRemoved(file: string): boolean {
    const staged = this.hasRemovals ? this.staged.get(this.spelled(file)) : undefined;
    return staged !== undefined && staged.entry === undefined;
  }

  /** Whether the disk has nothing at this path, whatever is staged. */
  isMissingOnDisk(file: string): boolean {
    return this.disk.entry(this.real(file)) === undefined;
  }

  /** The sorted names of what a folder will hold. Anything but a folder holds nothing. */
  children(folder: string): string[] {
    const real = this.real(folder);
    return this.at(real)?.kind === 'folder' ? this.namesAt(real, this.stagedNames()) : [];
  }

  /** The path of everything under a folder, each folder before what it holds. A link is not entered. */
  *pathsUnder(folder: string): Generator<string> {
    for (const file of this.under(this.realParent(folder))) yield this.fromRoot(file);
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
    holdBytes(existing);
    this.makeFolder(parentOf(real));
    const entry: Entry = { kind: 'file', content, mode: (existing?.mode ?? masked(0o666)) | runBits };
    this.stage(real, { entry, shared: existing ? this.staged.get(real)?.shared === true : shared });
  }

  /** Stages exactly this entry, or with undefined its removal. No link is followed. */
  set(file: string, entry: Entry | undefined): void {
    const absolute = this.spelled(file);
    if (entry) this.makeFolder(parentOf(absolute));
    this.stage(absolute, { entry, shared: false });
  }

  /** Stages the removal of a file, a link itself, or a folder with all that it holds. Check it with `locateForDelete`. */
  delete(file: string): void {
    const top = this.realParent(file);
    if (!this.at(top)) return;
    for (const one of [top, ...this.under(top)]) {
      holdBytes(this.at(one));
      this.stage(one, { entry: undefined, shared: false });
    }
  }

  /** Stages the move of a file, a link itself or a folder. `to` is free, or is another spelling of `from`. */
  rename(from: string, to: string): void {
    const source = this.realParent(from);
    const refusal = (problem: string): XoError =>
      new XoError('INVALID_TARGET', `${from} can't be renamed to ${to}: ${problem}.`, { hint: 'Check both paths.' });
    if (!this.at(source)) throw refusal('it does not exist');
    if (this.realParent(to).startsWith(source + path.sep)) throw refusal('that is inside it');
    const moved = [source, ...this.under(source)].map((file) => [file.slice(source.length), this.at(file)] as const);
    this.attempt(() => {
      this.delete(source);
      const target = this.realParent(to);
      if (this.at(target)) throw refusal('something is there already');
      for (const [rest, entry] of moved) this.set(target + rest, entry);
    });
  }

  /** Stages the removal of those of `folders` that will hold nothing, or only what a file manager has cached there. */
  removeEmpty(folders: Iterable<string>): void {
    const stagedNames = this.stagedNames();
    const deepestFirst = [...new Set(folders)].sort((a, b) => b.length - a.length);
    for (const folder of deepestFirst) {
      const absolute = this.spelled(folder);
      if (this.at(absolute)?.kind !== 'folder') continue;
      const files = this.namesAt(absolute, stagedNames).map((name) => path.join(absolute, name));
      const isCache = (file: string): boolean => isFolderCache(path.basename(file)) && this.at(file)?.kind === 'file';
      if (files.every(isCache)) for (const file of [...files, absolute]) this.set(file, undefined);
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
      const before = this.disk.entry(file);
      if (sameEntry(before, entry)) continue;
      // Removals are written first, so bytes that come from a removed file can't wait on the disk.
      const source = this.hasRemovals && entry?.kind === 'file' && 'file' in entry.content && entry.content.file;
      if (source && this.staged.has(source)) entry.content = bytesOf(entry.content);
      changes.push({ path: this.fromRoot(file), before, after: entry, shared: shared || undefined });
    }
    return changes;
  }

  /** Whether `changes` would list any. It stops at the first. */
  hasChanges(): boolean {
    for (const [file, { entry }] of this.staged) if (!sameEntry(this.disk.entry(file), entry)) return true;
    return false;
  }

  /** Drops what was staged and what was read, once the disk has moved on. */
  reset(): void {
    this.staged.clear();
    this.realPaths.clear();
    this.variants.clear();
    this.disk = new DiskView(this.prefix);
    this.hasRemovals = false;
  }

  private stage(file: string, staged: Staged): void {
    const isLink = this.at(file)?.kind === 'link' || staged.entry?.kind === 'link';
    if (isLink || (this.hasVariants && this.variantsOf(file).length > 1)) this.realPaths.clear();
    this.hasRemovals ||= !staged.entry;
    this.disk.entry(file);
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
    return staged ? staged.entry : this.disk.entry(file);
  }

  private real(file: string, links = 0): string {
    let real = this.realPaths.get(file);
    if (real === undefined) {
      real = this.followLinks(file, links);
      this.realPaths.set(file, real);
    }
    return real;
  }

  private followLinks(file: string, links: number): string {
    const absolute = resolveIn(this.root, file);
    const parent = parentOf(absolute);
    if (absolute === this.root || parent === absolute) return absolute;
    const folder = this.real(parent, links);
    const candidate = this.ownSpelling(folder === parent ? absolute : path.join(folder, path.basename(absolute)));
    const entry = this.at(candidate);
    if (entry?.kind !== 'link') return candidate;
    if (links < MOST_LINKS) return this.real(path.resolve(folder, entry.target), links + 1);
    throw new XoError('INVALID_TARGET', `${this.fromRoot(candidate)} is a link that leads back to itself.`, {
      hint: 'Fix or remove the link.',
    });
  }

  /** Follows the links above `file`, but not one at its end. */
  private realParent(file: string): string {
    const absolute = resolveIn(this.root, file);
    if (absolute === this.root) return absolute;
    return this.ownSpelling(path.join(this.real(parentOf(absolute)), path.basename(absolute)));
  }

  /** Gives each part of the path its own spelling, and follows no link but one that holds xo's own folder. */
  private spelled(file: string): string {
    const absolute = resolveIn(this.root, file);
    const parent = parentOf(absolute);
    if (absolute === this.root || parent === absolute) return absolute;
    if (absolute.startsWith(`${this.prefix}.xo${path.sep}`)) return this.realParent(absolute);
    return this.ownSpelling(path.join(this.spelled(parent), path.basename(absolute)));
  }

  /** The path of the entry that `file` names, or `file` if there is none. Its folder is spelled correctly already. */
  private ownSpelling(file: string): string {
    const variants = this.variantsOf(file);
    if (this.at(file)) return file;
    const onDisk = this.disk.otherSpelling(file);
    if (onDisk && this.at(onDisk)) return onDisk;
    if (variants.length === 1) return file;
    const keyOf = (one: string): string =>
      path.join(path.dirname(one), this.disk.spellings.key(path.dirname(one), path.basename(one)));
    return variants.find((other) => this.staged.get(other)?.entry && keyOf(other) === keyOf(file)) ?? file;
  }

  private variantsOf(file: string): string[] {
    const key = folded(file);
    const variants = this.variants.get(key) ?? [file];
    if (!variants.includes(file)) {
      variants.push(file);
      this.hasVariants = true;
    }
    this.variants.set(key, variants);
    return variants;
  }

  private stagedNames(): Map<string, string[]> {
    const byFolder = new Map<string, string[]>();
    for (const file of this.staged.keys()) {
      const names = byFolder.get(path.dirname(file)) ?? [];
      names.push(path.basename(file));
      byFolder.set(path.dirname(file), names);
    }
    return byFolder;
  }

  private namesAt(folder: string, stagedNames: Map<string, string[]>): string[] {
    const onDisk = this.disk.entry(folder)?.kind === 'folder' ? namesIn(folder) : [];
    const names = new Set([...onDisk, ...(stagedNames.get(folder) ?? [])]);
    return [...names].filter((name) => this.at(path.join(folder, name))).sort();
  }

  private *under(folder: string, stagedNames?: Map<string, string[]>): Generator<string> {
    if (this.at(folder)?.kind !== 'folder') return;
    const staged = stagedNames ?? this.stagedNames();
    for (const name of this.namesAt(folder, staged)) {
      yield path.join(folder, name);
      yield* this.under(path.join(folder, name), staged);
    }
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

/** Held in memory, a file's old bytes can be compared with the disk at the moment of writing. */
function holdBytes(entry: Entry | undefined): void {
  if (entry?.kind === 'file' && sizeOf(entry.content) <= LIMITS.textBytes) entry.content = bytesOf(entry.content);
}
