import path from 'node:path';
import { XoError } from '../../base/errors';
import { shownPath } from '../../base/paths';
import type { Config } from './config';
import { lazyEnquirer } from './enquirer';
import type { Locals } from './flags';
import { callProjectCode, importExports } from './project-code';
import type { Prompter } from './prompter';

interface HookFunctions {
  params?(tools: { args: Locals; h: Locals }): unknown;
  prompt?(tools: { prompter: unknown; inquirer: unknown; args: Locals; h: Locals }): unknown;
}

interface HookOptions {
  /** The flags and the name. */
  args: Locals;
  h: Locals;
  config: Config;
  prompter: Prompter;
  /** The names in `args` that are answers to be typed into their prompts. */
  typed: Map<string, string>;
}

/** Runs an action's `prompt.js` or `index.js`, and gives the locals that it adds. */
export async function runHook(file: string, { args, h, config, prompter, typed }: HookOptions): Promise<Locals> {
  const createPrompter = (): { prompt(questions: unknown): unknown } =>
    (config.createPrompter?.() as ReturnType<typeof createPrompter> | undefined) ?? lazyEnquirer();
  const call = (hook: HookFunctions | null | undefined): unknown => {
    if (hook?.params) return hook.params({ args, h });
    if (hook?.prompt) {
      const one = createPrompter();
      return hook.prompt({ prompter: one, inquirer: one, args, h });
    }
    // To Hygen an index.cjs is no hook, so it may be any script.
    if (!Array.isArray(hook)) return path.basename(file) === 'index.cjs' ? undefined : refuseExports(file);
    prompter.upcoming = hook.filter(({ name }) => isEmpty(args[name]) || (typed.has(name) && !config.createPrompter));
    return prompter.upcoming.length > 0 ? createPrompter().prompt(prompter.upcoming) : undefined;
  };
  const load = async (): Promise<unknown> => call((await importExports(file)) as HookFunctions);
  return { ...((await callProjectCode(file, () => prompter.supervise(load))) as Locals | undefined) };
}

function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || (value as { length?: unknown }).length === 0;
}

function refuseExports(file: string): never {
  throw new XoError(
    'HOOK_FAILED',
    'This file exports neither a list of questions nor a `prompt` or `params` function.',
    {
      place: shownPath(file),
      hint: "Write module.exports = [{ type: 'input', name: 'name', message: 'Name?' }].",
    },
  );
}
