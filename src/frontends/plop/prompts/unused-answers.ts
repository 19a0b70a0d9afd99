import { XoError } from '../../../base/errors';
import { didYouMean } from '../../../base/suggest';
import { counted } from '../../../base/words';

export interface Offered {
  /** How many words there are beyond those that prompts take. */
  extraWords: number;
  names: string[];
  promptNames: string[];
}

/** Refuses answers that no prompt of the generator is there to take. */
export function refuseUnusedAnswers(generator: string, { extraWords, names, promptNames }: Offered): void {
  const known = promptNames.length > 0 ? `Its prompts are: ${promptNames.join(', ')}.` : 'It has no prompts.';
  const unknown = names.find((name) => !promptNames.includes(name));
  if (unknown !== undefined) {
    throw new XoError(
      'INVALID_ANSWER',
      `"${unknown}" is an invalid argument for "${generator}": no prompt has that name.`,
      {
        hint: `${didYouMean(unknown, promptNames)}${known}`,
      },
    );
  }
  if (extraWords <= 0) return;
  const problem = `Too many bypass arguments passed for "${generator}": ${counted(extraWords, 'word')} left over.`;
  throw new XoError('INVALID_ANSWER', problem, { hint: `${known} Put quotes around an answer that has spaces.` });
}
