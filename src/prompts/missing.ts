import { XoError } from '../base/errors';
import { listed } from '../base/words';

export interface MissingAnswer {
  /** What gives the answer on the command line, such as `-i name=<text>`. */
  flag: string;
  message: string;
}

export function missingAnswers(generator: string, missing: MissingAnswer[]): XoError {
  const width = Math.max(...missing.map(({ flag }) => flag.length));
  const lines = missing.map(({ flag, message }) => `${flag.padEnd(width)}  ${message}`.trimEnd());
  const what = missing.length === 1 ? 'an answer that was' : 'answers that were';
  return new XoError('MISSING_ANSWERS', `${generator} needs ${what} not given:${listed(lines)}`, {
    hint: `Add ${missing.length === 1 ? 'that flag' : 'those flags'}, or run it in a terminal to be asked.`,
  });
}
