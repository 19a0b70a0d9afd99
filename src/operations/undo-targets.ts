// A run's undo data says what it wrote and where. These bring that up to date with what has happened to the files since.
import type { Host } from '../base/host';
import { WrittenFiles } from '../engine/written-files';
import { withLineFeeds } from '../formats/text/splices';
import { MoveFinder } from '../frontends/manifest/update/move-finder';
import { isRecordFile } from '../history/records';
import { reverse } from '../history/undo/reverse-changes';
import type { JournalHeader } from '../transaction/local/journal-format';
import { readRunIfIntact, runIds } from '../transaction/local/undo-data';
import type { Change } from '../tree/entry';
import { isXoState } from '../tree/path-guard';
import { textOf } from '../tree/text-files';
import type { Tree } from '../tree/tree';

/** A change is undone in the file's new place. A file that the run made stays there if the user has edited it too. */
export function followMoves(tree: Tree, changes: Change[], { id, time }: JournalHeader, host: Host): Change[] {
  const isMissing = ({ path, after, outside }: Change): boolean =>
    after?.kind === 'file' && !outside && !isXoState(path) && !tree.entryNoFollow(path);
  if (!changes.some(isMissing)) return changes;
  const others = runIds(tree.root).flatMap((other) => (other === id ? [] : (readRunIfIntact(tree.root, other) ?? [])));
  const generated = others.flatMap((run) => (run.header.kind === 'generate' ? run.changes : []));
  const owned = new Set([...changes, ...generated.filter(({ before }) => !before)].map(({ path }) => path));
  const run = { time, recordFile: changes.find(({ path }) => isRecordFile(path))?.path };
  const finder = new MoveFinder(tree);
  return changes.map((change) => {
    const { path: file, before, after, shared } = change;
    if (!isMissing(change) || after?.kind !== 'file') return change;
    const isOwned = (other: string): boolean => owned.has(other);
    const to = finder.find({ file, content: after.content, isGenerated: !before, run, isOwned });
    if (to === undefined) return change;
    owned.add(to);
    if (before || shared || reverse({ ...change, path: to }, tree.entryNoFollow(to)) !== 'blocked')
      return { ...change, path: to };
    host.warn(`${file} has been moved to ${to} and edited since, and stays there.`);
    return change;
  });
}

/** A file that is just what the project's formatter makes of the run's text counts as the run's own, in any language. */
export async function allowFormatting(tree: Tree, changes: Change[], host: Host): Promise<Change[]> {
  const written = new WrittenFiles(tree, host.warn);
  const result: Change[] = [];
  for (const change of changes) {
    const { path: file, after } = change;
    const now = tree.entryNoFollow(file);
    const isBlocked = now?.kind === 'file' && after?.kind === 'file' && reverse(change, now) === 'blocked';
    const [became, is] = isBlocked && !isXoState(file) ? [textOf(after.content), textOf(now.content)] : [];
    const formatted = became && is && (await written.formatted(became.text, file));
    const isUnedited = isBlocked && formatted && withLineFeeds(formatted) === withLineFeeds(is?.text ?? '');
    result.push(isUnedited ? { ...change, after: { ...after, content: now.content } } : change);
  }
  return result;
}
