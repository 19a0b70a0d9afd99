// An edit that adds a line first ends the file's last one. Removing the edit takes that line break back.
import { isBlank } from './splices';

/** What such a unit gives as `previous`. */
export const NO_FINAL_BREAK = 'no final line break';

export function lacksFinalBreak(text: string): boolean {
  return /[^\r\n]/.test(text.slice(-1));
}

/** `without` is `text` without the line that ends at `end`. */
export function withBreakTakenBack(text: string, end: number, without: string): string {
  return isBlank(text.slice(end)) ? without.replace(/\r?\n$/, '') : without;
}
