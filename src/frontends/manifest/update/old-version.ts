import type { JsonObject } from '../../../base/json';
import type { GeneratorRecord, Origin, StepId } from '../../../history/records';
import { readSnapshot } from '../../../history/snapshots';
import { convertAnswer } from '../../../prompts/convert';
import { filesInSnapshot } from '../../../sources/files';
import { parseGitReference } from '../../../sources/git/reference';
import { damaged } from '../../../transaction/stored-format';
import { type Generator, loadGenerator } from '../generator';
import type { GeneratorPlan } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { placeholderFor } from '../placeholders';
import { contextFor, planSteps } from '../plan';
import { answerRulesOf } from '../questions';
import type { Prompt } from '../schema';
import type { Answers, TemplateContext } from '../template-context';

const quiet = (): void => undefined;

/** Renders recorded runs again, as they were. It loads each version once. */
export class OldVersions {
  private readonly loaded = new Map<string, Generator>();

  constructor(private readonly runContext: ManifestContext) {}

  /** `final` holds the answers of the xo-call. A secret that is in neither it nor `secrets` gets a placeholder. */
  async replay(
    use: GeneratorRecord,
    secrets: Answers,
    caller?: TemplateContext,
    final: JsonObject = {},
  ): Promise<GeneratorPlan> {
    const generator = await this.load(use.source);
    const { prompts } = generator.manifest;
    const inherited = caller?.answers ?? new Map();
    const context = contextFor(generator, { tree: this.runContext.run.tree, inherited, recorded: use }, quiet);
    const answerTo = (prompt: Prompt): unknown => {
      const { name } = prompt;
      if (!use.secrets.includes(name)) return Object.hasOwn(use.answers, name) ? use.answers[name] : undefined;
      if (!Object.hasOwn(final, name)) return secrets.get(name) ?? placeholderFor(name);
      const converted = convertAnswer(answerRulesOf(prompt), final[name]);
      return 'value' in converted ? converted.value : final[name];
    };
    for (const prompt of prompts) context.setAnswer(prompt.name, answerTo(prompt));
    const steps = (await planSteps(generator, context, { ...this.runContext.planOptions, warn: quiet })).filter(
      ({ id }) => !use.failed.includes(id),
    );
    const calls = new Map<StepId, GeneratorPlan>();
    for (const call of use.calls) {
      const effect = steps.find(({ id }) => id === call.action)?.effect;
      calls.set(call.action, await this.replay(call, secrets, context, effect?.kind === 'call' ? effect.answers : {}));
    }
    return {
      generator,
      context,
      answered: [],
      steps,
      found: use.found,
      matched: use.matched ?? [],
      failed: [],
      targets: use.targets ?? [],
      calls,
    };
  }

  private async load(origin: Origin): Promise<Generator> {
    const key = JSON.stringify(origin);
    const generator = this.loaded.get(key) ?? (await this.read(origin));
    this.loaded.set(key, generator);
    return generator;
  }

  private async read(origin: Origin): Promise<Generator> {
    const { finder, run } = this.runContext;
    const { reference, commit, snapshot } = origin;
    if (snapshot) {
      const source = { origin, folder: run.tree.root, label: `${reference} (as it was)` };
      return loadGenerator(source, quiet, filesInSnapshot(readSnapshot(run.tree, snapshot)));
    }
    const git = parseGitReference(reference);
    if (!git || !commit) throw damaged(`The record of ${reference} in .xo/applied`, 'Restore it from git.');
    return loadGenerator(await finder.fromGit(git, commit), quiet);
  }
}
