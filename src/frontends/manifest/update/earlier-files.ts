import { type AppliedRecord, isRecordFile, recordIdOf, runIdOf } from '../../../history/records';
import { GitHistory } from '../../../project/git-history';
import { type JournalContents, netChanges } from '../../../transaction/local/journal-format';
import { readRunIfIntact, runIds } from '../../../transaction/local/undo-data';
import type { Content } from '../../../tree/entry';

/**
 * Records from xo 0.1 don't note a file that the run overwrote, or an empty one that it edited. This finds those
 * in the run's undo data, or else in the last commit before the run.
 */
export class EarlierFiles {
  /** The files that were asked about and that neither source has an answer for. */
  readonly unknown = new Set<string>();
  private readonly history: GitHistory;
  private readonly journals = new Map<string, JournalContents | undefined>();

  constructor(private readonly root: string) {
    this.history = new GitHistory(root);
  }

  /** What the file held before the run, where its record can't say that there was one. */
  contentOf(record: AppliedRecord, file: string): Content | undefined {
    if (record.created !== undefined) return undefined;
    const journal = this.journalOf(runIdOf(record.id));
    if (journal) {
      const before = netChanges(journal.changes.filter(({ path }) => path === file))[0]?.before;
      return before?.kind === 'file' ? before.content : undefined;
    }
    const commit = this.commitBefore(record);
    const text = commit && this.history.filesIn(commit).has(file) ? this.history.textIn(commit, file) : undefined;
    if (text === undefined) this.unknown.add(file);
    return text === undefined ? undefined : Buffer.from(text);
  }

  private journalOf(id: string): JournalContents | undefined {
    if (!this.journals.has(id))
      this.journals.set(id, runIds(this.root).includes(id) ? readRunIfIntact(this.root, id) : undefined);
    return this.journals.get(id);
  }

  // git keeps whole seconds, so a commit that was made just after the run can seem older.
  private commitBefore({ id, time }: AppliedRecord): string | undefined {
    const isItsRecord = (file: string): boolean => isRecordFile(file) && recordIdOf(file) === id;
    return this.history.commitsUntil(time).find((commit) => ![...this.history.filesIn(commit)].some(isItsRecord));
  }
}
