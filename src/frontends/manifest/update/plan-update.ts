import { isDeepStrictEqual } from 'node:util';
import { toXoError } from '../../../base/errors';
import { listed } from '../../../base/words';
import { type AppliedRecord, type GeneratorRecord, generatorsIn, type StoredRecord } from '../../../history/records';
import { CommitNotFoundError } from '../../../sources/git/failures';
import type { Generator } from '../generator';
import { type GeneratorPlan, plansIn } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { placeholdersIn, withPlaceholdersNamed } from '../placeholders';
import type { Answers } from '../template-context';
import { type Difference, differencesBetween } from './differences';
import { secretsInspectedByChanges } from './inspected-secrets';
import { describeRun } from './messages';
import { MovedFiles } from './moved-files';
import { secretsInEnvFiles, secretsNeededBy, secretsNeededByAnswers } from './needed-secrets';
import { type KnownSecrets, renderNewVersion } from './new-version';
import { chosenTargets, type RecordedRuns, type RecordOutput } from './old-version';
import { contentsOf, type OutputItem, outputOf } from './output';
import { isUntouchedSince } from './untouched';

/** One record beside today's version of its generator. `items` are what it has in the project after the update. */
export interface RecordUpdate extends RecordOutput {
  renewed: GeneratorPlan;
  oldItems: OutputItem[];
  differences: Difference[];
  /** Whether its output, its rules, its answers or its stated version differ. */
  isDue: boolean;
}

/** Works out what an update means for each record. It stages nothing. */
export class UpdatePlanner {
  private readonly movedFiles: MovedFiles;
  /** The files that the records planned so far are going to have. */
  private readonly coming = new Set<string>();

  /** With `isCheck`, it asks for no secret merely to carry the differences out. */
  constructor(
    private readonly runs: RecordedRuns,
    private readonly runContext: ManifestContext,
    private readonly isCheck: boolean,
  ) {
    this.movedFiles = new MovedFiles(runContext.run.tree, runs);
  }

  /** Starts over whenever it turns out that one more secret is needed, or that a file has been moved. */
  async plan(stored: StoredRecord, generator: Generator): Promise<RecordUpdate> {
    const { record } = stored;
    const secrets = generatorsIn(record).flatMap((one) => one.secrets);
    const knownSecrets: KnownSecrets = { needed: new Set(), asked: new Map(), values: new Map() };
    const needs = (names: string[]): boolean => {
      const fresh = names.filter((name) => secrets.includes(name) && !knownSecrets.needed.has(name));
      for (const name of fresh) knownSecrets.needed.add(name);
      return fresh.length > 0;
    };
    const { given, run } = this.runContext;
    // `-i` may change a secret, so the old version needs the one that it had.
    const changing = secrets.filter((name) => given.has(name));
    const earlier = secretsInEnvFiles(
      changing,
      changing.length > 0 ? (await this.oldVersion(record))?.items : [],
      run.tree,
    );
    for (;;) {
      try {
        const { replayed, ...update } = await this.attempt(stored, generator, knownSecrets, earlier);
        const { renewed, differences, items, oldItems } = update;
        if (hideOwnFiles(record, update)) continue;
        const touched = new Set(
          differences.flatMap(({ old, next }) => contentsOf([old ?? next]).map(({ file }) => file)),
        );
        if (
          await this.movedFiles.follow(
            stored,
            contentsOf(oldItems).filter(({ file }) => touched.has(file)),
          )
        )
          continue;
        const toWrite = !this.isCheck && secrets.length > 0 ? differences : [];
        const needed = toWrite.flatMap((difference) => secretsNeededBy(difference, run.tree));
        if (!this.isCheck) needed.push(...secretsNeededByAnswers(renewed, this.runContext));
        if (needs([...needed, ...(replayed ? secretsInspectedByChanges(replayed, renewed) : [])])) continue;
        for (const item of items) if (item.kind === 'file') this.coming.add(item.file);
        return replayed ? update : this.withoutOldVersion(update);
      } catch (error) {
        if (!needs(placeholdersIn(toXoError(error).message))) throw error;
      }
    }
  }

  /** Undefined if its commit is gone from the repository. */
  private async oldVersion(
    record: AppliedRecord,
    secrets?: Answers,
  ): Promise<{ plan: GeneratorPlan; items: OutputItem[] } | undefined> {
    try {
      return await this.runs.renderOldVersion(record, secrets);
    } catch (error) {
      if (error instanceof CommitNotFoundError) return undefined;
      throw error;
    }
  }

  /** Everything looks new, but a command or a deletion has most likely been carried out already. */
  private withoutOldVersion(update: RecordUpdate): RecordUpdate {
    const { record, differences } = update;
    const skipped = differences.flatMap(({ kind, next }) => {
      if (kind === 'program') return `${next.step.type}: ${next.program.summary}`;
      return kind === 'delete' ? `delete: ${next.target}` : [];
    });
    const warning = [
      `The version that made ${describeRun(record)} is gone from its repository, so xo can't tell your changes from`,
      "the generator's. Every difference is marked as a conflict, and nothing is removed.",
      ...(skipped.length > 0 ? [`These were skipped; do them by hand if they are new:${listed(skipped)}`] : []),
    ];
    if (!this.isCheck)
      this.runContext.host.warn(this.runContext.secrets.hide(withPlaceholdersNamed(warning.join(' '))));
    return {
      ...update,
      isDue: true,
      differences: differences.filter(({ kind }) => kind === 'file' || kind === 'unit'),
    };
  }

  private async attempt(
    stored: StoredRecord,
    generator: Generator,
    knownSecrets: KnownSecrets,
    earlierSecrets: Answers,
  ): Promise<RecordUpdate & { replayed: GeneratorPlan | undefined }> {
    const { record } = stored;
    const { tree } = this.runContext.run;
    const renewed = await renderNewVersion(generator, record, knownSecrets, this.runContext);
    const old = await this.oldVersion(record, new Map([...knownSecrets.values, ...earlierSecrets]));
    const oldItems = old?.items ?? [];
    const wasKept = new Map(oldItems.flatMap((item) => (item.kind === 'file' ? [[item.file, item.isKept]] : [])));
    const items = await outputOf(renewed, {
      tree,
      allowInterrupt: this.runContext.allowInterrupt,
      moved: record.moved,
      chosen: chosenTargets(record),
      isKept: ({ file, ifExists }) =>
        wasKept.get(file) ?? (ifExists === 'keep' && (tree.exists(file) || this.coming.has(file))),
    });
    const differences = differencesBetween(oldItems, items);
    for (const { kind, old: before, next } of old ? differences : []) {
      // A new file in the place of one that the project has is never the generator's to delete.
      if (kind === 'file' && !before && !wasKept.has(next.file) && tree.exists(next.file))
        next.plan.matched.push(next.position);
    }
    const untouched = new Map<string, boolean>();
    for (const difference of differences) {
      if (difference.kind !== 'unit') continue;
      const { file } = difference.next;
      difference.isUntouched = untouched.get(file) ?? isUntouchedSince(stored, tree.root, file);
      untouched.set(file, difference.isUntouched);
    }
    const hasHeldWork = record.held !== undefined || record.heldCommands !== undefined;
    const isDue = differences.length > 0 || hasHeldWork || declarationsDiffer(record, renewed);
    return { ...stored, replayed: old?.plan, renewed, oldItems, items, differences, isDue };
  }
}

/**
 * A `file:` signal that only the new version reads must not see a file that the old version made.
 * Notes those in the record as missing, and returns whether there were any.
 */
function hideOwnFiles(
  record: GeneratorRecord,
  { renewed, oldItems }: Pick<RecordUpdate, 'renewed' | 'oldItems'>,
): boolean {
  const wasMadeBy = (name: string, key: string): boolean =>
    oldItems.some(
      (item) =>
        item.kind === 'file' &&
        !item.isKept &&
        key === `file:${item.file}` &&
        item.plan.generator.manifest.name === name,
    );
  let hasHidden = false;
  for (const { generator, context } of plansIn(renewed)) {
    for (const one of generatorsIn(record).filter(({ name }) => name === generator.manifest.name)) {
      const unrecorded = Object.keys(context.read.signals).filter((key) => !Object.hasOwn(one.signals, key));
      for (const key of unrecorded.filter((signal) => wasMadeBy(one.name, signal))) {
        one.signals[key] = false;
        hasHidden = true;
      }
    }
  }
  return hasHidden;
}

type Declarations = Pick<GeneratorRecord, 'name' | 'version' | 'provides' | 'requires' | 'conflicts'>;

function declarationsDiffer(record: GeneratorRecord, renewed: GeneratorPlan): boolean {
  const [recorded, plans] = [generatorsIn(record), plansIn(renewed)];
  const stated = (one: Declarations): unknown[] => [one.name, one.version, one.provides, one.requires, one.conflicts];
  const manifests = plans.map(({ generator }) => generator.manifest);
  if (!isDeepStrictEqual(recorded.map(stated), manifests.map(stated))) return true;
  // An answer that only a person could give has to be recorded, or every update would ask for it again.
  return recorded.some(({ answers, secrets }, index) =>
    plans[index]?.answered.some(({ prompt: { name }, value, from }) =>
      Object.hasOwn(answers, name)
        ? JSON.stringify(answers[name]) !== JSON.stringify(value)
        : from !== 'elsewhere' && !secrets.includes(name),
    ),
  );
}
