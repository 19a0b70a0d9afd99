import { systemCode } from './errors';
import { environmentOf, hasProc, type ListedProcess, listProcesses, outputOf, statusOf } from './process-table';

const PATIENCE_MILLISECONDS = 2000;
const START_TIME_ERROR_MILLISECONDS = 2000;
const LIST_LIFETIME_MILLISECONDS = 3000;

/** What is known of the process that had an id, to tell it from a later one that was given the same id. */
interface KnownProcess {
  /** What `startOf` gave for it. */
  start?: string | undefined;
  /** A moment at which it was running, in milliseconds since 1970. Without /proc this takes a call of `ps`. */
  runningAt?: number | undefined;
}

/** Whether a process lives. When in doubt, it does. */
export function isRunning(pid: number, { start, runningAt }: KnownProcess = {}): boolean {
  if (!Number.isInteger(pid) || pid <= 0) return false;
  let isOtherUsers = false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    isOtherUsers = systemCode(error) === 'EPERM';
    if (!isOtherUsers) return false;
  }
  if (hasProc()) {
    const status = statusOf(pid);
    // The system may hide another user's process.
    return status ? start === undefined || status.start === start : isOtherUsers;
  }
  if (runningAt === undefined) return true;
  const { startedAt = 0, hasEnded = false } = recentList(runningAt).get(pid) ?? {};
  return !hasEnded && startedAt <= runningAt + START_TIME_ERROR_MILLISECONDS;
}

/** When a living process started, in the system's own units. Undefined on a system without /proc. */
export function startOf(pid: number): string | undefined {
  return statusOf(pid)?.start;
}

let recent: { time: number; processes: Map<number, ListedProcess> } | undefined;

// A run that waits for the lock asks many times a second.
function recentList(notBefore = 0): Map<number, ListedProcess> {
  const now = Date.now();
  if (!recent || recent.time < Math.max(Math.min(notBefore, now), now - LIST_LIFETIME_MILLISECONDS)) {
    const processes = listProcesses();
    recent = { time: Date.now(), processes };
  }
  return recent.processes;
}

/** The processes between this one and `ancestor`, or undefined if this one is not below it. */
export function processesUpTo(ancestor: number): number[] | undefined {
  const parentOf = (pid: number): number | undefined => {
    if (hasProc()) return statusOf(pid)?.parent;
    const { parent = 0, startedAt = Number.POSITIVE_INFINITY } = recentList().get(pid) ?? {};
    // Windows keeps the id of a parent that has ended, and a younger process may have it by now.
    return (recentList().get(parent)?.startedAt ?? 0) <= startedAt ? parent : undefined;
  };
  const between: number[] = [];
  for (let above: number | undefined = process.ppid; above && !between.includes(above); above = parentOf(above)) {
    if (above === ancestor) return between;
    between.push(above);
  }
  return undefined;
}

/** Whether a process was started with `mark` in the value of `variable`. */
export function isMarked(pid: number, variable: string, mark: string): boolean {
  return environmentOf(pid).some((setting) => setting.startsWith(`${variable}=`) && setting.includes(mark));
}

/**
 * Ends every process that this one started, or only `child` and those below it, and waits until they have gone:
 * one that lived on would write over the rollback. They share xo's process group, so that they can read the terminal,
 * and must therefore be signalled one by one.
 */
export async function endProcesses(child?: number): Promise<void> {
  if (process.platform !== 'win32') await end(() => [child ?? process.pid]);
  else if (child) outputOf('taskkill.exe', ['/pid', String(child), '/t', '/f']);
}

/**
 * Ends the processes that a command left behind, which are not below this one any more. They are known by `mark` in
 * the variable that they inherited. A daemon that has left xo's process group is meant to live on. Linux only.
 */
export async function endOrphans(variable: string, mark: string): Promise<void> {
  const own = statusOf(process.pid);
  if (!own) return;
  const isOrphan = (pid: number): boolean => {
    const status = statusOf(pid);
    if (!status || status.group !== own.group || Number(status.start) < Number(own.start)) return false;
    return isMarked(pid, variable, mark);
  };
  await end(() => [...listProcesses().keys()].filter((pid) => pid !== process.pid && isOrphan(pid)));
}

async function end(findRoots: () => number[]): Promise<void> {
  let living: number[] = [];
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    living = withDescendants([...findRoots(), ...living]).filter(
      (pid) => pid !== process.pid && isRunning(pid) && send(pid, signal),
    );
    for (const deadline = Date.now() + PATIENCE_MILLISECONDS; living.length > 0 && Date.now() < deadline; ) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      living = living.filter((pid) => isRunning(pid));
    }
  }
}

function withDescendants(roots: number[]): number[] {
  const processes = roots.length > 0 ? listProcesses() : [];
  const found = new Set(roots);
  for (const member of found) for (const [pid, { parent }] of processes) if (parent === member) found.add(pid);
  return [...found];
}

function send(pid: number, signal: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}
