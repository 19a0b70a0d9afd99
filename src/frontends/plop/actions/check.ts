import path from 'node:path';
import { nearest } from '../../../base/suggest';
import { PlopError } from '../errors';
import type { Action, Step } from './step';

const COMMON_KEYS = ['type', 'force', 'data', 'abortOnFail', 'skip', 'transform'];
const FILE_KEYS = [...COMMON_KEYS, 'path', 'template', 'templateFile'];
const MANY_KEYS = ['destination', 'templateFiles', 'base', 'stripExtensions', 'globOptions', 'verbose', 'skipIfExists'];
const KEYS: Record<string, string[]> = {
  add: [...FILE_KEYS, 'skipIfExists'],
  addMany: [...COMMON_KEYS, ...MANY_KEYS],
  modify: [...FILE_KEYS, 'pattern'],
  append: [...FILE_KEYS, 'pattern', 'unique', 'separator'],
};
/** Files that are usually meant to be empty. */
const MARKER_FILE = /^(\..*keep|\.nojekyll|__init__\.py|py\.typed)$/;

/** Refuses a built-in action whose keys are missing or of the wrong kind, and warns of keys that look misspelt. */
export function checkFields(step: Step): void {
  const { action } = step;
  const misspelt = misspeltKeys(action, KEYS[action.type] ?? []);
  const problem = findProblem(action);
  if (problem) {
    const hint = [...misspelt, 'Fix that action in the plopfile.'].join(' ');
    const [text, plopText = text] = problem;
    throw new PlopError('PLOPFILE', text, { hint, plopText });
  }
  const missing = missingTemplate(action);
  if (missing || misspelt.length > 0) step.warn([...misspelt, ...(missing ? [missing] : [])].join(' '));
}

/** A sentence for each key of `fields` that is close to one of the `known` keys which it lacks. */
export function misspeltKeys(fields: object, known: string[]): string[] {
  const sentences: string[] = [];
  for (const key of Object.keys(fields)) {
    const meant = known.includes(key) ? undefined : nearest(key, known);
    if (meant && !Reflect.get(fields, meant)) sentences.push(`The key "${key}" is not used. Did you mean "${meant}"?`);
  }
  return sentences;
}

/** The problem in Plop's words. Where those blame Handlebars, xo's own words come first. */
function findProblem(action: Action): [text: string, plopText?: string] | undefined {
  const { type, destination, abortOnFail, templateFiles } = action;
  const isBlank = (value: unknown): boolean => typeof value !== 'string' || value === '';
  if (type !== 'addMany' && isBlank(action.path)) return [`Invalid path "${action.path}"`];
  if (abortOnFail !== undefined && typeof abortOnFail !== 'boolean') {
    return [`Invalid value for abortOnFail (${abortOnFail} is not a Boolean)`];
  }
  if (type === 'modify' && !('pattern' in action || 'transform' in action)) {
    return ['Invalid modify action (modify must have a pattern or transform function)'];
  }
  for (const key of ['transform', 'skip'] as const) {
    if (key in action && typeof action[key] !== 'function') {
      return [`Invalid value for ${key} (${typeof action[key]} is not a function)`];
    }
  }
  if (type !== 'addMany') return undefined;
  if (isBlank(destination)) return [`Invalid destination "${destination}"`];
  return templateFiles === undefined ? ['It has no "templateFiles".', notTextError(undefined)] : undefined;
}

/** What Handlebars says of a template that is not a string. */
function notTextError(value: unknown): string {
  return `You must pass a string or Handlebars AST to Handlebars.compile. You passed ${value}`;
}

/** `value`, which the action's `key` gave, if it can be rendered. */
export function textOf(key: string, value: unknown): string {
  if (typeof value === 'string') return value;
  const kind = value == null ? String(value) : `of type ${Array.isArray(value) ? 'array' : typeof value}`;
  throw new PlopError('PLOPFILE', `"${key}" must be a string, and is ${kind}.`, {
    hint: 'Fix that action in the plopfile. To compute it from the answers, make `actions` a function.',
    plopText: notTextError(value),
  });
}

// Plop takes a missing template for an empty one, and some plopfiles mean that.
function missingTemplate(action: Action): string | undefined {
  const { type, template, templateFile, transform } = action;
  if (type === 'addMany' || template != null || templateFile || transform) return undefined;
  if (type === 'add' && MARKER_FILE.test(path.basename(action.path ?? ''))) return undefined;
  const outcome =
    { add: 'the file is empty', modify: 'what the pattern matches is removed' }[type] ?? 'no text is added';
  return `It has no "template" or "templateFile", so ${outcome}. If that is meant, write template: ''.`;
}
