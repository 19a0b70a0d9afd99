import { XoError } from '../base/errors';

/** An error in the command line, which exits with status 2. */
export function usage(problem: string, hint: string): XoError {
  return new XoError('USAGE', problem, { hint });
}
