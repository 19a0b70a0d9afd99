import { XoError } from '../../../base/errors';
import type { InterruptCheck } from '../../../base/host';
import { holdsNothing } from '../../../engine/stage-edit';
import type { WrittenFiles } from '../../../engine/written-files';
import { sameIgnoringLayout } from '../../../formats/layout';
import type { AppliedRecord } from '../../../history/records';
import type { Content } from '../../../tree/entry';
import { foldersAbove } from '../../../tree/folders';
import { locateTarget } from '../../../tree/path-guard';
import { editText, sameText, textOf } from '../../../tree/text-files';
import type { Tree } from '../../../tree/tree';
import { EarlierFiles } from './earlier-files';
import { type Claim, fingerprintOf, inheritedBy, passOn } from './inherited-files';
import type { RecordOutput } from './old-version';
import {
  contentsOf,
  type FileItem,
  fileOfUnit,
  noteReplaced,
  replacedBy,
  type UnitItem,
  unitsIn,
  wasFound,
  wasMatched,
} from './output';
import { batchesOf, groupBy, identityOf } from './pairing';

/** What became of an item. Anything but `removed` and `missing` means that it stays. */
export type Removal = 'removed' | 'missing' | 'needed' | 'edited' | 'stuck' | 'outside' | 'overwritten';

/** Told about each item. A file that stays is followed by the edits that its generator made in it. */
type Report = (item: FileItem | UnitItem, removal: Removal) => void;

interface RemoverOptions {
  tree: Tree;
  written: WrittenFiles;
  /** What the records that stay have in the project. */
  remaining: RecordOutput[];
  /** Asked about a file or a unit that the user has edited. If it returns true, that is removed all the same. */
  mayLose?(file: string): boolean;
  /** Turns a generated text into what it would be with the secrets that the project's file shows. */
  withSecrets?(generated: string, now: string): string;
  format: boolean;
  allowInterrupt: InterruptCheck;
}

/** Takes a generator's files and edits out of the project. Both `xo update` and `xo remove` do that through this. */
export class Remover {
  /** The records that have taken over something, and have to be written again. */
  readonly changedRecords = new Set<AppliedRecord>();
  /** The new units that were in the project only because an item that is now gone had put them there. */
  readonly inherited = new Set<FileItem | UnitItem>();
  readonly earlierFiles: EarlierFiles;
  private readonly claims: Map<string, Claim[]>;
  /** The claims on units, by their identity. */
  private owners: Map<string, Claim<UnitItem>[]> | undefined;
  /** The files that removed edits had made, and with their fingerprints, those that a removed run had generated. */
  private readonly madeByEdits = new Set<string>();
  private readonly generated = new Map<string, string>();
  private readonly foldersLeft = new Set<string>();

  constructor(private readonly options: RemoverOptions) {
    const claims = options.remaining.flatMap(({ record, items }) =>
      contentsOf(items).map((item) => ({ item, record })),
    );
    this.claims = groupBy(claims, ({ item }) => item.file);
    this.earlierFiles = new EarlierFiles(options.tree.root);
  }

  /** Removes the items in the order given. `record` is the one that they belong to. */
  async remove(items: (FileItem | UnitItem)[], record: AppliedRecord, report: Report): Promise<void> {
    const { tree, allowInterrupt } = this.options;
    for (const batch of batchesOf(items, (item) => item)) {
      await allowInterrupt();
      const [first] = batch;
      const obstacle = !tree.exists(first.file) ? 'missing' : mayTouch(tree, first.file) ? undefined : 'outside';
      if (obstacle) {
        for (const item of batch) report(item, obstacle);
      } else if (first.kind === 'unit') {
        this.removeUnits(
          first,
          batch.filter((item) => item.kind === 'unit'),
          record,
          report,
        );
      } else {
        const removal = await this.removeFile(first, record);
        report(first, removal);
        if (removal === 'needed') await this.remove(unitsIn(first).reverse(), record, report);
      }
    }
  }

  /** Call it for a record that goes altogether, so that the files which it has inherited go too. */
  release({ record, items }: RecordOutput): void {
    for (const item of contentsOf(items)) {
      const generated = inheritedBy({ item, record }, this.options.tree);
      if (generated !== undefined) this.generated.set(item.file, generated);
    }
  }

  /** Whether a record other than `record` has the very same unit. */
  isShared(item: UnitItem, record: AppliedRecord): boolean {
    this.owners ??= groupBy([...this.claims.values()].flat().flatMap(unitsOfClaim), (claim) => identityOf(claim.item));
    return (this.owners.get(identityOf(item)) ?? []).some((claim) => mayNeed(claim, item, record));
  }

  /** What the records that stay write or edit in this file. */
  claimsOn(file: string): Claim[] {
    return this.claims.get(file) ?? [];
  }

  /** Stages the removal of a file. Its folders go in `finish`, if they are empty by then. */
  deleteFile(file: string): void {
    this.options.tree.delete(file);
    for (const folder of foldersAbove(file)) this.foldersLeft.add(folder);
  }

  /** Removes the files and folders that have been left empty. With `under`, only that folder and those in it. */
  finish(under?: string): void {
    const { tree } = this.options;
    if (under === undefined) this.deleteOrPassOn();
    tree.removeEmpty([...this.foldersLeft].filter((one) => under === undefined || `${one}/`.startsWith(`${under}/`)));
  }

  private deleteOrPassOn(): void {
    const { tree } = this.options;
    for (const file of new Set([...this.madeByEdits, ...this.generated.keys()])) {
      const [now, generated, claims] = [tree.entryNoFollow(file), this.generated.get(file), this.claimsOn(file)];
      if (now?.kind !== 'file' || !mayTouch(tree, file)) continue;
      const isUnused = this.madeByEdits.has(file)
        ? holdsNothing(textOf(now.content)?.text ?? 'binary')
        : claims.length === 0 && fingerprintOf(now.content) === generated;
      if (isUnused) this.deleteFile(file);
      for (const claim of isUnused ? [] : claims) {
        passOn(claim, tree, generated);
        this.changedRecords.add(claim.record);
      }
    }
  }

  private async removeFile(item: FileItem, record: AppliedRecord): Promise<Removal> {
    const { tree, mayLose } = this.options;
    const now = tree.entry(item.file);
    if (now?.kind !== 'file') return 'stuck';
    if (wasMatched(item)) return 'needed';
    const earlier = this.earlierFiles.contentOf(record, tree.locate(item.target));
    if (earlier && !sameText(earlier, item.content)) return 'needed';
    // The user has put a link in its place, and the file behind that may well be their own.
    if (tree.entryNoFollow(tree.locateNoFollow(item.target))?.kind === 'link') return 'stuck';
    const claims = this.claimsOn(item.file);
    const newOwner = claims.find(({ item: other }) => other.kind === 'file' && sameText(other.unedited, item.unedited));
    if (newOwner) this.handOver(newOwner, item);
    const generated = claims.length > 0 && !newOwner ? fingerprintOf(item.unedited) : undefined;
    if (generated !== undefined) this.generated.set(item.file, generated);
    if (claims.length > 0) return 'needed';
    if (!(await this.isAsGenerated(item, now.content))) {
      // A file that is made only if it is missing, and then added to, is meant to be shared: a barrel, for example.
      if (item.ifExists === 'keep' && item.edits.length > 0) return 'needed';
      if (!mayLose?.(item.file)) return 'edited';
    }
    this.deleteFile(item.file);
    return 'removed';
  }

  private async isAsGenerated({ file, content }: FileItem, now: Content): Promise<boolean> {
    if (sameText(content, now)) return true;
    const { written, withSecrets, format } = this.options;
    const [template, yours] = [content, now].map((one) => textOf(one)?.text);
    if (template === undefined || yours === undefined) return false;
    const generated = withSecrets?.(template, yours) ?? template;
    if (sameIgnoringLayout(generated, yours, file)) return true;
    const formatted = format ? await written.formatted(generated, file) : undefined;
    return formatted !== undefined && sameIgnoringLayout(formatted, yours, file);
  }

  /** The items are units of one edit. */
  private removeUnits(first: UnitItem, items: UnitItem[], record: AppliedRecord, report: Report): void {
    const { tree, written, format } = this.options;
    const { file, edit } = first;
    const others = this.claimsOn(file)
      .filter((claim) => mayNeed(claim, first, record))
      .flatMap(unitsOfClaim);
    written.note(file, 'edit', { format, untrusted: first.untrusted });
    editText(tree, file, (before = '') => {
      let text = before;
      const isPlain = (item: UnitItem): boolean => {
        const [state, previous] = [item.unit.find(text), replacedBy(item)];
        if (previous !== undefined) return state === 'here' && previous !== null && item.unit.place === undefined;
        return state === 'here' || (state === 'other' && others.length === 0 && Boolean(this.options.mayLose?.(file)));
      };
      const intact = new Set(items.length > 1 ? items.filter(isPlain) : []);
      const without =
        intact.size > 0
          ? edit.changeUnits?.(
              text,
              [...intact].map((item) => ({ old: item.unit, previous: replacedBy(item) ?? undefined })),
            )
          : undefined;
      if (without !== undefined && lostBy(others, text, without).length === 0) text = without;
      else intact.clear();
      for (const item of items) {
        const result = intact.has(item) ? { text } : this.withoutUnit(item, text, others);
        if (typeof result !== 'string') text = result.text;
        report(item, typeof result === 'string' ? result : 'removed');
      }
      if (edit.creates && this.hasMadeFile(first, record, text !== before && holdsNothing(text)))
        this.madeByEdits.add(file);
      return text;
    });
  }

  /** A record from xo 0.1 does not say, so there it is assumed of a file that is left empty and was not so before. */
  private hasMadeFile(item: UnitItem, record: AppliedRecord, isLeftEmpty: boolean): boolean {
    const file = this.options.tree.locate(item.target);
    if (record.created) return record.created.includes(file);
    if (!isLeftEmpty || wasFound(fileOfUnit(item))) return false;
    const earlier = this.earlierFiles.contentOf(record, file);
    return earlier === undefined || !holdsNothing(textOf(earlier)?.text ?? 'binary');
  }

  private withoutUnit(item: UnitItem, text: string, others: Claim<UnitItem>[]): { text: string } | Removal {
    const state = item.unit.find(text);
    const previous = replacedBy(item);
    const hasOverwritten = wasFound(item) && previous !== undefined;
    if (hasOverwritten && state !== 'here') {
      // The value is the project's own again, or that of a later run, which is then the one to put the first value back.
      const later = others.find((claim) => claim.item.unit.slot === item.unit.slot && replacedBy(claim.item));
      if (later) this.handOver(later, item);
      return 'needed';
    }
    if (hasOverwritten && previous === null) return 'overwritten';
    if (state === 'gone') return 'missing';
    const without = typeof previous === 'string' ? item.unit.restore?.(text, previous) : item.unit.remove(text);
    const lost = without === undefined ? [] : lostBy(others, text, without);
    const result = without === undefined ? text : withUnitsBack(text, without, lost);
    if (result === text) {
      // What stays now belongs to another run that has the very same edit, and goes when that one does.
      const newOwner =
        others.find((claim) => identityOf(claim.item) === identityOf(item)) ??
        lost.find((claim) => claim.item.unit.find(text) === 'here');
      if (newOwner) this.handOver(newOwner, item);
      if (newOwner || lost.length > 0) return 'needed';
      // A list or an object that the edit made stays while it holds anything.
      if (without === text && state === 'here') return 'needed';
    }
    if (state === 'other' && !this.options.mayLose?.(item.file)) return 'edited';
    if (result === text) return 'stuck';
    for (const claim of lost) this.handOver(claim, item);
    // A list that the unit began goes with the last of its items.
    const neighbour = previous && others.find((claim) => item.unit.place && claim.item.unit.place === item.unit.place);
    if (neighbour && !hasOverwritten && replacedBy(neighbour.item) === undefined)
      this.notePrevious(neighbour, previous);
    return { text: result };
  }

  private notePrevious({ item, record }: Claim, previous: string | null | undefined): void {
    if (replacedBy(item) !== previous) this.changedRecords.add(record);
    noteReplaced(item, previous);
  }

  /** Makes the new owner's record read as if it had put there what `from` did. */
  private handOver(newOwner: Claim, from: FileItem | UnitItem): void {
    const { item, record } = newOwner;
    if (item.kind === 'unit' && from.kind === 'unit' && item.unit.slot === from.unit.slot)
      this.notePrevious(newOwner, replacedBy(from));
    if (wasFound(from)) return;
    this.inherited.add(item);
    for (const positions of [item.plan.found, item.plan.matched]) {
      if (!positions.includes(item.position)) continue;
      positions.splice(positions.indexOf(item.position), 1);
      this.changedRecords.add(record);
    }
  }
}

/** Another record may need a unit, and so may another type of action in the new version of the unit's own record. */
function mayNeed({ item, record }: Claim, { step }: UnitItem, own: AppliedRecord): boolean {
  return record !== own || item.step.type !== step.type;
}

function unitsOfClaim({ item, record }: Claim): Claim<UnitItem>[] {
  return (item.kind === 'file' ? unitsIn(item) : [item]).map((unit) => ({ item: unit, record }));
}

export function mayTouch(tree: Tree, file: string): boolean {
  try {
    locateTarget(tree, file);
    return true;
  } catch (error) {
    if (error instanceof XoError) return false;
    throw error;
  }
}

/** The claims whose units are in `text`, in some form, and are not in `without`. */
function lostBy(claims: Claim<UnitItem>[], text: string, without: string): Claim<UnitItem>[] {
  // One text after the other, since a format keeps only its last parse.
  const [before, after] = [text, without].map((one) => claims.map(({ item }) => item.unit.find(one)));
  return claims.filter(
    (_, index) => before?.[index] !== after?.[index] && before?.[index] !== 'gone' && after?.[index] !== 'here',
  );
}

/**
 * `without`, with the units that others need put back. It gives `text` if that would only change their place, if they
 * need another value than the one that is there, or if they have no place to go without the removed unit.
 */
function withUnitsBack(text: string, without: string, lost: Claim<UnitItem>[]): string {
  if (lost.length === 0) return without;
  const units = lost.map(({ item }) => item.unit);
  if (units.some((unit) => unit.find(text) !== 'here')) return text;
  try {
    const restored = units.reduce((soFar, unit) => (unit.find(soFar) === 'here' ? soFar : unit.add(soFar)), without);
    const wordsOf = (one: string): string => (one.match(/[\p{L}\p{N}]+/gu) ?? []).sort().join(' ');
    return wordsOf(restored) === wordsOf(text) || units.some((unit) => unit.find(restored) !== 'here')
      ? text
      : restored;
  } catch (error) {
    if (error instanceof XoError) return text;
    throw error;
  }
}
