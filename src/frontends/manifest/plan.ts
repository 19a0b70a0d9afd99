import { toXoError, type XoError } from '../../base/errors';
import type { Effect, Scope, Step } from '../../engine/effects';
import { planAppend } from './actions/append';
import { planCall } from './actions/call';
import { planCommand } from './actions/command';
import { planEnv } from './actions/env';
import { planFiles } from './actions/files';
import { planImport } from './actions/import';
import { planInject } from './actions/inject';
import { planJson } from './actions/json';
import { planReplace } from './actions/replace';
import { planScript } from './actions/script';
import type { Context } from './context';
import { Fields } from './fields';
import type { Generator } from './generator';
import type { Action, ActionOf } from './schema';

const PLANNERS: { [T in Action['type']]: (action: ActionOf<T>, scope: Scope) => Effect | undefined } = {
  copy: planFiles,
  template: planFiles,
  append: planAppend,
  inject: planInject,
  replace: planReplace,
  json: planJson,
  env: planEnv,
  'ast-add-import': planImport,
  command: planCommand,
  script: planScript,
  'xo-call': planCall,
};

/** Renders every action whose condition holds. It reads the generator's files, and never the project's. */
export function planSteps(generator: Generator, context: Context, warn: (message: string) => void): Step[] {
  const steps: Step[] = [];
  for (const [index, action] of generator.manifest.actions.entries()) {
    const fields = new Fields(generator.document, ['actions', index], context.data, warn);
    const step = { index, type: action.type, place: () => fields.place() };
    try {
      if (!fields.holds('if', action.if)) continue;
      const plan = PLANNERS[action.type] as (action: Action, scope: Scope) => Effect | undefined;
      const effect = plan(action, { generator, context, fields });
      if (effect) steps.push({ ...step, effect });
    } catch (error) {
      steps.push({ ...step, effect: { kind: 'fault', error: atStep(error, step) } });
    }
  }
  return steps;
}

/** An error that says which action it came from. */
export function atStep(error: unknown, step: Pick<Step, 'place'>): XoError {
  const known = toXoError(error);
  const isPlaced = /generator\.json:\d+: action \d/.test(known.place ?? '') || known.code === 'INTERRUPTED';
  return isPlaced ? known : toXoError(known, step.place());
}
