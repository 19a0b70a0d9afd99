import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../base/errors';
import { counted, listed } from '../../base/words';
import { rename, writeEntry } from '../../tree/disk';
import type { Leaf } from '../../tree/entry';
import { newRunId } from '../stored-format';
import { LOCAL } from './folder';

const MOST_NAMED = 20;

/** Keeps what xo is about to remove but did not write. */
export class Backups {
  private readonly folder = `${LOCAL}/saved/${newRunId()}`;
  private readonly files: string[] = [];

  constructor(private readonly root: string) {}

  copy(file: string, entry: Leaf): void {
    writeEntry(this.placeFor(file), entry);
    this.files.push(file);
  }

  /** Takes a file or a folder out of the project. Unlike a copy, this works on a full disk. */
  move(file: string): void {
    const [from, to] = [path.resolve(this.root, file), this.placeFor(file)];
    try {
      rename(from, to);
    } catch (error) {
      if (systemCode(error) !== 'EXDEV') throw error;
      fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true });
      fs.rmSync(from, { recursive: true });
    }
    this.files.push(file);
  }

  /** Says where the files are, if there are any. */
  describe(): string | undefined {
    const { length } = this.files;
    if (length === 0) return undefined;
    const names =
      length > MOST_NAMED ? [...this.files.slice(0, MOST_NAMED), `and ${length - MOST_NAMED} more`] : this.files;
    return `Saved ${counted(length, 'file')} that xo did not write itself in ${this.folder}/:${listed(names)}`;
  }

  private placeFor(file: string): string {
    // A plopfile may write above the root, or on another drive.
    const place = path.join(this.root, this.folder, file.replace(/(?<=^|\/)\.\.(?=\/)|^(\w):/g, '_$1_'));
    fs.mkdirSync(path.dirname(place), { recursive: true, mode: 0o700 });
    return place;
  }
}
