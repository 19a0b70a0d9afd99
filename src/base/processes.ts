import fs from 'node:fs';
import { load } from './libraries';

const PATIENCE_MILLISECONDS = 2000;
// Positions in what `statusOf` gives.
const [PARENT, GROUP, START] = [1, 2, 19] as const;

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
  await end(() => [child ?? process.pid]);
}

/**
 * Ends the processes that a command left behind, which are no longer below this one. They are known by `mark` in the
 * variable that they inherited. A daemon that has left xo's process group is meant to live on. Linux only.
 */
export async function endOrphans(variable: string, mark: string): Promise<void> {
  const own = statusOf(process.pid);
  if (!own) return;
  const isOrphan = (pid: number): boolean => {
    const status = statusOf(pid);
    if (!status || status[GROUP] !== own[GROUP] || Number(status[START]) < Number(own[START])) return false;
    return isMarked(pid, variable, mark);
  };
  await end(() => processIds().filter((pid) => pid !== process.pid && isOrphan(pid)));
}

async function end(findElders: () => number[]): Promise<void> {
  let living: number[] = [];
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    living = familyOf([...findElders(), ...living]).filter(
      (pid) => pid !== process.pid && isRunning(pid) && send(pid, signal),
    );
    for (const deadline = Date.now() + PATIENCE_MILLISECONDS; living.length > 0 && Date.now() < deadline; ) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      living = living.filter(isRunning);
    }
  }
}

function isRunning(pid: number): boolean {
  return process.platform === 'linux' ? statusOf(pid) !== undefined : send(pid, 0);
}

function familyOf(elders: number[]): number[] {
  const pairs = elders.length > 0 ? parentage() : [];
  const family = new Set(elders);
  for (const member of family) for (const [child, parent] of pairs) if (parent === member) family.add(child);
  return [...family];
}

/** Whether this process is below `elder`, by way of one that has `mark` in `variable`. Linux only. */
export function descendsFrom(elder: number, variable: string, mark: string): boolean {
  const between: number[] = [];
  for (let above = process.ppid; above > 0; above = Number(statusOf(above)?.[PARENT])) {
    if (above === elder) return between.some((pid) => isMarked(pid, variable, mark));
    between.push(above);
  }
  return false;
}

function isMarked(pid: number, variable: string, mark: string): boolean {
  const settings = readProcessFile(pid, 'environ')?.split('\0') ?? [];
  return settings.some((setting) => setting.startsWith(`${variable}=`) && setting.includes(mark));
}

/** When a living process started, in the system's own units. Undefined on a system without /proc. */
export function startOf(pid: number): string | undefined {
  return statusOf(pid)?.[START];
}

function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** The fields of a living process's status that follow its name. */
function statusOf(pid: number): string[] | undefined {
  const status = readProcessFile(pid, 'stat');
  const fields = status?.slice(status.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? undefined : fields;
}

function readProcessFile(pid: number, name: string): string | undefined {
  try {
    return fs.readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return undefined;
  }
}

function processIds(): number[] {
  try {
    return fs.readdirSync('/proc').map(Number).filter(Boolean);
  } catch {
    return [];
  }
}

function parentage(): [child: number, parent: number][] {
  if (process.platform === 'linux') return processIds().map((pid) => [pid, Number(statusOf(pid)?.[PARENT])]);
  const { stdout } = load.childProcess().spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' });
  return Array.from((stdout ?? '').matchAll(/(\d+) +(\d+)/g), ([, pid, parent]) => [Number(pid), Number(parent)]);
}
