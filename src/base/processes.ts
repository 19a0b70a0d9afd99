import fs from 'node:fs';
import { load } from './libraries';

const PATIENCE_MILLISECONDS = 2000;

/**
 * Ends every process that this one started, or only `child` and those below it, and waits until they have gone:
 * one that lived on would write over the rollback. They share xo's process group, so that they can read the terminal,
 * and must therefore be signalled one by one.
 */
export async function endProcesses(child?: number): Promise<void> {
  if (process.platform === 'win32') {
    if (child) load.childProcess().spawnSync('taskkill', ['/pid', String(child), '/t', '/f'], { windowsHide: true });
    return;
  }
  let living = familyOf(child ?? process.pid).filter((pid) => pid !== process.pid && send(pid, 'SIGTERM'));
  for (const deadline = Date.now() + PATIENCE_MILLISECONDS; living.length > 0 && Date.now() < deadline; ) {
    await new Promise((resolve) => setTimeout(resolve, 10));
    living = living.filter((pid) => (process.platform === 'linux' ? statusOf(pid) : send(pid, 0)));
  }
  for (const pid of living.flatMap(familyOf)) send(pid, 'SIGKILL');
}

function familyOf(pid: number): number[] {
  const pairs = parentage();
  const family = [pid];
  for (const member of family) family.push(...pairs.filter(([, parent]) => parent === member).map(([child]) => child));
  return family;
}

function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** The fields of a living process's status that follow its name. Undefined on a system without /proc. */
export function statusOf(pid: number): string[] | undefined {
  try {
    const status = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : fields;
  } catch {
    return undefined;
  }
}

function parentage(): [child: number, parent: number][] {
  if (process.platform === 'linux') {
    const pids = fs.readdirSync('/proc').map(Number).filter(Boolean);
    return pids.map((pid) => [pid, Number(statusOf(pid)?.[1])]);
  }
  const { stdout } = load.childProcess().spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' });
  return Array.from((stdout ?? '').matchAll(/(\d+) +(\d+)/g), ([, pid, parent]) => [Number(pid), Number(parent)]);
}
