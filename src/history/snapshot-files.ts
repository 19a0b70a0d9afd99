import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import * as v from 'valibot';
import { decode } from '../base/encoding';
import { XoError } from '../base/errors';
import { fingerprint } from '../base/fingerprint';
import { MIB } from '../base/limits';
import { damaged, FORMAT, parseStored } from '../transaction/stored-format';
import { bytesOf, type Content, digestOf, sizeOf } from '../tree/entry';
import type { Tree } from '../tree/tree';

const SNAPSHOTS = '.xo/snapshots';

/** One of a generator's own files. */
export interface SourceFile {
  /** It is replaced only by the same bytes, to hold them in memory. */
  content: Content;
  /** What `content` says, if it was read as plain UTF-8. */
  text?: string;
  canRun: boolean;
}

const storedFile = v.intersect([
  v.object({ canRun: v.optional(v.boolean()) }),
  v.union([
    v.object({ text: v.string() }),
    v.object({ base64: v.string() }),
    v.object({ sha256: v.pipe(v.string(), v.regex(/^[0-9a-f]{64}$/)), size: v.number() }),
  ]),
]);
// A name may begin with "..", since a generator can share files with its neighbours. It may not hide one further on.
const isFileName = (name: string): boolean => path.posix.normalize(name) === name && !name.includes('\0');
const snapshotSchema = v.object({ files: v.record(v.pipe(v.string(), v.check(isFileName)), storedFile) });

export function snapshotFile(name: string): string {
  return `${SNAPSHOTS}/${name}.json`;
}

/** The bytes of a snapshot. Their fingerprint is its name. */
export function encodeSnapshot(files: Map<string, SourceFile>): Buffer {
  const stored: Record<string, object> = Object.create(null);
  for (const name of [...files.keys()].sort()) {
    const file = files.get(name);
    if (file) stored[name] = file.canRun ? { ...toStored(file), canRun: true } : toStored(file);
  }
  return serialize({ format: FORMAT, files: stored });
}

function serialize(value: object): Buffer {
  return Buffer.from(`${JSON.stringify(value, null, 2)}\n`);
}

// What can't be merged needs only to be recognised: a binary file, or a large one that was copied without being read.
function toStored(file: SourceFile): object {
  if (file.text !== undefined) return { text: file.text };
  const { content } = file;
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
  // Serialized again, it has its first layout, whatever a checkout or a formatter has done to the file.
  if (fingerprint(serialize(value)) !== name) {
    throw new XoError('INVALID_RECORD', `${file} is damaged: its content does not match its name.`, { hint });
  }
  return new Map(
    Object.entries(value.files).map(([source, { canRun = false, ...one }]) => {
      const content = 'text' in one ? Buffer.from(one.text) : 'base64' in one ? Buffer.from(one.base64, 'base64') : one;
      return [source, { content, canRun }];
    }),
  );
}

/** The snapshot's files, or undefined if it is missing or damaged. */
export function readSnapshotIfIntact(tree: Tree, name: string): Map<string, SourceFile> | undefined {
  try {
    return readSnapshot(tree, name);
  } catch (error) {
    if (error instanceof XoError && error.code === 'INVALID_RECORD') return undefined;
    throw error;
  }
}

/** Whether two snapshots differ only as two checkouts of one generator can: in line endings and executable bits. */
export function isSameVersion(tree: Tree, a: string | undefined, b: string | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  const comparable = ([name, { content }]: [string, SourceFile]): unknown => [
    name,
    Buffer.isBuffer(content) ? content.toString('latin1').replaceAll('\r\n', '\n') : content,
  ];
  const [first, second] = [a, b].map((name) => readSnapshotIfIntact(tree, name));
  if (!first || !second) return false;
  return JSON.stringify([...first].map(comparable)) === JSON.stringify([...second].map(comparable));
}

/** Stages a record or a snapshot. A link at its path is replaced, since it could lead anywhere. */
export function writeStateFile(tree: Tree, file: string, bytes: Buffer): void {
  const real = `${tree.locate(path.posix.dirname(file))}/${path.posix.basename(file)}`;
  if (tree.entryNoFollow(real)?.kind === 'link') tree.set(real, undefined);
  tree.write(real, bytes);
}
