import fs from 'node:fs';
import { MIB } from '../../base/limits';
import { writeAll } from '../disk';
import { type Content, chunksOf, type Extent, sizeOf } from '../entry';

/** Many files' bytes, end to end in one file: a run of any size then costs one more file, not thousands. */
export class Pack {
  private descriptor: number | undefined;
  private pending: Buffer[] = [];
  private pendingSize = 0;
  private size = 0;

  constructor(readonly file: string) {}

  /** The extent can be read once `flush` has returned. */
  add(content: Content): Extent {
    const offset = this.size + this.pendingSize;
    for (const chunk of chunksOf(content)) {
      this.pending.push(chunk);
      this.pendingSize += chunk.length;
      if (this.pendingSize >= MIB) this.flush();
    }
    return { file: this.file, offset, size: sizeOf(content) };
  }

  flush(): void {
    if (this.pendingSize === 0) return;
    const bytes = Buffer.concat(this.pending);
    this.pending = [];
    this.pendingSize = 0;
    this.descriptor ??= fs.openSync(this.file, 'a', 0o600);
    try {
      writeAll(this.descriptor, bytes);
      this.size += bytes.length;
    } catch (error) {
      this.size = fs.fstatSync(this.descriptor).size;
      throw error;
    }
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
