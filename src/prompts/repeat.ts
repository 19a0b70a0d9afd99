import { OWN_NAME } from '../base/invocation';
import { shellWord } from '../base/words';

/** One answer that a person gave, as a command line would give it. */
export interface RepeatedAnswer {
  name: string;
  text: string;
  isSecret: boolean;
}

/**
 * Says how to make the same run again without questions. `commandFor` gives the words after `xo`, given each
 * answer as `name=text`. `notes` are further things that the command can't say.
 */
export function describeRepeat(
  answers: RepeatedAnswer[],
  commandFor: (answers: string[]) => string[],
  notes: string[] = [],
): string {
  const texts = new Map<string, string>();
  const [secrets, ambiguous] = [new Set<string>(), new Set<string>()];
  for (const { name, text, isSecret } of answers) {
    if (isSecret) secrets.add(name);
    else if (!texts.has(name)) texts.set(name, text);
    else if (texts.get(name) !== text) ambiguous.add(name);
  }
  const words = commandFor([...texts].map(([name, text]) => `${name}=${text}`));
  return [
    `To run it without questions:\n  ${OWN_NAME} ${words.map((word) => shellWord(word)).join(' ')}`,
    ...(secrets.size > 0 ? [`Secrets are left out. Give them by name too: ${[...secrets].join(', ')}`] : []),
    ...(ambiguous.size > 0 ? [`Asked more than once, and given the first answer: ${[...ambiguous].join(', ')}`] : []),
    ...notes,
  ].join('\n');
}

/** A flag and its value. A value that starts with a dash would be read as the next flag, so it is joined on. */
export function flagWithValue(short: string, long: string, value: string): string[] {
  return value.startsWith('-') ? [`${long}=${value}`] : [short, value];
}
