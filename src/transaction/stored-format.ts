import { XoError } from '../base/errors';
import { isObject } from '../base/json';

/** The version of everything under `.xo/`. A change that older data or an older xo can't follow raises it. */
export const FORMAT = 1;

export function damaged(file: string, hint: string): XoError {
  return new XoError('INVALID_RECORD', `${file} is damaged.`, { hint });
}

/** Parses something that xo stored, and refuses it if a newer xo did. */
export function parseStored(text: string, file: string, hint: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\ufeff/, ''));
  } catch {
    throw damaged(file, hint);
  }
  if (!isObject(value) || typeof value.format !== 'number') throw damaged(file, hint);
  if (value.format <= FORMAT) return value;
  throw new XoError('INVALID_RECORD', `${file} was written by a newer xo (format ${value.format}).`, {
    hint: 'Upgrade xo: npm install --global xo-gen@latest',
  });
}

/** Whether a stored path is relative and names no `.` or `..`, so that only a link could lead it out of its folder. */
export function isPlainPath(file: string): boolean {
  if (process.platform === 'win32' && /[\\:]/.test(file)) return false;
  return !/(^|\/)\.{0,2}(\/|$)/.test(file) && !file.includes('\0');
}

/** Sorts by time, and is random enough that two branches never pick the same. */
export function newRunId(): string {
  const random = Math.floor(Math.random() * 36 ** 4);
  return Date.now().toString(36).padStart(9, '0') + random.toString(36).padStart(4, '0');
}

/** Whether `newRunId` could have made this name. Nothing else under `.xo/local` is pruned. */
export function isRunId(name: string): boolean {
  return /^[0-9][0-9a-z]{12}$/.test(name);
}

/** When an id was made, in milliseconds since 1970. */
export function timeOf(id: string): number {
  return Number.parseInt(id.slice(0, 9), 36);
}
