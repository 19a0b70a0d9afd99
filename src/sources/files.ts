import fs from 'node:fs';
import path from 'node:path';
import { systemCode, XoError } from '../base/errors';
import { LIMITS, MIB } from '../base/limits';
import { isInside, isSystemFile, resolveIn, upwardFrom } from '../base/paths';
import { didYouMean } from '../base/suggest';
import type { SourceFile } from '../history/snapshots';
import { bytesOf, type Content, type Extent } from '../tree/entry';
import { readPlainText } from '../tree/text-files';
import type { Source } from './source';

/** A generator's own files, by their paths from its folder. */
export interface GeneratorFiles {
  /** Undefined if there is no such file. */
  file(name: string): SourceFile | undefined;
  /** The files under a folder, from that folder; an empty folder ends in a slash. Undefined if it is no folder. */
  list(name: string, withSystemFiles?: boolean): string[] | undefined;
  /** The files that have been asked for so far. */
  readonly used: Map<string, SourceFile>;
}

/** One of the things that the `source` field of an action stands for. */
export interface SourceEntry {
  /** From the generator's folder, with no slash at the end. */
  path: string;
  /** From the folder that the field names. Undefined if the field names this file itself. */
  pathInFolder: string | undefined;
  isEmptyFolder: boolean;
  /** The number by which a record refers to it. */
  position: number;
}

interface LoadedSource {
  source: Source;
  files: GeneratorFiles;
}

const LFS_POINTER =
  /^version https:\/\/git-lfs\.github\.com\/spec\/v1\r?\n(?:.*\n)*oid sha256:[\da-f]{64}\r?\nsize \d+\s*$/;
const LARGEST_LFS_POINTER_BYTES = 1024;

/**
 * What `name` stands for: one file, or all that a folder holds. Undefined if it is neither.
 *
 * Positions count what the version's commit or snapshot holds, so that a replay arrives at the same ones. A snapshot has
 * no empty folders. A commit may have system files such as `.DS_Store`, and so may a snapshot that xo 0.1 made.
 */
export function entriesOf({ source, files }: LoadedSource, name: string): SourceEntry[] | undefined {
  if (files.file(name)) return [{ path: name, pathInFolder: undefined, isEmptyFolder: false, position: 0 }];
  const isStored = source.origin.kind === 'git' || source.origin.snapshot !== undefined;
  let count = 0;
  return files.list(name, isStored)?.flatMap((listed) => {
    const pathInFolder = listed.replace(/\/$/, '');
    const isEmptyFolder = pathInFolder !== listed;
    const position = isEmptyFolder && !isStored ? count : count++;
    if (isStored && isSystemFile(pathInFolder)) return [];
    return { path: path.posix.join(name, pathInFolder), pathInFolder, isEmptyFolder, position };
  });
}

/** Like `entriesOf`, but fails if nothing is there, and warns of content that a fetch does not bring. */
export function requireEntries(generator: LoadedSource, name: string, warn: (message: string) => void): SourceEntry[] {
  const entries = entriesOf(generator, name);
  if (!entries) throw missingFile(generator, name);
  if (generator.source.origin.kind !== 'git') return entries;
  const { source, files } = generator;
  const emptyFolders =
    entries.length === 0 ? [name] : entries.filter((one) => one.isEmptyFolder).map((one) => one.path);
  for (const folder of emptyFolders.filter((one) => isSubmodule(path.resolve(source.folder, one)))) {
    warn(`${folder} in ${source.label} is a git submodule, which xo does not fetch, so its files are left out.`);
  }
  for (const entry of entries.filter((one) => isLfsPointer(files.file(one.path)))) {
    warn(
      `${entry.path} in ${source.label} is stored in Git LFS, which xo does not fetch, so it is only a pointer file.`,
    );
  }
  return entries;
}

export function requireFile(generator: LoadedSource, name: string): SourceFile {
  const file = generator.files.file(name);
  if (file) return file;
  throw missingFile(generator, name);
}

/** For a path among fetched files. git stores no empty folders, so each one there was a submodule. */
function isSubmodule(folder: string): boolean {
  return statThroughLinks(folder)?.isDirectory() === true && fs.readdirSync(folder).length === 0;
}

function isLfsPointer(file: SourceFile | undefined): boolean {
  const content = file?.content;
  return Buffer.isBuffer(content) && content.length <= LARGEST_LFS_POINTER_BYTES && LFS_POINTER.test(String(content));
}

function missingFile({ source, files }: LoadedSource, name: string): XoError {
  const file = path.resolve(source.folder, name);
  const target = source.origin.snapshot ? undefined : danglingLinkTarget(file);
  if (target !== undefined) {
    return new XoError('SOURCE_NOT_FOUND', `${name} in ${source.label} is a link to ${target}, which does not exist.`, {
      hint: 'Point the link at a file, replace it with the file itself, or remove it.',
    });
  }
  const problem = `There is no ${name} in ${source.label}.`;
  if (source.origin.kind === 'git' && [...upwardFrom(file)].some(isSubmodule)) {
    return new XoError('SOURCE_NOT_FOUND', problem, {
      hint: 'It is in a git submodule, which xo does not fetch. Clone with --recurse-submodules, and give xo the path.',
    });
  }
  const folder = path.posix.dirname(name);
  const others = (files.list(folder) ?? [])
    .map((other) => path.posix.join(folder, other))
    .filter((other) => other !== name && danglingLinkTarget(path.resolve(source.folder, other)) === undefined);
  return new XoError('SOURCE_NOT_FOUND', problem, {
    hint: `${didYouMean(name, others)}The path is read from the generator's folder.`,
  });
}

function danglingLinkTarget(file: string): string | undefined {
  try {
    return fs.existsSync(file) ? undefined : fs.readlinkSync(file);
  } catch {
    return undefined;
  }
}

/** With a `boundary`, nothing outside that folder can be read, through links either. */
export function filesOnDisk(folder: string, boundary: string | undefined): GeneratorFiles {
  const used = new Map<string, SourceFile>();
  const look = (name: string): { file: string; stats: fs.Stats | undefined } => {
    const file = resolveIn(folder, name);
    if (boundary) checkInside(boundary, file, name);
    return { file, stats: statThroughLinks(file) };
  };
  // Links to folders can make a few files into very many, so each real folder is read once for a listing.
  const list = (
    name: string,
    withSystemFiles = false,
    above: string[] = [],
    known = new Map<string, string[]>(),
  ): string[] | undefined => {
    const { file, stats } = look(name);
    if (!stats?.isDirectory()) return undefined;
    const real = fs.realpathSync.native(file);
    if (above.includes(real)) {
      throw new XoError('SOURCE_NOT_FOUND', `${name} links to a folder that holds it.`, { hint: 'Remove that link.' });
    }
    if (known.has(real)) return known.get(real);
    let count = 0;
    const entries = fs
      .readdirSync(file, { withFileTypes: true })
      .filter(({ name }) => name !== '.git' && (withSystemFiles || !isSystemFile(name)));
    const names = entries
      .flatMap((entry) => {
        const inner = entry.isFile()
          ? undefined
          : list(`${name}/${entry.name}`, withSystemFiles, [...above, real], known);
        count += inner?.length ?? 1;
        if (count > LIMITS.files) throw tooManyFiles(name);
        return inner ? (inner.length > 0 ? inner : ['']).map((one) => `${entry.name}/${one}`) : [entry.name];
      })
      .sort();
    known.set(real, names);
    return names;
  };
  return {
    used,
    list,
    file(name) {
      if (used.has(name)) return used.get(name);
      const { file, stats } = look(name);
      if (!stats?.isFile()) return undefined;
      const found = readSourceFile({ file, offset: 0, size: stats.size }, (stats.mode & 0o100) !== 0);
      used.set(name, found);
      return found;
    },
  };
}

function readSourceFile(extent: Extent, canRun: boolean): SourceFile {
  const text = readPlainText(extent);
  if (text !== undefined) return new TextFile(text, canRun);
  return { content: extent.size > MIB ? extent : bytesOf(extent), canRun };
}

/** Rendering and snapshots need only the text, so the bytes are made when something else asks for them. */
class TextFile implements SourceFile {
  private bytes: Content | undefined;

  constructor(
    readonly text: string,
    readonly canRun: boolean,
  ) {}

  get content(): Content {
    this.bytes ??= Buffer.from(this.text);
    return this.bytes;
  }

  set content(bytes: Content) {
    this.bytes = bytes;
  }
}

function tooManyFiles(folder: string): XoError {
  return new XoError('LIMIT', `${folder} holds more than the limit of ${LIMITS.files.toLocaleString('en')} files.`, {
    hint: 'Look for links to folders in it, or split the work over several runs.',
  });
}

export function filesInSnapshot(files: Map<string, SourceFile>): GeneratorFiles {
  return {
    used: files,
    file: (name) => files.get(name),
    list(name, withSystemFiles = false) {
      const prefix = name === '.' ? '' : `${name}/`;
      const inside = [...files.keys()].filter(
        (file) =>
          file.startsWith(prefix) && !file.startsWith(`${prefix}../`) && (withSystemFiles || !isSystemFile(file)),
      );
      return inside.map((file) => file.slice(prefix.length)).sort();
    },
  };
}

export function checkInside(boundary: string, file: string, name: string): void {
  const real = isInside(boundary, file) && fs.existsSync(file) ? fs.realpathSync.native(file) : file;
  if (!isInside(boundary, real)) throw outsideRepository(name);
}

export function outsideRepository(name: string): XoError {
  return new XoError('FORBIDDEN_PATH', `${name} is outside the generator's repository.`, {
    hint: 'A fetched generator, and what it calls, may read only its own files. Tell its author.',
  });
}

function statThroughLinks(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ELOOP'].includes(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}
