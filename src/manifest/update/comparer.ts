import { isDeepStrictEqual } from 'node:util';
import { toXoError } from '../../base/errors';
import { type AppliedRecord, type StoredRecord, type Use, usesIn } from '../../project/records';
import { type Application, applicationsIn } from '../application';
import type { Answers } from '../context';
import type { Generator } from '../generator';
import type { Workshop } from '../workshop';
import { type Difference, differencesBetween, fileOf } from './differences';
import { secretsInspectedByChanges } from './inspected-secrets';
import { secretsBeingChanged, secretsNeededBy, secretsNeededByAnswers } from './needed-secrets';
import { OldVersions } from './old-versions';
import { outputOf, type Piece, wasFound } from './output';
import type { Claim } from './overlaps';
import { type Disclosure, Renewal } from './renewal';
import { standInsIn } from './stand-ins';
import { isUntouchedSince } from './untouched';

/** One record beside today's version of its generator. */
export interface Comparison extends StoredRecord, Claim {
  renewed: Application;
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
    private readonly workshop: Workshop,
    private readonly wantsSecrets: boolean,
  ) {
    this.oldVersions = new OldVersions(workshop);
  }

  /** Starts over whenever it turns out that one more secret is needed. */
  async compare(stored: StoredRecord, generator: Generator): Promise<Comparison> {
    const { record } = stored;
    const secrets = usesIn(record).flatMap((use) => use.secrets);
    const disclosure: Disclosure = { needed: new Set(), asked: new Map(), values: new Map() };
    const needs = (names: string[]): boolean => {
      const fresh = names.filter((name) => secrets.includes(name) && !disclosure.needed.has(name));
      for (const name of fresh) disclosure.needed.add(name);
      return fresh.length > 0;
    };
    const { given, run } = this.workshop;
    const earlier = secrets.some((name) => given.has(name))
      ? secretsBeingChanged(await this.oldVersions.replay(record, new Map()), given, run.tree)
      : new Map();
    for (;;) {
      try {
        const { replayed, ...comparison } = await this.attempt(stored, generator, disclosure, earlier);
        const { renewed, differences, nextPieces } = comparison;
        if (hideOwnFiles(record, comparison)) continue;
        const toWrite = this.wantsSecrets && secrets.length > 0 ? differences : [];
        const needed = toWrite.flatMap((difference) => secretsNeededBy(difference, run.tree));
        if (this.wantsSecrets) needed.push(...secretsNeededByAnswers(renewed, this.workshop));
        if (needs([...needed, ...secretsInspectedByChanges(replayed, renewed)])) continue;
        for (const piece of nextPieces) if (piece.kind === 'file') this.coming.add(piece.file);
        return comparison;
      } catch (error) {
        if (!needs(standInsIn(toXoError(error).message))) throw error;
      }
    }
  }

  /** For a record that is not being updated. */
  async claimOf(record: AppliedRecord): Promise<Claim> {
    const pieces = outputOf(await this.oldVersions.replay(record, new Map()), this.workshop.run.tree, wasFound);
    return { id: record.id, oldPieces: pieces, nextPieces: pieces };
  }

  private async attempt(
    stored: StoredRecord,
    generator: Generator,
    disclosure: Disclosure,
    earlierSecrets: Answers,
  ): Promise<Comparison & { replayed: Application }> {
    const { record } = stored;
    const { tree } = this.workshop.run;
    const renewed = await new Renewal(this.workshop, record, disclosure).render(generator);
    const replayed = await this.oldVersions.replay(record, new Map([...disclosure.values, ...earlierSecrets]));
    const oldPieces = outputOf(replayed, tree, wasFound);
    const nextPieces = this.nextOutput(renewed, oldPieces);
    const differences = differencesBetween(oldPieces, nextPieces);
    for (const difference of differences) {
      if (difference.kind === 'part') difference.isUntouched = isUntouchedSince(stored, tree.root, fileOf(difference));
    }
    const isDue = differences.length > 0 || standingDiffers(record, renewed);
    return { ...stored, id: record.id, replayed, renewed, oldPieces, nextPieces, differences, isDue };
  }

  private nextOutput(renewed: Application, oldPieces: Piece[]): Piece[] {
    const { tree } = this.workshop.run;
    const wasKept = new Map(oldPieces.flatMap((piece) => (piece.kind === 'file' ? [[piece.file, piece.isKept]] : [])));
    return outputOf(
      renewed,
      tree,
      (_, file, ifThere) => wasKept.get(file) ?? (ifThere === 'keep' && (tree.exists(file) || this.coming.has(file))),
    );
  }
}

/**
 * A `file:` signal that only the new version reads must not see a file that the old version made.
 * Notes those in the record as missing, and returns whether there were any.
 */
function hideOwnFiles(record: Use, { renewed, oldPieces }: Pick<Comparison, 'renewed' | 'oldPieces'>): boolean {
  const wasMadeBy = (name: string, key: string): boolean =>
    oldPieces.some(
      (piece) =>
        piece.kind === 'file' &&
        !piece.isKept &&
        key === `file:${piece.file}` &&
        piece.application.generator.manifest.name === name,
    );
  let hasHidden = false;
  for (const { generator, context } of applicationsIn(renewed)) {
    for (const use of usesIn(record).filter(({ name }) => name === generator.manifest.name)) {
      const unrecorded = Object.keys(context.read.signals).filter((key) => !Object.hasOwn(use.signals, key));
      for (const key of unrecorded.filter((one) => wasMadeBy(use.name, one))) {
        use.signals[key] = false;
        hasHidden = true;
      }
    }
  }
  return hasHidden;
}

type Standing = Pick<Use, 'name' | 'version' | 'provides' | 'requires' | 'conflicts'>;

function standingDiffers(record: Use, renewed: Application): boolean {
  const [uses, applications] = [usesIn(record), applicationsIn(renewed)];
  const stated = (one: Standing): unknown[] => [one.name, one.version, one.provides, one.requires, one.conflicts];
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
