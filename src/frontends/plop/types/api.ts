// biome-ignore-all lint/suspicious/noExplicitAny: plopfiles are written against Plop's types, which say any.
// biome-ignore-all lint/complexity/noBannedTypes: so that whatever Plop's types accept is accepted here.
import type { Answers, Inquirer, PromptConstructor, Prompts } from './prompts';

export type HelperFunction = (this: any, ...args: any[]) => any;

export interface PlopCfg {
  force: boolean;
  destBasePath: string | undefined;
}

/** Whatever else it holds is handed to the plopfile as its second argument. */
export type PlopfileConfig = Partial<PlopCfg> & Record<string, any>;

/** All, the listed names, or `{ name: nameToGiveIt }`. */
export type IncludeRule = boolean | string[] | Record<string, string>;

export interface IncludeDefinitionConfig {
  generators?: IncludeRule;
  helpers?: IncludeRule;
  partials?: IncludeRule;
  actionTypes?: IncludeRule;
}

export type IncludeDefinition = boolean | string[] | IncludeDefinitionConfig;

export interface PlopGeneratorConfig {
  description: string;
  prompts: Prompts;
  actions: Actions;
}

export interface PlopGenerator extends PlopGeneratorConfig {
  name: string;
  runPrompts: (bypass?: string[]) => Promise<any>;
  runActions: (
    answers?: Answers,
    hooks?: PlopActionHooks,
  ) => Promise<{ changes: PlopActionHooksChanges[]; failures: PlopActionHooksFailures[] }>;
}

export interface NodePlopAPI {
  setGenerator(name: string, config: Partial<PlopGeneratorConfig>): PlopGenerator;
  getGenerator(name: string): PlopGenerator;
  getGeneratorList(): { name: string; description: string }[];

  setHelper(name: string, helper: HelperFunction): void;
  getHelper(name: string): Function;
  getHelperList(): string[];

  setPartial(name: string, template: string): void;
  getPartial(name: string): string;
  getPartialList(): string[];

  setActionType(name: string, action: CustomActionFunction): void;
  getActionType(name: string): ActionType;
  getActionTypeList(): string[];

  setPrompt(name: string, prompt: PromptConstructor): void;
  setWelcomeMessage(message: string): void;
  getWelcomeMessage(): string;

  setPlopfilePath(path: string): void;
  getPlopfilePath(): string;
  getDestBasePath(): string;

  load(targets: string | string[], config?: PlopfileConfig | null, include?: IncludeDefinition): Promise<void>;
  setDefaultInclude(include: object): void;
  getDefaultInclude(): object;

  renderString(template: string, data: any): string;
  readonly inquirer: Inquirer;
  readonly handlebars: any;

  /** @deprecated The older name of `setPrompt`. */
  addPrompt(name: string, prompt: any): void;
  /** @deprecated The older name of `setPartial`. */
  addPartial(name: string, template: string): void;
  /** @deprecated The older name of `setHelper`. */
  addHelper(name: string, helper: Function): void;
}

export interface ActionConfig {
  type: string;
  force?: boolean;
  /** More names for templates, or a function that gives them. Answers win over these. */
  data?: object;
  abortOnFail?: boolean;
  /** Gives a string, the reason, to skip this action. */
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
