import { atStep, type Step } from '../../engine/effects';
import { definitionOf } from './actions/registry';
import { Fields } from './fields';
import type { Generator } from './generator';
import type { TemplateContext } from './template-context';

/** Renders every action whose condition holds. It reads the generator's files, and never the project's. */
export function planSteps(generator: Generator, context: TemplateContext, warn: (message: string) => void): Step[] {
  const { source, files, document, manifest } = generator;
  const steps: Step[] = [];
  for (const [index, action] of manifest.actions.entries()) {
    const fields = new Fields(document, ['actions', index], context.data, warn);
    const step = { id: index, type: action.type, place: () => fields.place() };
    try {
      if (!fields.holds('if', action.if)) continue;
      const effect = definitionOf(action).plan(action, { source, files, context, fields });
      if (effect) steps.push({ ...step, effect });
    } catch (error) {
      steps.push({ ...step, effect: { kind: 'error', error: atStep(error, step) } });
    }
  }
  return steps;
}
