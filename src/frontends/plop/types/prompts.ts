// biome-ignore-all lint/suspicious/noExplicitAny: plopfiles are written against Plop's types, which say any.

export type Answers = Record<string, any>;

/** A value, or a function that computes it from the answers so far. */
type Computed<T> = T | ((answers: any) => T | Promise<T>);

/** An Inquirer 9 question. Plugins add fields of their own. */
export interface PromptQuestion {
  type?: string | undefined;
  name?: string | undefined;
  message?: Computed<string> | undefined;
  default?: Computed<string | number | boolean | object | null | undefined>;
  choices?: Computed<readonly any[]> | undefined;
  when?: boolean | ((answers: any) => unknown) | undefined;
  askAnswered?: boolean | undefined;
  filter?(input: any, answers: any): any;
  validate?(input: any, answers?: any): unknown;
  transformer?(input: any, answers: any, flags: { isFinal?: boolean | undefined }): unknown;
  source?(answers: any, input: any): unknown;
  /** Turns an answer from the command line into the prompt's value. */
  bypass?(input: string, question: any): any;
  [option: string]: any;
}

export type PromptConstructor = new (...args: any[]) => any;

export type Questions = PromptQuestion | readonly PromptQuestion[];

export interface PromptModule {
  <T extends Answers = Answers>(questions: Questions, answers?: Partial<T>): Promise<T>;
  prompts: Record<string, any>;
  registerPrompt(name: string, prompt: PromptConstructor): void;
  restoreDefaultPrompts(): void;
}

export interface Inquirer {
  prompt: PromptModule;
  registerPrompt(name: string, prompt: PromptConstructor): void;
  restoreDefaultPrompts(): void;
  createPromptModule(streams?: object): PromptModule;
  Separator: new (line?: string) => { type: 'separator'; line: string };
  ui: any;
}

export type DynamicPromptsFunction = { ask(inquirer: Inquirer): Promise<Answers> }['ask'];
export type Prompts = DynamicPromptsFunction | PromptQuestion[];
