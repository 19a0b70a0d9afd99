import fs from 'node:fs';
import { interrupted, systemCode } from '../../base/errors';
import type { Host } from '../../base/host';
import { statusOf } from '../../base/processes';
import { removeFile } from '../disk';
import { namesIn } from '../entry';
import { newRunId } from '../format';
import { localPath, makeLocalFolder } from './folder';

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

interface Claim {
  run: string;
  pid: number;
}

/**
 * Each run writes a claim of its own and then looks for others; it holds the lock if it sees none.
 * No file is shared, so two runs can never both take over from a dead one.
 */
export async function takeLock(root: string, host: Host): Promise<Lock> {
  const owner = `${process.pid}.${startOf(process.pid) ?? 0}`;
  const ancestors = process.env[PARENT_RUNS]?.split(',') ?? [];
  let made = 0;
  let file: string | undefined;
  let stopWaiting: (() => void) | undefined;
  try {
    for (let round = 0; ; round++) {
      // A new id each round, so that ids sort in the order in which runs had their turn.
      const id = newRunId();
      file = localPath(root, `lock.${id}.${owner}`);
      try {
        made = Math.max(made, makeLocalFolder(root));
        fs.writeFileSync(file, '', { mode: 0o600 });
      } catch (error) {
        // A run that has just ended took its empty folders with it.
        if (systemCode(error) === 'ENOENT' && round < 1000) continue;
        throw error;
      }
      const others = liveClaims(root).filter((claim) => claim.run !== id);
      const rival = others.find((claim) => !ancestors.includes(claim.run));
      if (!rival) return { id, file, made, parents: others.map((claim) => claim.run) };
      removeFile(file);
      if (round > 10) stopWaiting ??= host.waiting(`Waiting for another xo run here (process ${rival.pid})`);
      await new Promise((resolve) => setTimeout(resolve, 10 + Math.random() * 60));
      if (host.signal?.aborted) throw interrupted();
    }
  } catch (error) {
    if (file) removeFile(file);
    throw error;
  } finally {
    stopWaiting?.();
  }
}

function liveClaims(root: string): Claim[] {
  return namesIn(localPath(root)).flatMap((name) => {
    const [kind, run = '', pid, start] = name.split('.');
    if (kind !== 'lock') return [];
    if (isAlive(Number(pid), start)) return [{ run, pid: Number(pid) }];
    fs.rmSync(localPath(root, name), { force: true });
    return [];
  });
}

function isAlive(pid: number, start: string | undefined): boolean {
  if (!(pid > 0)) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
  return start === '0' || startOf(pid) === start;
}

// Process ids are reused. Where the system tells when a process started, that tells two of them apart.
function startOf(pid: number): string | undefined {
  return statusOf(pid)?.[19];
}
