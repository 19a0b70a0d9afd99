import path from 'node:path';
import { readEnv } from '../../edits/env';
import { digestOf } from '../../project/entry';
import { type StoredRecord, type Use, usesIn, writeRecord } from '../../project/records';
import { dropUnusedSnapshots, snapshotsOf } from '../../project/snapshots';
import { editText, readText, textOf } from '../../project/text';
import { type Application, applicationsIn, toUse } from '../application';
import type { Generator } from '../generator';
import { atStep } from '../plan';
import { runProgram } from '../program';
import type { Workshop } from '../workshop';
import { type Difference, differencesBetween } from './differences';
import { mergeFile } from './merge-file';
import { mergePart } from './merge-part';
import type { FilePiece, Piece } from './output';
import { standInFor, standInsIn } from './stand-ins';
import { type Disclosure, Versions } from './versions';

/** One record beside today's version of its generator. */
export interface Comparison extends StoredRecord {
  renewed: Application;
  differences: Difference[];
  /** Whether its output, its rules, its answers or its stated version differ. */
  isDue: boolean;
}

/** Updates records, one after another, on the staged tree. */
export class Updater {
  readonly conflicts = new Set<string>();
  private readonly versions: Versions;
  private readonly merged = new Set<string>();
  private readonly oldSnapshots = new Set<string>();
  private readonly newSnapshots = new Set<string>();
  private readonly deleted: string[] = [];

  constructor(private readonly workshop: Workshop) {
    this.versions = new Versions(workshop);
  }

  /** With `mayAsk`, it gets the secrets that the differences turn out to need. */
  async compare(stored: StoredRecord, generator: Generator, mayAsk: boolean): Promise<Comparison> {
    const { record } = stored;
    const disclosure: Disclosure = { needed: new Set(), asked: new Map(), values: new Map() };
    const earlierSecrets = await this.secretsBeingChanged(record);
    for (;;) {
      const renewed = await this.versions.renew(generator, record, disclosure);
      const replayed = await this.versions.replay(record, new Map([...disclosure.values, ...earlierSecrets]));
      const differences = differencesBetween(replayed, renewed, this.workshop.run.tree);
      const hasSecrets = mayAsk && usesIn(record).some(({ secrets }) => secrets.length > 0);
      const needed = hasSecrets ? differences.flatMap((one) => this.secretsNeededBy(one)) : [];
      if (needed.every((name) => disclosure.needed.has(name))) {
        return { ...stored, renewed, differences, isDue: differences.length > 0 || standingDiffers(record, renewed) };
      }
      for (const name of needed) disclosure.needed.add(name);
    }
  }

  async apply({ file, record, renewed, differences, isDue }: Comparison): Promise<void> {
    const { run, trust, secrets } = this.workshop;
    const hasMoved = applicationsIn(renewed).some(({ generator }, index) => {
      const [was, now] = [usesIn(record)[index]?.source, generator.source.origin];
      return now.kind === 'git' && (was?.commit !== now.commit || was?.reference !== now.reference);
    });
    if (!isDue && !hasMoved) return;
    const programs = differences.flatMap((one) => (one.kind === 'program' ? one.next : []));
    for (const application of new Set(programs.map((piece) => piece.application))) {
      const own = programs.filter((piece) => piece.application === application);
      const shown = own.map(({ step, program }) => secrets.hide(`${step.type}: ${program.summary}`));
      await trust.confirm(application.generator.source.stranger?.name, shown);
    }
    for (const difference of differences) {
      try {
        await this.settle(difference);
      } catch (error) {
        throw difference.next ? atStep(error, difference.next.step) : error;
      }
    }
    const use = toUse(renewed, this.workshop);
    run.tree.set(file, undefined);
    writeRecord(run.tree, record.id, record.time, use);
    for (const name of snapshotsOf(record)) this.oldSnapshots.add(name);
    for (const name of snapshotsOf(use)) this.newSnapshots.add(name);
  }

  /** Removes the snapshots and the folders that the update has left unused. */
  tidy(): void {
    const { tree } = this.workshop.run;
    dropUnusedSnapshots(
      tree,
      [...this.oldSnapshots].filter((name) => !this.newSnapshots.has(name)),
    );
    const above = (file: string): string[] =>
      file.includes('/') ? [path.posix.dirname(file), ...above(path.posix.dirname(file))] : [];
    tree.removeEmpty(this.deleted.flatMap(above));
  }

  private async settle(difference: Difference): Promise<void> {
    const { run, host, secrets } = this.workshop;
    if (difference.kind === 'file') return this.settleFile(difference.old, difference.next);
    if (difference.kind === 'program') {
      const { step, program } = difference.next;
      if (run.dryRun) host.step(secrets.hide(`[dry-run] ${step.type}: ${program.summary}`));
      return runProgram(program, secrets.hide(program.summary), run, host);
    }
    const { old, next } = difference;
    const { file = '' } = next ?? old ?? {};
    const mayBeMadeByCommand = run.dryRun && run.commands.length > 0 && !run.tree.exists(file) && !next?.edit.creates;
    if (mayBeMadeByCommand) host.step(`[dry-run] ${next?.step.type}: ${file} (depends on "${run.commands.at(-1)}")`);
    else editText(run.tree, file, (text) => mergePart(old, next, text, (message) => host.warn(secrets.hide(message))));
  }

  private settleFile(old: FilePiece | undefined, next: FilePiece | undefined): void {
    const { run, host } = this.workshop;
    const { file = '' } = next ?? old ?? {};
    const now = run.tree.entry(file);
    if (now?.kind === 'file' && textOf(now.content)) run.tree.read(file);
    const { entry, hasConflict, warning } = mergeFile(file, old, next, now);
    if (warning) host.warn(warning);
    if (hasConflict) {
      // Several records can have made one file. Its markers go in once.
      const merge = JSON.stringify([file, ...[old, next].map((piece) => piece && digestOf(piece.content))]);
      if (this.merged.has(merge)) return;
      this.merged.add(merge);
      this.conflicts.add(file);
    }
    if (entry === now) return;
    run.tree.set(file, entry);
    if (!entry) this.deleted.push(file);
  }

  private secretsNeededBy(difference: Difference): string[] {
    const pieces: Piece[] = [difference.old ?? [], difference.next ?? []].flat();
    const texts = pieces.map((piece) => {
      if (piece.kind === 'program') return piece.program.identity;
      return piece.kind === 'part' ? `${piece.file} ${piece.part.slot} ${piece.part.value}` : piece.file;
    });
    if (difference.kind === 'file') {
      const { old, next } = difference;
      const { file = '' } = next ?? old ?? {};
      const { entry } = mergeFile(file, old, next, this.workshop.run.tree.entry(file));
      // A dropped file with a secret in it only looks edited; it stays, with a warning, and nothing is asked.
      if (entry?.kind === 'file') texts.push(textOf(entry.content)?.text ?? '');
    }
    return texts.flatMap(standInsIn);
  }

  /** `-i` may change a secret. Where an env action wrote the earlier one, it can be read back. */
  private async secretsBeingChanged(record: Use): Promise<Map<string, string>> {
    const { given, run } = this.workshop;
    const earlier = new Map<string, string>();
    if (!usesIn(record).some(({ secrets }) => secrets.some((name) => given.has(name)))) return earlier;
    for (const { effect } of applicationsIn(await this.versions.replay(record, new Map())).flatMap(
      ({ steps }) => steps,
    )) {
      if (effect.kind !== 'edit' || !effect.variable) continue;
      const name = [...given.keys()].find((one) => standInFor(one) === effect.variable?.value);
      const value = name && readEnv(readText(run.tree, effect.target)?.text ?? '', effect.variable.key);
      if (name && value) earlier.set(name, value);
    }
    return earlier;
  }
}

function standingDiffers(record: Use, renewed: Application): boolean {
  const was = usesIn(record).map(({ name, version, provides, requires, conflicts }) => [
    name,
    version,
    provides,
    requires,
    conflicts,
  ]);
  const applications = applicationsIn(renewed);
  const now = applications.map(({ generator: { manifest: m } }) => [
    m.name,
    m.version,
    m.provides,
    m.requires,
    m.conflicts,
  ]);
  if (JSON.stringify(was) !== JSON.stringify(now)) return true;
  return usesIn(record).some(({ answers }, index) =>
    applications[index]?.answered.some(
      ({ prompt: { name }, value }) =>
        Object.hasOwn(answers, name) && JSON.stringify(answers[name]) !== JSON.stringify(value),
    ),
  );
}
