import * as v from 'valibot';
import type { InterruptCheck } from '../../../base/host';
import { isObject, type JsonObject } from '../../../base/json';
import { compileRegex } from '../../../base/regex';
import type { Effect } from '../../../engine/effects';
import type { GeneratorFiles } from '../../../sources/files';
import type { Source } from '../../../sources/source';
import type { Fields } from '../fields';
import type { TemplateContext } from '../template-context';

/**
 * What a field's value is. Checks, snapshots, `xo show` and the handling of secrets go by this, and never by the
 * field's name. Every string is a template, except in a `setting`.
 */
export type Role =
  /** A switch or one of a few fixed words. */
  | 'setting'
  | 'text'
  /** Text that counts as a secret when it is one whole answer. */
  | 'secret'
  | 'command'
  /** A path in the project that the action writes, edits or deletes. */
  | 'target'
  /** Any other path in the project. */
  | 'path'
  /** A path in the generator, of a file or a folder that is used as it is. */
  | 'source'
  /** A path in the generator, of a file or a folder that is rendered. */
  | 'template'
  /** A path in the generator, of a file that is run. */
  | 'script'
  /** A reference to a generator that the action calls. */
  | 'generator'
  /** The answers for that generator. */
  | 'answers';

export interface Field<Schema extends v.GenericSchema = v.GenericSchema> {
  role: Role;
  schema: Schema;
}

type FieldMap = Record<string, Field>;

/** An action with these fields, once it is valid and has its defaults. */
type ActionWith<F extends FieldMap> = { [Name in keyof F]: v.InferOutput<F[Name]['schema']> };

/** What an action has to work with while it is planned. It can't see the project's files, so an update can replay it. */
export interface Scope {
  /** Renders the action's fields. */
  fields: Fields;
  context: TemplateContext;
  source: Source;
  files: GeneratorFiles;
  /** For an action that renders many files. It throws once Ctrl-C has been pressed. */
  allowInterrupt: InterruptCheck;
}

/** Takes the errors and warnings of one action. */
export interface ActionReport {
  error(field: string, problem: string): void;
  warn(field: string, problem: string): void;
  /** Reports what `check` throws. */
  attempt(field: string, check: () => unknown): void;
}

/** Everything that xo knows about one type of action. */
export interface ActionDefinition<F extends FieldMap = FieldMap> {
  type: string;
  /** One sentence, for editors. */
  description: string;
  fields: F;
  /** Fields of which an action must have one, and only one. */
  exactlyOne?: (keyof F & string)[];
  /** Fields that exclude each other. */
  atMostOne?: (keyof F & string)[];
  /** Finds errors that the schema can't. It runs before every run, on the action as written, which may be invalid. */
  validate?(action: Record<string, unknown>, report: ActionReport): void;
  /**
   * Slower checks, for `xo check` alone. In `sample` each `{{value}}` is the letter x, and a field that has blocks
   * is left out.
   */
  lint?(sample: Partial<ActionWith<F>>, report: ActionReport, written: ActionWith<F>): void;
  /** The action in a few words, as it was written. */
  describe(action: ActionWith<F>): string;
  /** Renders the action into an effect. Undefined if there is nothing to do. */
  plan(action: ActionWith<F>, scope: Scope): Effect | Promise<Effect> | undefined;
}

export function defineAction<F extends FieldMap>(definition: ActionDefinition<F>): ActionDefinition {
  return definition as unknown as ActionDefinition;
}

/** Only generator.schema.json uses the description. With `v.description`, every run would pay for it in each field. */
export function described<Schema extends v.GenericSchema>(schema: Schema, description: string): Schema {
  return Object.assign({}, schema, { description });
}

export function field<Schema extends v.GenericSchema>(role: Role, schema: Schema, description: string): Field<Schema> {
  return { role, schema: described(schema, description) };
}

type Optional<Schema extends v.GenericSchema, Default> = Field<
  v.GenericSchema<unknown, v.InferOutput<Schema> | (Default extends undefined ? undefined : never)>
>;

export function optional<Schema extends v.GenericSchema, Default extends v.InferInput<Schema> | undefined = undefined>(
  { role, schema }: Field<Schema>,
  byDefault?: Default,
): Optional<Schema, Default> {
  return { role, schema: v.optional(schema as v.GenericSchema, byDefault) } as Optional<Schema, Default>;
}

export function flag(byDefault: boolean, description: string): Field<v.GenericSchema<unknown, boolean>> {
  return optional(field('setting', v.boolean(), description), byDefault);
}

export const nonEmptyText = v.pipe(v.string(), v.nonEmpty());
export const oneOrMore = v.union([nonEmptyText, v.pipe(v.array(nonEmptyText), v.nonEmpty())]);
export const scalar = v.union([v.string(), v.number(), v.boolean()]);
// v.record would drop a key named "constructor", and accept a list.
export const anyObject = v.custom<JsonObject>(isObject);

export const editTarget = field(
  'target',
  oneOrMore,
  "A path from the project's root. Of a list, the first that exists, or else the first.",
);

export const workingFolder = optional(field('path', v.string(), "The folder to run in, from the project's root."));

/** An edit's `target` as `describe` shows it. */
export function describeTarget(target: string | string[]): string {
  return [target].flat().join(' or ');
}

export function checkRegex(field: string, source: unknown, report: ActionReport, flags = ''): void {
  if (typeof source !== 'string') return;
  report.attempt(field, () => compileRegex(source, flags));
  if (source.includes('\b')) report.warn(field, 'In JSON, \\b is a backspace. For the edge of a word, write \\\\b.');
}
