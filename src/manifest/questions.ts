import { XoError } from '../base/errors';
import type { Ask, Question } from '../base/host';
import type { JsonValue } from '../base/json';
import { shellWord } from '../base/words';
import { configDefault } from '../project/config';
import { type AnswerRules, answerAsText, convertAnswer } from '../prompts/convert';
import { type MissingAnswer, missingAnswers } from '../prompts/missing';
import type { Answers, Context } from './context';
import { Fields } from './fields';
import type { Generator } from './generator';
import type { Prompt } from './schema';
import { isSecretPrompt } from './secrets';

export interface AnswerSources {
  /** From flags, or an xo-call. They are converted, and refused if they don't fit. */
  given: Answers;
  /** For an update: the first run's answers. One that no longer fits is asked for again. */
  recorded?: Answers | undefined;
  /** For an update: stand-ins for secrets, taken as they are. */
  standIns?: Answers | undefined;
  /** For an update: secrets that the first run had, for which no default will do. */
  withheld?: string[] | undefined;
  /** Bare words from the command line. Each prompt that has no other answer takes the next; `_` passes. */
  words?: string[] | undefined;
  caller: Context | undefined;
  ask: Ask | undefined;
  yes: boolean;
  warn(message: string): void;
}

export interface Answered {
  prompt: Prompt;
  value: unknown;
  from: 'question' | 'word' | 'elsewhere';
}

export function answerRulesOf({ type, choices, pattern }: Prompt): AnswerRules {
  const spelledOut = choices?.map((choice) => (typeof choice === 'string' ? { name: choice, value: choice } : choice));
  return { type, pattern, choices: spelledOut };
}

/** Goes through a generator's prompts, and adds each answer to the context. */
export async function answerPrompts(
  generator: Generator,
  context: Context,
  sources: AnswerSources,
): Promise<Answered[]> {
  const answered = new Map<string, Answered>();
  const missing: MissingAnswer[] = [];
  for (const [index, prompt] of generator.manifest.prompts.entries()) {
    const fields = new Fields(generator.document, ['prompts', index], context.data, sources.warn);
    let answer: Answered | undefined;
    try {
      if (fields.holds('when', prompt.when)) {
        answer = await answerOne(prompt, fields, context, sources);
        if (!answer) missing.push({ flag: flagFor(prompt), message: fields.text('message', prompt.message) });
      }
    } catch (error) {
      // A condition or a default can trip over an answer that is missing; that answer is then the news.
      if (missing.length === 0 || (error instanceof XoError && error.code === 'INVALID_ANSWER')) throw error;
    }
    if (answer) answered.set(prompt.name, answer);
    context.answers.set(prompt.name, answered.get(prompt.name)?.value);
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
  context: Context,
  sources: AnswerSources,
): Promise<Answered | undefined> {
  const { name } = prompt;
  const rules = answerRulesOf(prompt);
  const accept = (given: unknown, what: string): unknown => {
    const converted = convertAnswer(rules, given);
    if ('value' in converted) return converted.value;
    const shown = isSecretPrompt(prompt) ? '' : ` ${JSON.stringify(given)}`;
    throw new XoError('INVALID_ANSWER', `The ${what}${shown} does not fit "${name}". ${converted.fault}`, {
      hint: `Give another with ${flagFor(prompt)}.`,
    });
  };
  const taken = (value: unknown): Answered => ({ prompt, value, from: 'elsewhere' });
  if (sources.standIns?.has(name)) return taken(sources.standIns.get(name));
  if (sources.given.has(name)) return taken(accept(sources.given.get(name), 'answer'));
  const word = sources.words?.shift() ?? '_';
  if (word !== '_') return { prompt, value: accept(word, 'answer'), from: 'word' };
  const earlier = sources.recorded?.has(name) ? convertAnswer(rules, sources.recorded.get(name)) : undefined;
  if (earlier && 'value' in earlier) return taken(earlier.value);
  if (earlier) sources.warn(`The earlier answer to "${name}" no longer fits. ${earlier.fault}`);
  if (!sources.ask && (earlier || sources.withheld?.includes(name))) return undefined;
  const byDefault = defaultOf(prompt, fields, context, sources.caller);
  if (sources.ask) {
    const value = accept(
      await sources.ask(questionOf(prompt, fields.text('message', prompt.message), byDefault)),
      'answer',
    );
    return { prompt, value, from: 'question' };
  }
  if (byDefault !== undefined) return taken(accept(byDefault, 'default'));
  const onEnter = { confirm: true, select: rules.choices?.[0]?.value, multiselect: [] }[prompt.type as string];
  return sources.yes && onEnter !== undefined ? taken(onEnter) : undefined;
}

function defaultOf(
  { name, default: own }: Prompt,
  fields: Fields,
  context: Context,
  caller: Context | undefined,
): unknown {
  const fromCaller = (): unknown => (name in context.config ? undefined : caller?.everything()[name]);
  return (
    caller?.answers.get(name) ??
    configDefault(context.config, name) ??
    fields.json('default', (own ?? null) as JsonValue) ??
    fromCaller() ??
    undefined
  );
}

function questionOf(prompt: Prompt, message: string, byDefault?: unknown): Question {
  const rules = answerRulesOf(prompt);
  const fitting = byDefault === undefined ? undefined : convertAnswer(rules, byDefault);
  const findFault = (answer: unknown): string | undefined => {
    const converted = convertAnswer(rules, answer);
    return 'fault' in converted ? converted.fault : undefined;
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
