import { type ErrorCode, XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { counted, listed } from '../base/words';
import { isDryRun, type WriteOptions } from '../engine/options';
import { unmetRequirements } from '../frontends/manifest/rules';
import { isRecordFile, parseRecord, recordFiles, recordFilesOf, recordIdOf } from '../history/records';
import { dropUnusedSnapshots, snapshotsOf } from '../history/snapshots';
import { chooseRun, rootOfRuns } from '../history/undo/choose-run';
import { rebaseLaterRuns } from '../history/undo/rebase-later-runs';
import { reverseChanges } from '../history/undo/reverse-changes';
import { checkRoot, chooseRoot } from '../project/root';
import { Backups } from '../transaction/local/backups';
import { checkStoredBytes } from '../transaction/local/checksums';
import { LOCAL } from '../transaction/local/folder';
import { restrictJournal, saveForbidden, WHY_FORBIDDEN } from '../transaction/local/foreign-journals';
import {
  isNewSnapshot,
  type JournalContents,
  type JournalHeader,
  netChanges,
} from '../transaction/local/journal-format';
import { isHalfWritten } from '../transaction/local/power-cuts';
import { readRunIfIntact, runIds, runPath } from '../transaction/local/undo-data';
import { type Result, toResult } from '../transaction/report';
import { irreversibleNote } from '../transaction/rollback';
import { type Run, runStaged } from '../transaction/run';
import { bytesOf, type Change, contentEquals, isDigest } from '../tree/entry';
import { isXoState } from '../tree/path-guard';
import type { Tree } from '../tree/tree';
import { allowFormatting, followMoves } from './undo-targets';

export interface UndoOptions extends WriteOptions {
  /** From `history`. By default, the last run. */
  id?: string | undefined;
  /** Go ahead where later edits can't be kept. They are saved under `.xo/local/saved/` first. */
  force?: boolean | undefined;
}

export interface UndoResult extends Result {
  /** Null when the last run had been cut off, and rolling it back was all there was to do. */
  undone: { id: string; kind: 'generate' | 'update' | 'remove'; generator: string } | null;
}

export async function undo(options: UndoOptions, outer: Host): Promise<UndoResult> {
  const { host, warnings } = collectWarnings(outer);
  const chosen = checkRoot(chooseRoot(options));
  const root = options.dir === undefined ? rootOfRuns(chosen, options.id) : chosen;
  const force = Boolean(options.force);
  const dryRun = isDryRun(options);
  const backups = new Backups(root);
  let undone: UndoResult['undone'] = null;
  let commands: string[] = [];
  const outcome = await runStaged(
    { root, kind: 'undo', generator: '', forceRecovery: force, dryRun, host },
    async (run) => {
      // Whoever types "undo" after a crash means the run that crashed, not the good one before it.
      if (options.id === undefined && run.recovered.some((kind) => kind !== 'undo')) return;
      const context = { force, backups, host };
      const journal = usablePart(run, chooseRun(root, options.id), context);
      const { id, kind, generator, made } = journal.header;
      run.rename(generator);
      run.foldersToRemove = made;
      await stageUndo(run, journal, context);
      undone = { id, kind: kind === 'undo' ? 'generate' : kind, generator };
      commands = journal.commands;
    },
  );
  for (const news of [backups.describe(), irreversibleNote(commands)]) if (news) host.tell(news);
  return { ...toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings }), undone };
}

interface UndoContext {
  force: boolean;
  backups: Backups;
  host: Host;
}

/** The journal without what it may not touch here, and what it has lost. Going on without those takes `force`. */
function usablePart(
  { tree: { root }, dryRun }: Run,
  stored: JournalContents,
  { force, backups, host }: UndoContext,
): JournalContents {
  const { forbidden, ...journal } = restrictJournal(root, stored);
  const { id, generator } = journal.header;
  const { intact, lost } = checkStoredBytes(root, journal.changes);
  const hint = 'Add --force to undo the rest of the run and leave those as they are.';
  const report = (code: ErrorCode, problem: string): void => {
    if (!force) throw new XoError(code, problem, { hint });
    host.warn(problem);
  };
  if (forbidden.length > 0) {
    report(
      'UNDO_REFUSED',
      `The undo data of ${generator} ${WHY_FORBIDDEN}:${listed(forbidden.map(({ path }) => path))}`,
    );
  }
  if (lost.length > 0)
    report('INVALID_RECORD', `${LOCAL}/runs/${id}.data is damaged, so xo can't put back:${listed(lost)}`);
  if (!dryRun) saveForbidden(root, forbidden, backups);
  return { ...journal, changes: intact };
}

async function stageUndo(
  { tree, dryRun }: Run,
  journal: JournalContents,
  { force, backups, host }: UndoContext,
): Promise<void> {
  const { header } = journal;
  const unmetBefore = unmetRequirements(tree);
  const changes = netChanges(journal.changes);
  if (!force) refuseIfRemoved(tree, header, changes);
  const own = changes.filter((change) => !isNewSnapshot(change));
  const reversible = await allowFormatting(tree, followMoves(tree, own, header, host), host);
  // Merging would take such a file for the user's later work, and the only copy of its old bytes would then go.
  const halfWritten = reversible.filter(({ path, before, after }) => {
    const now = before && tree.entryNoFollow(path);
    return isHalfWritten(now, after) && !contentEquals(now, before);
  });
  const { blocked, deleted, foreign, made } = reverseChanges(tree, reversible, journal.inherited);
  for (const { path, before } of halfWritten) {
    tree.set(path, before);
    if (!blocked.includes(path)) blocked.push(path);
  }
  for (const file of deleted) if (!isRecordFile(file)) host.warn(`${file} has been deleted since, and stays deleted.`);
  // An update since may have given the record another name.
  const renamed = recordFilesOf(tree.root, header.id).filter((file) => !tree.isRemoved(file));
  for (const file of renamed) tree.set(file, undefined);
  const unmet = [...unmetRequirements(tree)].filter((one) => !unmetBefore.has(one));
  if (!force) refuseIfNeeded(header.generator, [...blocked, ...renamed], unmet);
  if (unmet.length > 0) host.warn(`This run of ${header.generator} was still needed:${listed(unmet)}`);

  const records = changes.filter(({ path }) => isRecordFile(path));
  const used = records.flatMap(({ path, after }) =>
    after?.kind === 'file' && !isDigest(after.content) ? snapshotsOf(parseRecord(bytesOf(after.content), path)) : [],
  );
  dropUnusedSnapshots(
    tree,
    used,
    records.map(({ path }) => path),
  );
  tree.removeEmpty([...made, ...(records.length > 0 ? ['.xo/applied', '.xo/snapshots'] : [])]);
  tree.set(runPath(header.id), undefined);
  rebaseLaterRuns(
    tree,
    header,
    changes,
    made.filter((file) => !isXoState(file) && tree.entryNoFollow(file)),
  );
  if (!dryRun) for (const [file, entry] of foreign) backups.copy(file, entry);
  backups.sync();
}

/** `xo remove` has taken out the run's work already, and its own undo data counts on that. */
function refuseIfRemoved({ root }: Tree, { id, generator }: JournalHeader, changes: Change[]): void {
  const written = changes.filter(({ path, after }) => after && isRecordFile(path)).map(({ path }) => recordIdOf(path));
  const present = new Set(recordFiles(root).map(recordIdOf));
  const missing = written.filter((one) => !present.has(one));
  if (missing.length === 0) return;
  const removal = runIds(root).findLast((laterId) => {
    const later = laterId > id ? readRunIfIntact(root, laterId) : undefined;
    return (
      later?.header.kind === 'remove' &&
      later.changes.some(({ path }) => isRecordFile(path) && missing.includes(recordIdOf(path)))
    );
  });
  if (!removal) return;
  throw new XoError('UNDO_REFUSED', `This run of ${generator} has been removed since, by xo remove.`, {
    hint: `Undo the removal first (xo undo ${removal}), or add --force to reverse what is left of the run.`,
  });
}

function refuseIfNeeded(generator: string, blocked: string[], unmet: string[]): void {
  if (unmet.length > 0) {
    throw new XoError('UNDO_REFUSED', `This run of ${generator} is still needed:${listed(unmet)}`, {
      hint: 'Undo that first; xo history has its id.',
    });
  }
  if (blocked.length === 0) return;
  const files = blocked.filter((file) => !isRecordFile(file));
  const force = '--force to go ahead. Edited files are first saved in .xo/local/saved/.';
  if (files.length < blocked.length) {
    const edited = files.length > 0 ? ` These have changed:${listed(files)}` : '';
    throw new XoError('UNDO_REFUSED', `This run of ${generator} has been updated since.${edited}`, {
      hint: `Undo the update first (xo history has its id), or add ${force}`,
    });
  }
  const problem = `Undoing ${generator} would lose later edits in ${counted(files.length, 'file')}:${listed(files)}`;
  throw new XoError('UNDO_REFUSED', problem, { hint: `Add ${force}` });
}
