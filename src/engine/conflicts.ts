import { XoError } from '../base/errors';
import type { Ask } from '../base/host';
import { counted, listed } from '../base/words';
import { sameIgnoringLayout } from '../formats/layout';
import { diffOf } from '../transaction/report';
import type { Content, Entry, FileEntry } from '../tree/entry';
import { sameText, textOf } from '../tree/text-files';
import type { Tree } from '../tree/tree';
import { type EditEffect, type FilesEffect, withEdit } from './effects';

export type ConflictChoice = 'overwrite' | 'keep';

interface Conflict {
  file: string;
  existing: FileEntry;
  content: Content;
  ifExists: FilesEffect['ifExists'];
  /** The generator's later edits of the same file. */
  edits(): EditEffect[];
  /** The project's formatter, if the run uses it. */
  format: ((text: string) => Promise<string | undefined>) | undefined;
}

/** Decides what happens where the generator would write over a different file. */
export class Conflicts {
  /** What the person has answered so far. */
  readonly chosen = new Set<ConflictChoice>();
  private readonly undecided = new Map<string, Content>();
  private forAll: ConflictChoice | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly byFlag: ConflictChoice | undefined,
    private readonly ask: Ask | undefined,
  ) {}

  /**
   * `same` when the file is what the generator would leave. With nobody to ask, the choice is `undecided`:
   * the file is overwritten in the tree only, so that the run can go on to find the others.
   */
  async decide(conflict: Conflict): Promise<ConflictChoice | 'same' | 'undecided'> {
    const { file, existing, ifExists } = conflict;
    // Between the author and the user, the one who wants to keep the file wins.
    const choice = ifExists === 'keep' ? ifExists : (this.byFlag ?? ifExists ?? this.forAll);
    if (choice === 'overwrite') return choice;
    if (await isAlreadyApplied(conflict)) return 'same';
    if (choice) return choice;
    if (this.ask) return this.askAbout(conflict, this.ask);
    if (!this.undecided.has(file)) this.undecided.set(file, existing.content);
    return 'undecided';
  }

  /** For a run that keeps going, and so leaves an undecided file as it is. */
  giveUp(file: string): void {
    this.undecided.delete(file);
  }

  /** The undecided files that the run, called generators and all, has not brought back to what they were. */
  remaining(): string[] {
    for (const [file, was] of this.undecided) {
      const now = this.tree.entry(file);
      if (now?.kind !== 'file' || !sameText(was, now.content)) continue;
      this.tree.write(file, was);
      this.undecided.delete(file);
    }
    return [...this.undecided.keys()];
  }

  private async askAbout({ file, existing, content }: Conflict, ask: Ask): Promise<ConflictChoice> {
    const choices = [
      { name: 'Keep mine', value: 'keep' },
      { name: 'Overwrite it', value: 'overwrite' },
      { name: 'Show the diff', value: 'diff' },
      { name: 'Keep mine, for this file and all others', value: 'keep all' },
      { name: 'Overwrite this file and all others', value: 'overwrite all' },
      { name: 'Abort, and change nothing', value: 'abort' },
    ];
    const message = `${file} is already there, and differs.`;
    let answer = await ask({ name: 'xo:overwrite', type: 'select', message, choices });
    while (answer === 'diff') {
      const next: Entry = { ...existing, content };
      answer = await ask({
        name: 'xo:overwrite',
        type: 'select',
        message,
        choices,
        details: diffOf(file, existing, next),
      });
    }
    if (answer === 'abort') throw conflictError([file]);
    const choice = String(answer).startsWith('overwrite') ? 'overwrite' : 'keep';
    this.chosen.add(choice);
    if (String(answer).endsWith(' all')) this.forAll = choice;
    return choice;
  }
}

export function conflictError(files: string[]): XoError {
  const are = files.length === 1 ? 'is' : 'are';
  return new XoError('FILES_IN_THE_WAY', `${counted(files.length, 'file')} ${are} in the way:${listed(files)}`, {
    hint: 'Add --force to overwrite, or --skip-existing to keep what is there.\nTo see the difference first, add --force --diff.',
  });
}

// A second run finds the file as the first one left it: rendered, then edited, and perhaps formatted.
async function isAlreadyApplied({ file, existing, content, edits, format }: Conflict): Promise<boolean> {
  if (sameText(existing.content, content)) return true;
  const [now, rendered] = [existing.content, content].map((one) => textOf(one)?.text);
  if (now === undefined || rendered === undefined) return false;
  let edited: string;
  try {
    edited = edits().reduce(withEdit, rendered);
  } catch {
    return false;
  }
  return [edited, rendered].some((text) => sameIgnoringLayout(now, text, file)) || (await format?.(edited)) === now;
}
