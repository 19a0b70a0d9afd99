import fs from 'node:fs';
import path from 'node:path';
import { inquirer } from './prompts/inquirer';
import { Renderer } from './renderer';
import type {
  CustomActionFunction,
  NodePlopAPI,
  PlopfileConfig,
  PlopGenerator,
  PlopGeneratorConfig,
} from './types/api';

export interface GeneratorConfig extends Partial<PlopGeneratorConfig> {
  name: string;
  /** The plopfile's folder when the generator was defined. */
  basePath?: string;
  /** For a generator that `load` brought in: the plopfile that has it, and its name there. */
  proxy?: NodePlopAPI;
  proxyName?: string;
}

/** A generator, and the plopfile whose folder, helpers and action types it uses. */
export interface Generator {
  config: GeneratorConfig;
  plopfile: Plopfile;
}

/** What one plopfile has registered. */
export interface Plopfile {
  /** Its path, or its folder if a program made it without a file. */
  file: string;
  /** The `plop` that its code is handed. */
  api: NodePlopAPI;
  renderer: Renderer;
  /** What `api.renderString` was, before any plopfile put another template engine in its place. */
  renderString: NodePlopAPI['renderString'];
}

/** A plopfile in `folder` that has registered nothing yet. */
export function emptyPlopfile(
  { file, folder }: { file: string; folder: string },
  { destBasePath }: PlopfileConfig,
  load: NodePlopAPI['load'],
): Plopfile {
  const renderer = new Renderer(destBasePath || folder);
  const generators: Record<string, PlopGenerator> = Object.create(null);
  const actionTypes: Record<string, CustomActionFunction> = Object.create(null);
  let plopfilePath = folder;
  let welcomeMessage: string;
  let defaultInclude: object = { generators: true };

  const setHelper: NodePlopAPI['setHelper'] = (name, helper) => renderer.setHelper(name, helper);
  const setPartial: NodePlopAPI['setPartial'] = (name, template) => renderer.setPartial(name, template);
  const renderString: NodePlopAPI['renderString'] = (template, data) => {
    renderer.share();
    return renderer.content(template, data, { name: () => 'the text given to renderString', warn: () => undefined });
  };

  // Plop's types promise a value from each getter, though a name that was never set has none.
  const api: NodePlopAPI = {
    setGenerator(given, config = {}) {
      const name = given || `generator-${Object.keys(generators).length + 1}`;
      generators[name] = Object.assign(config as PlopGenerator, { name, basePath: plopfilePath });
      return generators[name];
    },
    getGenerator: (name) => generators[name] as PlopGenerator,
    getGeneratorList: () => Object.entries(generators).map(([name, { description }]) => ({ name, description })),
    setHelper,
    getHelper: (name) => renderer.helpers[name] as () => unknown,
    getHelperList: () => renderer.ownHelperNames(),
    setPartial,
    getPartial: (name) => renderer.partials[name] as string,
    getPartialList: () => Object.keys(renderer.partials),
    setActionType(name, action) {
      actionTypes[name] = action;
    },
    getActionType: (name) => actionTypes[name] as CustomActionFunction,
    getActionTypeList: () => Object.keys(actionTypes),
    setPrompt: inquirer.registerPrompt,
    setWelcomeMessage(message) {
      welcomeMessage = message;
    },
    getWelcomeMessage: () => welcomeMessage,
    setPlopfilePath(target) {
      plopfilePath = fs.statSync(target).isFile() ? path.dirname(target) : target;
    },
    getPlopfilePath: () => plopfilePath,
    getDestBasePath: () => destBasePath || plopfilePath,
    load,
    setDefaultInclude(include) {
      defaultInclude = include;
    },
    getDefaultInclude: () => defaultInclude,
    renderString,
    inquirer,
    get handlebars() {
      return renderer.handlebars();
    },
    addPrompt: inquirer.registerPrompt,
    addPartial: setPartial,
    addHelper: setHelper as NodePlopAPI['addHelper'],
  };
  return { file, api, renderer, renderString };
}
