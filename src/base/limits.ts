import { XoError } from './errors';

export const MIB = 1024 * 1024;

/** What a generator may use. The manual lists each of these, so change them together. */
export const LIMITS = {
  manifestBytes: 16 * MIB,
  /** One file that is edited, what one template renders, and one value in an expression. */
  textBytes: 64 * MIB,
  /** One rendered command. No system takes a much longer one. */
  commandBytes: MIB,
  /** Everything that one run renders. */
  renderedBytes: 512 * MIB,
  /** Levels of JSON, of an expression, of helper calls in a tag, and of quoting in a command. */
  nesting: 100,
  /** xo-calls inside each other. */
  callDepth: 32,
  /** xo-calls in one run. */
  calls: 1000,
  /** Steps in one run, counting each item of an `each`. */
  steps: 100_000,
  /** Files that one run writes from its generators' templates. */
  files: 250_000,
  regexMilliseconds: 5000,
  /** Blocks and partials inside each other. Well short of the stack's end, where V8 may abort the process. */
  blockDepth: 500,
  /** Blocks that one template renders, counting each turn of a loop. */
  blocks: 2_000_000,
  templateMilliseconds: 10_000,
  expressionOperators: 1000,
  expressionMilliseconds: 5000,
  /** All the values that one expression builds on the way to its result. */
  expressionBytes: 256 * MIB,
} as const;

export function checkTextSize(size: number, file: string): void {
  if (size <= LIMITS.textBytes) return;
  throw new XoError('LIMIT', `${file} is over the limit of 64 MiB for a file that is rendered or edited.`, {
    hint: 'Use a copy action, which takes files of any size, or change the file with a command.',
  });
}

export function checkRenderedSize(size: number): void {
  if (size <= LIMITS.textBytes) return;
  throw new XoError('LIMIT', 'This template renders more than the limit of 64 MiB.', {
    hint: 'Look for loops inside loops. A copy action takes files of any size.',
  });
}

export function nestedTooDeep(what: string, place?: string, limit: number = LIMITS.nesting): XoError {
  return new XoError('LIMIT', `${what} is nested past the limit of ${limit} levels.`, {
    hint: 'Flatten it.',
    place,
  });
}

export function tooMuchText(): XoError {
  return new XoError('LIMIT', `This run is over the limit of ${LIMITS.renderedBytes / MIB} MiB of rendered text.`, {
    hint: 'Use a copy action for large files, or split the work over several runs.',
  });
}
