import { homedir } from 'node:os';
import path from 'node:path';

export function withForwardSlashes(file: string): string {
  return file.replaceAll('\\', '/');
}

/** `file` from `folder`, with forward slashes on every system. */
export function relativePath(folder: string, file: string, system: path.PlatformPath = path): string {
  return system.relative(folder, file).replaceAll(system.sep, '/');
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

/** Where personal generators and caches live. */
export function xoHome(): string {
  return path.resolve(process.env.XO_HOME || path.join(homedir(), '.xo'));
}
