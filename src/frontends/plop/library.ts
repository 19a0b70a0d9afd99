import { nearestOnDisk, realFolder } from '../../project/root';
import { directStage } from '../../transaction/run';
import { PlopError, unwrapped } from './errors';
import type { Generator, GeneratorConfig, Plopfile } from './plopfile';
import { BypassAnswers } from './prompts/bypass-answers';
import { PromptRunner } from './prompts/prompt-runner';
import { runActions } from './run-actions';
import type {
  NodePlopAPI,
  PlopActionHooks,
  PlopActionHooksChanges,
  PlopActionHooksFailures,
  PlopGenerator,
} from './types/api';
import type { Answers } from './types/prompts';

const plopfiles = new WeakMap<NodePlopAPI, Plopfile>();
const ignore = (): void => undefined;

/** A plopfile as a program gets it from `nodePlop`: its generators can be run. */
export function libraryOf(plopfile: Plopfile, force: boolean): NodePlopAPI {
  const { api } = plopfile;
  const getGenerator = (name: string): PlopGenerator => {
    const config: GeneratorConfig | undefined = api.getGenerator(name);
    if (!config) throw new Error(`Generator "${name}" does not exist.`);
    if (config.proxy) return config.proxy.getGenerator(config.proxyName ?? name);
    const generator = { config, plopfile };
    return {
      ...(config as PlopGenerator),
      runActions: (answers = {}, hooks = {}) => runDirectly(generator, answers, hooks, force).catch(rethrow),
      runPrompts: (bypass = []) => ask(generator, bypass).catch(rethrow),
    };
  };
  // Copied by descriptor, so that the copy does not load Handlebars.
  const library = Object.defineProperties({}, Object.getOwnPropertyDescriptors(api)) as NodePlopAPI;
  library.getGenerator = getGenerator;
  library.setGenerator = (name, config) => getGenerator(api.setGenerator(name, config).name);
  plopfiles.set(library, plopfile);
  return library;
}

export function plopfileBehind(library: NodePlopAPI): Plopfile | undefined {
  return plopfiles.get(library);
}

async function ask({ config: { name, prompts } }: Generator, bypass: unknown[]): Promise<Answers> {
  if (prompts == null) throw new Error(`${name} has no prompts`);
  const words = bypass.map((word) => String(word ?? '_'));
  const host = { terminal: true, ask: undefined, signal: undefined, warn: ignore };
  return new PromptRunner({ generator: name, given: new BypassAnswers(words), host, flagFor: (key) => `--${key}` }).run(
    prompts,
  );
}

async function runDirectly(
  generator: Generator,
  answers: Answers,
  { onComment = ignore, onSuccess, onFailure }: PlopActionHooks,
  force: boolean,
): ReturnType<PlopGenerator['runActions']> {
  const changes: PlopActionHooksChanges[] = [];
  const failures: PlopActionHooksFailures[] = [];
  const destination = realFolder(generator.plopfile.api.getDestBasePath());
  const stage = directStage(nearestOnDisk(destination));
  const fail = (failure: unknown): void => {
    onFailure?.(failure as PlopActionHooksFailures);
    failures.push(failure as PlopActionHooksFailures);
  };
  await runActions(generator, answers, {
    stage,
    force,
    signal: undefined,
    warn: ignore,
    writesAtOnce: true,
    runCustom: (_label, work) => work(),
    onComment,
    onSuccess({ change }) {
      onSuccess?.(change);
      changes.push(change);
    },
    onFailure: ({ failure }) => fail(failure),
    onAborted: fail,
  });
  return { changes, failures };
}

function rethrow(error: unknown): never {
  throw error instanceof PlopError ? new Error(error.plopText) : unwrapped(error);
}
