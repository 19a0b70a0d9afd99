import path from 'node:path';
import { fingerprint } from '../../base/fingerprint';
import { LIMITS, MIB } from '../../base/limits';
import {
  bytesOf,
  type Change,
  type Content,
  chunksOf,
  type Entry,
  type Extent,
  readEntry,
  sizeOf,
  statIfThere,
  unknownContent,
} from '../../tree/entry';
import { isXoState } from '../../tree/path-guard';

const PIECE_BYTES = 4 * MIB;

/** Bytes in one of xo's data files. The first release stored no checksum. */
export interface StoredExtent extends Extent {
  sum?: string | undefined;
}

/** The checksum of `content`, which is read once. `use` is given each chunk. */
export function checksumOf(content: Content, use?: (chunk: Buffer) => void): string {
  let sum = '';
  for (const chunk of chunksOf(content, PIECE_BYTES)) {
    use?.(chunk);
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      const piece = fingerprint(chunk.length > PIECE_BYTES ? chunk.subarray(start, start + PIECE_BYTES) : chunk);
      sum = sum ? fingerprint(Buffer.from(sum + piece)) : piece;
    }
  }
  return sum;
}

interface CheckedChanges {
  /** Those that can be reversed. None of them refers to damaged bytes that could be written. */
  intact: Change[];
  /** The paths whose first bytes are lost. */
  lost: string[];
}

/** Checks a journal's stored bytes. Where they are damaged but the project's file still has them, that file serves. */
export function checkStoredBytes(root: string, changes: Change[]): CheckedChanges {
  const isDamaged = damageCheck(changes);
  const repaired = (file: string, entry: Entry | undefined): Entry | undefined | 'damaged' => {
    const extent = extentOf(entry);
    if (entry?.kind !== 'file' || !extent || !isDamaged(extent)) return entry;
    const now = readEntry(path.resolve(root, file));
    const mayFit = now?.kind === 'file' && sizeOf(now.content) === extent.size && extent.size <= LIMITS.textBytes;
    return mayFit && checksumOf(now.content) === extent.sum ? { ...entry, content: bytesOf(now.content) } : 'damaged';
  };
  const seen = new Set<string>();
  const lost = new Set<string>();
  const checked = changes.map((change): Change => {
    // Only a path's first `before` is ever put back.
    const before = seen.has(change.path) ? change.before : repaired(change.path, change.before);
    seen.add(change.path);
    const after = repaired(change.path, change.after);
    if (before === 'damaged') lost.add(change.path);
    if (before === change.before && after === change.after) return change;
    return {
      ...change,
      before: before === 'damaged' ? undefined : before,
      after: after === 'damaged' ? unrecognisable(change.after) : after,
    };
  });
  const intact = checked.filter((change) => !lost.has(change.path));
  return { intact: lost.size > 0 ? intact.map(savedIfNew) : intact, lost: [...lost] };
}

// A new file may be a lost one under another name, and so its only copy.
function savedIfNew(change: Change): Change {
  return change.before || isXoState(change.path) ? change : { ...change, outside: true };
}

// No file matches it, so whatever is at the path counts as the user's and is saved before it is replaced.
function unrecognisable(entry: Entry | undefined): Entry | undefined {
  return entry?.kind === 'file' ? { ...entry, content: unknownContent(sizeOf(entry.content)) } : entry;
}

function extentOf(entry: Entry | undefined): StoredExtent | undefined {
  return entry?.kind === 'file' && 'offset' in entry.content && 'file' in entry.content && entry.content.size > 0
    ? entry.content
    : undefined;
}

function damageCheck(changes: Change[]): (extent: StoredExtent) => boolean {
  const sizes = new Map<string, number>();
  const isMissing = ({ file, offset, size }: StoredExtent): boolean => {
    if (!sizes.has(file)) {
      // A link could lead to any of the user's files.
      const stats = statIfThere(file);
      sizes.set(file, stats?.isFile() ? stats.size : 0);
    }
    return offset + size > (sizes.get(file) ?? 0);
  };
  const isZeros = (extent: StoredExtent): boolean => {
    for (const chunk of chunksOf(extent)) if (chunk.some(Boolean)) return false;
    return true;
  };
  // Without checksums, the one damage that shows is data that a power cut has left as nothing but zeros.
  const extents = changes.flatMap(({ before, after }) => [extentOf(before) ?? [], extentOf(after) ?? []].flat());
  const isWiped = extents.every((extent) => extent.sum === undefined && (isMissing(extent) || isZeros(extent)));
  return (extent) => isMissing(extent) || (extent.sum === undefined ? isWiped : checksumOf(extent) !== extent.sum);
}
