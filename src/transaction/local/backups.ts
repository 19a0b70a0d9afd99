import fs from 'node:fs';
import path from 'node:path';
import { systemCode } from '../../base/errors';
import { counted, listed } from '../../base/words';
import { rename, writeEntry } from '../../tree/disk';
import { type Leaf, statIfThere } from '../../tree/entry';
import { foldersAbove } from '../../tree/folders';
import { newRunId } from '../stored-format';
import { LOCAL } from './folder';
import { syncFiles, syncPath } from './power-cuts';

const MOST_NAMED = 20;

/** Keeps what xo is about to remove but did not write. */
export class Backups {
  private readonly folder = `${LOCAL}/saved/${newRunId()}`;
  private readonly files: string[] = [];
  private unsynced: string[] = [];

  constructor(private readonly root: string) {}

  copy(file: string, entry: Leaf): void {
    const place = this.placeFor(file);
    writeEntry(place, entry);
    this.files.push(file);
    this.unsynced.push(place);
  }

  /** Waits until the copies are on the disk. Call it before their originals go. */
  sync(): void {
    if (this.unsynced.length === 0) return;
    syncFiles(this.root, this.unsynced);
    for (const folder of ['.', '..', '../..']) syncPath(path.join(this.root, this.folder, folder));
    this.unsynced = [];
  }

  /** Takes a file or a folder out of the project. Unlike a copy, this works on a full disk. */
  move(file: string): void {
    const [from, to] = [path.resolve(this.root, file), this.placeFor(file)];
    try {
      rename(from, to);
    } catch (error) {
      if (systemCode(error) !== 'EXDEV') throw error;
      fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true });
      const inside = statIfThere(to)?.isDirectory() ? fs.readdirSync(to, { recursive: true, encoding: 'utf8' }) : [];
      syncFiles(to, ['.', ...inside]);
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
    const name = file.replace(/(?<=^|\/)\.\.(?=\/)|^(\w):/g, '_$1_');
    // A link that was saved earlier must not be written through.
    const isLink = (one: string): boolean =>
      statIfThere(path.join(this.root, this.folder, one))?.isSymbolicLink() === true;
    const place = path.join(this.root, this.folder, foldersAbove(name).some(isLink) ? name.replaceAll('/', '_') : name);
    fs.mkdirSync(path.dirname(place), { recursive: true, mode: 0o700 });
    return place;
  }
}
