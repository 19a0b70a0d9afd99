import type { Offered } from './unused-answers';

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

  /** What `take` would give the prompt at `position`, if each one before it took a word. */
  peek(name: string, position: number): unknown {
    if (this.named.has(name)) return this.named.get(name);
    return meansAskMe(this.words[position]) ? undefined : this.words[position];
  }

  /**
   * The next prompt is not asked, so a word goes to the one after it, as it would if typed. The exceptions are `_`,
   * and a word for each of the `promptsLeft`: these go by position. Gives the word that is dropped.
   */
  passOver(name: string, promptsLeft: number): string | undefined {
    this.claimed.add(name);
    if (ASK_ME.test(this.words[0] ?? '')) this.words.shift();
    else if (this.words.length >= promptsLeft) return this.words.shift();
    return undefined;
  }

  /** What no prompt so far has been there to take. */
  leftOver(): Offered {
    const names = [...this.named.keys()].filter((name) => !this.claimed.has(name));
    return { extraWords: this.words.length, names, promptNames: [...this.claimed] };
  }
}

export function meansAskMe(word: unknown): boolean {
  return typeof word === 'string' && ASK_ME.test(word);
}
