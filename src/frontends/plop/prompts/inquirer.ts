import type { AsyncLocalStorage } from 'node:async_hooks';
import { load } from '../../../base/libraries';
import type { Answers, Inquirer, PromptConstructor, PromptModule, Questions } from '../types/prompts';

type Answerer = (questions: Questions, answers?: Answers) => Promise<Answers>;

/** The prompt types that plopfiles have added. */
export const plugins = new Map<string, PromptConstructor>();

let answerers: AsyncLocalStorage<Answerer> | undefined;

/** Runs the plopfile's own code, and has `answerer` take whatever it asks through `plop.inquirer`. */
export function answeredBy<T>(answerer: Answerer, work: () => T): T {
  answerers ??= new (require('node:async_hooks') as typeof import('node:async_hooks')).AsyncLocalStorage();
  return answerers.run(answerer, work);
}

/** Inquirer itself, which knows the plugins. */
export function realInquirer(): Inquirer {
  const real = load.inquirer() as unknown as Inquirer;
  for (const [name, plugin] of plugins) real.registerPrompt(name, plugin);
  return real;
}

class Separator {
  readonly type = 'separator';
  readonly line: string;

  constructor(line?: string) {
    this.line = line || '─'.repeat(14);
  }

  static exclude(choice: { type?: string }): boolean {
    return choice.type !== 'separator';
  }

  toString(): string {
    return this.line;
  }
}

function prompt(questions: Questions, answers?: Answers): Promise<Answers> {
  const answerer = answerers?.getStore();
  // A stream of questions is Inquirer's to follow.
  return answerer && !('subscribe' in questions)
    ? answerer(questions, answers)
    : realInquirer().prompt(questions, answers);
}

function registerPrompt(name: string, plugin: PromptConstructor): void {
  plugins.set(name, plugin);
}

function restoreDefaultPrompts(): void {
  const real = realInquirer();
  real.restoreDefaultPrompts();
  for (const [name, plugin] of plugins) if (real.prompt.prompts[name] !== plugin) plugins.delete(name);
}

/** `plop.inquirer`. It stands in front of Inquirer, which is slow to load and not needed until a question is shown. */
export const inquirer: Inquirer = {
  prompt: Object.defineProperty(Object.assign(prompt, { registerPrompt, restoreDefaultPrompts }), 'prompts', {
    get: () => realInquirer().prompt.prompts,
  }) as PromptModule,
  registerPrompt,
  restoreDefaultPrompts,
  createPromptModule: (streams) => realInquirer().createPromptModule(streams),
  Separator,
  get ui() {
    return realInquirer().ui;
  },
};
