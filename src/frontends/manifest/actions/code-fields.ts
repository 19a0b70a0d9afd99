// What the three actions that edit code have in common.
import type { ActionReport } from './definition';

/**
 * Checks a field that has a letter in place of each answer. That letter can't stand for code in triple braces, a
 * whole selector or an object in JSX (`style={{ … }}`), so such a field is checked only when it is run.
 */
export function lintField(
  report: ActionReport,
  field: string,
  [sample, written]: (string | string[] | undefined)[],
  check: (text: string) => unknown,
): void {
  for (const [index, text] of [sample ?? []].flat().entries()) {
    if (!/[{=]\{\{|^\{\{[^{}]*\}\}$/.test([written].flat()[index] ?? '')) report.attempt(field, () => check(text));
  }
}

/** Code on one short line, for a summary. */
export function abridged(code: string): string {
  const line = code.trim().replace(/\s+/g, ' ');
  return line.length > 60 ? `${line.slice(0, 59)}…` : line;
}
