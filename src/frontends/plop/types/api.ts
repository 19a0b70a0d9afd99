// biome-ignore-all lint/suspicious/noExplicitAny: plopfiles are written against Plop's types, which say any.
// biome-ignore-all lint/complexity/noBannedTypes: so that whatever Plop's types accept is accepted here.
import type {
  Actions,
  ActionType,
  CustomActionFunction,
  PlopActionHooks,
  PlopActionHooksChanges,
  PlopActionHooksFailures,
} from './actions';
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
