// Enquirer reads keys from a terminal. This file lets a run answer its prompts with text instead.
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { load } from '../../base/libraries';

interface Choice {
  name: string;
  message: string;
  value: unknown;
  enabled?: boolean;
}

/** The part of Enquirer's Prompt class that xo uses. */
export interface Prompt extends EventEmitter {
  name: string | undefined;
  options: { name?: string; show?: boolean };
  state: { show?: boolean; closed?: boolean; keypress?: { ctrl?: boolean; name?: string } };
  stdin: NodeJS.ReadableStream;
  initial: unknown;
  input: unknown;
  index: number;
  multiple?: boolean;
  choices: Choice[];
  selectable: Choice[];
  element(name: string): Promise<unknown>;
  validate(...args: unknown[]): unknown;
  keypress(input: string | undefined, key: object): Promise<unknown>;
  skip(...args: unknown[]): unknown;
  initialize(...args: unknown[]): unknown;
  submit(...args: unknown[]): unknown;
  cancel(): unknown;
  /** Starts listening to the keyboard, and sets `stop`. */
  start(): void;
  stop?: () => void;
  close(): Promise<void>;
  run(): Promise<unknown>;
  cursorHide(): void;
  cursorShow(): void;
}

type PromptClass = abstract new () => Prompt;

interface Enquirer extends Record<string, unknown> {
  prompt(questions: unknown): Promise<Record<string, unknown>>;
  Prompt: PromptClass;
}

/** Whoever is in charge of the prompts that are started now. */
export interface Answerer {
  /** Whether a person answers this prompt at the terminal. */
  isAsked(prompt: Prompt): boolean;
  answer(prompt: Prompt, run: () => Promise<unknown>): Promise<unknown>;
}

export const currentAnswerer = new AsyncLocalStorage<Answerer>();

let enquirer: Enquirer | undefined;

/** Enquirer, with each prompt handed to the current answerer, however a hook starts it. */
export function loadEnquirer(): Enquirer {
  if (enquirer) return enquirer;
  enquirer = load.enquirer() as Enquirer;
  const prototype: Prompt = enquirer.Prompt.prototype;
  const { run, start: listen } = prototype;
  prototype.run = function (): Promise<unknown> {
    const start = (): Promise<unknown> => runToTheEnd(this, run);
    return currentAnswerer.getStore()?.answer(this, start) ?? start();
  };
  // Constructors call these, before a prompt can be told to draw nothing.
  for (const method of ['cursorHide', 'cursorShow'] as const) {
    const original = prototype[method];
    prototype[method] = function (): void {
      if (this.options.show !== false && currentAnswerer.getStore()?.isAsked(this) !== false) original.call(this);
    };
  }
  // On Ctrl-C or Ctrl-D, Node closes the line reader first, and newer versions throw when Enquirer then pauses it.
  prototype.start = function (): void {
    if (this.stop) return;
    listen.call(this);
    const { stop } = this as Prompt;
    if (!stop) return;
    this.off('close', stop).once('close', () => {
      try {
        stop();
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ERR_USE_AFTER_CLOSE') throw error;
      }
    });
  };
  return enquirer;
}

/** Stands for Enquirer, and loads it only when a hook uses it. */
export function lazyEnquirer(): Enquirer {
  const handler: ProxyHandler<object> = {
    get: (_, key) => (key === 'prototype' ? undefined : Reflect.get(loadEnquirer(), key)),
    construct: (_, args) => Reflect.construct(loadEnquirer() as object as PromptClass, args),
  };
  // A bound class can be constructed, and has no fixed properties that the proxy would have to repeat.
  return new Proxy(class {}.bind(undefined), handler) as Enquirer;
}

/** Enquirer never settles a prompt whose own function throws, such as `choices`, `skip` or `result`. */
function runToTheEnd(prompt: Prompt, run: Prompt['run']): Promise<unknown> {
  // Ctrl-D on an empty line closes Node's line reader, and Enquirer would go on waiting for keys.
  prompt.on('keypress', (_, { ctrl, name }) => {
    if (ctrl && name === 'd' && prompt.state.show !== false && prompt.stdin.isPaused()) prompt.cancel();
  });
  return new Promise((resolve, reject) => {
    for (const method of ['skip', 'initialize', 'submit'] as const) {
      const original = prompt[method];
      prompt[method] = async (...args): Promise<unknown> => {
        try {
          return await original.apply(prompt, args);
        } catch (error) {
          // This gives the terminal back. Whatever called the method must not go on.
          if (!prompt.state.closed) await prompt.close();
          return new Promise(() => reject(error));
        }
      };
    }
    run.call(prompt).then(resolve, reject);
  });
}

export function kindOf(
  prompt: Prompt,
): 'input' | 'password' | 'number' | 'confirm' | 'select' | 'multiselect' | 'other' {
  const is = (...names: string[]): boolean =>
    names.some((name) => prompt instanceof (loadEnquirer()[name] as PromptClass));
  if (is('Password', 'Invisible')) return 'password';
  if (is('NumberPrompt')) return 'number';
  if (is('StringPrompt')) return 'input';
  if (is('BooleanPrompt')) return 'confirm';
  if (!is('Select') || is('Form', 'Editable', 'Sort')) return 'other';
  return prompt.multiple ? 'multiselect' : 'select';
}

/**
 * Answers a prompt that has started, and returns what is wrong if it refuses the answer. With `asKeys` the text is
 * typed key by key, which is what Hygen does with a pipe.
 */
export async function enter(prompt: Prompt, text: string, asKeys: boolean): Promise<string | undefined> {
  let refusal = 'it is not a valid answer';
  const { validate } = prompt;
  prompt.validate = async (...args): Promise<unknown> => {
    const verdict = await validate.apply(prompt, args);
    if (typeof verdict === 'string') refusal = verdict;
    return verdict;
  };
  const problem = text === '' ? undefined : await fill(prompt, text, asKeys);
  if (problem) return problem;
  if (!prompt.state.closed) await prompt.submit();
  return prompt.state.closed ? undefined : refusal;
}

async function fill(prompt: Prompt, text: string, asKeys: boolean): Promise<string | undefined> {
  const kind = kindOf(prompt);
  const hasArrowKeys = asKeys && text.includes('\x1b');
  if (kind === 'select' || kind === 'multiselect') {
    if (choose(prompt, kind === 'select' ? [text] : text.split(','))) return undefined;
    const isSearch = 'suggest' in prompt;
    const areKeys = hasArrowKeys || (asKeys && (kind === 'select' ? /^[\d\t]+$/ : /^[\d\t ai]+$/).test(text));
    if (!isSearch && !areKeys) return `the choices are ${prompt.selectable.map(({ name }) => name).join(', ')}`;
  } else if (kind === 'confirm' && !hasArrowKeys && text !== ' ') {
    return /^[ytnf01]/i.test(text) ? type(prompt, text.charAt(0)) : 'answer y or n';
  } else if (kind === 'number' && !hasArrowKeys && !/^[-+]?\d*\.?\d*$/.test(text)) return 'it is not a number';
  else if (!asKeys && ['input', 'password', 'number'].includes(kind)) {
    prompt.input = text;
    return undefined;
  }
  return type(prompt, text);
}

/** Selects the choices that have these names, labels or values, if they all exist. */
function choose(prompt: Prompt, texts: string[]): boolean {
  const find = (text: string): Choice | undefined =>
    (['name', 'message', 'value'] as const)
      .map((key) => prompt.selectable.find((choice) => String(choice[key]) === text.trim()))
      .find(Boolean);
  const chosen = texts.map(find);
  if (!chosen.every((choice) => choice !== undefined)) return false;
  for (const choice of prompt.choices) choice.enabled = chosen.includes(choice);
  prompt.index = prompt.choices.findIndex((choice) => chosen.includes(choice));
  return true;
}

async function type(prompt: Prompt, text: string): Promise<undefined> {
  const keys: [string | undefined, object][] = [];
  const keyboard = new EventEmitter().on('keypress', (input, key) => keys.push([input, key]));
  (require('node:readline') as typeof import('node:readline')).emitKeypressEvents(keyboard as NodeJS.ReadableStream);
  keyboard.emit('data', text);
  for (const [input, key] of keys) {
    if (!prompt.state.closed) await prompt.keypress(input, key);
    // Some prompts work their answer out while they draw, which a keypress starts and does not wait for.
    await new Promise(setImmediate);
  }
}
