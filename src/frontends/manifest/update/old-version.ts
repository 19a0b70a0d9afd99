import { toXoError, type XoError } from '../../../base/errors';
import type { JsonObject } from '../../../base/json';
import {
  type AppliedRecord,
  type GeneratorRecord,
  generatorsIn,
  type StepId,
  type StoredRecord,
} from '../../../history/records';
import { readSnapshot } from '../../../history/snapshots';
import { convertAnswer } from '../../../prompts/convert';
import { filesInSnapshot } from '../../../sources/files';
import { parseGitReference } from '../../../sources/git/reference';
import { damaged } from '../../../transaction/stored-format';
import { type Generator, loadRecordedGenerator } from '../generator';
import type { GeneratorPlan } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { placeholderFor } from '../placeholders';
import { contextFor, planSteps } from '../plan';
import type { Prompt } from '../schema';
import { answerRulesOf } from '../schema';
import type { Answers, TemplateContext } from '../template-context';
import { type OutputItem, outputOf, wasFound } from './output';

const quiet = (): void => undefined;

/** What one record has in the project. */
export interface RecordOutput extends StoredRecord {
  items: OutputItem[];
}

/** Renders a project's recorded runs again, as they were. It loads each version once. */
export class RecordedRuns {
  /** The records that could not be rendered by `outputsOf`, each with the reason. */
  readonly failures = new Map<StoredRecord, XoError>();
  private readonly loaded = new Map<string, Generator>();
  private readonly outputs = new Map<StoredRecord, RecordOutput>();

  constructor(
    readonly all: StoredRecord[],
    private readonly runContext: ManifestContext,
  ) {}

  /** A secret that is not in `secrets` gets a placeholder. Work that an update held back is left out. */
  async renderOldVersion(
    record: AppliedRecord,
    secrets: Answers = new Map(),
  ): Promise<{ plan: GeneratorPlan; items: OutputItem[] }> {
    const render = async (version: GeneratorRecord): Promise<{ plan: GeneratorPlan; items: OutputItem[] }> => {
      this.runContext.resetLimits();
      const plan = await this.replay(version, secrets);
      const { run, allowInterrupt } = this.runContext;
      const options = { tree: run.tree, moved: record.moved, isKept: wasFound, allowInterrupt };
      return { plan, items: await outputOf(plan, { ...options, chosen: chosenTargets(version) }) };
    };
    const { plan, items: rendered } = await render(record);
    let items = rendered.filter((item) => item.kind !== 'program' || !record.heldCommands?.includes(item.stepPath));
    for (const { from, files } of record.held ?? []) {
      const isHeld = (item: OutputItem): boolean => item.kind === 'unit' && files.includes(item.target);
      items = [...items.filter((item) => !isHeld(item)), ...(await render(from)).items.filter(isHeld)];
    }
    return { plan, items };
  }

  /** Each record is rendered once. One that can't be rendered is left out, and noted in `failures`. */
  async outputsOf(records: StoredRecord[]): Promise<RecordOutput[]> {
    for (const stored of records.filter((one) => !this.outputs.has(one) && !this.failures.has(one))) {
      try {
        this.outputs.set(stored, { ...stored, items: (await this.renderOldVersion(stored.record)).items });
      } catch (thrown) {
        const error = toXoError(thrown);
        if (error.code === 'INTERRUPTED') throw error;
        this.failures.set(stored, error);
      }
    }
    return records.flatMap((stored) => this.outputs.get(stored) ?? []);
  }

  /** Call it when a record's `moved` has changed. */
  reset(stored: StoredRecord): void {
    this.outputs.delete(stored);
  }

  /** `final` holds the answers of the xo-call. The plan shares its `found`, `matched` and `previous` with the record. */
  private async replay(
    record: GeneratorRecord,
    secrets: Answers,
    caller?: TemplateContext,
    final: JsonObject = {},
  ): Promise<GeneratorPlan> {
    const { run, planOptions } = this.runContext;
    const generator = await this.load(record);
    const context = contextFor(generator, { tree: run.tree, inherited: caller?.answers, recorded: record }, quiet);
    const answerTo = (prompt: Prompt): unknown => {
      const { name } = prompt;
      if (!record.secrets.includes(name)) return Object.hasOwn(record.answers, name) ? record.answers[name] : undefined;
      if (!Object.hasOwn(final, name)) return secrets.get(name) ?? placeholderFor(name);
      const converted = convertAnswer(answerRulesOf(prompt), final[name]);
      return 'value' in converted ? converted.value : final[name];
    };
    for (const prompt of generator.manifest.prompts) context.setAnswer(prompt.name, answerTo(prompt));
    const planned = await planSteps(generator, context, { ...planOptions, warn: quiet });
    const steps = planned.filter(({ id }) => !record.failed.includes(id));
    const calls = new Map<StepId, GeneratorPlan>();
    for (const call of record.calls) {
      const effect = steps.find(({ id }) => id === call.action)?.effect;
      calls.set(call.action, await this.replay(call, secrets, context, effect?.kind === 'call' ? effect.answers : {}));
    }
    record.previous ??= {};
    const { found, matched = [], previous } = record;
    const results = { found, matched, previous, failed: [], targets: [], created: [] };
    return { generator, context, answered: [], steps, calls, ...results };
  }

  private async load(record: GeneratorRecord): Promise<Generator> {
    const key = JSON.stringify(record.source);
    const generator = this.loaded.get(key) ?? (await this.read(record));
    this.loaded.set(key, generator);
    return generator;
  }

  private async read({ source: origin, name }: GeneratorRecord): Promise<Generator> {
    const { finder, run } = this.runContext;
    const { reference, commit, snapshot } = origin;
    if (snapshot) {
      const source = { origin, folder: run.tree.root, label: `${reference} (as it was)` };
      return loadRecordedGenerator(source, filesInSnapshot(readSnapshot(run.tree, snapshot)));
    }
    const git = parseGitReference(reference);
    if (!git || !commit) throw damaged(`The record of ${reference} in .xo/applied`, 'Restore it from git.');
    return loadRecordedGenerator(await finder.atCommit(git, commit, name));
  }
}

export function chosenTargets(record: GeneratorRecord): string[] {
  return generatorsIn(record).flatMap(({ targets = [] }) => targets);
}
