import { XoError } from '../../../base/errors';
import { type AppliedRecord, generatorsIn, type StoredRecord } from '../../../history/records';
import { isPlainPath } from '../../../transaction/stored-format';
import { textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import { MoveFinder } from './move-finder';
import type { RecordedRuns } from './old-version';
import { contentsOf, type FileItem, type OutputItem, type UnitItem, wasFound } from './output';
import { groupBy } from './pairing';

/** Keeps the records up with the files that the user has moved. */
export class MovedFiles {
  private readonly finder: MoveFinder;

  constructor(
    private readonly tree: Tree,
    private readonly runs: RecordedRuns,
  ) {
    this.finder = new MoveFinder(tree);
  }

  /** Looks for the missing files of `items`, and notes those that it finds in the record. Returns whether there were any. */
  async follow(stored: StoredRecord, items: OutputItem[]): Promise<boolean> {
    // An env file is rarely committed, so one that is missing has not been moved.
    const isLost = (item: FileItem | UnitItem): boolean =>
      !(item.kind === 'unit' && item.edit.variable) && isPlainPath(item.target) && !this.tree.exists(item.file);
    const missing = groupBy(contentsOf(items).filter(isLost), ({ target }) => target);
    if (missing.size === 0) return false;
    const all = (await this.runs.outputsOf(this.runs.all)).flatMap((output) => contentsOf(output.items));
    const generated = all.filter((item): item is FileItem => item.kind === 'file' && !item.isKept);
    const [byTarget, byFile] = [groupBy(generated, ({ target }) => target), groupBy(all, ({ file }) => file)];
    const lost = generated.filter(({ file }) => !this.tree.exists(file));
    const lostTexts = lost.map(({ target, content }) => ({ target, text: textOf(content)?.text ?? '' }));
    const answers = generatorsIn(stored.record).flatMap((record) => Object.values(record.answers));

    const found = [...missing].flatMap(([target, own]) => {
      const written = own.find((item) => item.kind === 'file');
      const units = own.flatMap((item) => (item.kind === 'unit' && !wasFound(item) ? item : []));
      const claimsOn = (file: string): OutputItem[] => byFile.get(file)?.filter((one) => one.target !== target) ?? [];
      const file = this.finder.find({
        file: own[0]?.file ?? target,
        content: (written ?? byTarget.get(target)?.[0])?.content,
        isGenerated: written !== undefined,
        run: { time: stored.record.time, recordFile: stored.file },
        isOwned: (other) => claimsOn(other).some((item) => item.kind === 'file' && !item.isKept),
        answers: answers.filter((answer) => typeof answer === 'string'),
        rivals: lostTexts.flatMap((one) => (one.target === target ? [] : one.text)),
        // Edits that another run made in a file of the same name are that run's.
        hasEdits: (other, text) => claimsOn(other).length === 0 && areAllIn(text, units),
      });
      return file === undefined ? [] : { target, file };
    });
    const certain = [...groupBy(found, ({ file }) => file).values()].filter(({ length }) => length === 1).flat();
    for (const { target, file } of certain) noteMove(stored.record, target, file);
    if (certain.length > 0) this.runs.reset(stored);
    return certain.length > 0;
  }
}

function areAllIn(text: string, units: UnitItem[]): boolean {
  try {
    return units.length > 0 && units.every(({ unit }) => unit.find(text) === 'here');
  } catch (error) {
    if (error instanceof XoError) return false;
    throw error;
  }
}

/** Notes in a record where the file that its generator knows as `target` is now. */
export function noteMove(record: AppliedRecord, target: string, file: string): void {
  const moves = Object.entries({ ...record.moved, [target]: file });
  record.moved = Object.fromEntries(moves.filter(([from, to]) => from !== to && isPlainPath(from) && isPlainPath(to)));
}
