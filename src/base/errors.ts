/** Stable names for what went wrong. Programs switch on these, so none is ever renamed or removed. */
export type ErrorCode =
  | 'USAGE'
  | 'GENERATOR_NOT_FOUND'
  | 'WRONG_TYPE'
  | 'INVALID_MANIFEST'
  | 'INVALID_JSON'
  | 'INVALID_TEMPLATE'
  | 'INVALID_CONDITION'
  | 'INVALID_REGEX'
  | 'INVALID_ANSWER'
  | 'MISSING_ANSWERS'
  | 'RULES_NOT_MET'
  | 'SOURCE_NOT_FOUND'
  | 'TARGET_NOT_FOUND'
  | 'INVALID_TARGET'
  | 'MARKER_NOT_FOUND'
  | 'FILES_IN_THE_WAY'
  | 'BROKEN_SYNTAX'
  | 'FORBIDDEN_PATH'
  | 'ENCODING'
  | 'LIMIT'
  | 'CALL_CYCLE'
  | 'COMMAND_FAILED'
  | 'ACTION_FAILED'
  | 'PLOPFILE'
  | 'HOOK_FAILED'
  | 'UNTRUSTED'
  | 'GIT_MISSING'
  | 'REPOSITORY_NOT_FOUND'
  | 'REF_NOT_FOUND'
  | 'NETWORK'
  | 'GIT_FAILED'
  | 'INVALID_RECORD'
  | 'RUN_NOT_FOUND'
  | 'UNDO_REFUSED'
  | 'REMOVE_REFUSED'
  | 'UNRESOLVED_CONFLICTS'
  | 'DISK_CHANGED'
  | 'FILE_SYSTEM'
  | 'INTERRUPTED'
  | 'INTERNAL';

interface ErrorDetails {
  /** What to do next. */
  hint: string;
  /** `file:line`, or an action's number and type. */
  place?: string | undefined;
  cause?: unknown;
}

/** Every failure that xo reports: what failed, where, and what to do next. */
export class XoError extends Error {
  override readonly name = 'XoError';
  readonly code: ErrorCode;
  readonly hint: string;
  readonly place: string | undefined;
  /** The commands that had been started, whose effects outside the project's files remain. */
  commands: string[] = [];

  constructor(code: ErrorCode, problem: string, { hint, place, cause }: ErrorDetails) {
    super(place ? `${place}: ${problem}` : problem, cause === undefined ? undefined : { cause });
    this.code = code;
    this.hint = hint;
    this.place = place;
  }
}

/** The `code` of a Node system error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error && 'code' in error ? String(error.code) : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const SYSTEM_HINTS: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space, then try again.',
  EDQUOT: 'The disk quota is used up. Free some space, then try again.',
  EACCES: 'Check the permissions of that file and its folder.',
  EPERM: 'Check the permissions of that file and its folder.',
  EBUSY: 'Close the program that has that file locked, then try again.',
  EROFS: 'The disk is read-only. Run xo in a folder that you can write to.',
  ENAMETOOLONG: 'Use a shorter name.',
};

/** Any thrown value as an XoError. `place` goes in front of the place that it already names. */
export function toXoError(error: unknown, place?: string): XoError {
  if (error instanceof XoError) {
    return place ? new XoError(error.code, error.message, { hint: error.hint, place, cause: error }) : error;
  }
  // It may come from the context that a regex runs in, where RangeError is another class.
  if (/^(RangeError: )?Invalid string length$/.test(messageOf(error))) {
    const hint = 'Look for a regex that matches very often, or for loops inside loops.';
    return new XoError('LIMIT', 'This makes more text than Node can hold.', { hint, place, cause: error });
  }
  const code = systemCode(error);
  const hint = code
    ? (SYSTEM_HINTS[code] ?? 'Check that path, then try again.')
    : 'This may be a bug in xo. Run again with DEBUG=xo to see where it happened.';
  return new XoError(code ? 'FILE_SYSTEM' : 'INTERNAL', messageOf(error), { hint, place, cause: error });
}

export function interrupted(): XoError {
  return new XoError('INTERRUPTED', 'Interrupted.', { hint: 'Run the command again to start over.' });
}
