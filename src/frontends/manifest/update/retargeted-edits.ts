// A file that only edits made has no template to pair it by. These find it when the edits go to another path.
import type { AppliedRecord } from '../../../history/records';
import type { Tree } from '../../../tree/tree';
import { textsOf } from '../actions/registry';
import { actionIndexOf } from '../plan';
import { differencesBetween } from './differences';
import { contentsOf, type OutputItem, type UnitItem } from './output';
import { groupBy } from './pairing';
import type { RecordUpdate } from './plan-update';

type Versions = Pick<RecordUpdate, 'record' | 'oldItems' | 'items'>;

/** A file that the old version's edits may have made, and that the new version has nothing to do with. */
interface LeftFile {
  file: string;
  old: UnitItem[];
  /** The units of the same actions, where the old version had no file. */
  next: UnitItem[];
}

export function filesLeftByEdits({ record, oldItems, items }: Versions, tree: Tree): LeftFile[] {
  const [before, after] = [oldItems, items].map((all) => new Set(contentsOf(all).map(({ file }) => file)));
  const added = groupBy(
    unitsAmong(items).filter(({ file }) => !before?.has(file)),
    ({ stepPath }) => stepPath,
  );
  const left = added.size > 0 ? unitsAmong(oldItems).filter(({ file }) => !after?.has(file)) : [];
  return [...groupBy(left, ({ file }) => file)].flatMap(([file, old]) => {
    const next = [...new Set(old.map(({ stepPath }) => stepPath))].flatMap((step) => added.get(step) ?? []);
    // A record from xo 0.1 does not say which files its edits made.
    const mayHaveMade = old.some(
      ({ edit, target }) => edit.creates && (record.created?.includes(tree.locate(target)) ?? true),
    );
    return mayHaveMade ? { file, old, next } : [];
  });
}

/**
 * The file's new target, if the actions spell their targets as before, so that only an answer has changed its name.
 * A target that the author has changed may be another tool's file, as `.npmignore` is beside `.gitignore`.
 */
export function renamedTarget({ old, next }: LeftFile, { created }: AppliedRecord): string | undefined {
  const [before, after] = [old, next].map((units) => [...new Set(units.map(writtenTarget))].join('\n'));
  const targets = new Set(next.map(({ target }) => target));
  return created !== undefined && before === after && targets.size === 1 ? next[0]?.target : undefined;
}

/** Once a file has moved, its old units are no longer dropped, and its new ones are new only if they differ. */
export function pairAfterMove(update: RecordUpdate, old: UnitItem[], to: string): void {
  const next = unitsAmong(update.items).filter(({ file }) => file === to);
  for (const item of old) item.file = to;
  const paired = differencesBetween(old, next);
  const byNext = new Map(paired.map((difference) => [difference.next, difference]));
  const rest = update.differences.flatMap((difference) => {
    const item = difference.next ?? difference.old;
    if (item.kind !== 'unit' || item.file !== to) return difference;
    return (difference.next && byNext.get(difference.next)) ?? [];
  });
  update.differences = [...paired.filter(({ kind }) => kind === 'dropped'), ...rest];
}

function writtenTarget({ plan, step, stepPath }: UnitItem): string {
  const action = plan.generator.manifest.actions[actionIndexOf(step.id)];
  return JSON.stringify([stepPath, step.type, action && textsOf(action, 'target')]);
}

function unitsAmong(items: OutputItem[]): UnitItem[] {
  return items.filter((item) => item.kind === 'unit');
}
