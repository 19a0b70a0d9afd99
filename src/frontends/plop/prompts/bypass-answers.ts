import { XoError } from '../../../base/errors';
import { didYouMean } from '../../../base/suggest';
import { counted } from '../../../base/words';
import type { Answers, PromptQuestion } from '../types/prompts';
import { setAnswer } from './question';

const ASK_ME = /^_+$/;

/** The answers that came with the command: words for the prompts in order, and values by name. */
export class BypassAnswers {
  private readonly words: string[];
  private readonly named: Map<string, unknown>;
  private readonly claimed = new Set<string>();

  constructor(words: string[], named: Record<string, unknown> = {}) {
    this.words = [...words];
    this.named = new Map(Object.entries(named).filter(([, value]) => value !== undefined));
  }

  /** The answer to the next prompt, or undefined if it is to be asked. */
  take(name: string): unknown {
    const word = this.words.shift();
    this.claimed.add(name);
    if (this.named.has(name)) return this.named.get(name);
    return word === undefined || ASK_ME.test(word) ? undefined : word;
  }

  /** Whether the answer to this prompt, if it has one, is a word. */
  isByPosition(name: string): boolean {
    return !this.named.has(name);
  }

  /** What `take` would give the prompt at `position`, if each one before it took a word. */
  peek(name: string, position: number): unknown {
    if (this.named.has(name)) return this.named.get(name);
    return meansAskMe(this.words[position]) ? undefined : this.words[position];
  }

  /**
   * The next prompt is not asked, so a word goes to the one after it, as it would if typed. The exceptions are `_`,
   * and a word for each of the `promptsLeft`: these go by position. Gives the word that is dropped.
   */
  skip(name: string, promptsLeft: number): string | undefined {
    this.claimed.add(name);
    if (ASK_ME.test(this.words[0] ?? '')) this.words.shift();
    else if (this.words.length >= promptsLeft) return this.words.shift();
    return undefined;
  }

  /** The answers that no prompt has taken so far. */
  unused(): UnusedAnswers {
    const names = [...this.named.keys()].filter((name) => !this.claimed.has(name));
    return { extraWords: this.words.length, names, promptNames: [...this.claimed] };
  }
}

export function meansAskMe(word: unknown): boolean {
  return typeof word === 'string' && ASK_ME.test(word);
}

interface UnusedAnswers {
  /** How many words there are beyond those that prompts take. */
  extraWords: number;
  names: string[];
  promptNames: string[];
}

/** Refuses answers that no prompt of the generator takes. */
export function refuseUnusedAnswers(generator: string, { extraWords, names, promptNames }: UnusedAnswers): void {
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

/**
 * Under Plop a question that is asked sees the command line's answers to later ones. Puts those in `answers`, and
 * gives their questions, which still take their turn to be validated. An answer with a filter waits for that turn.
 */
export async function prefillAnswers(
  list: PromptQuestion[],
  given: BypassAnswers,
  answers: Answers,
  read: (question: PromptQuestion, value: unknown) => unknown,
): Promise<PromptQuestion[]> {
  const values = list.map(({ name = '' }, position) => given.peek(name, position));
  const firstAsked = values.indexOf(undefined);
  const isComputed = ({ when, choices }: PromptQuestion): boolean => [when, choices].some(isFunction);
  // Plop refuses such a run, so there is only the order of typing to follow.
  if (firstAsked < 0 || list.some((one, position) => values[position] !== undefined && isComputed(one))) return [];

  const prefilled: PromptQuestion[] = [];
  for (const [position, question] of list.entries()) {
    const { name, filter } = question;
    const isFirstOfName = list.findIndex((other) => other.name === name) === position;
    if (position < firstAsked || values[position] === undefined || !name || filter || !isFirstOfName) continue;
    setAnswer(answers, name, await read(question, values[position]));
    prefilled.push(question);
  }
  return prefilled;
}

function isFunction(value: unknown): boolean {
  return typeof value === 'function';
}
