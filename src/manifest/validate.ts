import * as v from 'valibot';
import { toXoError } from '../base/errors';
import { isRecord } from '../base/json';
import { compileRegex } from '../base/regex';
import { didYouMean } from '../base/suggest';
import { isSignal, SIGNAL_NAMES } from '../project/signals';
import { convertAnswer } from '../prompts/convert';
import { checkCondition } from '../templates/condition';
import { describePlace, type FieldPath, type ManifestDocument } from './document';
import { answerRulesOf } from './questions';
import {
  type Action,
  actionSchema,
  type Manifest,
  manifestSchema,
  type Prompt,
  promptSchema,
  type Rule,
  ruleSchema,
} from './schema';

const MOST_FAULTS = 200;
// Which names there are depends on the project, so at this point only a condition's syntax is checked.
const EVERY_NAME = new Proxy({}, { has: () => true });

export interface Validation {
  /** Undefined if the manifest has the wrong shape. */
  manifest: Manifest | undefined;
  /** The items that have the right shape, by position. */
  prompts: Map<number, Prompt>;
  actions: Map<number, Action>;
  faults: string[];
}

interface Reporter {
  fault(path: FieldPath, problem: string): void;
  warn(path: FieldPath, problem: string): void;
  /** Reports what `check` throws. */
  attempt(path: FieldPath, check: () => unknown): void;
}

/** Finds every fault that does not depend on a project or on answers. */
export function validate(document: ManifestDocument, warn: (message: string) => void): Validation {
  const faults: string[] = [];
  const report: Reporter = {
    fault: (path, problem) =>
      faults.length < MOST_FAULTS && faults.push(`${describePlace(document, path)}: ${problem}`),
    warn: (path, problem) => warn(`${describePlace(document, path)}: ${problem}`),
    attempt(path, check) {
      try {
        check();
      } catch (error) {
        const { message, hint } = toXoError(error);
        report.fault(path, `${message} ${hint}`);
      }
    },
  };
  const { value } = document;
  const result = v.safeParse(manifestSchema, value);
  for (const issue of result.issues ?? []) report.fault(pathOf(issue), explain(issue));
  const manifest = result.success ? result.output : undefined;
  const itemsOf = <T>(list: 'detects' | 'prompts' | 'actions', schema: v.GenericSchema<unknown, T>): Map<number, T> => {
    const items = new Map<number, T>();
    for (const [index, item] of (Array.isArray(value[list]) ? value[list] : []).entries()) {
      warnOfUnknownFields(item, fieldsOf(list, item), [list, index], report);
      const parsed = manifest ? { success: true, output: manifest[list][index] } : v.safeParse(schema, item);
      if (parsed.success) items.set(index, parsed.output as T);
    }
    return items;
  };
  warnOfUnknownFields(value, manifestSchema.entries, [], report);
  const [prompts, actions] = [itemsOf('prompts', promptSchema), itemsOf('actions', actionSchema)];
  for (const [index, rule] of itemsOf('detects', ruleSchema)) checkRule(rule, ['detects', index], report);
  for (const [index, prompt] of prompts) checkPrompt(prompt, ['prompts', index], report);
  for (const [index, action] of actions) checkAction(action, ['actions', index], report);
  return { manifest, prompts, actions, faults };
}

function pathOf(issue: v.BaseIssue<unknown>): FieldPath {
  return (issue.path ?? []).map(({ key }) => key as string | number);
}

const KINDS: Record<string, string> = {
  string: 'text',
  boolean: 'true or false',
  Array: 'a list',
  Object: 'an object',
  unknown: 'an object',
  number: 'a number',
};

function explain(issue: v.BaseIssue<unknown>): string {
  const { type, input, expected } = issue;
  const path = pathOf(issue);
  const key = path.findLast((part) => typeof part === 'string');
  const field = typeof path.at(-1) === 'number' ? `Each item of "${key}"` : `"${key}"`;
  const options = Array.from(expected?.matchAll(/"([^"]+)"/g) ?? [], ([, option = '']) => option);
  const isChoice = (type === 'variant' || type === 'picklist') && options.length > 0;
  if (input === undefined) return `${field} is missing.${isChoice ? ` It is one of ${options.join(', ')}.` : ''}`;
  if (type === 'non_empty') return `${field} must not be empty.`;
  const given = JSON.stringify(input).slice(0, 60);
  if (isChoice)
    return `${field} can't be ${given}. ${didYouMean(String(input), options)}It is one of ${options.join(', ')}.`;
  if (key === 'choices' && type === 'union') return `${field} must be text or { "name", "value" }, not ${given}.`;
  const kinds = (expected?.match(/\w+/g) ?? []).map((kind) => KINDS[kind] ?? kind);
  return `${field} must be ${kinds.join(' or ')}, not ${given}.`;
}

function fieldsOf(list: string, item: unknown): object | undefined {
  if (list !== 'actions') return (list === 'prompts' ? promptSchema : ruleSchema).entries;
  return actionSchema.options.find(({ entries }) => isRecord(item) && entries.type.literal === item.type)?.entries;
}

function warnOfUnknownFields(item: unknown, fields: object | undefined, path: FieldPath, report: Reporter): void {
  if (!isRecord(item) || !fields) return;
  for (const key of Object.keys(item)) {
    if (Object.hasOwn(fields, key)) continue;
    report.warn(
      [...path, key],
      `The field "${key}" is unknown, and ignored. ${didYouMean(key, Object.keys(fields))}`.trim(),
    );
  }
}

function checkSyntax(condition: string | undefined, path: FieldPath, report: Reporter): void {
  if (condition === undefined) return;
  report.attempt(path, () => checkCondition(condition, EVERY_NAME, { place: () => '', warn: () => undefined }));
}

function checkRule({ signal, matches }: Rule, path: FieldPath, report: Reporter): void {
  if (matches !== undefined) report.attempt([...path, 'matches'], () => compileRegex(matches));
  if (isSignal(signal)) return;
  report.warn(
    [...path, 'signal'],
    `There is no signal "${signal}". ${didYouMean(signal, SIGNAL_NAMES)}xo signals lists them.`,
  );
}

function checkPrompt(prompt: Prompt, path: FieldPath, report: Reporter): void {
  const { type, choices, pattern, when, default: byDefault } = prompt;
  if (pattern !== undefined) report.attempt([...path, 'pattern'], () => compileRegex(pattern));
  checkSyntax(when, [...path, 'when'], report);
  if (type.endsWith('select') && !choices?.length) {
    report.fault([...path, 'choices'], `A ${type} prompt needs at least one of "choices".`);
  } else if (byDefault !== undefined && byDefault !== null && !JSON.stringify(byDefault).includes('{{')) {
    const converted = convertAnswer({ ...answerRulesOf(prompt), pattern: undefined }, byDefault);
    if ('fault' in converted)
      report.fault([...path, 'default'], `"default" can't be ${JSON.stringify(byDefault)}. ${converted.fault}`);
  }
}

function checkAction(action: Action, path: FieldPath, report: Reporter): void {
  checkSyntax(action.if, [...path, 'if'], report);
  if (action.type === 'inject' && (action.after === undefined) === (action.before === undefined)) {
    report.fault(path, 'It needs exactly one of "after" and "before".');
  }
  if ('overwrite' in action && action.overwrite && action.skipIfExists) {
    report.fault(path, 'It can have only one of "overwrite" and "skipIfExists".');
  }
  if (action.type === 'replace' && !`${action.search}${action.flags}`.includes('{{')) {
    report.attempt([...path, 'search'], () => compileRegex(action.search, action.flags));
  }
}
