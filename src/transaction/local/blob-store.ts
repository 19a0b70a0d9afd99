import fs from 'node:fs';
import { MIB } from '../../base/limits';
import { writeAll } from '../../tree/disk';
import { type Content, sizeOf } from '../../tree/entry';
import { checksumOf, type StoredExtent } from './checksums';
import { syncPath } from './power-cuts';

/** Many files' bytes, end to end in one file: a run of any size then costs one more file, not thousands. */
export class BlobStore {
  private descriptor: number | undefined;
  private pending: Buffer[] = [];
  private pendingSize = 0;
  private size = 0;
  private syncedSize = 0;

  constructor(readonly file: string) {}

  /** Writes all that `fill` adds, or none of it. */
  batch<T>(fill: () => T): T {
    const start = this.size;
    try {
      const result = fill();
      this.flush();
      return result;
    } catch (error) {
      this.pending = [];
      this.pendingSize = 0;
      this.size = start;
      if (this.descriptor !== undefined) fs.truncateSync(this.file, start);
      throw error;
    }
  }

  /** The extent can be read once its batch has returned. */
  add(content: Content): StoredExtent {
    const offset = this.size + this.pendingSize;
    const sum = checksumOf(content, (chunk) => {
      this.pending.push(chunk);
      this.pendingSize += chunk.length;
      if (this.pendingSize >= MIB) this.flush();
    });
    return { file: this.file, offset, size: sizeOf(content), sum };
  }

  /** Writes the file again if a command has deleted it, as `git clean -x` does. Its bytes last while it is open. */
  restoreIfDeleted(): void {
    const deleted = this.descriptor;
    if (deleted === undefined || fs.existsSync(this.file)) return;
    const descriptor = this.open();
    const chunk = Buffer.allocUnsafe(MIB);
    for (let done = 0; done < this.size; done += MIB) {
      writeAll(descriptor, chunk.subarray(0, fs.readSync(deleted, chunk, 0, MIB, done)));
    }
    this.descriptor = descriptor;
    this.syncedSize = 0;
    fs.closeSync(deleted);
  }

  /** Waits until all that was added is on the disk. Returns whether the file is new, so that its folder needs that too. */
  sync(): boolean {
    if (this.syncedSize === this.size) return false;
    const isNew = this.syncedSize === 0;
    syncPath(this.file);
    this.syncedSize = this.size;
    return isNew;
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  private flush(): void {
    if (this.pendingSize === 0) return;
    this.descriptor ??= this.open();
    const written = fs.writevSync(this.descriptor, this.pending);
    if (written < this.pendingSize) writeAll(this.descriptor, Buffer.concat(this.pending).subarray(written));
    this.size += this.pendingSize;
    this.pending = [];
    this.pendingSize = 0;
  }

  private open(): number {
    return fs.openSync(this.file, 'ax+', 0o600);
  }
}
