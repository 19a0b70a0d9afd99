import { type Use, usesIn, writeRecord } from '../../project/records';
import { dropUnusedSnapshots, snapshotsOf } from '../../project/snapshots';
import { applicationsIn } from '../application';
import { atStep } from '../plan';
import { toUse } from '../recording';
import type { Step } from '../step';
import type { Workshop } from '../workshop';
import type { Comparison } from './comparer';
import { inUpdateOf } from './messages';
import { type Claim, Overlaps } from './overlaps';
import { Settler } from './settler';

/**
 * Carries the comparisons out on the staged tree and rewrites their records. Returns the files with conflicts.
 * `bystanders` are the records that are left as they are.
 */
export async function applyUpdates(
  comparisons: Comparison[],
  bystanders: Claim[],
  workshop: Workshop,
): Promise<string[]> {
  const { tree, dryRun } = workshop.run;
  const moving = comparisons.filter((comparison) => comparison.isDue || isRepinned(comparison));
  await confirmPrograms(moving, workshop);
  const overlaps = new Overlaps([...comparisons, ...bystanders]);
  const settler = new Settler(
    workshop,
    moving.flatMap(({ differences }) => differences),
  );
  const previewed = new Set<Step>();
  const uses: Use[] = [];
  for (const { file, record, renewed, differences } of moving) {
    for (const difference of differences.filter((one) => !overlaps.yields(one))) {
      const step = difference.next?.step;
      if (dryRun && step && !previewed.has(step)) settler.preview(difference, step);
      if (step) previewed.add(step);
      await settler.settle(difference).catch((error: unknown) => {
        throw inUpdateOf(record, step ? atStep(error, step) : error);
      });
    }
    const use = toUse(renewed, workshop);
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
  const uses = usesIn(record);
  return applicationsIn(renewed).some(
    ({ generator: { source } }, index) =>
      source.origin.kind === 'git' && source.origin.reference !== uses[index]?.source.reference,
  );
}

// One question for each stranger, before anything has run.
async function confirmPrograms(comparisons: Comparison[], { trust, secrets }: Workshop): Promise<void> {
  const byStranger = new Map<string | undefined, Set<string>>();
  for (const { kind, next } of comparisons.flatMap(({ differences }) => differences)) {
    if (kind !== 'program') continue;
    const stranger = next.application.generator.source.stranger?.name;
    const shown = secrets.hide(`${next.step.type}: ${next.program.summary}`);
    byStranger.set(stranger, (byStranger.get(stranger) ?? new Set<string>()).add(shown));
  }
  for (const [stranger, programs] of byStranger) await trust.confirm(stranger, [...programs]);
}
