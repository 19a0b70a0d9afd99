import { type Awaitable, andThen, eachInTurn, orElse } from '../../base/awaitable';
import { XoError } from '../../base/errors';
import { fingerprint } from '../../base/fingerprint';
import type { InterruptCheck } from '../../base/host';
import { LIMITS } from '../../base/limits';
import { atStep, type Step } from '../../engine/effects';
import type { StepId } from '../../history/records';
import { evaluateExpression, namesIn } from '../../templates/expressions/expression';
import { type Action, definitionOf } from './actions/registry';
import { Fields } from './fields';
import type { Generator } from './generator';
import { type RunLimits, tooManySteps, VarLimits } from './run-limits';
import {
  createTemplateContext,
  type TemplateContext,
  type TemplateContextOptions,
  type Vars,
} from './template-context';

type Warn = (message: string) => void;

export interface PlanOptions {
  warn: Warn;
  limits: RunLimits;
  allowInterrupt: InterruptCheck;
}

/** The context in which a generator's templates and conditions are read. */
export function contextFor(
  { manifest, document }: Generator,
  options: Omit<TemplateContextOptions, 'generatorName' | 'vars'>,
  warn: Warn,
): TemplateContext {
  const vars: Vars = new Map();
  const limits = new VarLimits();
  for (const [name, source] of Object.entries(manifest.vars ?? {})) {
    vars.set(name, (data) =>
      limits.around(name, () =>
        evaluateExpression(source, data, new Fields(document, ['vars'], data, warn).options(name)),
      ),
    );
  }
  return createTemplateContext({ ...options, generatorName: manifest.name, vars });
}

/** Renders every action whose condition holds. It reads the generator's files, and never the project's. */
export async function planSteps(generator: Generator, outer: TemplateContext, options: PlanOptions): Promise<Step[]> {
  const { source, files, document, manifest } = generator;
  const { warn, limits, allowInterrupt } = options;
  const steps: Step[] = [];
  const fieldsAt = (index: number, { data }: TemplateContext): Fields =>
    new Fields(document, ['actions', index], data, warn);
  const stepOf = (id: StepId, { type }: Action, effect: Step['effect']): Step => ({
    id,
    type,
    place: () => fieldsAt(actionIndexOf(id), outer).place(),
    effect,
  });
  const errorEffect = (error: unknown, fields: Fields): Step['effect'] => {
    if (error instanceof XoError && error.code === 'INTERRUPTED') throw error;
    return { kind: 'error', error: atStep(error, { place: () => fields.place() }) };
  };
  const planIteration = (action: Action, index: number, { id, context }: Iteration): Awaitable<void> => {
    const fields = fieldsAt(index, context);
    const scope = { source, files, context, fields, allowInterrupt };
    const planned = orElse<Step['effect'] | undefined>(
      () => (fields.holds('if', action.if) ? definitionOf(action).plan(action, scope) : undefined),
      (error) => errorEffect(error, fields),
    );
    return andThen(planned, (effect) => {
      const step = effect && stepOf(id, action, effect);
      if (step) steps.push(step);
      limits.count(step, fields.renderedBytes);
    });
  };
  await eachInTurn(manifest.actions, allowInterrupt, (action, index) => {
    if (action.each === undefined) return planIteration(action, index, { id: index, context: outer });
    const fields = fieldsAt(index, outer);
    let iterations: Iteration[] = [];
    try {
      iterations = loopOf(action, index, outer, fields);
    } catch (error) {
      steps.push(stepOf(index, action, errorEffect(error, fields)));
    }
    return eachInTurn(iterations, allowInterrupt, (iteration) => planIteration(action, index, iteration));
  });
  return steps;
}

interface Iteration {
  id: StepId;
  context: TemplateContext;
}

/** An iteration's id comes from its item and not from its position, so an update knows it in a list that has changed. */
function loopOf({ each = '' }: Action, index: number, context: TemplateContext, fields: Fields): Iteration[] {
  // A prompt that was skipped leaves its list undefined.
  const items = evaluateExpression(each, fields.data, fields.options('each')) ?? [];
  if (!Array.isArray(items)) {
    throw new XoError('INVALID_CONDITION', `"each" must give a list, but \`${each}\` gives ${kindOf(items)}.`, {
      place: fields.place('each'),
      hint: `To loop over text with commas in it, write ${each}.split(',').`,
    });
  }
  if (items.length > LIMITS.steps) throw tooManySteps();
  const counts = new Map<string, number>();
  return items.map((item) => {
    const key = fingerprint(Buffer.from(JSON.stringify(item) ?? '')).slice(0, 8);
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return { id: `${index}[${count > 1 ? `${key}-${count}` : key}]`, context: context.withItem(item) };
  });
}

function kindOf(value: unknown): string {
  return typeof value === 'string' ? 'text' : typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** The position in the manifest of the action that a step comes from. */
export function actionIndexOf(id: StepId): number {
  return Number.parseInt(String(id), 10);
}

/** The same for two steps that are for the same item of a loop. Empty outside a loop. */
export function loopKeyOf(id: StepId): string {
  return String(id).replace(/^\d+/, '');
}

/** `names`, and every var that is worked out from one of them. */
export function namesDerivedFrom(names: string[], vars: Record<string, string> = {}): Set<string> {
  const derived = new Set(names);
  for (const name of derived) {
    for (const [other, source] of Object.entries(vars)) if (namesIn(source).includes(name)) derived.add(other);
  }
  return derived;
}
