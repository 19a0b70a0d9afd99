import type { Parameters } from 'fast-check';

/** The same cases on every run. XO_TEST_SCALE multiplies their number for a longer search. */
export function seeded(runs: number): Parameters<unknown> {
  return { seed: 20_260_101, numRuns: runs * Number(process.env.XO_TEST_SCALE ?? 1) };
}

export function crlf(text: string): string {
  return text.replaceAll('\n', '\r\n');
}
