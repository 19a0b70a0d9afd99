import { XoError } from '../../base/errors';
import { type Host, interruptCheck } from '../../base/host';
import type { JsonValue } from '../../base/json';
import { withExistingTarget } from '../../engine/effects';
import { namesIn } from '../../templates/expressions/expression';
import { Tree } from '../../tree/tree';
import type { GeneratorDetails, GeneratorStatus, PromptDetails, Search } from '../frontend';
import { type Action, definitionOf, fieldsOf, textsOf } from './actions/registry';
import { Fields, mapStrings } from './fields';
import type { Generator } from './generator';
import { placeholderFor, placeholdersIn, withPlaceholdersNamed } from './placeholders';
import { actionIndexOf, contextFor, namesDerivedFrom } from './plan';
import { previewPlan } from './preview';
import { isSecretPrompt } from './questions';
import { describeRule, failedRules, statusOf } from './rules';
import type { Manifest } from './schema';

const quiet = (): void => undefined;

/** What `xo show` prints: the generator as it is written, and as it would run in the project at `root`. */
export async function describeManifest(generator: Generator, { root, host }: Search): Promise<GeneratorDetails> {
  const { manifest, source } = generator;
  const { $schema: _schema, actions, prompts, ...fields } = manifest;
  const details = {
    location: source.label,
    fields,
    rules: describeRules(manifest, manifest.detects),
    prompts,
    actions: actions.map((action) => lineFor(action, describeAsWritten(action))),
    files: [...new Set(actions.flatMap((action) => textsOf(action, 'target')))],
    commands: actions.filter((action) => fieldsOf(action, 'command', 'script').length > 0).map(describeAsWritten),
  };
  const tree = new Tree(root);
  try {
    return { ...details, inProject: await describeInProject(generator, tree, statusOf(generator, tree), host) };
  } catch (error) {
    // The project's own files may be broken, which is no reason not to show the generator.
    if (error instanceof XoError && error.code !== 'INTERRUPTED') return details;
    throw error;
  }
}

function describeRules(manifest: Manifest, detects: Manifest['detects']): string[] {
  const named = (['requires', 'conflicts', 'provides'] as const).filter((rule) => manifest[rule].length > 0);
  return [...detects.map(describeRule), ...named.map((rule) => `${rule} ${manifest[rule].join(', ')}`)];
}

function describeAsWritten(action: Action): string {
  return definitionOf(action).describe(action);
}

function lineFor({ type, each, if: condition }: Action, summary: string): string {
  return [`${type}: ${summary}`, each && `for each item of ${each}`, condition && `if ${condition}`]
    .filter(Boolean)
    .join('\n');
}

/** What the project decides is decided. What an answer decides is shown with its condition. */
async function describeInProject(
  generator: Generator,
  tree: Tree,
  status: GeneratorStatus,
  host: Host,
): Promise<GeneratorDetails['inProject']> {
  const { manifest, document } = generator;
  const dependent = namesDerivedFrom(
    manifest.prompts.map(({ name }) => name),
    manifest.vars,
  );
  const open = (expression: string | undefined): string | undefined =>
    namesIn(expression ?? '').some((name) => dependent.has(name)) ? expression : undefined;
  const conditions = manifest.actions.map(({ type, each, if: condition }) => {
    const isAboutItem = open(each) !== undefined && namesIn(condition ?? '').includes('item');
    return { type, each: open(each), if: isAboutItem ? condition : open(condition) };
  });
  const unconditional = {
    ...manifest,
    prompts: manifest.prompts.map((prompt) => (open(prompt.when) ? { ...prompt, when: undefined } : prompt)),
    actions: manifest.actions.map((action, index) => ({
      ...action,
      each: conditions[index]?.each ? `['${placeholderFor('item')}']` : action.each,
      if: conditions[index]?.if ? undefined : action.if,
    })),
  };
  const { context, answered, steps } = await previewPlan(
    { ...generator, manifest: unconditional },
    { tree, allowInterrupt: interruptCheck(host) },
  );
  const prompts = answered.map(({ prompt, value }): PromptDetails => {
    const index = manifest.prompts.findIndex(({ name }) => name === prompt.name);
    const message = new Fields(document, ['prompts', index], context.data, quiet).text('message', prompt.message);
    const hasDefault = value !== placeholderFor(prompt.name) && !isSecretPrompt(prompt);
    const byDefault = hasDefault ? mapStrings(value as JsonValue, withPlaceholdersNamed) : undefined;
    return {
      ...prompt,
      message: withPlaceholdersNamed(message),
      default: byDefault,
      when: open(manifest.prompts[index]?.when),
    };
  });
  const secrets = answered.filter(
    ({ prompt, value }) => isSecretPrompt(prompt) && placeholdersIn(String(value)).length === 0,
  );
  const actions = steps.flatMap(({ id, effect }) => {
    const [action, shown] = [manifest.actions[actionIndexOf(id)], conditions[actionIndexOf(id)]];
    if (!action || !shown) return [];
    const isProgram = effect.kind === 'program';
    // A secret from the config must not be printed, and a command must be shown whole.
    if (effect.kind === 'error' || (isProgram && secrets.length > 0)) return lineFor(shown, describeAsWritten(action));
    const { summary } = effect.kind === 'edit' ? withExistingTarget(effect, (target) => tree.exists(target)) : effect;
    return lineFor(shown, withPlaceholdersNamed(summary));
  });
  // Whether to trust a generator depends on every command that it has, also one that this project would skip.
  const planned = new Set(steps.map(({ id }) => actionIndexOf(id)));
  const skipped = manifest.actions.filter(
    (action, index) => !planned.has(index) && fieldsOf(action, 'command', 'script').length > 0,
  );
  // A rule's own message says what is wrong with a project, so it is shown only where that is so.
  const failed = failedRules(generator, contextFor(generator, { tree }, quiet), quiet);
  const rules = describeRules(
    manifest,
    manifest.detects.filter((rule) => rule.message === undefined || failed.includes(rule)),
  );
  return {
    ...status,
    rules,
    prompts,
    actions: [...actions, ...skipped.map((action) => lineFor(action, describeAsWritten(action)))],
  };
}
