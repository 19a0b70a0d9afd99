import { runProgram } from '../../../engine/commands';
import type { Step } from '../../../engine/effects';
import { isBlank } from '../../../formats/text/splices';
import { digestOf, type Entry } from '../../../tree/entry';
import { foldersAbove } from '../../../tree/folders';
import { editText, readText, textOf } from '../../../tree/text-files';
import type { ManifestContext } from '../manifest-context';
import { placeholdersIn, withPlaceholdersNamed } from '../placeholders';
import { type Difference, type FileDifference, fileOf, type UnitDifference } from './differences';
import { mergeFile } from './merge-file';
import { mergeUnit } from './merge-unit';
import { secretsMissing } from './messages';
import { markFound } from './output';

/** Brings one difference after another to the staged tree. */
export class Settler {
  readonly conflicts = new Set<string>();
  /** Several records can have made one file. Each change to it is merged once. */
  private readonly merged = new Set<string>();
  /** The new files that the project did not have when the update began. */
  private readonly vacant: Set<string>;
  private readonly created = new Set<string>();
  private readonly emptied = new Set<string>();
  private readonly foldersLeft = new Set<string>();

  constructor(
    private readonly runContext: ManifestContext,
    differences: Difference[],
  ) {
    const newFiles = differences.flatMap((one) => (one.kind === 'file' && !one.old ? fileOf(one) : []));
    this.vacant = new Set(newFiles.filter((file) => !runContext.run.tree.exists(file)));
  }

  /** Prints a dry run's line for the action that a difference comes from. */
  preview(difference: Difference, { type, effect }: Step): void {
    const { host, run } = this.runContext;
    if (effect.kind === 'error') return;
    const isAwaited = difference.kind === 'part' && this.awaitsCommand(difference);
    const dependence = isAwaited ? ` (depends on "${run.commands.at(-1)}")` : '';
    host.step(this.shown(`[dry-run] ${type}: ${effect.summary}${dependence}`));
  }

  async settle(difference: Difference): Promise<void> {
    if (difference.kind === 'file') return this.applyFile(difference);
    if (difference.kind === 'part') return this.applyUnit(difference);
    const { program } = difference.next;
    return runProgram(program, this.shown(program.summary), this.runContext.run, this.runContext.host);
  }

  /** Removes the files and folders that the update has left empty. */
  tidy(): void {
    const { tree } = this.runContext.run;
    for (const file of this.emptied) if (isBlank(readText(tree, file)?.text ?? 'gone')) this.remove(file);
    tree.removeEmpty(this.foldersLeft);
  }

  private applyFile(difference: FileDifference): void {
    const { old, next } = difference;
    const { tree } = this.runContext.run;
    const file = fileOf(difference);
    const change = JSON.stringify([file, ...[old, next].map((one) => one && [digestOf(one.content), one.canRun])]);
    if (this.merged.has(change)) return;
    this.merged.add(change);
    // A folder whose files were all dropped makes way for a file of its name.
    if (this.foldersLeft.has(file)) {
      tree.removeEmpty([...this.foldersLeft].filter((one) => `${one}/`.startsWith(`${file}/`)));
    }
    const now = this.isOwnToReplace(difference) ? undefined : this.read(file);
    const { entry, hasConflict, warnings = [] } = mergeFile(file, old, next, now);
    for (const warning of warnings) this.warn(warning);
    if (hasConflict) this.conflicts.add(file);
    if (entry === now) return;
    refuseNewPlaceholders(entry, now);
    if (entry) tree.set(file, entry);
    else this.remove(file);
    if (!old) this.created.add(file);
  }

  // As in a first run, what a command of this update has made is not in the way.
  private isOwnToReplace({ old, next }: FileDifference): boolean {
    const effect = next?.step.effect;
    if (old || !next || effect?.kind !== 'files' || !this.vacant.has(next.file)) return false;
    if (this.runContext.run.tree.entry(next.file)?.kind !== 'file') return false;
    return effect.ifExists === 'overwrite' || !this.created.has(next.file);
  }

  private applyUnit(difference: UnitDifference): void {
    if (this.awaitsCommand(difference)) return;
    const { old, next } = difference;
    const file = fileOf(difference);
    editText(this.runContext.run.tree, file, (before) => {
      const { text, wasThere } = mergeUnit(difference, before, (message) => this.warn(message));
      if (next && wasThere) markFound(next);
      if (old?.edit.creates && !next && text !== undefined && isBlank(text)) this.emptied.add(file);
      return text;
    });
  }

  private awaitsCommand(difference: UnitDifference): boolean {
    const { dryRun, commands, tree } = this.runContext.run;
    return dryRun && commands.length > 0 && !difference.next?.edit.creates && !tree.exists(fileOf(difference));
  }

  // Bytes that are held in memory are compared with the disk at the moment of writing.
  private read(file: string): Entry | undefined {
    const { tree } = this.runContext.run;
    const entry = tree.entry(file);
    if (entry?.kind === 'file' && textOf(entry.content)) tree.read(file);
    return entry;
  }

  private remove(file: string): void {
    this.runContext.run.tree.set(file, undefined);
    for (const folder of foldersAbove(file)) this.foldersLeft.add(folder);
  }

  private warn(message: string): void {
    this.runContext.host.warn(this.shown(message));
  }

  private shown(text: string): string {
    return this.runContext.secrets.hide(withPlaceholdersNamed(text));
  }
}

// A command or another record may have changed the file since it was found that the merge needs no secret.
function refuseNewPlaceholders(entry: Entry | undefined, before: Entry | undefined): void {
  const [text = '', was = ''] = [entry, before].map((one) => (one?.kind === 'file' ? textOf(one.content)?.text : ''));
  if (placeholdersIn(text).length > placeholdersIn(was).length) throw secretsMissing(text);
}
