import { fingerprint } from '../base/fingerprint';
import { contentEquals } from '../tree/entry';
import type { Tree } from '../tree/tree';
import { type AppliedRecord, type GeneratorRecord, generatorsIn, readRecords, recordFiles } from './records';
import { encodeSnapshot, readSnapshotIfIntact, type SourceFile, snapshotFile, writeStateFile } from './snapshot-files';

export { readSnapshot, type SourceFile } from './snapshot-files';

/** Stages a version of a generator that has no commit to name it by, and returns the name that it gets. */
export function writeSnapshot(tree: Tree, files: Map<string, SourceFile>): string {
  const content = encodeSnapshot(files);
  const name = fingerprint(content);
  const existing = tree.entry(snapshotFile(name));
  const isStored =
    existing && (contentEquals(existing, { kind: 'file', mode: 0, content }) || readSnapshotIfIntact(tree, name));
  if (!isStored) writeStateFile(tree, snapshotFile(name), content);
  return name;
}

export function snapshotsOf(record: GeneratorRecord & Pick<AppliedRecord, 'held'>): string[] {
  const versions = [record, ...(record.held ?? []).map(({ from }) => from)];
  return versions.flatMap(generatorsIn).flatMap(({ source }) => source.snapshot ?? []);
}

/** Stages the removal of those of `names` that no record refers to. */
export function dropUnusedSnapshots(tree: Tree, names: Iterable<string>, moreRecords: string[] = []): void {
  const unused = new Set(names);
  if (unused.size === 0) return;
  for (const { record } of readRecords(tree, [...moreRecords, ...recordFiles(tree.root).reverse()])) {
    for (const name of snapshotsOf(record)) unused.delete(name);
    if (unused.size === 0) return;
  }
  for (const name of unused) tree.set(snapshotFile(name), undefined);
}
