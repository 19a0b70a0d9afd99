import { type Host, type ReadLine, unlessInterrupted } from '../../../base/host';
import { type MissingAnswer, missingAnswers } from '../../../prompts/missing';
import { callOwnCode, PlopError } from '../errors';
import type { Answers, PromptQuestion, Prompts, Questions } from '../types/prompts';
import { askInTerminal, askThrough } from './ask';
import { type BypassAnswers, prefillAnswers } from './bypass-answers';
import { fromGiven } from './from-bypass';
import { fromLine, hasDefault, isRecursivePrompt, readRecursiveAnswers, takesEnter } from './from-line';
import { adoptPromptType, answeredBy, inquirer } from './inquirer';
import { answerAt, callAsync, computed, hasChoices, listOf, setAnswer } from './question';

/** An answer before its filter, and the question as it was asked. */
export interface Reply {
  question: PromptQuestion;
  value: unknown;
  wasAsked: boolean;
}

export interface PromptRunnerOptions {
  generator: string;
  given: BypassAnswers;
  host: Pick<Host, 'terminal' | 'ask' | 'signal' | 'warn'>;
  /** Ask nothing, and take what Enter would. */
  yes?: boolean | undefined;
  readLine?: ReadLine | undefined;
  /** As in Turborepo, a word stays text for a `number` prompt, and `validate` sees it before `filter` does. */
  keepsWords?: boolean | undefined;
  /** What gives a prompt's answer on this command line. */
  flagFor(name: string): string;
}

/** Answers a plopfile's questions: from what was given, else from a person or a pipe, else by their defaults. */
export class PromptRunner {
  /** Those that were given, or typed in a terminal. */
  readonly replies: Reply[] = [];

  constructor(private readonly options: PromptRunnerOptions) {}

  /** The answers to a generator's `prompts`. */
  run(prompts: Prompts): Promise<Answers> {
    const work = (): Promise<Answers> =>
      typeof prompts === 'function' ? this.withPrompts(() => prompts(inquirer)) : this.answerListed(listOf(prompts));
    return unlessInterrupted(this.options.host, callOwnCode(work));
  }

  /** Runs the plopfile's own code, and answers what it asks through `plop.inquirer`. */
  withPrompts<T>(work: () => T): T {
    return answeredBy((questions, answers) => this.answerAll(questions, answers), work);
  }

  private async answerListed(list: PromptQuestion[]): Promise<Answers> {
    const answers: Answers = {};
    for (const { type } of list) adoptPromptType(type);
    const prefilled = await prefillAnswers(list, this.options.given, answers, (question, value) =>
      this.read(question, value, answers),
    );
    const inTurn = list.map((question) =>
      prefilled.includes(question) ? { ...question, askAnswered: true } : question,
    );
    return this.withGivenFirst(await this.answerAll(inTurn, answers));
  }

  /** Plop lists the command line's answers first, and a template may loop over them. */
  private withGivenFirst(answers: Answers): Answers {
    const given = this.replies.filter(({ wasAsked }) => !wasAsked).map(({ question }) => question.name ?? '');
    const first = given.filter((name) => Object.hasOwn(answers, name)).map((name) => [name, answers[name]]);
    return { ...Object.fromEntries(first), ...answers };
  }

  private isKeptWord({ name = '' }: PromptQuestion): boolean {
    return this.options.keepsWords === true && this.options.given.isByPosition(name);
  }

  private read(question: PromptQuestion, given: unknown, answers: Answers): Promise<unknown> {
    const staysText = question.type === 'number' && this.isKeptWord(question);
    return fromGiven(staysText ? { ...question, type: 'input' } : question, given, answers);
  }

  private async isValidUnfiltered(question: PromptQuestion, value: unknown, answers: Answers): Promise<boolean> {
    const { filter, validate } = question;
    if (!filter || !validate || !this.isKeptWord(question)) return false;
    // One that was written for the filtered value may throw, and gets that value next.
    return (await callAsync(validate, value, answers).catch(() => false)) === true;
  }

  private async answerAll(questions: Questions, known?: Answers): Promise<Answers> {
    const answers = { ...known };
    const missing: MissingAnswer[] = [];
    const list = listOf(questions);
    for (const [index, question] of list.entries()) {
      try {
        const unanswered = await this.answer(question, answers, list.length - index);
        if (unanswered) missing.push(unanswered);
      } catch (error) {
        // A later question's functions may throw only because an earlier answer is missing.
        if (missing.length === 0) throw error;
      }
    }
    if (missing.length > 0) throw missingAnswers(this.options.generator, missing);
    return answers;
  }

  private async answer(question: PromptQuestion, answers: Answers, left: number): Promise<MissingAnswer | undefined> {
    const { given, host } = this.options;
    const { name = '', when } = question;
    adoptPromptType(question.type);
    const isAnswered = question.askAnswered !== true && answerAt(answers, name) !== undefined;
    if (isAnswered || (typeof when === 'function' && !(await callAsync(when, answers)))) {
      const dropped = given.skip(name, left);
      if (dropped !== undefined) host.warn(`"${dropped}" was not used: the prompt "${name}" is not asked this time.`);
      return undefined;
    }
    const value = given.take(name);
    // `when: false` is how plopfiles make an answer that only the command line can give.
    if (value === undefined && when === false) return undefined;
    if (!name) {
      throw new PlopError('PLOPFILE', 'You must provide a `name` parameter', { hint: 'Give each prompt a name.' });
    }
    if (value === undefined) {
      return this.ask(await computed(question, ['message', 'default', 'choices'], answers), answers);
    }
    const withChoices = hasChoices(question) ? await computed(question, ['choices'], answers) : question;
    const meant = await this.read(withChoices, value, answers);
    this.replies.push({ question: withChoices, value: meant, wasAsked: false });
    const isValid = await this.isValidUnfiltered(question, meant, answers);
    await this.accept(isValid ? { name, filter: question.filter } : question, meant, answers);
    return undefined;
  }

  private async ask(question: PromptQuestion, answers: Answers): Promise<MissingAnswer | undefined> {
    const { host, yes, readLine, flagFor } = this.options;
    const { name = '', type } = question;
    const message = String(question.message || name);
    if (host.terminal && !yes) {
      this.replies.push({ question, value: await askInTerminal(question, answers, host), wasAsked: true });
    } else if (host.ask && !yes) {
      const reply = await askThrough(host.ask, question, answers);
      const isEnter = reply === undefined || reply === '';
      const value = await (isEnter ? fromLine(question, '', answers) : fromGiven(question, reply, answers));
      await this.accept(question, value, answers);
    } else {
      const line = await readLine?.(message);
      const hasAnswer = line !== undefined || hasDefault(question, answers) || (yes && takesEnter(question));
      if (!hasAnswer) return { flag: flagFor(name), message };
      if (readLine && line !== undefined && isRecursivePrompt(question)) {
        setAnswer(
          answers,
          name,
          await readRecursiveAnswers(question, line, { readLine, answerAll: this.answerAll.bind(this) }),
        );
        return undefined;
      }
      // Inquirer neither filters a confirmation nor validates one, or a single choice.
      const isValidated = type === 'checkbox' || !takesEnter(question);
      const { filter, validate } = question;
      const typed = {
        name,
        filter: type === 'confirm' ? undefined : filter,
        validate: isValidated ? validate : undefined,
      };
      await this.accept(typed, await fromLine(question, line ?? '', answers), answers);
    }
    return undefined;
  }

  private async accept({ name = '', filter, validate }: PromptQuestion, raw: unknown, answers: Answers): Promise<void> {
    const value = filter ? await callAsync(filter, raw, answers) : raw;
    const verdict = validate ? await callAsync(validate, value, answers) : true;
    if (verdict !== true) {
      const reason = typeof verdict === 'string' && verdict ? `: ${verdict}` : '.';
      throw new PlopError('INVALID_ANSWER', `The answer to "${name}" is not valid${reason}`, {
        plopText: String(verdict ?? ''),
        hint: `Give another: ${this.options.flagFor(name)}`,
      });
    }
    setAnswer(answers, name, value);
  }
}
