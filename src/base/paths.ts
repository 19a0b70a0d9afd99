import fs from 'node:fs';
import path from 'node:path';
import { load } from './libraries';

export function withForwardSlashes(file: string): string {
  return file.replaceAll('\\', '/');
}

// It is not absolute, or one of its parts is empty, `.` or `..`.
const NEEDS_RESOLVING = /^[^/]|\/\.{0,2}(?:\/|$)/;

/** `path.resolve`, which is slow, and which a large run needs many times for each file. Most paths need only joining. */
export function resolveIn(folder: string, file: string): string {
  const joined = file.startsWith('/') ? file : `${folder || '.'}/${file}`;
  return path.sep === '/' && !NEEDS_RESOLVING.test(joined) ? joined : path.resolve(folder, file);
}

/** A faster `path.dirname`, for a path that is resolved. */
export function parentOf(absolute: string): string {
  return path.sep === '/' ? absolute.slice(0, absolute.lastIndexOf('/') || 1) : path.dirname(absolute);
}

/** `file` from `folder`, with forward slashes on every system. */
export function relativePath(folder: string, file: string, system: path.PlatformPath = path): string {
  const isBelow = system.sep === '/' && folder !== '' && file.startsWith(`${folder}/`) && !NEEDS_RESOLVING.test(file);
  return isBelow ? file.slice(folder.length + 1) : system.relative(folder, file).replaceAll(system.sep, '/');
}

/** `file` as a message names it: from the current folder. */
export function shownPath(file: string): string {
  return relativePath(process.cwd(), file) || '.';
}

/** Whether `file` is `folder` or lies under it. Links are not followed. */
export function isInside(folder: string, file: string, system: path.PlatformPath = path): boolean {
  const relative = relativePath(folder, file, system);
  return relative !== '..' && !relative.startsWith('../') && !system.isAbsolute(relative);
}

/** `folder`, then each folder above it. */
export function* upwardFrom(folder: string): Generator<string> {
  for (let current = folder; ; current = path.dirname(current)) {
    yield current;
    if (current === path.dirname(current)) return;
  }
}

/** Whether macOS or Windows makes files of this name by itself. `name` may be a path. */
export function isSystemFile(name: string): boolean {
  return /(?:^|[\\/])(?:\.DS_Store|\._[^\\/]*|Thumbs\.db|desktop\.ini)$/i.test(name);
}

/**
 * What to give `spawn` to start the program `name` from the PATH, or undefined if it is known not to be there.
 * Windows looks in the current folder first, and so does any system for a relative or empty PATH entry. That would run
 * a file that came with the project, so only absolute entries count. On Windows the result may be a .cmd or .bat file.
 */
export function findProgram(
  name: string,
  env: NodeJS.ProcessEnv = process.env,
  platform: NodeJS.Platform = process.platform,
): string | undefined {
  const isWindows = platform === 'win32';
  // A copy of process.env keeps Windows' own spelling, such as "Path".
  const variable = (key: string): string | undefined =>
    env[key] ?? (isWindows ? Object.entries(env).find(([other]) => other.toUpperCase() === key)?.[1] : undefined);
  const entries = variable('PATH')?.split(isWindows ? ';' : ':') ?? [];
  if (!isWindows && entries.every((entry) => path.isAbsolute(entry))) return name;

  const extensions = isWindows ? (variable('PATHEXT') || '.COM;.EXE;.BAT;.CMD').toLowerCase().split(';') : [];
  const isComplete = !isWindows || ['.exe', ...extensions].some((one) => one && name.toLowerCase().endsWith(one));
  const names = isComplete ? [name] : extensions.filter(Boolean).map((extension) => name + extension);
  return entries
    .map((entry) => (isWindows ? entry.replaceAll('"', '') : entry))
    .filter((folder) => path.isAbsolute(folder))
    .flatMap((folder) => names.map((one) => path.join(folder, one)))
    .find(isRunnableFile);
}

function isRunnableFile(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The user's home folder. A container that runs under an arbitrary user id has none. */
export function homeFolder(): string | undefined {
  try {
    const home = load.os().homedir();
    return path.isAbsolute(home) ? home : undefined;
  } catch {
    return undefined;
  }
}

/** Where personal generators and caches live. */
export function xoHome(): string {
  if (process.env.XO_HOME) return path.resolve(process.env.XO_HOME);
  const home = homeFolder();
  return home ? path.join(home, '.xo') : temporaryHome();
}

let privateFolder: string | undefined;

// xo trusts what it finds in its home, so a folder that another user could have prepared is never used.
function temporaryHome(): string {
  const user = process.getuid?.();
  const folder = path.join(load.os().tmpdir(), `xo-home-${user ?? 'user'}`);
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const stats = fs.lstatSync(folder);
    if (user === undefined || (stats.isDirectory() && stats.uid === user && (stats.mode & 0o022) === 0)) return folder;
    privateFolder ??= fs.mkdtempSync(`${folder}-`);
    return privateFolder;
  } catch {
    // Nothing exists under this path, so only the commands that need a cache fail.
    return path.join(load.os().devNull, 'set-XO_HOME');
  }
}

/** The folder that xo is installed in. */
export function installFolder(): string {
  return [...upwardFrom(__dirname)].find((folder) => fs.existsSync(path.join(folder, 'package.json'))) ?? __dirname;
}
