// Turborepo lends `@inquirer/prompts` to a config whose project lacks it. xo's version asks through `plop.inquirer`, so
// that piped answers, --yes and --json apply to these questions too.
import { inquirer } from '../prompts/inquirer';
import type { PromptQuestion } from '../types/prompts';

interface Options extends PromptQuestion {
  message: string;
  required?: boolean;
}

async function ask(type: string, options: Options, more: PromptQuestion = {}): Promise<unknown> {
  const { required, validate } = options;
  // These questions have no names, so the message gives one for `-i` and for errors.
  const name =
    options.message
      .toLowerCase()
      .match(/[\p{L}\d]+/gu)
      ?.join('-') ?? type;
  const check = (value: unknown): unknown => {
    const isEmpty = value === '' || Number.isNaN(value) || (Array.isArray(value) && value.length === 0);
    if (isEmpty && required) return 'An answer is required.';
    if (!validate || Number.isNaN(value)) return true;
    // A checkbox is validated by its choices, not by their values.
    return validate(type === 'checkbox' ? (value as unknown[]).map((one) => ({ value: one })) : value);
  };
  return (await inquirer.prompt([{ ...options, type, name, validate: check, ...more }]))[name];
}

function choose(type: string, options: Options): Promise<unknown> {
  const listed: readonly unknown[] = Array.isArray(options.choices) ? options.choices : [];
  const choices = listed.map((choice) => {
    if (choice instanceof inquirer.Separator) return choice;
    const fields = typeof choice === 'object' ? (choice as { value?: unknown }) : { value: choice };
    return { name: String(fields.value), ...fields };
  });
  return ask(type, options, { choices });
}

async function search(options: Options): Promise<unknown> {
  const { source } = options as { source?(term: unknown, options: object): Promise<unknown[]> };
  const find = async (term?: unknown): Promise<unknown[]> =>
    (await source?.(term, { signal: new AbortController().signal })) ?? [];
  const all = await find();
  const choices = all.length > 0 ? all : await find(await ask('input', { message: `Search for: ${options.message}` }));
  return choose('list', { ...options, choices });
}

export const inquirerPrompts = {
  input: (options: Options): Promise<unknown> => ask('input', options),
  password: (options: Options): Promise<unknown> => ask('password', options),
  editor: (options: Options): Promise<unknown> => ask('editor', options),
  confirm: (options: Options): Promise<unknown> => ask('confirm', options),
  number: (options: Options): Promise<unknown> =>
    ask('number', options).then((value) => (Number.isNaN(value) ? undefined : value)),
  select: (options: Options): Promise<unknown> => choose('list', options),
  rawlist: (options: Options): Promise<unknown> => choose('rawlist', options),
  expand: (options: Options): Promise<unknown> => choose('expand', options),
  checkbox: (options: Options): Promise<unknown> => choose('checkbox', options),
  search,
  Separator: inquirer.Separator,
};
