import { lineEndingOf, withLineEnding } from '../../../base/lines';

export function hasMixedEndings(text: string): boolean {
  return text.includes('\r\n') && /(?<!\r)\n/.test(text);
}

/** `added` with the line ending of `file`. A file of one line has none to give. */
export function endedLike(file: string, added: string): string {
  if (!/[\r\n]/.test(file)) return added;
  const ending = lineEndingOf(file);
  // In a file that has both, a CRLF which the author spelt out is no stranger.
  return ending === '\n' && hasMixedEndings(file) ? added : withLineEnding(added, ending);
}

/** Mends an edit that brought a second line ending into a file. One that converts them all is taken as meant. */
export function unmixed(before: string, after: string): string {
  if (!/[\r\n]/.test(before) || hasMixedEndings(before)) return after;
  const ending = lineEndingOf(before);
  // A pattern such as /[^\n]*/ ends its match between the two halves of a CRLF.
  const whole = ending === '\r\n' && !before.includes('\r\r') ? after.replaceAll('\r\r\n', '\r\n') : after;
  return ending === '\r' || hasMixedEndings(whole) ? withLineEnding(whole, ending) : whole;
}
