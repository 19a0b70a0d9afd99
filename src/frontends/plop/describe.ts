import { isObject } from '../../base/json';
import type { GeneratorDetails, PromptDetails } from '../frontend';
import type { GeneratorConfig } from './plopfile';
import { choicesOf, listOf } from './prompts/question';
import type { PromptQuestion } from './types/prompts';

const COMPUTED = '(computed)';

/** What can be said of a generator without calling any of its functions. */
export function describeGenerator({
  prompts,
  actions,
}: GeneratorConfig): Pick<GeneratorDetails, 'prompts' | 'actions'> {
  return {
    prompts:
      typeof prompts === 'function'
        ? [{ name: COMPUTED, type: 'function', message: 'The questions are chosen as it runs.' }]
        : listOf(prompts ?? []).map(describePrompt),
    actions: Array.isArray(actions) ? actions.map(describeAction) : actions ? ['(computed from the answers)'] : [],
  };
}

function describePrompt({
  name = '',
  type = 'input',
  message,
  default: preset,
  choices,
}: PromptQuestion): PromptDetails {
  const described: PromptDetails = {
    name,
    type,
    message: typeof message === 'function' ? COMPUTED : (message ?? ''),
  };
  if (preset !== undefined && typeof preset !== 'function') described.default = preset;
  if (Array.isArray(choices)) {
    const all = choices.map((choice) => (isObject(choice) ? { ...choice, disabled: false } : choice));
    described.choices = choicesOf({ choices: all }, {}).map((one) =>
      typeof one.value === 'string' ? one.value : one.name,
    );
  }
  return described;
}

function describeAction(action: unknown): string {
  if (typeof action === 'function') return `function: ${action.name || 'custom code'}`;
  if (!isObject(action)) return `comment: ${action}`;
  const { type, path, destination, templateFile, templateFiles } = action;
  const source = templateFile ?? (typeof templateFiles === 'function' ? COMPUTED : templateFiles);
  return `${type}: ${[source, destination ?? path].filter(Boolean).join(' → ') || 'custom code'}`;
}
