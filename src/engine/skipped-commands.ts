import type { Tree } from '../tree/tree';

/** The commands that a preview did not run, and the files that they may be meant to make. */
export class SkippedCommands {
  last: string | undefined;
  private readonly awaited = new Map<string, string>();

  constructor(private readonly tree: Tree) {}

  /** The command that an edit of `target` depends on, if the file was not there after one was passed over. */
  makerOf(target: string): string | undefined {
    if (this.last === undefined) return undefined;
    const file = this.tree.locate(target);
    if (!this.tree.exists(file)) this.awaited.set(file, this.last);
    return this.awaited.get(file);
  }
}
