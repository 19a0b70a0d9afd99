import { type Awaitable, andThen, eachInTurn, orElse } from '../../base/awaitable';
import { systemCode, toXoError, XoError } from '../../base/errors';
import { unlessInterrupted } from '../../base/host';
import { didYouMean } from '../../base/suggest';
import type { Stage } from '../../transaction/run';
import { add } from './actions/add';
import { addMany } from './actions/add-many';
import { append } from './actions/append';
import { misspeltKeys } from './actions/check';
import { modify } from './actions/edit';
import { type Action, type BuiltIn, type Done, Step, type StepSettings } from './actions/step';
import { callOwnCode, ownCodeError, PlopError, plopTextOf } from './errors';
import { Omissions } from './omissions';
import type { Generator } from './plopfile';
import type { CustomActionFunction, PlopActionHooksChanges } from './types/api';
import type { Answers } from './types/prompts';

const BUILT_IN = new Map<string, BuiltIn>(Object.entries({ add, addMany, modify, append }));

export interface Success {
  /** As Plop reports it. */
  change: PlopActionHooksChanges;
  /** What a dry run says of it. */
  preview: string;
  isBuiltIn: boolean;
}

interface Failure {
  /** As Plop reports it. */
  failure: unknown;
  error: XoError;
}

interface ActionSettings extends StepSettings {
  force: boolean;
  keepGoing?: boolean | undefined;
  /** Runs a function action or a custom action type, which may change any file. */
  runCustom(label: string, work: () => unknown): unknown;
  onComment(text: string): void;
  onSuccess(success: Success): void;
  onFailure(failure: Failure): void;
  /** For each action after the one that stopped the run. */
  onAborted?(failure: object): void;
}

/** Runs a generator's actions in order, and says whether a failure stopped them. */
export async function runActions(generator: Generator, data: Answers, settings: ActionSettings): Promise<boolean> {
  const actions = await unlessInterrupted(settings, listActions(generator, data));
  generator.plopfile.renderer.share();
  const omissions = new Omissions(generator);
  const stepSettings = { ...settings, omissions };
  let isStopped = false;
  // As in Plop, a promise that a helper or a hook has left behind can settle before the next action.
  const pause = (): Promise<void> => Promise.resolve();
  await eachInTurn(actions, pause, (listed, index) => {
    if (typeof listed === 'string') {
      if (!isStopped) settings.onComment(listed);
      return;
    }
    const action = actionOf(listed, settings.force);
    if (isStopped) {
      settings.onAborted?.(failureOf(action, 'Aborted due to previous action failure'));
      return;
    }
    const step = new Step(generator.plopfile, action, index + 1, data, stepSettings);
    return andThen(attempt(step, listed, settings), (outcome) => {
      if ('change' in outcome) settings.onSuccess(outcome);
      else {
        settings.onFailure(outcome);
        isStopped = settings.keepGoing ? action.abortOnFail === true : action.abortOnFail !== false;
      }
    });
  });
  if (!isStopped) for (const warning of omissions.dotfileWarnings()) settings.warn(warning);
  return isStopped;
}

/** A copy, so that one run's `force` does not stay for the next. An instance keeps its methods and getters. */
function actionOf(listed: unknown, force: boolean): Action {
  const fields: Partial<Action> = typeof listed === 'function' ? { type: 'function' } : Object(listed);
  // In Node 20, a spread with more fields gives each copy a shape of its own, which slows every later read of it.
  const copy = Object.assign({}, fields, { type: fields.type || '', force: force || fields.force === true });
  const prototype = Object.getPrototypeOf(fields);
  return prototype === Object.prototype ? copy : Object.setPrototypeOf(copy, prototype);
}

async function listActions({ config }: Generator, data: Answers): Promise<unknown[]> {
  const { name, actions } = config;
  const list = typeof actions === 'function' ? await callOwnCode(() => actions(data)) : actions;
  if (Array.isArray(list)) return list;
  throw new PlopError('PLOPFILE', `${name} has ${list == null ? 'no' : 'invalid'} actions`, {
    hint: [
      ...misspeltKeys(config, ['actions']),
      'Give the generator `actions`: a list, or a function that returns one.',
    ].join(' '),
  });
}

function attempt(step: Step, listed: unknown, settings: ActionSettings): Awaitable<Success | Failure> {
  const { action, data, plopfile } = step;
  const { type } = action;
  const builtIn = BUILT_IN.get(type);
  const custom = typeof listed === 'function' ? listed : plopfile.api.getActionType(type);
  if (!builtIn && typeof custom !== 'function') return unknownType(step);

  let addedKeys: string[] = [];
  const removeAddedKeys = (): void => {
    for (const key of addedKeys) delete data[key];
  };
  // Plop wraps a rejected promise in a failure object, but reports an error that is thrown before that as it is.
  let hasBegun = false;
  const callCustom = (): unknown => {
    const result = (custom as CustomActionFunction)(data, action, plopfile.api);
    hasBegun = true;
    return result;
  };
  const run = ({ extra, reason }: Prepared): Awaitable<Success> => {
    if (typeof reason === 'string') {
      return { change: { type: 'skip', path: reason }, preview: reason, isBuiltIn: false };
    }
    addedKeys = Object.keys(extra).filter((key) => data[key] === undefined);
    for (const key of addedKeys) data[key] = extra[key];
    hasBegun = builtIn !== undefined;
    return andThen(builtIn ? builtIn(step) : runCustom(step, callCustom, settings), ({ message, preview }) => {
      removeAddedKeys();
      const change = { type, path: message };
      return { change, preview, isBuiltIn: builtIn !== undefined };
    });
  };
  return orElse<Success | Failure>(
    () => andThen(prepare(step), run),
    (thrown) => {
      try {
        return outcomeOfError(thrown, step, { isBuiltIn: builtIn !== undefined, hasBegun });
      } finally {
        removeAddedKeys();
      }
    },
  );
}

interface Prepared {
  /** The action's own `data`. */
  extra: Answers;
  /** What its `skip` gave. */
  reason: unknown;
}

function prepare(step: Step): Awaitable<Prepared> {
  const { action, data } = step;
  const withReason = (given: unknown): Awaitable<Prepared> => {
    const extra = (given ?? {}) as Answers;
    if (typeof action.skip !== 'function') return { extra, reason: undefined };
    return step.own(() => action.skip?.({ ...data, ...extra })).then((reason) => ({ extra, reason }));
  };
  if (typeof action.data !== 'function') return withReason(action.data);
  return step.own(() => (action.data as () => Answers)()).then(withReason);
}

function outcomeOfError(
  thrown: unknown,
  step: Step,
  { isBuiltIn, hasBegun }: { isBuiltIn: boolean; hasBegun: boolean },
): Success | Failure {
  const { type } = step.action;
  if (thrown instanceof XoError && endsTheRun(thrown)) throw thrown;
  if (waitsForCustomAction(thrown, step.settings.stage)) {
    const preview = `${step.shown(step.target())} (not there yet: depends on a custom action)`;
    return { change: { type, path: '' }, preview, isBuiltIn: true };
  }
  const failure = hasBegun ? { type, path: '', error: (isBuiltIn ? builtInTextOf : plopTextOf)(thrown) } : thrown;
  const cause = isBuiltIn && systemCode(thrown) ? thrown : ownCodeError(thrown, 'ACTION_FAILED');
  return { failure, error: toXoError(cause, step.place) };
}

async function runCustom(step: Step, call: () => unknown, settings: ActionSettings): Promise<Done> {
  const result = await settings.runCustom(step.place, call);
  step.plopfile.renderer.share();
  return { message: asMessage(result), preview: 'a custom action, not previewed' };
}

// Undefined for a result that JSON has no form for, as in Plop, whose types say otherwise.
function asMessage(result: unknown): string {
  try {
    return typeof result === 'string' ? result : JSON.stringify(result);
  } catch {
    return '';
  }
}

// Plop's built-in actions give what has no message as JSON.
function builtInTextOf(thrown: unknown): string {
  const hasText = typeof thrown === 'string' || (thrown as Partial<Error> | undefined)?.message;
  return hasText ? plopTextOf(thrown) : asMessage(thrown);
}

function endsTheRun({ code }: XoError): boolean {
  return code === 'INTERRUPTED' || code === 'DISK_CHANGED';
}

function waitsForCustomAction(thrown: unknown, { dryRun, commands }: Stage): boolean {
  return dryRun && commands.length > 0 && thrown instanceof PlopError && thrown.code === 'TARGET_NOT_FOUND';
}

function failureOf({ type, path }: Action, error: string): object {
  return { type, path: path || '', error };
}

function unknownType({ action, number, place, plopfile }: Step): Failure {
  const problem = `Invalid action (#${number})`;
  const known = [...BUILT_IN.keys(), ...plopfile.api.getActionTypeList()];
  const suggestion = action.type
    ? didYouMean(String(action.type), known)
    : misspeltKeys(action, ['type'])
        .map((text) => `${text} `)
        .join('');
  const hint = `${suggestion}The types are ${known.join(', ')}; plop.setActionType adds more.`;
  const detail = action.type ? `there is no type "${action.type}"` : 'it has no type';
  const error = new XoError('PLOPFILE', `${problem}: ${detail}.`, { place, hint });
  return { failure: failureOf(action, problem), error };
}
