import fs from 'node:fs';
import { isObject } from '../../base/json';
import { relativePath } from '../../base/paths';
import { type Change, type Entry, isDigest } from '../../tree/entry';
import { damaged, parseStored } from '../stored-format';
import { LOCAL, localPath } from './folder';

const SCRATCH_ENDING = '-scratch.data';

/** The first line of a journal. */
export interface JournalHeader {
  format: number;
  id: string;
  kind: 'generate' | 'update' | 'remove' | 'undo';
  generator: string;
  time: string;
  /** How many folders above `.xo/local` the run made: `.xo`, the root, and so on. */
  made: number;
}

export interface JournalContents {
  header: JournalHeader;
  /** In the order they were made. A path can appear more than once. */
  changes: Change[];
  commands: string[];
  /** The changes that xo announced last, if nothing after them shows that it finished making them. */
  inDoubt: Change[];
  /** What earlier runs made, and had to leave when they were undone because this run had put something in it. */
  inherited: string[];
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

export function inheritanceLine(inherits: string[], made: number): string {
  return `${JSON.stringify({ inherits, made })}\n`;
}

export function rebaseLine(rebases: string, before: Buffer, after: Buffer): string {
  return `${JSON.stringify({ rebases, before: before.toString('base64'), after: after.toString('base64') })}\n`;
}

export function changeLine({ path, before, after, outside, shared }: Change): string {
  return `${JSON.stringify({ path, before: stored(before), after: stored(after), outside, shared })}\n`;
}

function stored(entry: Entry | undefined): object | undefined {
  if (entry?.kind !== 'file') return entry;
  const { kind, mode, content } = entry;
  if (isDigest(content)) return { kind, mode, ...content };
  if (Buffer.isBuffer(content)) throw new TypeError('These bytes are in no data file.');
  const { file, ...extent } = content;
  return { kind, mode, ...extent, scratch: file.endsWith(SCRATCH_ENDING) || undefined };
}

/** Undefined for a journal that ends inside its first line: nothing was written after that. */
export function readJournal(root: string, file: string): JournalContents | undefined {
  const name = relativePath(root, file);
  const hint = 'Move that file out of the project to go on without it; its run can then not be undone.';
  // What follows the last line break was cut off by a crash, before the change that it announces was made.
  const [first, ...lines] = fs.readFileSync(file, 'utf8').split('\n').slice(0, -1);
  if (first === undefined) return undefined;
  const header = parseStored(first, name, hint);
  if (!isHeader(header)) throw damaged(name, hint);
  const files = { data: dataFile(root, header.id), scratch: scratchFile(root, header.id) };
  const contents: JournalContents = { header, changes: [], commands: [], inDoubt: [], inherited: [] };
  try {
    for (const line of lines) addLine(contents, JSON.parse(line), files);
  } catch {
    throw damaged(name, hint);
  }
  return contents;
}

function addLine(contents: JournalContents, line: Record<string, unknown>, files: DataFiles): void {
  if (typeof line.command === 'string') {
    contents.commands.push(line.command);
    contents.inDoubt = [];
  } else if (Array.isArray(line.inherits) && typeof line.made === 'number') {
    contents.inherited = contents.inherited.concat(line.inherits.map(String));
    contents.header.made = Math.max(contents.header.made, line.made);
  } else if (typeof line.rebases === 'string') {
    const ofFile = contents.changes.filter(({ path }) => path === line.rebases);
    replaceBytes(ofFile.at(0)?.before, line.before);
    replaceBytes(ofFile.at(-1)?.after, line.after);
  } else {
    const change = toChange(line, files);
    contents.changes.push(change);
    if (!change.outside) contents.inDoubt.push(change);
  }
}

function replaceBytes(entry: Entry | undefined, base64: unknown): void {
  if (entry?.kind !== 'file' || typeof base64 !== 'string') throw new TypeError('A rebase fits no change.');
  entry.content = Buffer.from(base64, 'base64');
}

/** Refuses a journal whose bytes are not all there, before anything is put back from it. */
export function checkData(root: string, { header, changes }: JournalContents): void {
  const needed = new Map<string, number>();
  for (const entry of changes.flatMap(({ before, after }) => [before, after])) {
    if (entry?.kind !== 'file' || !('file' in entry.content)) continue;
    const { file, offset, size } = entry.content;
    needed.set(file, Math.max(needed.get(file) ?? 0, offset + size));
  }
  for (const [file, size] of needed) {
    if (size <= (fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0)) continue;
    const hint = `Restore it from a backup, or delete the files under ${LOCAL} whose names begin with ${header.id}.`;
    throw damaged(relativePath(root, file), hint);
  }
}

function isHeader(value: object): value is JournalHeader {
  const { id, kind, generator, time, made } = value as Partial<JournalHeader>;
  return [id, kind, generator, time].every((field) => typeof field === 'string') && typeof made === 'number';
}

function toChange({ path, before, after, outside, shared }: Record<string, unknown>, files: DataFiles): Change {
  if (typeof path !== 'string') throw new TypeError('A change has no path.');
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
  const { kind, target, mode, offset, size, sha256, scratch }: Record<string, unknown> = isObject(value) ? value : {};
  const file = scratch ? files.scratch : files.data;
  if (kind === 'link' && typeof target === 'string') return { kind, target };
  if (kind === 'folder' && typeof mode === 'number') return { kind, mode };
  if (kind === 'file' && typeof mode === 'number' && typeof size === 'number') {
    if (typeof sha256 === 'string') return { kind, mode, content: { sha256, size } };
    if (typeof offset === 'number') return { kind, mode, content: { file, offset, size } };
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
