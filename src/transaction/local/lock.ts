import fs from 'node:fs';
import { interrupted, systemCode } from '../../base/errors';
import type { Host } from '../../base/host';
import { descendsFrom, startOf } from '../../base/processes';
import { removeFile } from '../../tree/disk';
import { namesIn } from '../../tree/entry';
import { newRunId } from '../stored-format';
import { hideFromGit, leaveLocalFolder, localPath, makeLocalFolder, removeLocalFolder } from './folder';

/** Lists the runs whose outside code started this process. They wait for it, so it must not wait for them. */
export const PARENT_RUNS = 'XO_PARENT_RUNS';

export interface Lock {
  /** Of the run that holds it. */
  id: string;
  file: string;
  /** How many folders above `.xo/local` were made for it. */
  made: number;
  /** The live runs in this project that this one is a part of. */
  parents: string[];
}

interface RecordOutput {
  file: string;
  run: string;
  pid: number;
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
  ownStart ??= startOf(process.pid) ?? '0';
  const ancestors = process.env[PARENT_RUNS]?.split(',') ?? [];
  // A task runner between the two may have dropped the variable.
  const isParent = ({ run, pid }: RecordOutput): boolean =>
    ancestors.includes(run) || descendsFrom(pid, PARENT_RUNS, run);
  let made = 0;
  let file: string | undefined;
  let stopWaiting: (() => void) | undefined;
  try {
    for (let round = 0; ; round++) {
      // A new id each round, so that ids sort in the order in which runs had their turn.
      const id = newRunId();
      file = localPath(root, `lock.${id}.${process.pid}.${ownStart}`);
      try {
        made = Math.max(made, makeLocalFolder(root));
        fs.writeFileSync(file, '', { mode: 0o600 });
      } catch (error) {
        // A run that has just ended took its empty folders with it.
        if (systemCode(error) === 'ENOENT' && round < 1000) continue;
        throw error;
      }
      const others = liveClaims(root).filter((claim) => claim.run !== id);
      const rival = others.find((claim) => !isParent(claim));
      if (!rival) return { id, file, made, parents: others.map((claim) => claim.run) };
      removeFile(file);
      if (round > 10) stopWaiting ??= host.waiting(`Waiting for another xo run here (process ${rival.pid})`);
      await new Promise((resolve) => setTimeout(resolve, 10 + Math.random() * 60));
      if (host.signal?.aborted) throw interrupted();
    }
  } catch (error) {
    if (file) withdraw(root, file, made);
    throw error;
  } finally {
    stopWaiting?.();
  }
}

// Without the lock, only what is empty may go.
function withdraw(root: string, file: string, made: number): void {
  abandoned.add(file);
  removeFile(file);
  removeLocalFolder(root, made);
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
export function renewLock(root: string, { file }: Lock): void {
  if (fs.existsSync(file)) return;
  makeLocalFolder(root);
  fs.writeFileSync(file, '', { mode: 0o600 });
  hideFromGit(root);
}

/** The ids of the runs whose processes are still there. */
export function liveRuns(root: string): string[] {
  return claimsIn(root).flatMap((claim) => (claim.isLive ? claim.run : []));
}

function liveClaims(root: string): RecordOutput[] {
  const claims = claimsIn(root);
  for (const { file, isLive } of claims) if (!isLive) fs.rmSync(file, { force: true });
  return claims.filter(({ isLive }) => isLive);
}

function claimsIn(root: string): RecordOutput[] {
  return namesIn(localPath(root)).flatMap((name) => {
    const [kind, run = '', pid, start] = name.split('.');
    if (kind !== 'lock') return [];
    const file = localPath(root, name);
    return { file, run, pid: Number(pid), isLive: !abandoned.has(file) && isAlive(Number(pid), start) };
  });
}

// Process ids are reused. Where the system tells when a process started, that tells two of them apart.
function isAlive(pid: number, start: string | undefined): boolean {
  if (!(pid > 0)) return false;
  if (pid === process.pid && start === ownStart) return true;
  try {
    process.kill(pid, 0);
  } catch (error) {
    // The system may hide another user's process.
    return systemCode(error) === 'EPERM' && (start === '0' || (startOf(pid) ?? start) === start);
  }
  return start === '0' || startOf(pid) === start;
}
