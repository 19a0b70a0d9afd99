import fs from 'node:fs';
import { interrupted, systemCode } from '../../base/errors';
import type { Host } from '../../base/host';
import { relativePath } from '../../base/paths';
import { isMarked, isRunning, processesUpTo, startOf } from '../../base/processes';
import { removeFile } from '../../tree/disk';
import { namesIn, statIfThere } from '../../tree/entry';
import { newRunId, timeOf } from '../stored-format';
import { hideFromGit, leaveLocalFolder, localPath, makeLocalFolder, removeLocalFolder } from './folder';

/** Lists the runs whose commands started this process. They wait for it, so it must not wait for them. */
export const PARENT_RUNS = 'XO_PARENT_RUNS';

/** `lock.ID.PID.START.FOLDER.HOLDER`. The first release wrote no FOLDER and no HOLDER. */
const CLAIM_NAME = /^lock\.(\w+)\.(\d+)\.(\d+)(?:\.(\w+)\.(cli|library))?$/;
const UNKNOWN_START = '0';
const MILLISECONDS = { toWriteClaim: 10_000, beforeSpinner: 400, beforeAdvice: 3000 };

type Holder = 'cli' | 'library';

export interface Lock {
  /** Of the run that holds it. */
  id: string;
  file: string;
  holder: Holder;
  /** How many folders above `.xo/local` were made for it. */
  made: number;
  /** The live runs in this project that this one is a part of. */
  parents: string[];
}

interface Claim {
  file: string;
  run: string;
  pid: number;
  holder: string | undefined;
  isLive: boolean;
}

// Claims that this process gave up but could not remove. A program that lives on must not wait for itself.
const abandoned = new Set<string>();
let ownStart: string | undefined;

/**
 * Each run writes a claim of its own and then looks for others; it holds the lock if it sees none.
 * No file is shared, so two runs can never both take over from a dead one.
 */
export async function takeLock(root: string, host: Host): Promise<Lock> {
  // Only the command line lets commands write to the process's own streams.
  const holder = typeof host.output === 'string' ? 'cli' : 'library';
  const isParent = parentCheck();
  const wait = waitReporter(root, host);
  let made = 0;
  let file: string | undefined;
  try {
    for (let round = 0; ; round++) {
      // A new id each round, so that ids sort in the order in which runs had their turn.
      const id = newRunId();
      try {
        made = Math.max(made, makeLocalFolder(root));
        file = claimFile(root, id, holder);
        fs.writeFileSync(file, '', { mode: 0o600, flag: 'wx' });
      } catch (error) {
        // A run that has just ended took its empty folders with it.
        if (systemCode(error) === 'ENOENT' && round < 1000) continue;
        throw error;
      }
      const others = liveClaims(root, id);
      const rival = others.find((claim) => !isParent(claim));
      if (!rival) return { id, file, holder, made, parents: others.map((claim) => claim.run) };
      removeFile(file);
      wait.report(rival);
      await new Promise((resolve) => setTimeout(resolve, 10 + Math.random() * 60));
      if (host.signal?.aborted) throw interrupted();
    }
  } catch (error) {
    withdraw(root, file, made);
    throw error;
  } finally {
    wait.stop();
  }
}

function claimFile(root: string, id: string, holder: Holder): string {
  ownStart ??= startOf(process.pid) ?? UNKNOWN_START;
  return localPath(root, ['lock', id, process.pid, ownStart, folderNumber(root), holder].join('.'));
}

function folderNumber(root: string): string {
  return fs.lstatSync(localPath(root), { bigint: true }).ino.toString(36).replace('-', '_');
}

function listedParents(): string[] {
  return process.env[PARENT_RUNS]?.split(',') ?? [];
}

/** Tells whether a claim's run started this process. It remembers, since finding out may take other programs. */
function parentCheck(): (claim: Claim) => boolean {
  const known = new Map<string, boolean>(listedParents().map((run) => [run, true]));
  // A task runner between the two may have dropped the variable. The command line starts processes only for its run,
  // but a program that uses the library may start an xo that has nothing to do with its own run.
  const isAbove = ({ run, pid, holder }: Claim): boolean => {
    const between = pid === process.pid ? undefined : processesUpTo(pid);
    return between !== undefined && (holder === 'cli' || between.some((one) => isMarked(one, PARENT_RUNS, run)));
  };
  return (claim) => {
    if (!known.has(claim.run)) known.set(claim.run, isAbove(claim));
    return known.get(claim.run) === true;
  };
}

function waitReporter(root: string, host: Host): { report(rival: Claim): void; stop(): void } {
  const start = Date.now();
  let stopSpinner: (() => void) | undefined;
  let hasAdvised = false;
  const report = ({ pid, file }: Claim): void => {
    const waited = Date.now() - start;
    if (waited > MILLISECONDS.beforeSpinner) {
      stopSpinner ??= host.waiting(`Waiting for another xo run here (process ${pid})`);
    }
    if (hasAdvised || waited < MILLISECONDS.beforeAdvice) return;
    hasAdvised = true;
    host.tell(
      `Process ${pid} is running xo in this project, and may be waiting for an answer. Let it finish or end it, ` +
        `or press Ctrl-C to stop waiting.\nIf that process is not xo, delete ${relativePath(root, file)}.`,
    );
  };
  return { report, stop: () => stopSpinner?.() };
}

// Without the lock, only what is empty may go.
function withdraw(root: string, file: string | undefined, made: number): void {
  if (file) {
    abandoned.add(file);
    removeFile(file);
  }
  if (file || made > 0) removeLocalFolder(root, made);
}

/** `made` folders above `.xo/local` go too, if they are left empty. */
export function releaseLock(root: string, { file }: Lock, made: number): void {
  try {
    leaveLocalFolder(root, file, made);
  } catch (error) {
    abandoned.add(file);
    throw error;
  }
}

/** Claims the lock again if a command has deleted `.xo/local`. */
export function renewLock(root: string, lock: Lock): void {
  if (fs.existsSync(lock.file)) return;
  makeLocalFolder(root);
  lock.file = claimFile(root, lock.id, lock.holder);
  fs.writeFileSync(lock.file, '', { mode: 0o600 });
  hideFromGit(root);
}

/** The ids of the runs whose processes are still there. */
export function liveRuns(root: string): string[] {
  return claimsIn(root).flatMap((claim) => (claim.isLive ? claim.run : []));
}

/** The claims of other live runs. It removes those of dead ones. */
function liveClaims(root: string, ownRun: string): Claim[] {
  const claims = claimsIn(root, ownRun);
  for (const { file, isLive } of claims) if (!isLive) fs.rmSync(file, { force: true });
  return claims.filter(({ isLive }) => isLive);
}

function claimsIn(root: string, exceptRun?: string): Claim[] {
  return namesIn(localPath(root)).flatMap((name) => {
    const [, run, digits, start, folder, holder] = CLAIM_NAME.exec(name) ?? [];
    if (run === undefined || run === exceptRun) return [];
    const file = localPath(root, name);
    const stats = statIfThere(file);
    if (!stats?.isFile()) return [];
    const pid = Number(digits);
    // A clone or an archive can carry a claim's name, but not its folder's inode number or the time of its creation.
    const isMadeHere = folder === folderNumber(root) || isAsOldAsItsId(stats, run);
    const isKnown = pid === process.pid || listedParents().includes(run);
    const known = { start: start === UNKNOWN_START ? undefined : start, runningAt: isKnown ? undefined : timeOf(run) };
    const isEarlierSelf = pid === process.pid && timeOf(run) < performance.timeOrigin - MILLISECONDS.toWriteClaim;
    const isLive = isMadeHere && !abandoned.has(file) && !(isEarlierSelf && !known.start) && isRunning(pid, known);
    return { file, run, pid, holder, isLive };
  });
}

// This covers the first release's claims, and disks whose inode numbers change.
function isAsOldAsItsId({ ctimeMs, mode }: fs.Stats, run: string): boolean {
  const isPrivate = process.platform === 'win32' || (mode & 0o077) === 0;
  return isPrivate && Math.abs(ctimeMs - timeOf(run)) < MILLISECONDS.toWriteClaim;
}
