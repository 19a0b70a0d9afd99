import { interrupted, XoError } from '../base/errors';
import { type Host, stopIfInterrupted } from '../base/host';
import { endOrphans } from '../base/processes';
import { caseCollisions } from '../tree/case-collisions';
import { checkWritable, writeChanges } from '../tree/disk';
import type { Change } from '../tree/entry';
import { Tree } from '../tree/tree';
import { PARENT_RUNS } from './local/lock';
import { previewRecovery } from './recovery';
import { newRunId } from './stored-format';
import { type Purpose, Transaction } from './transaction';

/** What a front end works on. Whether the changes are previewed or written is not its concern. */
export interface Stage {
  readonly tree: Tree;
  readonly dryRun: boolean;
  /** The commands, scripts and custom actions that ran, or in a dry run would have. */
  readonly commands: string[];
  /** Puts what is staged on disk, for code that is about to read it there. A dry run does nothing. */
  flush(): void;
  /**
   * Runs code that may change the project behind the tree's back; a dry run only lists it, and gives undefined.
   * Processes that `work` starts need `env`, or an xo among them would wait for this one.
   */
  outside<T>(label: string, work: (env: Record<string, string>) => Promise<T>): Promise<T | undefined>;
}

export interface Run extends Stage {
  readonly id: string;
  /** Journals what commands and custom actions have done so far, so that it is put back even after a crash. */
  checkpoint(): void;
  /** Whether what is at this path from the root was made by this run. */
  hasMade(file: string): boolean;
  hasChanges(): boolean;
  /** The kinds of the dead runs that were rolled back before this one began, or in a dry run would be. */
  readonly recovered: Purpose['kind'][];
  /** Names the run in the history, if that was not known when it began. Call it before anything is written. */
  rename(generator: string): void;
  /** For an undo: how many folders above `.xo/local` go too, if they are left empty. */
  foldersToRemove: number;
}

interface RunOptions extends Purpose {
  root: string;
  dryRun: boolean;
  host: Host;
  /** A plopfile may end its run with process.exit(0). Any other exit in the middle of a run rolls it back. */
  mayExit?: boolean;
}

export interface Outcome {
  /** Undefined when there is nothing to undo. */
  id: string | undefined;
  changes: Change[];
  commands: string[];
}

/** Runs `work` on the project, all or nothing: it is committed if `work` returns, and rolled back if it throws. */
export async function runStaged(options: RunOptions, work: (run: Run) => Promise<void>): Promise<Outcome> {
  const { root, host } = options;
  const transaction = options.dryRun ? undefined : await Transaction.begin(root, options, host);
  const id = transaction?.header.id ?? newRunId();
  const run = createRun(id, new Tree(root), transaction, host);
  const onExit = (status: number): void => {
    let isCommitted = false;
    try {
      if (status !== 0 || !options.mayExit) return;
      run.flush();
      transaction?.commit();
      isCommitted = true;
    } finally {
      if (!isCommitted) transaction?.rollBack();
    }
  };
  process.once('exit', onExit);
  try {
    await work(run);
    if (!transaction) {
      const changes = run.tree.changes();
      // An undo opens read-only folders for itself.
      if (options.kind !== 'undo') {
        checkWritable(root, changes);
        for (const one of caseCollisions(root, changes)) host.warn(one);
      }
      return { id: undefined, changes, commands: run.commands };
    }
    await stopIfInterrupted(host);
    run.flush();
    await stopIfInterrupted(host);
    const { changes, isUndoable } = transaction.commit(run.foldersToRemove);
    return { id: isUndoable ? id : undefined, changes, commands: run.commands };
  } catch (error) {
    if (transaction && run.commands.length > 0) await endOrphans(PARENT_RUNS, id);
    transaction?.rollBack();
    const failure = host.signal?.aborted ? interrupted() : error;
    if (failure instanceof XoError) failure.commands = run.commands;
    throw failure;
  } finally {
    process.off('exit', onExit);
  }
}

function createRun(id: string, tree: Tree, transaction: Transaction | undefined, host: Host): Run {
  const commands: string[] = [];
  const flush = (): void => {
    if (!transaction) return;
    transaction.write(tree.changes());
    tree.reset();
  };
  const outside: Stage['outside'] = async (label, work) => {
    commands.push(label);
    if (!transaction) return undefined;
    flush();
    transaction.expectExternalChanges(label);
    await stopIfInterrupted(host);
    try {
      return await work({ [PARENT_RUNS]: [process.env[PARENT_RUNS], id].filter(Boolean).join(',') });
    } finally {
      tree.reset();
    }
  };
  const checkpoint = (): void => transaction?.recordExternalChanges();
  const hasMade = (file: string): boolean => transaction?.hasMade(file) ?? tree.isMissingOnDisk(file);
  const hasChanges = (): boolean => tree.hasChanges() || Boolean(transaction?.hasChanges());
  const rename = (generator: string): void => {
    if (transaction) transaction.header.generator = generator;
  };
  const recovered = (transaction?.recovered ?? previewRecovery(tree.root, host)).map(({ kind }) => kind);
  return {
    id,
    tree,
    dryRun: !transaction,
    commands,
    flush,
    outside,
    checkpoint,
    hasMade,
    hasChanges,
    recovered,
    rename,
    foldersToRemove: 0,
  };
}

/** Writes straight to disk, with no lock, journal or rollback: what Plop's library promises its callers. */
export function directStage(root: string): Stage {
  const tree = new Tree(root);
  const flush = (): void => {
    const changes = tree.changes();
    tree.reset();
    writeChanges(root, changes);
  };
  const outside: Stage['outside'] = (_label, work) => {
    flush();
    return work({});
  };
  return { tree, dryRun: false, commands: [], flush, outside };
}
