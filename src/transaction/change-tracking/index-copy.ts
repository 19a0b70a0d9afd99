import fs from 'node:fs';

/** Git's index as it was when the watch began. With it, a command that stages or commits can't hide its changes. */
export class IndexCopy {
  private readonly held: { descriptor: number; stats: fs.Stats } | undefined;

  constructor(
    index: string,
    readonly file: string,
  ) {
    const stats = fs.statSync(index, { throwIfNoEntry: false });
    if (!stats) return;
    fs.copyFileSync(index, file);
    this.backdate(stats);
    this.held = { descriptor: fs.openSync(file, 'r'), stats };
  }

  /** Writes the file again if a command has deleted it, as `git clean -x` does. Its bytes last while it is open. */
  restoreIfDeleted(): void {
    if (!this.held || fs.existsSync(this.file)) return;
    const bytes = Buffer.allocUnsafe(fs.fstatSync(this.held.descriptor).size);
    fs.readSync(this.held.descriptor, bytes, 0, bytes.length, 0);
    fs.writeFileSync(this.file, bytes, { mode: 0o600 });
    this.backdate(this.held.stats);
  }

  close(): void {
    if (this.held) fs.closeSync(this.held.descriptor);
  }

  // Git trusts a file's timestamps only if they are older than the index, so the copy must be no younger.
  private backdate({ atime, mtimeMs }: fs.Stats): void {
    fs.utimesSync(this.file, atime, Math.floor(mtimeMs / 1000));
  }
}
