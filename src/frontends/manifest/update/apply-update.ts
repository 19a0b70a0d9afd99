import type { Step } from '../../../engine/effects';
import { atStep } from '../../../engine/effects';
import { type GeneratorRecord, generatorsIn, writeRecord } from '../../../history/records';
import { dropUnusedSnapshots, snapshotsOf } from '../../../history/snapshots';
import { plansIn } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { toGeneratorRecord } from '../recording';
import { Settler } from './apply-difference';
import { inUpdateOf } from './messages';
import { Overlaps, type RecordOutput } from './overlaps';
import type { Comparison } from './plan-update';

/**
 * Carries the comparisons out on the staged tree and rewrites their records. Returns the files with conflicts.
 * `relatedRecords` are the records that are left as they are.
 */
export async function applyUpdates(
  comparisons: Comparison[],
  relatedRecords: RecordOutput[],
  runContext: ManifestContext,
): Promise<string[]> {
  const { tree, dryRun } = runContext.run;
  const moving = comparisons.filter((comparison) => comparison.isDue || isRepinned(comparison));
  await confirmPrograms(moving, runContext);
  const overlaps = new Overlaps([...comparisons, ...relatedRecords]);
  const settler = new Settler(
    runContext,
    moving.flatMap(({ differences }) => differences),
  );
  const previewed = new Set<Step>();
  const uses: GeneratorRecord[] = [];
  for (const { file, record, renewed, differences } of moving) {
    for (const difference of differences.filter((one) => !overlaps.yields(one))) {
      const step = difference.next?.step;
      if (dryRun && step && !previewed.has(step)) settler.preview(difference, step);
      if (step) previewed.add(step);
      await settler.settle(difference).catch((error: unknown) => {
        throw inUpdateOf(record, step ? atStep(error, step) : error);
      });
    }
    const use = toGeneratorRecord(renewed, runContext);
    tree.set(file, undefined);
    writeRecord(tree, record.id, record.time, use);
    uses.push(use);
  }
  settler.tidy();
  const inUse = new Set(uses.flatMap(snapshotsOf));
  dropUnusedSnapshots(
    tree,
    moving.flatMap(({ record }) => snapshotsOf(record)).filter((name) => !inUse.has(name)),
  );
  return [...settler.conflicts];
}

/** Whether it follows another ref now, which is worth recording even if the output is the same. */
function isRepinned({ record, renewed }: Comparison): boolean {
  const uses = generatorsIn(record);
  return plansIn(renewed).some(
    ({ generator: { source } }, index) =>
      source.origin.kind === 'git' && source.origin.reference !== uses[index]?.source.reference,
  );
}

// One question for each stranger, before anything has run.
async function confirmPrograms(comparisons: Comparison[], { consent, secrets }: ManifestContext): Promise<void> {
  const bySource = new Map<string | undefined, Set<string>>();
  for (const { kind, next } of comparisons.flatMap(({ differences }) => differences)) {
    if (kind !== 'program') continue;
    const untrustedSource = next.plan.generator.source.untrustedSource?.name;
    const shown = secrets.hide(`${next.step.type}: ${next.program.summary}`);
    bySource.set(untrustedSource, (bySource.get(untrustedSource) ?? new Set<string>()).add(shown));
  }
  for (const [untrustedSource, programs] of bySource)
    await consent.confirm(
      untrustedSource,
      [...programs].map((summary) => ({ summary })),
    );
}
