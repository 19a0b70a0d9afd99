import { interrupted, XoError } from '../../base/errors';
import { type Host, type ReadLine, unlessInterrupted } from '../../base/host';
import { missingAnswers } from '../../prompts/missing';
import { type Answerer, currentAnswerer, enter, kindOf, loadEnquirer, type Prompt } from './enquirer';
import type { Locals } from './flags';

export interface PrompterOptions {
  /** Take what Enter would, and ask nothing. */
  yes: boolean;
  /** The next line of a piped stdin, or undefined at its end. */
  readLine?: ReadLine | undefined;
  /** Answers by prompt name that count as typed, as `xo run -i` gives them. */
  typed: Map<string, string>;
  /** What gives a prompt's answer on the command line. */
  flagFor(name: string): string;
}

/** Gets the answers to a hook's prompts: from a person, from a pipe or from the command line. */
export class Prompter implements Answerer {
  /** The answers to password prompts. */
  readonly secrets: unknown[] = [];
  /** The questions of a hook that is a list, so that an error can name all that have no answer. */
  upcoming: { name?: string; message?: unknown; type?: unknown; skip?: unknown }[] = [];
  private stop: (error: XoError) => void = () => undefined;

  constructor(
    private readonly generator: string,
    private readonly flags: Locals,
    private readonly options: PrompterOptions,
    private readonly host: Host,
  ) {}

  /** Runs code that may ask, and fails as soon as a prompt can't be answered. */
  async supervise<T>(work: () => Promise<T>): Promise<T> {
    try {
      const asking = new Promise<T>((resolve, reject) => {
        this.stop = reject;
        currentAnswerer.run(this, work).then(resolve, reject);
      });
      return await unlessInterrupted(this.host, asking);
    } catch (thrown) {
      // Enquirer rejects with an empty string when the person presses Escape.
      const error = thrown === '' ? interrupted() : thrown;
      // A terminal in raw mode sends no signal, so the exit status would not tell of the interruption.
      if (error instanceof XoError && error.code === 'INTERRUPTED' && this.host.terminal)
        process.emit('SIGINT', 'SIGINT');
      throw error;
    }
  }

  /** Whether to overwrite a file. Undefined if nobody can say. */
  async confirmOverwrite(file: string): Promise<boolean | undefined> {
    const { host, options } = this;
    const question = { type: 'confirm', name: 'xo:overwrite', message: `${file} already exists. Overwrite?` } as const;
    if (options.yes) return false;
    if (host.terminal) return (await this.supervise(() => loadEnquirer().prompt(question)))[question.name] === true;
    if (host.ask) return (await host.ask({ ...question, default: false })) === true;
    const line = (
      await unlessInterrupted(host, Promise.resolve(options.readLine?.(`${question.message} (y/N)`)))
    )?.trim();
    if (line === undefined) return undefined;
    return /^(y|yes|t|true|1)$/i.test(line) ? true : /^(n|no|f|false|0|)$/i.test(line) ? false : undefined;
  }

  isAsked(prompt: Prompt): boolean {
    return this.host.terminal && !this.options.yes && !this.options.typed.has(prompt.options.name ?? '');
  }

  async answer(prompt: Prompt, run: () => Promise<unknown>): Promise<unknown> {
    try {
      const value = await (this.isAsked(prompt) ? run() : this.answerUnseen(prompt, run));
      if (kindOf(prompt) === 'password') this.secrets.push(value);
      return value;
    } catch (thrown) {
      const { ctrl, name } = prompt.state.keypress ?? {};
      if (!(thrown instanceof XoError) && !(ctrl && name === 'c')) throw thrown;
      this.stop(thrown instanceof XoError ? thrown : interrupted());
      // The hook is left waiting. If it saw the error, it might carry on, ask again for ever, or exit with status 0.
      return new Promise(() => undefined);
    }
  }

  private answerUnseen(prompt: Prompt, run: () => Promise<unknown>): Promise<unknown> {
    prompt.options.show = false;
    prompt.state.show = false;
    return new Promise((resolve, reject) => {
      prompt.once('run', () => this.enterAnswer(prompt).catch(reject));
      run().then(resolve, reject);
    });
  }

  private async enterAnswer(prompt: Prompt): Promise<void> {
    const { typed, readLine, yes, flagFor } = this.options;
    const name = prompt.name ?? '';
    const message = String((await prompt.element('message')) ?? name);
    const given = typed.get(name) ?? (yes ? undefined : await this.askHost(prompt, message));
    const line = given === undefined ? await readLine?.(message) : undefined;
    // A `prompt` function asks whatever the flags say, but with nobody there the flag is the best answer.
    const text = given ?? line ?? answerAsText(this.flags[name]) ?? (yes ? '' : undefined);
    if (text === undefined) throw this.missing(name, message);
    const problem = await enter(prompt, text, line !== undefined);
    if (problem === undefined) return;
    const shown = kindOf(prompt) === 'password' ? 'The password' : JSON.stringify(text);
    throw new XoError('INVALID_ANSWER', `${shown} is refused for "${name || message}": ${problem}`, {
      hint: `Give another answer, as in: ${flagFor(name)}`,
    });
  }

  /** For a program that uses xo as a library, and answers questions itself. */
  private async askHost(prompt: Prompt, message: string): Promise<string | undefined> {
    if (!this.host.ask) return undefined;
    const kind = kindOf(prompt);
    const choices = kind.endsWith('select')
      ? prompt.selectable.map((choice) => ({ name: choice.message, value: choice.name }))
      : undefined;
    const type = kind === 'other' ? 'input' : kind;
    const byDefault = choices ? undefined : prompt.initial;
    const answer = await this.host.ask({ name: prompt.name ?? '', type, message, choices, default: byDefault });
    return answerAsText(answer) ?? '';
  }

  private missing(name: string, message: string): XoError {
    const { typed, flagFor } = this.options;
    const later = this.upcoming.slice(this.upcoming.findIndex((question) => question.name === name) + 1);
    const others = later.flatMap(({ name: other, message: text, type, skip }) =>
      other && type && !skip && !typed.has(other)
        ? { flag: flagFor(other), message: typeof text === 'string' ? text : '' }
        : [],
    );
    return missingAnswers(this.generator, [{ flag: flagFor(name), message }, ...others]);
  }
}

/** What a person would type to give this value. Undefined if it can't be typed. */
export function answerAsText(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.join(',');
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : undefined;
}
