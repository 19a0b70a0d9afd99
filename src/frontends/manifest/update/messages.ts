import { toXoError, XoError } from '../../../base/errors';
import type { AppliedRecord } from '../../../history/records';
import { placeholderFor, placeholdersIn, withPlaceholdersNamed } from '../placeholders';

const MOST_ANSWERS_SHOWN = 3;

/** Tells one run of a generator from its others. */
export function describeRun({ name, id, answers }: AppliedRecord): string {
  const typed = Object.entries(answers).filter(([, value]) => typeof value === 'string' && value !== '');
  const shown = typed.slice(0, MOST_ANSWERS_SHOWN).map(([key, value]) => `${key}=${value}`);
  return `${name} (${[`run ${id}`, ...shown].join(', ')})`;
}

/** For `text` that has placeholders, and may go no further. The message keeps them, so that a retry can ask. */
export function secretsMissing(text: string): XoError {
  const names = [...new Set(placeholdersIn(text))];
  return new XoError('MISSING_ANSWERS', `The update needs the secret ${names.map(placeholderFor).join(', ')}.`, {
    hint: `Add ${names.map((name) => `-i ${name}=<text>`).join(' ')}.`,
  });
}

/** An error from updating `record`, in the words of an update. */
export function inUpdateOf(record: AppliedRecord, thrown: unknown): XoError {
  const error = toXoError(thrown);
  if (error.code === 'INTERRUPTED') return error;
  const hints: Partial<Record<XoError['code'], string>> = {
    COMMAND_FAILED: 'Its own output says why. Fix that, then run xo update again.',
    MISSING_ANSWERS: `${error.hint} An update needs the answers to new prompts, and any secret that a change depends on.`,
  };
  const problem = `${describeRun(record)} can't be updated. ${withPlaceholdersNamed(error.message)}`;
  return new XoError(error.code, problem, {
    hint: withPlaceholdersNamed(hints[error.code] ?? error.hint),
    cause: error,
  });
}
