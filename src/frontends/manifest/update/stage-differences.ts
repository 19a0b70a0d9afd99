import { encode } from '../../../base/encoding';
import { listed } from '../../../base/words';
import { runProgram } from '../../../engine/commands';
import type { Step } from '../../../engine/effects';
import { previousOf } from '../../../engine/stage-edit';
import { confirmStagedCode } from '../../../engine/trust-check';
import { describeSyntaxError, type Writer } from '../../../engine/written-files';
import { mergeTwoWays } from '../../../formats/merge';
import { findSyntaxError } from '../../../formats/registry';
import { withLineFeeds } from '../../../formats/text/splices';
import type { AppliedRecord } from '../../../history/records';
import { digestOf, type Entry, sameEntry } from '../../../tree/entry';
import { locateForDelete, locateTarget } from '../../../tree/path-guard';
import { editText, readText, textOf } from '../../../tree/text-files';
import type { ManifestContext } from '../manifest-context';
import { placeholdersIn, withPlaceholdersNamed } from '../placeholders';
import type { DeleteDifference, Difference, FileDifference, UnitDifference } from './differences';
import { type Formatted, mergeGeneratedFile } from './merge-file';
import { mergePlainUnits, mergeUnit } from './merge-unit';
import { secretsMissing } from './messages';
import { type FileItem, markFound, noteReplaced, type ProgramItem, type UnitItem } from './output';
import { mayTouch, type Removal, type Remover } from './remove-items';

interface StagerOptions {
  runContext: ManifestContext;
  remover: Remover;
  /** Every difference that is going to be staged. */
  differences: Difference[];
  /** `--format` or `--no-format`. */
  format: boolean | undefined;
}

/** Brings one difference after another to the staged tree. */
export class DifferenceStager {
  readonly conflicts = new Set<string>();
  /** The conflicting files that have markers in them. */
  private readonly marked = new Set<string>();
  /** For each file, the last text of it that was found to parse. */
  private readonly parsed = new Map<string, string>();
  /** Several records can have made one file. Each change to it is merged once. */
  private readonly merged = new Set<string>();
  /** The new files that the project did not have when the update began. */
  private readonly wasMissing: Set<string>;
  private readonly created = new Set<string>();
  /** The dropped units that could not be taken out yet. */
  private readonly stuck: UnitItem[] = [];
  /** The dropped files that stay, each of which a warning has named. */
  private readonly kept = new Set<string>();
  private hasHeldCommand = false;

  constructor(private readonly options: StagerOptions) {
    const newFiles = options.differences.flatMap(({ kind, old, next }) => (kind === 'file' && !old ? next.file : []));
    this.wasMissing = new Set(newFiles.filter((file) => !options.runContext.run.tree.exists(file)));
  }

  /** Whether a difference has to wait for conflicts to be resolved. xo can't tell which files a command reads. */
  mustHold({ kind, old, next }: Difference): boolean {
    if (kind === 'program') {
      this.hasHeldCommand ||= this.marked.size > 0;
      return this.hasHeldCommand;
    }
    const item = next ?? old;
    if (item.kind !== 'unit') return false;
    const mayNeedCommand = this.hasHeldCommand && !this.options.runContext.run.tree.exists(item.file);
    return this.marked.has(item.file) || mayNeedCommand;
  }

  /** Prints a dry run's line for the action that a difference comes from. */
  preview(difference: Difference, { type, effect }: Step): void {
    const { runContext } = this.options;
    if (effect.kind === 'error') return;
    const isAwaited = difference.kind === 'unit' && this.awaitsCommand(difference.next);
    const dependence = isAwaited ? ` (depends on "${runContext.run.commands.at(-1)}")` : '';
    const { summary } = difference.kind === 'unit' ? difference.next.edit : effect;
    runContext.previewStep(type, withPlaceholdersNamed(summary) + dependence);
  }

  /** Stages one difference, or several units of one edit. */
  async stage(batch: [Difference, ...Difference[]], record: AppliedRecord): Promise<void> {
    const [first] = batch;
    switch (first.kind) {
      case 'file':
        return this.stageFile(first);
      case 'unit':
        return this.stageUnits(
          first,
          batch.filter((one) => one.kind === 'unit'),
          record,
        );
      case 'delete':
        return this.stageDeletion(first);
      case 'program':
        return this.runProgram(first.next);
      case 'dropped':
        return this.remove(
          batch.flatMap(({ old }) => old ?? []),
          record,
        );
      default:
        return first satisfies never;
    }
  }

  /** Call it after a record's last difference, which may have taken out the last use of a dropped import. */
  async retryRemovals(record: AppliedRecord): Promise<void> {
    await this.options.remover.remove(this.stuck.splice(0), record, (item, removal) => this.explain(item, removal));
  }

  /** Call it after the last difference. */
  async finish(): Promise<void> {
    const { remover, runContext } = this.options;
    remover.finish();
    await confirmStagedCode(runContext);
    for (const { file, original } of runContext.written.all()) this.markIfBroken(file, original);
    await runContext.written.format(this.marked);
  }

  private async stageFile(difference: FileDifference): Promise<void> {
    const { old, next } = difference;
    const { remover, runContext } = this.options;
    const { tree } = runContext.run;
    const { file } = next;
    const change = JSON.stringify([file, ...[old, next].map((one) => one && [digestOf(one.content), one.canRun])]);
    if (this.merged.has(change)) return;
    this.merged.add(change);
    // A folder whose files were all dropped makes way for a file of its name.
    if (tree.entry(file)?.kind === 'folder') remover.finish(file);
    const now = this.isOwnToReplace(difference) ? undefined : this.read(file);
    const yours = now?.kind === 'file' ? textOf(now.content)?.text : undefined;
    const formatted = yours === undefined ? undefined : await this.formatLike(yours, difference);
    const { entry, hasConflict, warnings = [] } = mergeGeneratedFile(difference, now, formatted);
    for (const warning of warnings) this.warn(warning);
    if (hasConflict) this.conflicts.add(file);
    if (!entry || sameEntry(entry, now)) return;
    // Only a file that changes goes through the guard, so one that is now a link to outside need not stop the update.
    locateTarget(tree, file);
    refuseNewPlaceholders(entry, now);
    runContext.written.note(file, 'write', this.writerOf(next));
    tree.set(file, entry);
    if (hasConflict) this.marked.add(file);
    else this.markIfBroken(file, yours);
    if (!old) this.created.add(file);
  }

  /** Both versions as the formatter would leave them, if the user's file is as it would leave that. */
  private async formatLike(yours: string, { old, next }: FileDifference): Promise<Formatted | undefined> {
    const { format, runContext } = this.options;
    const [base, theirs] = [old?.content ?? Buffer.alloc(0), next.content].map((content) => textOf(content)?.text);
    if (format === false || base === undefined || theirs === undefined || base === yours || base === theirs)
      return undefined;
    const formatted = (text: string): Promise<string | undefined> => runContext.written.formatted(text, next.file);
    // git may have changed the line endings.
    if (withLineFeeds((await formatted(yours)) ?? '') !== withLineFeeds(yours)) return undefined;
    const both = { base: await formatted(base), theirs: await formatted(theirs) };
    return both.base === undefined || both.theirs === undefined ? undefined : { base: both.base, theirs: both.theirs };
  }

  /** A file that exists is formatted if it was before. A new one is formatted as it would be in a first run. */
  private writerOf({ plan: { generator }, file }: FileItem | UnitItem): Writer {
    const { format, runContext } = this.options;
    const byDefault = runContext.run.tree.exists(file) || generator.manifest.format;
    return { format: format ?? byDefault, untrusted: generator.source.untrustedSource?.name };
  }

  /** Changes that are each valid can break a file together. That is a conflict, although no line has one. */
  private markIfBroken(file: string, before: string | undefined): void {
    const { written, run } = this.options.runContext;
    const now = before === undefined || this.marked.has(file) ? undefined : written.textOf(file);
    if (!now || before === undefined || now.text === before || now.text === this.parsed.get(file)) return;
    const problem = describeSyntaxError(now.text, file, before);
    if (!problem) this.parsed.set(file, now.text);
    if (!problem || findSyntaxError(before, file)) return;
    this.warn(`With the generator's changes, ${file} would not parse, so they are marked as conflicts.\n${problem}`);
    run.tree.write(file, encode({ ...now, text: mergeTwoWays(before, now.text).text }, file));
    this.conflicts.add(file);
    this.marked.add(file);
  }

  // As in a first run, what a command of this update has made is not in the way.
  private isOwnToReplace({ old, next }: FileDifference): boolean {
    if (old || !this.wasMissing.has(next.file)) return false;
    if (this.options.runContext.run.tree.entry(next.file)?.kind !== 'file') return false;
    return next.ifExists === 'overwrite' || !this.created.has(next.file);
  }

  private async stageUnits(first: UnitDifference, differences: UnitDifference[], record: AppliedRecord): Promise<void> {
    if (this.awaitsCommand(first.next)) return;
    const { remover, runContext } = this.options;
    const { tree } = runContext.run;
    if (!mayTouch(tree, first.next.file) && this.areAllThere(differences)) return;
    const file = locateTarget(tree, first.next.file);
    runContext.written.note(file, 'edit', this.writerOf(first.next));
    for (const difference of differences) {
      const { old, next } = difference;
      if (!old || this.takesPlaceOf(old, next, record)) continue;
      await this.remove([old], record);
      difference.old = undefined;
      if (!remover.inherited.has(next)) noteReplaced(next, undefined);
    }
    editText(tree, file, (before) => {
      const notePrevious = this.previousValuesIn(before, differences);
      const { text: changed, rest, wereThere } = mergePlainUnits(differences, before);
      for (const item of wereThere) if (!remover.inherited.has(item)) markFound(item);
      let text = changed;
      for (const difference of rest) {
        const merged = mergeUnit(difference, text, (message) => this.warn(message));
        if (merged.wasThere && !remover.inherited.has(difference.next)) markFound(difference.next);
        text = merged.text ?? text;
      }
      if (text !== undefined && text !== before) notePrevious(text);
      return text;
    });
  }

  /** Reads what the new units would replace. The function that it returns notes that for those which were added. */
  private previousValuesIn(before: string | undefined, differences: UnitDifference[]): (after: string) => void {
    const { remover, runContext } = this.options;
    const replacing = differences.flatMap(({ old, next }) => {
      if (old || before === undefined || remover.inherited.has(next)) return [];
      const value = previousOf(next.unit, before);
      return value !== undefined || next.unit.find(before) === 'other' ? { next, value } : [];
    });
    return (after) => {
      for (const { next, value } of replacing.filter((one) => one.next.unit.find(after) === 'here'))
        noteReplaced(next, runContext.previousValues.toRecord(next.file, { label: next.unit.label, value }));
    };
  }

  private areAllThere(differences: UnitDifference[]): boolean {
    const text = readText(this.options.runContext.run.tree, differences[0]?.next.file ?? '')?.text;
    return text !== undefined && differences.every(({ next }) => next.unit.find(text) === 'here');
  }

  /** If not, `old` is dropped and `next` is added. Units in different slots are exchanged only if that is sure to work. */
  private takesPlaceOf(old: UnitItem, next: UnitItem, record: AppliedRecord): boolean {
    const { remover, runContext } = this.options;
    const [isSameSlot, isShared] = [old.unit.slot === next.unit.slot, remover.isShared(old, record)];
    if (isSameSlot && !isShared) return true;
    const text = readText(runContext.run.tree, next.file)?.text;
    // What another run needs stays beside the new unit, unless its slot holds only one value.
    if (text === undefined || next.unit.find(text) !== 'gone') return isSameSlot;
    if (isShared) return false;
    return old.unit.find(text) === 'here' && old.unit.replaceWith(text, next.unit) !== undefined;
  }

  private remove(items: (FileItem | UnitItem)[], record: AppliedRecord): Promise<void> {
    return this.options.remover.remove(items, record, (item, removal) => {
      if (item.kind === 'unit' && removal === 'stuck') this.stuck.push(item);
      else this.explain(item, removal);
    });
  }

  /** What the generator writes there after the deletion is merged like any other file, so it stays. */
  private stageDeletion({ next: item, isCleanUp }: DeleteDifference): void {
    const { remover, runContext } = this.options;
    const { tree } = runContext.run;
    const top = locateForDelete(tree, item.target);
    if (!tree.entryNoFollow(top)) markFound(item);
    const paths = [top, ...tree.pathsUnder(top)];
    const isRewritten = (file: string): boolean =>
      remover.claimsOn(file).some((claim) => claim.item.plan === item.plan);
    const isLeaf = (file: string): boolean => tree.entryNoFollow(file)?.kind !== 'folder';
    if (isCleanUp) {
      // The untouched files have gone already, as dropped ones. What is left is the user's work, or still in use.
      const isLeft = (file: string): boolean => isLeaf(file) && Boolean(tree.entryNoFollow(file)) && !isRewritten(file);
      const left = paths.filter((file) => isLeft(file) && !this.kept.has(file));
      if (left.length > 0)
        this.warn(`The generator now deletes ${top}. These are yours or still in use, and stay:${listed(left)}`);
      return;
    }
    const toDelete = paths.some(isRewritten) ? paths.filter((file) => isLeaf(file) && !isRewritten(file)) : [top];
    for (const file of toDelete) tree.delete(file);
  }

  private async runProgram({ program }: ProgramItem): Promise<void> {
    const { runContext } = this.options;
    await confirmStagedCode(runContext);
    await runProgram(program, this.shown(program.summary), runContext.run, runContext.host);
  }

  private explain(item: FileItem | UnitItem, removal: Removal): void {
    const hasSecret =
      placeholdersIn((item.kind === 'file' ? textOf(item.content)?.text : item.unit.value) ?? '').length > 0;
    const edited = hasSecret ? "it holds a secret, so xo can't tell whether it was edited" : 'it was edited';
    const reasons: Partial<Record<Removal, string>> = {
      edited: item.kind === 'file' || hasSecret ? edited : 'it was changed',
      stuck: item.kind === 'file' ? 'it is a folder or a link here' : "it can't be taken out safely",
      overwritten: 'the value that it replaced is not recorded',
      outside: 'it is behind a link that leaves the project',
    };
    // A dropped file that the user has deleted needs no word, but an edit may live on in a file that was moved.
    if (removal === 'missing' && item.kind === 'unit' && !item.edit.variable && item.unit.value.trim())
      this.warn(
        `${item.file}: ${item.unit.label} is no longer in the generator, and was not found. If you moved or changed it, remove it by hand.`,
      );
    if (!reasons[removal]) return;
    if (item.kind === 'file') this.kept.add(item.file);
    const what =
      item.kind === 'file'
        ? `The generator no longer makes ${item.file}`
        : `${item.file}: ${item.unit.label} is no longer in the generator`;
    this.warn(`${what}. It stays, because ${reasons[removal]}.`);
  }

  private awaitsCommand({ edit, file }: UnitItem): boolean {
    const { dryRun, commands, tree } = this.options.runContext.run;
    return dryRun && commands.length > 0 && !edit.creates && !tree.exists(file);
  }

  // Bytes that are held in memory are compared with the disk at the moment of writing.
  private read(file: string): Entry | undefined {
    const { tree } = this.options.runContext.run;
    const entry = tree.entry(file);
    if (entry?.kind === 'file' && textOf(entry.content)) tree.read(file);
    return entry;
  }

  private warn(message: string): void {
    this.options.runContext.host.warn(this.shown(message));
  }

  private shown(text: string): string {
    return this.options.runContext.secrets.hide(withPlaceholdersNamed(text));
  }
}

// A command or another record may have changed the file since it was found that the merge needs no secret.
function refuseNewPlaceholders(entry: Entry, before: Entry | undefined): void {
  const [text = '', was = ''] = [entry, before].map((one) => (one?.kind === 'file' ? textOf(one.content)?.text : ''));
  if (placeholdersIn(text).length > placeholdersIn(was).length) throw secretsMissing(text);
}
