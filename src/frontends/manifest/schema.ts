import * as v from 'valibot';
import { isObject } from '../../base/json';
import type { AnswerRules } from '../../prompts/convert';
import { type ActionDefinition, described, nonEmptyText, scalar } from './actions/definition';
import { ACTIONS, type Action } from './actions/registry';

// The one definition of generator.json. It validates a manifest, and generator.schema.json is built from it.

type Optional<T, Default extends T | undefined> = v.OptionalSchema<v.GenericSchema<T>, Default>;

const names = (text: string): Optional<string[], []> => v.optional(described(v.array(nonEmptyText), text), []);
const optionalText = (text: string): Optional<string, undefined> => v.optional(described(v.string(), text));

/** The fields that every action has. */
export const COMMON_FIELDS = {
  if: optionalText('A JavaScript condition on answers and signals. The action runs only if it holds.'),
  each: optionalText('A JavaScript expression that gives a list. The action runs once for each "item" in it.'),
};

function schemaOf({ type, description, fields }: ActionDefinition): v.VariantOptions<'type'>[number] {
  const own = Object.fromEntries(Object.entries(fields).map(([name, { schema }]) => [name, schema]));
  return v.object({ type: described(v.literal(type), description), ...COMMON_FIELDS, ...own });
}

const ACTION_SCHEMAS = new Map(ACTIONS.map((definition) => [definition.type as unknown, schemaOf(definition)]));

export const actionSchema = v.variant('type', [...ACTION_SCHEMAS.values()]) as v.GenericSchema as v.GenericSchema<
  unknown,
  Action
>;

const choiceSchema = v.object({
  name: described(v.string(), 'What the person sees.'),
  value: described(v.unknown(), 'The answer that it gives.'),
});

export const promptSchema = v.object({
  name: described(nonEmptyText, 'The name of the answer in templates, conditions and -i.'),
  type: described(
    v.picklist(['input', 'confirm', 'select', 'multiselect', 'number', 'password']),
    'The kind of question.',
  ),
  message: described(v.string(), 'The question.'),
  choices: v.optional(described(v.array(v.union([v.string(), choiceSchema])), 'For select and multiselect.')),
  default: v.optional(described(v.unknown(), "Of the prompt's type. A string is a template.")),
  pattern: optionalText('A regex that the answer must match.'),
  secret: v.optional(described(v.boolean(), "Keep the answer out of xo's records and messages."), false),
  when: optionalText('A JavaScript condition on signals and earlier answers. The prompt is asked only if it holds.'),
});

export const ruleSchema = v.object({
  signal: v.optional(
    described(nonEmptyText, 'A signal, such as framework, pkg:react or file:tsconfig.json. Alone, it must be truthy.'),
  ),
  if: optionalText('In place of "signal": a JavaScript condition on signals and vars, which must hold.'),
  message: optionalText('What the project needs, in words. It is shown when the rule fails.'),
  exists: v.optional(described(v.boolean(), 'true: the signal is truthy. false: it is absent or falsy.')),
  equals: v.optional(described(scalar, 'The exact value that the signal must have.')),
  matches: optionalText('A regex that the signal must match.'),
});

export const manifestSchema = v.object({
  $schema: optionalText('Where an editor finds this schema.'),
  name: described(nonEmptyText, "The generator's name; by convention, owner/repo."),
  type: described(v.picklist(['project', 'feature']), 'project: a new scaffold, for xo create. feature: for xo add.'),
  description: optionalText('One line for xo list.'),
  version: optionalText("The generator's version, for people."),
  detects: v.optional(described(v.array(ruleSchema), "Rules on the project's signals. All must pass."), []),
  requires: names('Generators or capabilities that must be applied already.'),
  conflicts: names('Generators or capabilities that must not be applied, before this one or after it.'),
  provides: names('Capabilities that this generator stands for.'),
  vars: v.optional(
    described(
      v.record(v.string(), v.string()),
      'Names for JavaScript expressions, which templates and conditions can use.',
    ),
  ),
  prompts: v.optional(described(v.array(promptSchema), 'The questions, in order.'), []),
  actions: v.optional(described(v.array(actionSchema), 'What the generator does, in order.'), []),
  format: v.optional(described(v.boolean(), "Run the project's Prettier or Biome on what the generator writes.")),
  message: optionalText('A template that is printed after a successful run, such as the next step.'),
});

/** Gives what `manifestSchema` gives, but looks each action's type up, which is faster than a variant's search. */
export const quickManifestSchema = v.object({
  ...manifestSchema.entries,
  actions: v.optional(v.array(v.lazy(schemaOfAction)), []),
});

function schemaOfAction(action: unknown): typeof actionSchema {
  return (ACTION_SCHEMAS.get(isObject(action) && action.type) ?? actionSchema) as typeof actionSchema;
}

export type Manifest = v.InferOutput<typeof manifestSchema>;
export type Prompt = v.InferOutput<typeof promptSchema>;
export type Rule = v.InferOutput<typeof ruleSchema>;

export function answerRulesOf({ type, choices, pattern }: Prompt): AnswerRules {
  const spelledOut = choices?.map((choice) => (typeof choice === 'string' ? { name: choice, value: choice } : choice));
  return { type, pattern, choices: spelledOut };
}
