import fs from 'node:fs';
import { basename } from 'node:path';
import { fingerprint } from '../../base/fingerprint';
import { isObject } from '../../base/json';
import { relativePath } from '../../base/paths';
import { type Change, type Entry, isDigest } from '../../tree/entry';
import { damaged, parseStored } from '../stored-format';
import type { StoredExtent } from './checksums';
import { localPath } from './folder';

const SCRATCH_ENDING = '-scratch.data';
const KINDS = ['generate', 'update', 'remove', 'undo'] as const;
const LINE_CHECKSUM = /,"check":"(\w*)"\}$/;

/** The first line of a journal. */
export interface JournalHeader {
  format: number;
  id: string;
  kind: (typeof KINDS)[number];
  generator: string;
  time: string;
  /** How many folders above `.xo/local` the run made: `.xo`, the root, and so on. */
  made: number;
  /** The `originMark` of the folder that it was written in. The first release stored none. */
  origin?: string | undefined;
}

export interface JournalledChange extends Change {
  /** It is among those that xo announced last, and nothing after them shows that xo finished making them. */
  isInDoubt?: boolean;
}

export interface JournalContents {
  header: JournalHeader;
  /** In the order they were made. A path can appear more than once. */
  changes: JournalledChange[];
  commands: string[];
  /** What earlier runs made, and had to leave when they were undone because this run had put something in it. */
  inherited: string[];
  hasDamagedLines: boolean;
}

interface DataFiles {
  data: string;
  scratch: string;
}

export function dataFile(root: string, id: string): string {
  return localPath(root, 'runs', `${id}.data`);
}

export function scratchFile(root: string, id: string): string {
  return localPath(root, 'runs', id + SCRATCH_ENDING);
}

export function commandLine(command: string): string {
  return toLine({ command });
}

export function inheritanceLine(inherits: string[], made: number): string {
  return toLine({ inherits, made });
}

/** It has the shape of an empty inheritance, which the first release can read too. */
export function originLine(origin: string | undefined): string {
  return toLine({ inherits: [], made: 0, origin });
}

export function rebaseLine(rebases: string, before: Buffer, after: Buffer): string {
  return toLine({ rebases, before: before.toString('base64'), after: after.toString('base64') });
}

export function changeLine({ path, before, after, outside, shared }: Change): string {
  return toLine({ path, before: stored(before), after: stored(after), outside, shared });
}

function toLine(fields: object): string {
  const text = JSON.stringify(fields).slice(0, -1);
  return `${text},"check":"${fingerprint(Buffer.from(text))}"}\n`;
}

function parseLine(line: string): Record<string, unknown> {
  const found = LINE_CHECKSUM.exec(line);
  if (found && found[1] !== fingerprint(Buffer.from(line.slice(0, found.index))))
    throw new TypeError('A line is damaged.');
  return JSON.parse(line);
}

function stored(entry: Entry | undefined): object | undefined {
  if (entry?.kind !== 'file') return entry;
  const { kind, mode, content } = entry;
  if (isDigest(content)) return { kind, mode, ...content };
  if (Buffer.isBuffer(content)) throw new TypeError('These bytes are in no data file.');
  const { file, offset, size, sum }: StoredExtent = content;
  return { kind, mode, offset, size, sum, scratch: file.endsWith(SCRATCH_ENDING) || undefined };
}

/** Undefined for a journal that ends inside its first line. Paths are as they were stored: see `restrictJournal`. */
export function readJournal(
  root: string,
  file: string,
  { skipDamagedLines = false } = {},
): JournalContents | undefined {
  const name = relativePath(root, file);
  const hint = 'Restore that file from a backup, or move it out of the project; its run can then not be undone.';
  if (!fs.lstatSync(file).isFile()) throw damaged(name, hint);
  // What follows the last line break was cut off by a crash, before the change that it announces was made.
  const [first, ...lines] = fs.readFileSync(file, 'utf8').split('\n').slice(0, -1);
  if (first === undefined) return undefined;
  const header = parseStored(first, name, hint);
  // The id becomes part of other files' names, so it must be the one in this file's name.
  if (!isHeader(header) || header.id !== basename(file).split('.')[0]) throw damaged(name, hint);
  const files = { data: dataFile(root, header.id), scratch: scratchFile(root, header.id) };
  const contents: JournalContents = { header, changes: [], commands: [], inherited: [], hasDamagedLines: false };
  let finished = 0;
  for (const line of lines) {
    try {
      const fields = parseLine(line);
      addLine(contents, fields, files);
      if ('command' in fields) finished = contents.changes.length;
    } catch {
      if (!skipDamagedLines) throw damaged(name, hint);
      contents.hasDamagedLines = true;
    }
  }
  for (const change of contents.changes.slice(finished)) change.isInDoubt = !change.outside;
  return contents;
}

function addLine(contents: JournalContents, line: Record<string, unknown>, files: DataFiles): void {
  if (typeof line.command === 'string') contents.commands.push(line.command);
  else if (Array.isArray(line.inherits) && line.inherits.every(isPath) && isCount(line.made)) {
    contents.inherited = contents.inherited.concat(line.inherits);
    contents.header.made = Math.max(contents.header.made, line.made);
    if (typeof line.origin === 'string') contents.header.origin = line.origin;
  } else if (typeof line.rebases === 'string') {
    const ofFile = contents.changes.filter(({ path }) => path === line.rebases);
    replaceBytes(ofFile.at(0)?.before, line.before);
    replaceBytes(ofFile.at(-1)?.after, line.after);
  } else {
    const change = toChange(line, files);
    const isDigestOnly = change.before?.kind === 'file' && isDigest(change.before.content);
    if (isDigestOnly && !contents.changes.some(({ path }) => path === change.path)) {
      throw new TypeError('The bytes to put back are missing.');
    }
    contents.changes.push(change);
  }
}

function replaceBytes(entry: Entry | undefined, base64: unknown): void {
  if (entry?.kind !== 'file' || typeof base64 !== 'string') throw new TypeError('A rebase fits no change.');
  entry.content = Buffer.from(base64, 'base64');
}

function isHeader(value: object): value is JournalHeader {
  const { id, kind, generator, time, made, origin = '' } = value as Partial<JournalHeader>;
  const hasTexts = [id, generator, time, origin].every((field) => typeof field === 'string');
  return hasTexts && KINDS.some((one) => one === kind) && isCount(made);
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && Number(value) >= 0;
}

function isMode(value: unknown): value is number {
  return isCount(value) && value <= 0o7777;
}

function isPath(value: unknown): value is string {
  return typeof value === 'string' && !value.includes('\0');
}

function toChange({ path, before, after, outside, shared }: Record<string, unknown>, files: DataFiles): Change {
  if (!isPath(path)) throw new TypeError('A change has no path.');
  return {
    path,
    before: toEntry(before, files),
    after: toEntry(after, files),
    outside: outside === true,
    shared: shared === true,
  };
}

function toEntry(value: unknown, files: DataFiles): Entry | undefined {
  if (value === undefined) return undefined;
  const { kind, target, mode, offset, size, sha256, sum, scratch }: Record<string, unknown> = isObject(value)
    ? value
    : {};
  const file = scratch ? files.scratch : files.data;
  if (kind === 'link' && isPath(target) && target !== '') return { kind, target };
  if (kind === 'folder' && isMode(mode)) return { kind, mode };
  if (kind === 'file' && isMode(mode) && isCount(size)) {
    if (typeof sha256 === 'string') return { kind, mode, content: { sha256, size } };
    if (isCount(offset) && (sum === undefined || typeof sum === 'string')) {
      const content: StoredExtent = { file, offset, size, sum };
      return { kind, mode, content };
    }
  }
  throw new TypeError('An entry is incomplete.');
}

/** One change for each path: from what it was first to what it was last. */
export function netChanges(changes: Change[]): Change[] {
  const byPath = new Map<string, Change>();
  for (const change of changes) {
    const first = byPath.get(change.path);
    byPath.set(
      change.path,
      first ? { ...first, after: change.after, outside: first.outside || change.outside } : change,
    );
  }
  return [...byPath.values()];
}

/** A snapshot is named after its content, so the journal needs no copy of a new one to recognise it. */
export function isNewSnapshot({ path, before }: Change): boolean {
  return !before && path.startsWith('.xo/snapshots/');
}
