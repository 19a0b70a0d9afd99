import * as v from 'valibot';
import { toXoError } from '../../../base/errors';
import { isObject } from '../../../base/json';
import { didYouMean } from '../../../base/suggest';
import { ACTIONS, type Action } from '../actions/registry';
import { describePlace, type FieldPath, type ManifestDocument } from '../document';
import {
  actionSchema,
  COMMON_FIELDS,
  type Manifest,
  manifestSchema,
  type Prompt,
  promptSchema,
  quickManifestSchema,
  ruleSchema,
} from '../schema';
import { checkAction, checkDefault, checkPrompt, checkRule, checkVars, type Reporter } from './semantic-checks';

const MOST_ERRORS = 200;
const CHECKS = { detects: checkRule, prompts: checkPrompt, actions: checkAction };
const ACTION_FIELDS = new Map<unknown, object>(
  ACTIONS.map(({ type, fields }) => [type, { type: true, ...COMMON_FIELDS, ...fields }]),
);

export interface Validation {
  /** Undefined if the manifest has the wrong shape. */
  manifest: Manifest | undefined;
  /** The items that have the right shape, by position. */
  prompts: Map<number, Prompt>;
  actions: Map<number, Action>;
  errors: string[];
}

/** Finds every error that does not depend on a project or on answers. */
export function validate(document: ManifestDocument, warn: (message: string) => void): Validation {
  const found: { line: number; text: string }[] = [];
  const report: Reporter = {
    error: (path, problem) =>
      found.length < MOST_ERRORS &&
      found.push({ line: document.lineOf(path), text: `${describePlace(document, path)}: ${problem}` }),
    warn: (path, problem) => warn(`${describePlace(document, path)}: ${problem}`),
    attempt(path, check) {
      try {
        check();
      } catch (error) {
        const { message, hint } = toXoError(error);
        report.error(path, `${message} ${hint}`);
      }
    },
  };
  const { value } = document;
  const result = v.safeParse(quickManifestSchema, value);
  for (const issue of result.issues ?? []) report.error(pathOf(issue), explain(issue));
  const manifest = result.success ? result.output : undefined;
  const itemsOf = <T>(list: 'detects' | 'prompts' | 'actions', schema: v.GenericSchema<unknown, T>): Map<number, T> => {
    const items = new Map<number, T>();
    (Array.isArray(value[list]) ? value[list] : []).forEach((item, index) => {
      const path = [list, index];
      warnOfUnknownFields(item, fieldsOf(list, item), path, report);
      if (isObject(item)) CHECKS[list](item, path, report);
      const parsed = manifest ? { success: true, output: manifest[list][index] } : v.safeParse(schema, item);
      if (parsed.success) items.set(index, parsed.output as T);
    });
    return items;
  };
  warnOfUnknownFields(value, manifestSchema.entries, [], report);
  itemsOf('detects', ruleSchema);
  const [prompts, actions] = [itemsOf('prompts', promptSchema), itemsOf('actions', actionSchema)];
  for (const [index, prompt] of prompts) checkDefault(prompt, ['prompts', index], report);
  if (isObject(value.vars))
    checkVars(
      value.vars,
      [...prompts.values()].map(({ name }) => name),
      report,
    );
  const errors = found.sort((a, b) => a.line - b.line).map(({ text }) => text);
  return { manifest, prompts, actions, errors };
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
  if (isChoice) {
    return `${field} can't be ${given}. ${didYouMean(String(input), options)}It is one of ${options.join(', ')}.`;
  }
  if (key === 'choices' && type === 'union') return `${field} must be text or { "name", "value" }, not ${given}.`;
  const kinds = (expected?.match(/\w+/g) ?? []).map((kind) => KINDS[kind] ?? kind);
  return `${field} must be ${kinds.join(' or ')}, not ${given}.`;
}

function fieldsOf(list: string, item: unknown): object | undefined {
  if (list !== 'actions') return (list === 'prompts' ? promptSchema : ruleSchema).entries;
  return ACTION_FIELDS.get(isObject(item) && item.type);
}

function warnOfUnknownFields(item: unknown, fields: object | undefined, path: FieldPath, report: Reporter): void {
  if (!isObject(item) || !fields) return;
  for (const key in item) {
    if (Object.hasOwn(fields, key)) continue;
    report.warn(
      [...path, key],
      `The field "${key}" is unknown, and ignored. ${didYouMean(key, Object.keys(fields))}`.trim(),
    );
  }
}
