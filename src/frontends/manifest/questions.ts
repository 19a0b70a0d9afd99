import { toXoError, XoError } from '../../base/errors';
import type { Ask, InterruptCheck, Question } from '../../base/host';
import type { JsonObject, JsonValue } from '../../base/json';
import { shellWord } from '../../base/words';
import { CONFIG_FILE, configDefault } from '../../project/config';
import { answerAsText, convertAnswer } from '../../prompts/convert';
import { type MissingAnswer, missingAnswers } from '../../prompts/missing';
import { isSecretName } from '../../prompts/secrets';
import { Fields } from './fields';
import type { Generator } from './generator';
import type { Prompt } from './schema';
import { answerRulesOf } from './schema';
import type { Answers, TemplateContext } from './template-context';

export interface AnswerSources {
  /** From flags. They are converted, and refused if they don't fit. */
  given: Answers;
  /** From the xo-call. They win over `given`. */
  final: JsonObject;
  /** For an update: the first run's answers. One that no longer fits is asked for again. */
  recorded?: Answers | undefined;
  /** For an update: placeholders for secrets, taken as they are. */
  placeholders?: Answers | undefined;
  /** For an update: secrets that the first run had, for which no default will do. */
  withheld?: string[] | undefined;
  /** Bare words from the command line. Each prompt that has no other answer takes the next; `_` skips one. */
  words?: string[] | undefined;
  /** For a preview: the value of a prompt that has no answer and no default. */
  unanswered?: ((prompt: Prompt) => unknown) | undefined;
  /** When some prompts are asked again: the answers to the others. */
  kept?: Map<string, Answered> | undefined;
  /** Prompts whose answers were empty where a path needs them, and are asked again. */
  mustNotBeEmpty?: string[] | undefined;
  caller: TemplateContext | undefined;
  ask: Ask | undefined;
  yes: boolean;
  warn(message: string): void;
  allowInterrupt: InterruptCheck;
}

export interface Answered {
  prompt: Prompt;
  value: unknown;
  from: 'question' | 'command line' | 'elsewhere';
  /** Whether the person did not type it: it is a default that was taken, or an answer that an xo-call gives. */
  isAuthors?: boolean;
}

// The list is closed. A new signal would otherwise answer every published prompt that happens to have its name.
const TAKEN_FROM_CALLER =
  /^(?:name|generatorName|projectName|framework|packageManager|language|isMonorepo|inWorkspace|(?:file|pkg|script):.*)$/;

export function isTyped({ type }: Prompt): boolean {
  return type === 'input' || type === 'number' || type === 'password';
}

export function isSecretPrompt(prompt: Prompt): boolean {
  return prompt.secret || prompt.type === 'password' || (isTyped(prompt) && isSecretName(prompt.name));
}

/** Goes through a generator's prompts, and adds each answer to the context. */
export async function answerPrompts(
  generator: Generator,
  context: TemplateContext,
  sources: AnswerSources,
): Promise<Answered[]> {
  const answered = new Map<string, Answered>();
  const missing: MissingAnswer[] = [];
  for (const [index, prompt] of generator.manifest.prompts.entries()) {
    await sources.allowInterrupt();
    const fields = new Fields(generator.document, ['prompts', index], context.data, sources.warn);
    let answer: Answered | undefined;
    try {
      if (fields.holds('when', prompt.when)) {
        answer = sources.kept?.get(prompt.name) ?? (await answerOne(prompt, fields, context, sources));
        if (!answer) missing.push({ flag: flagFor(prompt), message: fields.text('message', prompt.message) });
      }
    } catch (error) {
      if (error instanceof XoError && error.code === 'LIMIT' && !error.place) throw toXoError(error, fields.place());
      // A condition or a default can fail because an earlier answer is missing. That answer is then reported instead.
      if (missing.length === 0 || (error instanceof XoError && error.code === 'INVALID_ANSWER')) throw error;
    }
    if (answer) answered.set(prompt.name, answer);
    context.setAnswer(prompt.name, answered.get(prompt.name)?.value);
  }
  if (missing.length > 0) throw missingAnswers(generator.manifest.name, missing);
  if (!sources.words?.length) return [...answered.values()];
  throw new XoError('INVALID_ANSWER', `There is no prompt left for "${sources.words.join(' ')}".`, {
    hint: 'Put an answer that has spaces in quotes, or name its prompt: -i name=value.',
  });
}

async function answerOne(
  prompt: Prompt,
  fields: Fields,
  context: TemplateContext,
  sources: AnswerSources,
): Promise<Answered | undefined> {
  const { name } = prompt;
  const rules = answerRulesOf(prompt);
  const accept = (value: unknown, what = 'answer', hint = `Give another with ${flagFor(prompt)}.`): unknown => {
    const converted = convertAnswer(rules, value);
    if ('value' in converted) return converted.value;
    const shown = isSecretPrompt(prompt) ? '' : `, ${JSON.stringify(value)},`;
    throw new XoError('INVALID_ANSWER', `The ${what}${shown} does not fit "${name}". ${converted.problem}`, { hint });
  };
  const taken = (value: unknown, isAuthors = false): Answered => ({ prompt, value, from: 'elsewhere', isAuthors });
  const given = (value: unknown): Answered => ({ prompt, value: accept(value), from: 'command line' });
  if (sources.placeholders?.has(name)) return taken(sources.placeholders.get(name));
  if (Object.hasOwn(sources.final, name)) {
    return taken(accept(sources.final[name], 'answer of the call', 'Fix the "answers" of that xo-call.'), true);
  }
  if (sources.given.has(name)) return given(sources.given.get(name));
  const word = sources.words?.shift() ?? '_';
  if (word !== '_') return given(word);
  const earlier = sources.recorded?.has(name) ? convertAnswer(rules, sources.recorded.get(name)) : undefined;
  if (earlier && 'value' in earlier) return taken(earlier.value);
  if (earlier) sources.warn(`The earlier answer to "${name}" no longer fits. ${earlier.problem}`);
  if (!sources.ask && (earlier || sources.withheld?.includes(name))) return undefined;
  const byDefault = defaultOf(prompt, fields, context, sources.caller);
  const isOwnDefault = byDefault?.origin === 'default';
  if (sources.ask) {
    const question = questionOf(prompt, fields.text('message', prompt.message), byDefault?.value);
    if (sources.mustNotBeEmpty?.includes(name)) {
      const { findFault } = question;
      question.details = `"${name}" is part of a path, and that answer would leave the part empty.`;
      question.findFault = (answer) => (String(answer).trim() === '' ? "It can't be empty." : findFault?.(answer));
    }
    const value = accept(await sources.ask(question));
    return { prompt, value, from: 'question', isAuthors: value === question.default };
  }
  if (byDefault && sources.unanswered && 'problem' in convertAnswer(rules, byDefault.value))
    return taken(byDefault.value);
  if (byDefault) return taken(accept(byDefault.value, byDefault.origin), isOwnDefault);
  const onEnter = { confirm: true, select: rules.choices?.[0]?.value, multiselect: [] }[prompt.type as string];
  if (sources.yes && onEnter !== undefined) return taken(onEnter);
  return sources.unanswered && taken(sources.unanswered(prompt));
}

function defaultOf(
  { name, default: own }: Prompt,
  fields: Fields,
  { config }: TemplateContext,
  caller: TemplateContext | undefined,
): { value: unknown; origin: string } | undefined {
  const found = (value: unknown, origin: string): ReturnType<typeof defaultOf> =>
    value === undefined || value === null ? undefined : { value, origin };
  const inCaller = (): unknown =>
    caller && TAKEN_FROM_CALLER.test(name) && !Object.hasOwn(config, name)
      ? new Map(Object.entries(caller.everything(name))).get(name)
      : undefined;
  return (
    found(caller?.answers.get(name), "calling generator's answer") ??
    found(configDefault(config, name), `value in ${CONFIG_FILE}`) ??
    found(fields.json('default', (own ?? null) as JsonValue), 'default') ??
    found(inCaller(), "calling generator's value")
  );
}

function questionOf(prompt: Prompt, message: string, byDefault?: unknown): Question {
  const rules = answerRulesOf(prompt);
  const fitting = byDefault === undefined ? undefined : convertAnswer(rules, byDefault);
  const findFault = (answer: unknown): string | undefined => {
    const converted = convertAnswer(rules, answer);
    return 'problem' in converted ? converted.problem : undefined;
  };
  const type = prompt.secret && prompt.type === 'input' ? 'password' : prompt.type;
  const shownDefault = fitting && 'value' in fitting ? fitting.value : undefined;
  return { name: prompt.name, type, message, choices: rules.choices, default: shownDefault, findFault };
}

function flagFor(prompt: Prompt): string {
  const rules = answerRulesOf(prompt);
  const choices = rules.choices?.map(({ value }) => answerAsText(rules, value)) ?? [];
  const few = choices.length > 5 ? [...choices.slice(0, 4), '…'] : choices;
  const shapes: Record<string, string> = {
    confirm: 'yes|no',
    number: 'number',
    select: few.join('|'),
    multiselect: few.join(','),
  };
  return `-i ${shellWord(prompt.name)}=<${shapes[prompt.type] ?? 'text'}>`;
}
