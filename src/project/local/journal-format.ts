import fs from 'node:fs';
import { isRecord } from '../../base/json';
import { relativePath } from '../../base/paths';
import { type Change, type Entry, isDigest, sizeOf } from '../entry';
import { damaged, parseStored } from '../format';
import { localPath } from './folder';

/** The first line of a journal. */
export interface Heading {
  format: number;
  id: string;
  kind: 'generate' | 'update' | 'undo';
  generator: string;
  time: string;
  /** How many folders above `.xo/local` the run made: `.xo`, the root, and so on. */
  made: number;
}

export interface JournalContents {
  heading: Heading;
  /** In the order they were made. A path can appear more than once. */
  changes: Change[];
  commands: string[];
}

export function dataFile(root: string, id: string): string {
  return localPath(root, 'runs', `${id}.data`);
}

export function changeLine({ path, before, after, outside, shared }: Change): string {
  return `${JSON.stringify({ path, before: stored(before), after: stored(after), outside, shared })}\n`;
}

function stored(entry: Entry | undefined): object | undefined {
  if (entry?.kind !== 'file') return entry;
  const { kind, mode, content } = entry;
  if (isDigest(content)) return { kind, mode, ...content };
  return { kind, mode, offset: Buffer.isBuffer(content) ? 0 : content.offset, size: sizeOf(content) };
}

/** Undefined for a journal that ends inside its first line: nothing was written after that. */
export function readJournal(root: string, file: string): JournalContents | undefined {
  const name = relativePath(root, file);
  const hint = 'Move that file out of the project to go on without it; its run can then not be undone.';
  // What follows the last line break was cut off by a crash, before the change that it announces was made.
  const [first, ...lines] = fs.readFileSync(file, 'utf8').split('\n').slice(0, -1);
  if (first === undefined) return undefined;
  const heading = parseStored(first, name, hint);
  if (!isHeading(heading)) throw damaged(name, hint);
  const data = dataFile(root, heading.id);
  const contents: JournalContents = { heading, changes: [], commands: [] };
  try {
    for (const line of lines.map((text): Record<string, unknown> => JSON.parse(text))) {
      if (typeof line.command === 'string') contents.commands.push(line.command);
      else contents.changes.push(toChange(line, data));
    }
  } catch {
    throw damaged(name, hint);
  }
  return contents;
}

/** Refuses a journal whose bytes are not all there, before anything is put back from it. */
export function checkData(root: string, { heading, changes }: JournalContents): void {
  const file = dataFile(root, heading.id);
  const size = fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  const isWhole = (entry: Entry | undefined): boolean =>
    entry?.kind !== 'file' || !('file' in entry.content) || entry.content.offset + entry.content.size <= size;
  if (changes.every(({ before, after }) => isWhole(before) && isWhole(after))) return;
  throw damaged(relativePath(root, file), `Restore it from a backup, or delete the files named ${heading.id}.* there.`);
}

function isHeading(value: object): value is Heading {
  const { id, kind, generator, time, made } = value as Partial<Heading>;
  return [id, kind, generator, time].every((field) => typeof field === 'string') && typeof made === 'number';
}

function toChange({ path, before, after, outside, shared }: Record<string, unknown>, data: string): Change {
  if (typeof path !== 'string') throw new TypeError('A change has no path.');
  return {
    path,
    before: toEntry(before, data),
    after: toEntry(after, data),
    outside: outside === true,
    shared: shared === true,
  };
}

function toEntry(value: unknown, file: string): Entry | undefined {
  if (value === undefined) return undefined;
  const { kind, target, mode, offset, size, sha256 } = isRecord(value) ? value : ({} as Record<string, unknown>);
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
