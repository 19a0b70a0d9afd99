import { isDeepStrictEqual } from 'node:util';
import { toXoError } from '../../../base/errors';
import { type AppliedRecord, type GeneratorRecord, generatorsIn, type StoredRecord } from '../../../history/records';
import type { Generator } from '../generator';
import { type GeneratorPlan, plansIn } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { placeholdersIn } from '../placeholders';
import type { Answers } from '../template-context';
import { type Difference, differencesBetween, fileOf } from './differences';
import { secretsInspectedByChanges } from './inspected-secrets';
import { secretsBeingChanged, secretsNeededBy, secretsNeededByAnswers } from './needed-secrets';
import { type KnownSecrets, Renewal } from './new-version';
import { OldVersions } from './old-version';
import { type OutputItem, outputOf, wasFound } from './output';
import type { RecordOutput } from './overlaps';
import { isUntouchedSince } from './untouched';

/** One record beside today's version of its generator. */
export interface Comparison extends StoredRecord, RecordOutput {
  renewed: GeneratorPlan;
  differences: Difference[];
  /** Whether its output, its rules, its answers or its stated version differ. */
  isDue: boolean;
}

/** Works out what an update means for each record. It stages nothing. */
export class Comparer {
  private readonly oldVersions: OldVersions;
  /** The files that the records compared so far are going to have. */
  private readonly coming = new Set<string>();

  /** Without `wantsSecrets`, it asks for none merely to carry the differences out. */
  constructor(
    private readonly runContext: ManifestContext,
    private readonly wantsSecrets: boolean,
  ) {
    this.oldVersions = new OldVersions(runContext);
  }

  /** Starts over whenever it turns out that one more secret is needed. */
  async compare(stored: StoredRecord, generator: Generator): Promise<Comparison> {
    const { record } = stored;
    const secrets = generatorsIn(record).flatMap((use) => use.secrets);
    const knownSecrets: KnownSecrets = { needed: new Set(), asked: new Map(), values: new Map() };
    const needs = (names: string[]): boolean => {
      const fresh = names.filter((name) => secrets.includes(name) && !knownSecrets.needed.has(name));
      for (const name of fresh) knownSecrets.needed.add(name);
      return fresh.length > 0;
    };
    const { given, run } = this.runContext;
    const earlier = secrets.some((name) => given.has(name))
      ? secretsBeingChanged(await this.oldVersions.replay(record, new Map()), given, run.tree)
      : new Map();
    for (;;) {
      try {
        const { replayed, ...comparison } = await this.attempt(stored, generator, knownSecrets, earlier);
        const { renewed, differences, nextItems } = comparison;
        if (hideOwnFiles(record, comparison)) continue;
        const toWrite = this.wantsSecrets && secrets.length > 0 ? differences : [];
        const needed = toWrite.flatMap((difference) => secretsNeededBy(difference, run.tree));
        if (this.wantsSecrets) needed.push(...secretsNeededByAnswers(renewed, this.runContext));
        if (needs([...needed, ...secretsInspectedByChanges(replayed, renewed)])) continue;
        for (const item of nextItems) if (item.kind === 'file') this.coming.add(item.file);
        return comparison;
      } catch (error) {
        if (!needs(placeholdersIn(toXoError(error).message))) throw error;
      }
    }
  }

  /** For a record that is not being updated. */
  async outputOfRecord(record: AppliedRecord): Promise<RecordOutput> {
    const items = outputOf(await this.oldVersions.replay(record, new Map()), this.runContext.run.tree, wasFound);
    return { id: record.id, oldItems: items, nextItems: items };
  }

  private async attempt(
    stored: StoredRecord,
    generator: Generator,
    knownSecrets: KnownSecrets,
    earlierSecrets: Answers,
  ): Promise<Comparison & { replayed: GeneratorPlan }> {
    const { record } = stored;
    const { tree } = this.runContext.run;
    this.runContext.resetLimits();
    const renewed = await new Renewal(this.runContext, record, knownSecrets).render(generator);
    this.runContext.resetLimits();
    const replayed = await this.oldVersions.replay(record, new Map([...knownSecrets.values, ...earlierSecrets]));
    const oldItems = outputOf(replayed, tree, wasFound);
    const nextItems = this.nextOutput(renewed, oldItems);
    const differences = differencesBetween(oldItems, nextItems);
    for (const difference of differences) {
      if (difference.kind === 'part') difference.isUntouched = isUntouchedSince(stored, tree.root, fileOf(difference));
    }
    const isDue = differences.length > 0 || declarationsDiffer(record, renewed);
    return { ...stored, id: record.id, replayed, renewed, oldItems, nextItems, differences, isDue };
  }

  private nextOutput(renewed: GeneratorPlan, oldItems: OutputItem[]): OutputItem[] {
    const { tree } = this.runContext.run;
    const wasKept = new Map(oldItems.flatMap((item) => (item.kind === 'file' ? [[item.file, item.isKept]] : [])));
    return outputOf(
      renewed,
      tree,
      (_, file, ifExists) => wasKept.get(file) ?? (ifExists === 'keep' && (tree.exists(file) || this.coming.has(file))),
    );
  }
}

/**
 * A `file:` signal that only the new version reads must not see a file that the old version made.
 * Notes those in the record as missing, and returns whether there were any.
 */
function hideOwnFiles(
  record: GeneratorRecord,
  { renewed, oldItems }: Pick<Comparison, 'renewed' | 'oldItems'>,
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
    for (const use of generatorsIn(record).filter(({ name }) => name === generator.manifest.name)) {
      const unrecorded = Object.keys(context.read.signals).filter((key) => !Object.hasOwn(use.signals, key));
      for (const key of unrecorded.filter((one) => wasMadeBy(use.name, one))) {
        use.signals[key] = false;
        hasHidden = true;
      }
    }
  }
  return hasHidden;
}

type Declarations = Pick<GeneratorRecord, 'name' | 'version' | 'provides' | 'requires' | 'conflicts'>;

function declarationsDiffer(record: GeneratorRecord, renewed: GeneratorPlan): boolean {
  const [uses, applications] = [generatorsIn(record), plansIn(renewed)];
  const stated = (one: Declarations): unknown[] => [one.name, one.version, one.provides, one.requires, one.conflicts];
  const manifests = applications.map(({ generator }) => generator.manifest);
  if (!isDeepStrictEqual(uses.map(stated), manifests.map(stated))) return true;
  // An answer that only a person could give has to be recorded, or every update would ask for it again.
  return uses.some(({ answers, secrets }, index) =>
    applications[index]?.answered.some(({ prompt: { name }, value, from }) =>
      Object.hasOwn(answers, name)
        ? JSON.stringify(answers[name]) !== JSON.stringify(value)
        : from !== 'elsewhere' && !secrets.includes(name),
    ),
  );
}
