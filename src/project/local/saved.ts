import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../base/errors';
import { counted } from '../../base/words';
import { writeEntry } from '../disk';
import type { Entry } from '../entry';
import { newRunId } from '../format';
import { LOCAL } from './folder';

/** Keeps what xo is about to remove but did not write. */
export class Saved {
  private readonly folder = `${LOCAL}/saved/${newRunId()}`;
  private count = 0;

  constructor(private readonly root: string) {}

  copy(file: string, entry: Entry): void {
    writeEntry(this.placeFor(file), entry);
    this.count++;
  }

  /** Takes the file out of the project. Unlike a copy, this works on a full disk. */
  move(file: string, entry: Entry): void {
    const absolute = path.resolve(this.root, file);
    try {
      fs.renameSync(absolute, this.placeFor(file));
      this.count++;
    } catch (error) {
      if (systemCode(error) !== 'EXDEV') throw error;
      this.copy(file, entry);
      fs.rmSync(absolute, { recursive: true });
    }
  }

  /** A sentence that says where the files are, if there are any. */
  describe(): string | undefined {
    if (this.count === 0) return undefined;
    return `Saved ${counted(this.count, 'file')} that xo did not write itself in ${this.folder}/.`;
  }

  private placeFor(file: string): string {
    // A plopfile may write above the root, or on another drive.
    const place = path.join(this.root, this.folder, file.replace(/(?<=^|\/)\.\.(?=\/)|^(\w):/g, '_$1_'));
    fs.mkdirSync(path.dirname(place), { recursive: true, mode: 0o700 });
    return place;
  }
}
