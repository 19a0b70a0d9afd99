import { XoError } from '../base/errors';

/** A fault in the command line, which exits with status 2. */
export function usage(problem: string, hint: string): XoError {
  return new XoError('USAGE', problem, { hint });
}
