// biome-ignore-all lint/suspicious/noExplicitAny: plopfiles are written against Plop's types, which say any.
// biome-ignore-all lint/complexity/noBannedTypes: so that whatever Plop's types accept is accepted here.
import type { NodePlopAPI } from './api';
import type { Answers } from './prompts';

export interface ActionConfig {
  type: string;
  force?: boolean;
  /** More names for templates, or a function that gives them. Answers win over these. */
  data?: object;
  abortOnFail?: boolean;
  /** Gives a string, the reason, to pass this action over. */
  skip?: Function;
}

export type TransformFn<Config> = (text: string, data: any, config: Config) => string | Promise<string>;

type TemplateSource = { template: string; templateFile?: never } | { template?: never; templateFile: string };

interface AddFields extends ActionConfig {
  type: 'add';
  path: string;
  skipIfExists?: boolean;
  transform?: TransformFn<AddActionConfig>;
}

export type AddActionConfig = AddFields & TemplateSource;

export interface AddManyActionConfig extends ActionConfig {
  type: 'addMany';
  destination: string;
  templateFiles: string | string[] | (() => string | string[]);
  base?: string;
  path?: string;
  stripExtensions?: string[];
  /** The options of tinyglobby, such as `dot` and `ignore`. */
  globOptions?: Record<string, any>;
  verbose?: boolean;
  skipIfExists?: boolean;
  transform?: TransformFn<AddManyActionConfig>;
}

interface ModifyFields extends ActionConfig {
  type: 'modify';
  path: string;
  pattern?: string | RegExp;
  transform?: TransformFn<ModifyActionConfig>;
}

export type ModifyActionConfig = ModifyFields & Partial<TemplateSource>;

interface AppendFields extends ActionConfig {
  type: 'append';
  path: string;
  pattern?: string | RegExp;
  unique?: boolean;
  separator?: string;
}

export type AppendActionConfig = AppendFields & TemplateSource;

export interface CustomActionConfig<Type extends string> extends Omit<ActionConfig, 'type'> {
  type: Type extends 'addMany' | 'modify' | 'append' ? never : Type;
  [field: string]: any;
}

export type CustomActionFunction = (
  answers: Answers,
  config: CustomActionConfig<string>,
  plop: NodePlopAPI,
) => Promise<string> | string;

/** A string is a comment. */
export type ActionType =
  | string
  | ActionConfig
  | AddActionConfig
  | AddManyActionConfig
  | ModifyActionConfig
  | AppendActionConfig
  | CustomActionFunction;

export type DynamicActionsFunction = (data?: Answers) => ActionType[] | Promise<ActionType[]>;
export type Actions = DynamicActionsFunction | ActionType[];

export interface PlopActionHooksChanges {
  type: string;
  path: string;
}

/** When a plopfile's own function throws at once, the failure is what it threw, and so has `message`. */
export interface PlopActionHooksFailures {
  type: string;
  path: string;
  error: string;
  message: string;
}

export interface PlopActionHooks {
  onComment?: ((message: string) => void) | undefined;
  onSuccess?: ((change: PlopActionHooksChanges) => void) | undefined;
  onFailure?: ((failure: PlopActionHooksFailures) => void) | undefined;
}
