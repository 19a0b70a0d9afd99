import { PlopError } from '../errors';
import type { Action } from './step';

/** Refuses a built-in action whose fields are of the wrong kind, in Plop's words. */
export function checkFields(action: Action): void {
  const problem = findProblem(action);
  if (problem) throw new PlopError('PLOPFILE', problem, { hint: 'Fix that action in the plopfile.' });
}

function findProblem(action: Action): string | undefined {
  const { type, path, destination, abortOnFail } = action;
  const isBlank = (value: unknown): boolean => typeof value !== 'string' || value === '';
  const notCallable = (field: 'transform' | 'skip'): string | undefined =>
    field in action && typeof action[field] !== 'function'
      ? `Invalid value for ${field} (${typeof action[field]} is not a function)`
      : undefined;

  if (type !== 'addMany' && isBlank(path)) return `Invalid path "${path}"`;
  if (abortOnFail !== undefined && typeof abortOnFail !== 'boolean') {
    return `Invalid value for abortOnFail (${abortOnFail} is not a Boolean)`;
  }
  if (type === 'modify' && !('pattern' in action || 'transform' in action)) {
    return 'Invalid modify action (modify must have a pattern or transform function)';
  }
  const noDestination = type === 'addMany' && isBlank(destination) ? `Invalid destination "${destination}"` : undefined;
  return notCallable('transform') ?? notCallable('skip') ?? noDestination;
}
