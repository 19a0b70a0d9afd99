import fs from 'node:fs';
import { load } from './libraries';
import { findProgram } from './paths';

// Linux describes its processes under /proc. Elsewhere a program has to be asked, which is slow.

interface ProcessStatus {
  parent: number;
  group: number;
  /** When it started, in the system's own units. */
  start: string;
}

export interface ListedProcess {
  parent: number;
  /** In milliseconds since 1970, to within a second. */
  startedAt?: number | undefined;
  hasEnded?: boolean;
}

const LIST_ON_WINDOWS =
  "Get-CimInstance Win32_Process | % { '{0} {1} {2:o}' -f $_.ProcessId, $_.ParentProcessId, $_.CreationDate }";

let isProcReadable: boolean | undefined;

export function hasProc(): boolean {
  isProcReadable ??= statusOf(process.pid) !== undefined;
  return isProcReadable;
}

/** What /proc says of a living process. */
export function statusOf(pid: number): ProcessStatus | undefined {
  const text = readProcessFile(pid, 'stat');
  // The program's name comes first, and may hold blanks and brackets.
  const fields = text?.slice(text.lastIndexOf(')') + 2).split(' ');
  if (!fields || fields[0] === 'Z') return undefined;
  return { parent: Number(fields[1]), group: Number(fields[2]), start: fields[19] ?? '' };
}

/** The `NAME=value` settings that a process was started with. Windows does not tell. */
export function environmentOf(pid: number): string[] {
  if (hasProc()) return readProcessFile(pid, 'environ')?.split('\0') ?? [];
  return process.platform === 'win32' ? [] : outputOf('ps', ['eww', '-o', 'command=', '-p', String(pid)]).split(/\s/);
}

/** Every process, by its id. Empty if the system does not tell. */
export function listProcesses(): Map<number, ListedProcess> {
  if (hasProc()) return new Map(listFromProc());
  return new Map(process.platform === 'win32' ? listOnWindows() : listWithPs());
}

function* listFromProc(): Generator<[number, ListedProcess]> {
  for (const pid of fs.readdirSync('/proc').map(Number).filter(Boolean)) {
    const status = statusOf(pid);
    if (status) yield [pid, { parent: status.parent }];
  }
}

function* listWithPs(): Generator<[number, ListedProcess]> {
  const now = Date.now();
  const output = outputOf('ps', ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'stat=', '-o', 'etime=']);
  for (const [, pid, parent, state, days = 0, hours = 0, minutes, seconds] of output.matchAll(
    /^ *(\d+) +(\d+) +(\S+) +(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)/gm,
  )) {
    const age = ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds);
    yield [Number(pid), { parent: Number(parent), startedAt: now - age * 1000, hasEnded: state?.[0] === 'Z' }];
  }
}

function* listOnWindows(): Generator<[number, ListedProcess]> {
  const output = outputOf('powershell.exe', ['-NoProfile', '-NonInteractive', '-Command', LIST_ON_WINDOWS]);
  for (const [, pid, parent, time = ''] of output.matchAll(/^(\d+) (\d+) (\S*)/gm)) {
    yield [Number(pid), { parent: Number(parent), startedAt: Date.parse(time) || undefined }];
  }
  if (output.trim()) return;
  // Where PowerShell is blocked or missing, wmic may still be there. It prints its columns in this order.
  const table = outputOf('wmic.exe', ['process', 'get', 'ParentProcessId,ProcessId']).replaceAll('\0', '');
  for (const [, parent, pid] of table.matchAll(/^(\d+) +(\d+)/gm)) yield [Number(pid), { parent: Number(parent) }];
}

/** What one of the system's own programs prints. It is never taken from the project's folder. */
export function outputOf(name: string, args: string[]): string {
  const program = findProgram(name) ?? (process.platform === 'win32' ? inWindowsFolder(name) : undefined);
  if (!program) return '';
  // A command that dropped its environment may have dropped the PATH too.
  const env = { PATH: process.platform === 'win32' ? '' : '/usr/bin:/bin', ...process.env };
  const options = { encoding: 'utf8', windowsHide: true, timeout: 20_000, env } as const;
  return load.childProcess().spawnSync(program, args, options).stdout ?? '';
}

function inWindowsFolder(name: string): string | undefined {
  const system = `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32`;
  return findProgram(name, { PATH: [system, `${system}\\WindowsPowerShell\\v1.0`, `${system}\\wbem`].join(';') });
}

function readProcessFile(pid: number, name: string): string | undefined {
  try {
    return fs.readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return undefined;
  }
}
