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

/** `plop.inquirer`. It wraps Inquirer, which is slow to load and not needed until a question is shown. */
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

const STOCK_TYPES = ['input', 'confirm', 'list', 'rawlist', 'expand', 'checkbox', 'number', 'password', 'editor'];
// An ES module leaves no trace in require.cache, but this package that Inquirer needs does.
const SIGN_OF_INQUIRER = /[\\/]node_modules[\\/]run-async[\\/]/;

const plopfileFolders = new Set<string>();

/** A plopfile in `folder` may import Inquirer from there. */
export function noteInquirerFolder(folder: string): void {
  plopfileFolders.add(folder);
}

/**
 * Where packages are hoisted, Plop and the plopfile share one Inquirer, and some plopfiles register prompt types on it.
 * So a type that xo does not know is taken from the project's own Inquirer, if that is loaded and has it.
 */
export function adoptPromptType(type: string | undefined): void {
  if (!type || STOCK_TYPES.includes(type) || plugins.has(type)) return;
  if (!Object.keys(require.cache).some((file) => SIGN_OF_INQUIRER.test(file))) return;
  for (const folder of plopfileFolders) {
    const plugin = inquirerFrom(folder)?.prompt?.prompts?.[type];
    // Inquirer 10 and later have prompts that are not classes.
    if (plugin?.prototype) plugins.set(type, plugin);
  }
}

function inquirerFrom(folder: string): Partial<Inquirer> | undefined {
  try {
    const exported = require(require.resolve('inquirer', { paths: [folder] }));
    return exported.default ?? exported;
  } catch {
    return undefined;
  }
}
