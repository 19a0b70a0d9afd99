import * as v from 'valibot';
import { isObject, type JsonObject } from '../../base/json';

// The one definition of generator.json: it validates, it types the engine, and generator.schema.json is built from it.

type Optional<T, Default extends T | undefined> = v.OptionalSchema<v.GenericSchema<T>, Default>;
type ActionSchema<T extends string, E extends v.ObjectEntries> = v.ObjectSchema<
  { type: v.LiteralSchema<T, undefined>; if: Optional<string, undefined> } & E,
  undefined
>;

const about = <S extends v.GenericSchema>(schema: S, text: string): S =>
  v.pipe(schema, v.description(text)) as v.GenericSchema as S;
const filled = v.pipe(v.string(), v.nonEmpty());
const names = (text: string): Optional<string[], []> => v.optional(about(v.array(filled), text), []);
const flag = (byDefault: boolean, text: string): Optional<boolean, boolean> =>
  v.optional(about(v.boolean(), text), byDefault);
const optionalText = (text: string): Optional<string, undefined> => v.optional(about(v.string(), text));
const scalar = v.union([v.string(), v.number(), v.boolean()]);
// v.record would drop a key named "constructor", and accept a list.
const anyObject = v.custom<JsonObject>(isObject);

const action = <T extends string, E extends v.ObjectEntries>(type: T, text: string, entries: E): ActionSchema<T, E> =>
  v.object({
    type: about(v.literal(type), text),
    if: optionalText('A JavaScript condition on answers and signals. The action runs only if it holds.'),
    ...entries,
  });

const target = about(filled, "A path from the project's root.");
const cwd = optionalText("The folder to run in, from the project's root.");
const fileFields = {
  source: about(filled, "A file or a folder, from the generator's folder."),
  target,
  overwrite: flag(false, 'Replace a different file that is in the way, without asking.'),
  skipIfExists: flag(false, 'Keep a file that is already there, without asking.'),
};
const content = about(v.string(), 'The text to add.');
const unique = flag(true, 'Do nothing if the text is already there.');

export const actionSchema = v.variant('type', [
  action('template', 'Renders a file, or a folder with the names in it.', fileFields),
  action('copy', 'Copies a file or a folder byte for byte.', fileFields),
  action('append', 'Adds text at the end of a file, and creates the file if it is missing.', {
    target,
    content,
    newline: flag(true, 'Put a line break before the text.'),
    unique,
  }),
  action('inject', 'Adds text beside a marker. It takes exactly one of "after" and "before".', {
    target,
    content,
    after: v.optional(about(filled, 'The marker that the text goes after.')),
    before: v.optional(about(filled, 'The marker that the text goes before.')),
    unique,
  }),
  action('replace', 'Replaces what a regex matches.', {
    target,
    search: about(filled, 'A regex. Answers in it are matched as plain text.'),
    replace: about(v.string(), 'The new text. $1 and $<name> stand for groups.'),
    flags: v.optional(about(v.string(), "The regex's flags."), 'g'),
  }),
  action('json', 'Merges values into a JSON file, keeping its comments and layout.', {
    target,
    merge: about(anyObject, 'The keys and values to set.'),
    deep: flag(false, 'Merge objects at every level, rather than replacing top-level keys.'),
    arrays: v.optional(
      about(v.picklist(['replace', 'union']), 'Replace a list, or add the items it lacks.'),
      'replace',
    ),
  }),
  action('env', 'Sets one variable in a dotenv file.', {
    key: about(filled, "The variable's name."),
    value: about(scalar, 'Its value. It is quoted where it has to be.'),
    target: v.optional(target, '.env'),
  }),
  action('ast-add-import', 'Adds an import to a JavaScript or TypeScript file, unless it is there.', {
    target,
    from: about(filled, 'The module to import from.'),
    import: about(v.union([filled, v.pipe(v.array(filled), v.nonEmpty())]), 'A name, or a list of names.'),
    isDefault: flag(false, "Import the module's default export under that name."),
  }),
  action('command', 'Runs a shell command. The run fails if the command does.', {
    command: about(filled, 'The command. Answers in it are words, never shell syntax.'),
    cwd,
  }),
  action('script', "Runs one of the generator's files, with the context as JSON in XO_CONTEXT.", {
    script: about(filled, "The file, from the generator's folder."),
    cwd,
  }),
  action('xo-call', 'Runs another generator as part of this run.', {
    generator: about(filled, 'A name, a git reference, or a path from this generator that starts with ./ or ../.'),
    answers: v.optional(about(anyObject, "Answers to that generator's prompts, which are then not asked.")),
  }),
]);

const choiceSchema = v.object({
  name: about(v.string(), 'What the person sees.'),
  value: about(v.unknown(), 'The answer that it gives.'),
});

export const promptSchema = v.object({
  name: about(filled, 'The name of the answer in templates, conditions and -i.'),
  type: about(v.picklist(['input', 'confirm', 'select', 'multiselect', 'number', 'password']), 'The kind of question.'),
  message: about(v.string(), 'The question.'),
  choices: v.optional(about(v.array(v.union([v.string(), choiceSchema])), 'For select and multiselect.')),
  default: v.optional(about(v.unknown(), "Of the prompt's type. A string is a template.")),
  pattern: optionalText('A regex that the answer must match.'),
  secret: flag(false, "Keep the answer out of xo's records and messages."),
  when: optionalText('A JavaScript condition on signals and earlier answers. The prompt is asked only if it holds.'),
});

export const ruleSchema = v.object({
  signal: about(filled, 'A signal, such as framework, pkg:react or file:tsconfig.json. Alone, it must be truthy.'),
  exists: v.optional(about(v.boolean(), 'true: the signal is truthy. false: it is absent or falsy.')),
  equals: v.optional(about(scalar, 'The exact value that the signal must have.')),
  matches: optionalText('A regex that the signal must match.'),
});

export const manifestSchema = v.object({
  $schema: optionalText('Where an editor finds this schema.'),
  name: about(filled, "The generator's name; by convention, owner/repo."),
  type: about(v.picklist(['project', 'feature']), 'project: a new scaffold, for xo create. feature: for xo add.'),
  description: optionalText('One line for xo list.'),
  version: optionalText("The generator's version, for people."),
  detects: v.optional(about(v.array(ruleSchema), "Rules on the project's signals. All must pass."), []),
  requires: names('Generators or capabilities that must be applied already.'),
  conflicts: names('Generators or capabilities that must not be applied, before this one or after it.'),
  provides: names('Capabilities that this generator stands for.'),
  prompts: v.optional(about(v.array(promptSchema), 'The questions, in order.'), []),
  actions: v.optional(about(v.array(actionSchema), 'What the generator does, in order.'), []),
});

export type Manifest = v.InferOutput<typeof manifestSchema>;
export type Prompt = v.InferOutput<typeof promptSchema>;
export type Rule = v.InferOutput<typeof ruleSchema>;
export type Action = v.InferOutput<typeof actionSchema>;
export type ActionOf<T extends Action['type']> = Extract<Action, { type: T }>;
