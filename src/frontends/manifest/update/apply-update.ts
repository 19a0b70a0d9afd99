import { atStep, type Step } from '../../../engine/effects';
import { consentItemsOf, warnOfRiskyFiles } from '../../../engine/trust-check';
import { compareIds, generatorsIn, type RecordContents, rewriteRecord } from '../../../history/records';
import { dropUnusedSnapshots, snapshotsOf } from '../../../history/snapshots';
import { sameText } from '../../../tree/text-files';
import { plansIn } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { withPlaceholdersNamed } from '../placeholders';
import { toGeneratorRecord } from '../recording';
import type { Difference } from './differences';
import { inUpdateOf } from './messages';
import { moveRenamedFiles } from './move-files';
import type { RecordedRuns, RecordOutput } from './old-version';
import { contentsOf, type FileItem, type OutputItem, type UnitItem, wasMatched } from './output';
import { batchesOf, groupBy } from './pairing';
import type { RecordUpdate } from './plan-update';
import { Remover } from './remove-items';
import { filesLeftByEdits } from './retargeted-edits';
import { recordsRelatedTo } from './selection';
import { DifferenceStager } from './stage-differences';

interface ApplyOptions {
  runs: RecordedRuns;
  runContext: ManifestContext;
  format: boolean | undefined;
}

/** Carries the planned updates out on the staged tree, and writes their records again. */
export async function applyUpdate(
  planned: RecordUpdate[],
  { runs, runContext, format }: ApplyOptions,
): Promise<{ conflicts: string[]; heldBack: string[] }> {
  const { run, host, written, allowInterrupt } = runContext;
  const { tree, dryRun } = run;
  const updates = planned.filter((update) => update.isDue || hasNewSource(update));
  await confirmAhead(updates, runContext);
  const others = await otherOutputs(planned, updates, runs);
  const remover = new Remover({
    tree,
    written,
    remaining: [...updates, ...others],
    format: format ?? true,
    allowInterrupt,
  });
  const isSuperseded = supersededIn([...updates.map((update) => ({ ...update, items: update.oldItems })), ...others]);
  for (const update of updates) update.differences = update.differences.filter((one) => !isSuperseded(one));
  for (const [from, to] of moveRenamedFiles(updates, { tree, remover, written }))
    host.tell(`The generator moves ${from} to ${to}.`);

  const left = updates.flatMap((update) => filesLeftByEdits(update, tree));
  for (const update of updates) noteFilesToCreate(update, runContext);

  const stager = new DifferenceStager({
    runContext,
    remover,
    format,
    differences: updates.flatMap((one) => one.differences),
  });
  const previewed = new Set<Step>();
  const held = new Map<RecordUpdate, Difference[]>(updates.map((update) => [update, []]));
  for (const update of updates) {
    const { record } = update;
    for (const batch of batchesOf(update.differences, ({ old, next }) => next ?? old)) {
      const [difference] = batch;
      await allowInterrupt();
      if (stager.mustHold(difference)) {
        held.get(update)?.push(...batch);
        continue;
      }
      const step = difference.next?.step;
      if (dryRun && step && !previewed.has(step)) stager.preview(difference, step);
      if (step) previewed.add(step);
      try {
        await stager.stage(batch, record);
      } catch (error) {
        throw inUpdateOf(record, step ? atStep(error, step) : error);
      }
    }
    await stager.retryRemovals(record);
  }
  await stager.finish();
  warnOfRiskyFiles(runContext);
  const heldFiles = [...held.values()].flat().map(({ old }) => old?.file);
  for (const { file, next } of left) {
    if (!tree.exists(file) || remover.claimsOn(file).length > 0 || heldFiles.includes(file)) continue;
    const change = next[0] ? `now edits ${next[0].file} in place of` : 'no longer edits';
    const warning = `The generator ${change} ${file}. That file stays, with the rest of its text.`;
    host.warn(runContext.secrets.hide(withPlaceholdersNamed(warning)));
  }

  const rewritten = updates.map((update) =>
    rewriteRecord(tree, update, nextRecord(update, held.get(update) ?? [], runContext)),
  );
  for (const other of others) if (remover.changedRecords.has(other.record)) rewriteRecord(tree, other, other.record);
  const inUse = new Set(rewritten.flatMap(snapshotsOf));
  dropUnusedSnapshots(
    tree,
    updates.flatMap(({ record }) => snapshotsOf(record)).filter((name) => !inUse.has(name)),
  );
  const heldBack = [...held.values()]
    .flat()
    .map((one) => runContext.secrets.hide(withPlaceholdersNamed(describe(one))));
  return { conflicts: [...stager.conflicts], heldBack: [...new Set(heldBack)] };
}

/** A file that the old version generated counts too, since the new one may only edit it. */
function noteFilesToCreate({ record, differences, oldItems, items }: RecordUpdate, { run }: ManifestContext): void {
  const edited = new Set(items.flatMap((item) => (item.kind === 'unit' ? item.file : [])));
  for (const item of oldItems)
    if (item.kind === 'file' && !item.isKept && !wasMatched(item) && edited.has(item.file))
      record.created?.push(item.file);
  for (const { kind, next } of differences)
    if (kind === 'unit' && next.edit.creates && !run.tree.exists(next.file)) record.created?.push(next.file);
}

/** Whether it follows another ref or place now, which is worth recording even if the output is the same. */
function hasNewSource({ record, renewed }: RecordUpdate): boolean {
  const before = generatorsIn(record);
  return plansIn(renewed).some(({ generator: { source } }, index) => {
    const isStated = index === 0 || source.origin.kind === 'git';
    return isStated && source.origin.reference !== before[index]?.source.reference;
  });
}

/** One question for each fetched generator, before anything has run. */
async function confirmAhead(updates: RecordUpdate[], runContext: ManifestContext): Promise<void> {
  const steps = updates.flatMap(({ differences, renewed }) =>
    differences.flatMap(({ old, next }) => {
      // After --source, a fetched generator decides what becomes of the output of a local one.
      if (old) old.untrusted ??= renewed.generator.source.untrustedSource?.name;
      const isTakenAway = old && (!next || (old.kind === 'file' && old.target !== next.target));
      return [
        ...(isTakenAway ? [{ source: old.untrusted, step: removalOf(old) }] : []),
        ...(next ? [{ source: next.untrusted, step: stepOf(next) }] : []),
      ];
    }),
  );
  for (const [source, own] of groupBy(steps, (one) => one.source ?? '')) {
    if (!source || runContext.consent.isGiven) continue;
    const distinct = new Map(own.map(({ step }) => [step.effect, step]));
    await runContext.consent.confirm(source, await consentItemsOf([...distinct.values()], runContext));
  }
}

/** A step that takes an item away. What a file holds without a unit is checked once that is staged. */
function removalOf(item: FileItem | UnitItem): Step {
  const { step, file } = item;
  if (item.kind === 'file') return { ...step, effect: { kind: 'delete', summary: file, target: file } };
  return { ...step, effect: { ...item.edit, target: file, targets: [file], apply: (text) => text } };
}

/** The step of an item. One that writes several files is cut down to the item's own, since the others may be unchanged. */
function stepOf(item: OutputItem): Step {
  if (item.kind === 'unit') return { ...item.step, effect: item.edit };
  if (item.kind !== 'file') return item.step;
  const files = [{ target: item.file, content: item.content, canRun: item.canRun }];
  return { ...item.step, effect: { kind: 'files', summary: item.file, files, ifExists: undefined } };
}

/** The records that stay as they are. Rendering one may mean fetching it, so they are rendered only if they can matter. */
async function otherOutputs(
  planned: RecordUpdate[],
  updates: RecordUpdate[],
  runs: RecordedRuns,
): Promise<RecordOutput[]> {
  const takesAway = ({ kind, old, next }: Difference): boolean =>
    kind === 'dropped' || (kind === 'file' && old !== undefined && old.target !== next.target);
  const mayMatter = updates.some(({ differences }) => differences.some(takesAway))
    ? runs.all
    : recordsRelatedTo(updates, runs.all);
  const unplanned = mayMatter.filter(({ record }) => !planned.some((one) => one.record === record));
  const upToDate = planned.filter((one) => !updates.includes(one)).map((one) => ({ ...one, items: one.oldItems }));
  return [...upToDate, ...(await runs.outputsOf(unplanned))];
}

/** A file belongs to the last run of a generator that wrote it. The differences of earlier runs don't apply to it. */
function supersededIn(outputs: RecordOutput[]): (difference: Difference) => boolean {
  const keyOf = ({ file, plan }: FileItem): string => `${plan.generator.manifest.name}\0${file}`;
  const lastWritten = new Map<string, FileItem>();
  for (const { items } of outputs.toSorted((a, b) => compareIds(a.record.id, b.record.id))) {
    for (const item of items) if (item.kind === 'file' && !item.isKept) lastWritten.set(keyOf(item), item);
  }
  return ({ old }) => old?.kind === 'file' && !sameText(old.content, (lastWritten.get(keyOf(old)) ?? old).content);
}

function nextRecord(
  { record, renewed, items }: RecordUpdate,
  held: Difference[],
  runContext: ManifestContext,
): RecordContents {
  const {
    created,
    inherited,
    moved = {},
    held: earlier = [],
    heldCommands: _commands,
    format: _format,
    id: _id,
    time: _time,
    ...version
  } = record;
  const files = new Set(
    held.flatMap(({ old, next }) => contentsOf([old ?? [], next ?? []].flat()).map(({ target }) => target)),
  );
  // Edits that are held back a second time are still at the version that they were at the first time.
  const versions = [...earlier, { from: version, files: [...files] }]
    .map(({ from, files: its }) => ({ from, files: its.filter((file) => files.delete(file)) }))
    .filter((one) => one.files.length > 0);
  const commands = held.flatMap(({ kind, next }) => (kind === 'program' ? next.stepPath : []));
  const targets = new Set([...contentsOf(items).map(({ target }) => target), ...versions.flatMap((one) => one.files)]);
  const edited = new Set([...targets].map((target) => runContext.run.tree.locate(target)));
  const moves = Object.entries(moved).filter(([target]) => targets.has(target));
  return {
    ...toGeneratorRecord(renewed, runContext),
    created: created && [...new Set(created)].filter((file) => edited.has(file) && !runContext.secrets.areIn(file)),
    inherited,
    moved: moves.length > 0 ? Object.fromEntries(moves) : undefined,
    held: versions.length > 0 ? versions : undefined,
    heldCommands: commands.length > 0 ? commands : undefined,
  };
}

function describe({ old, next }: Difference): string {
  const item = next ?? old;
  if (item.kind === 'program') return `${item.step.type}: ${item.program.summary}`;
  return `${item.step.type}: ${item.kind === 'unit' ? `${item.unit.label} in ` : ''}${item.file}`;
}
