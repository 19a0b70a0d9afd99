import { type ErrorCode, XoError } from '../../base/errors';
import { placeOf, withoutTrailer } from '../scripts/errors';

/** A failure for which Plop has words of its own, which its library's callers get in place of xo's. */
export class PlopError extends XoError {
  readonly plopText: string;

  constructor(code: ErrorCode, problem: string, { hint, plopText }: { hint: string; plopText?: string }) {
    super(code, problem, { hint });
    this.plopText = plopText ?? problem;
  }
}

/** What Plop says of a thrown value. */
export function plopTextOf(thrown: unknown): string {
  if (thrown instanceof PlopError) return thrown.plopText;
  // An XoError's cause is what the plopfile's own helper or function threw.
  if (thrown instanceof XoError && thrown.cause !== undefined) return plopTextOf(thrown.cause);
  return (thrown as Partial<Error> | undefined)?.message || String(thrown);
}

/** What a plopfile's own code threw, with the file and line that threw it. */
export function ownCodeError(thrown: unknown, code: ErrorCode = 'PLOPFILE', fallbackPlace?: string): XoError {
  if (thrown instanceof XoError) return thrown;
  const place = placeOf(thrown) ?? fallbackPlace;
  const problem = withoutTrailer(plopTextOf(thrown));
  const hint = `This came from the plopfile's own code. Fix it${place ? ' there' : ''}, then try again.`;
  return new XoError(code, problem, { hint, place, cause: thrown });
}

/** Runs the plopfile's own code, so that what it throws is not taken for a bug in xo. */
export async function callOwnCode<T>(work: () => T): Promise<Awaited<T>> {
  try {
    return await work();
  } catch (thrown) {
    throw ownCodeError(thrown);
  }
}

/** For the library, whose callers get what their own code threw, as they do from Plop. */
export function unwrapped(error: unknown): unknown {
  return error instanceof XoError && error.code === 'PLOPFILE' && error.cause !== undefined ? error.cause : error;
}
