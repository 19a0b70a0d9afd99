import { isUtf8 } from 'node:buffer';
import * as v from 'valibot';
import { decode } from '../base/encoding';
import { XoError } from '../base/errors';
import { fingerprint } from '../base/fingerprint';
import { MIB } from '../base/limits';
import { damaged, FORMAT, parseStored } from '../transaction/stored-format';
import { bytesOf, type Content, digestOf, sizeOf } from '../tree/entry';
import type { Tree } from '../tree/tree';
import { type AppliedRecord, type GeneratorRecord, generatorsIn, readRecords, recordFiles } from './records';

const SNAPSHOTS = '.xo/snapshots';

/** One of a generator's own files. */
export interface SourceFile {
  content: Content;
  canRun: boolean;
}

const storedFile = v.intersect([
  v.object({ canRun: v.optional(v.boolean()) }),
  v.union([
    v.object({ text: v.string() }),
    v.object({ base64: v.string() }),
    v.object({ sha256: v.string(), size: v.number() }),
  ]),
]);
const snapshotSchema = v.object({ files: v.record(v.string(), storedFile) });

function snapshotFile(name: string): string {
  return `${SNAPSHOTS}/${name}.json`;
}

/** Stages a version of a generator that has no commit to name it by, and returns the name that it gets. */
export function writeSnapshot(tree: Tree, files: Map<string, SourceFile>): string {
  const stored = [...files.keys()].sort().flatMap((name) => {
    const file = files.get(name);
    return file ? [[name, { ...toStored(file.content), canRun: file.canRun || undefined }]] : [];
  });
  const bytes = Buffer.from(`${JSON.stringify({ format: FORMAT, files: Object.fromEntries(stored) }, null, 2)}\n`);
  const name = fingerprint(bytes);
  if (!tree.exists(snapshotFile(name))) tree.write(snapshotFile(name), bytes);
  return name;
}

// What can't be merged needs only to be recognised: a binary file, or a large one that was copied without being read.
function toStored(content: Content): object {
  if (!Buffer.isBuffer(content) && sizeOf(content) > MIB) return digestOf(content);
  const bytes = bytesOf(content);
  if (!bytes.includes(0) && isUtf8(bytes)) return { text: bytes.toString() };
  return decode(bytes) ? { base64: bytes.toString('base64') } : digestOf(bytes);
}

export function readSnapshot(tree: Tree, name: string): Map<string, SourceFile> {
  const file = snapshotFile(name);
  const hint = `Restore it from git (git checkout -- ${file}). All of .xo/snapshots is meant to be committed.`;
  const entry = tree.entry(file);
  if (entry?.kind !== 'file') throw new XoError('INVALID_RECORD', `${file} is missing.`, { hint });
  const value = parseStored(String(bytesOf(entry.content)), file, hint);
  if (!v.is(snapshotSchema, value)) throw damaged(file, hint);
  return new Map(
    Object.entries(value.files).map(([path, { canRun = false, ...one }]) => {
      const content = 'text' in one ? Buffer.from(one.text) : 'base64' in one ? Buffer.from(one.base64, 'base64') : one;
      return [path, { content, canRun }];
    }),
  );
}

export function snapshotsOf(record: GeneratorRecord & Pick<AppliedRecord, 'held'>): string[] {
  const versions = [record, ...(record.held ?? []).map(({ from }) => from)];
  return versions.flatMap(generatorsIn).flatMap(({ source }) => source.snapshot ?? []);
}

/** Stages the removal of those of `names` that no record refers to. */
export function dropUnusedSnapshots(tree: Tree, names: Iterable<string>, moreRecords: string[] = []): void {
  const unused = new Set(names);
  if (unused.size === 0) return;
  for (const { record } of readRecords(tree, [...moreRecords, ...recordFiles(tree.root).reverse()])) {
    for (const name of snapshotsOf(record)) unused.delete(name);
    if (unused.size === 0) return;
  }
  for (const name of unused) tree.set(snapshotFile(name), undefined);
}

export function isSnapshotFile(file: string): boolean {
  return file.startsWith(`${SNAPSHOTS}/`);
}
