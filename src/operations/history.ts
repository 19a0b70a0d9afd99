import { compareIds, readRecords, runIdOf } from '../history/records';
import { rootOfRuns } from '../history/undo/choose-run';
import { checkRoot, chooseRoot, type RootOptions } from '../project/root';
import { netChanges } from '../transaction/local/journal-format';
import { readRun, runIds } from '../transaction/local/undo-data';
import { fileChanges } from '../transaction/report';
import { Tree } from '../tree/tree';

export interface HistoryEntry {
  id: string;
  kind: 'generate' | 'update' | 'remove';
  generator: string;
  /** In ISO 8601. */
  time: string;
  /** Without the secrets. Empty for an update or a removal, and for a plopfile's run. */
  answers: Record<string, unknown>;
  /** Those that it changed. Empty when `undoable` is false. */
  files: string[];
  /** False for a run that is known only from its record: one made in another checkout, or long ago. */
  undoable: boolean;
}

/** The project's runs, oldest first. */
export function history(where: RootOptions): HistoryEntry[] {
  const chosen = checkRoot(chooseRoot(where));
  const root = where.dir === undefined ? rootOfRuns(chosen) : chosen;
  const entries = new Map<string, HistoryEntry>();
  for (const { record } of readRecords(new Tree(root))) {
    const { id, name, time, answers } = record;
    entries.set(id, { id, kind: 'generate', generator: name, time, answers, files: [], undoable: false });
  }
  for (const id of runIds(root)) {
    const run = readRun(root, id);
    if (!run) continue;
    const { kind, generator, time } = run.header;
    const files = fileChanges(netChanges(run.changes)).map(({ path }) => path);
    const answers = entries.get(id)?.answers ?? {};
    entries.set(id, {
      id,
      kind: kind === 'undo' ? 'generate' : kind,
      generator,
      time,
      answers,
      files,
      undoable: true,
    });
  }
  // A run that wrote several records is undone as one.
  const isPartOfRun = ({ id, undoable }: HistoryEntry): boolean =>
    !undoable && entries.get(runIdOf(id))?.undoable === true;
  return [...entries.values()].filter((entry) => !isPartOfRun(entry)).sort((a, b) => compareIds(a.id, b.id));
}
