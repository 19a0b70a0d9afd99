import { XoError } from '../../../base/errors';
import { counted, listed } from '../../../base/words';
import { confirmStagedRemoval } from '../../../engine/trust-check';
import { describeSyntaxError } from '../../../engine/written-files';
import { findSyntaxError } from '../../../formats/registry';
import { generatorsIn, rewriteRecord, type StoredRecord } from '../../../history/records';
import { dropUnusedSnapshots, snapshotsOf } from '../../../history/snapshots';
import { bytesOf, type Leaf } from '../../../tree/entry';
import { foldersAbove } from '../../../tree/folders';
import { Tree } from '../../../tree/tree';
import { type GeneratorPlan, plansIn } from '../generator-plan';
import type { ManifestContext } from '../manifest-context';
import { withPlaceholdersNamed } from '../placeholders';
import { describeRun } from './messages';
import { MovedFiles } from './moved-files';
import { secretsInProject } from './needed-secrets';
import type { RecordedRuns } from './old-version';
import { filesWithMarkers, unresolvedConflicts } from './open-conflicts';
import { contentsOf, type FileItem, type OutputItem, type UnitItem, wasFound, wasWritten } from './output';
import { mayTouch, type Removal, Remover } from './remove-items';
import { ONE_WORD, withOwnSecretLines } from './secret-placeholders';

interface RemovalOptions {
  runs: RecordedRuns;
  runContext: ManifestContext;
  force: boolean;
}

interface StagedRemoval {
  notReversed: string[];
  /** The edited files that `force` removes or changes, as they are now. */
  overridden: Map<string, Leaf>;
}

interface Rendered {
  plan: GeneratorPlan;
  items: OutputItem[];
  irreversible: string[];
}

/** Stages the removal of all that the records put into the project. The records themselves are gone from the tree already. */
export async function stageRemoval(chosen: StoredRecord[], options: RemovalOptions): Promise<StagedRemoval> {
  const { runs, runContext, force } = options;
  const { run, host, written, secrets, allowInterrupt } = runContext;
  const { tree } = run;
  const shown = (text: string): string => secrets.hide(withPlaceholdersNamed(text));
  const outputs: (StoredRecord & Rendered)[] = [];
  for (const stored of chosen) outputs.push({ ...stored, ...(await renderForRemoval(stored, options)) });
  const remaining = await runs.outputsOf(runs.all.filter((stored) => !chosen.includes(stored)));
  if (!force) refuseIfUnknown(runs, chosen);
  const marked = filesWithMarkers(
    outputs.flatMap(({ items }) => items.filter(({ kind }) => kind === 'unit')),
    tree,
  );
  if (marked.length > 0) throw unresolvedConflicts(marked, 'remove');

  const onDisk = new Tree(tree.root);
  const overridden = new Map<string, Leaf>();
  const mayLose = (file: string): boolean => {
    const entry = force ? onDisk.entry(file) : undefined;
    if (entry?.kind === 'file') overridden.set(file, entry);
    return force;
  };
  const withSecrets = (generated: string, now: string): string =>
    withOwnSecretLines(generated, generated, now, ONE_WORD)[0];
  const remover = new Remover({ tree, written, remaining, mayLose, withSecrets, format: true, allowInterrupt });
  const results = new Map<FileItem | UnitItem, Removal>();
  const report = (item: FileItem | UnitItem, removal: Removal): unknown => results.set(item, removal);
  for (const { record, items } of outputs.toReversed()) {
    await remover.remove(contentsOf(items).filter(wasWritten).reverse(), record, report);
    // The last use of an import may have gone only after it.
    await remover.remove(
      contentsOf(items)
        .filter((item) => results.get(item) === 'stuck')
        .reverse(),
      record,
      report,
    );
  }
  const named = (wanted: Removal): string[] =>
    [...results].reverse().flatMap(([item, removal]) => (removal === wanted ? shown(nameOf(item)) : []));
  refuseIfEdited(chosen, named('edited'));
  for (const output of outputs) remover.release(output);
  remover.finish();
  await confirmStagedRemoval(runContext);
  await written.format();
  keepIfBroken(runContext);

  const warnOf = (names: string[], what: string): void => {
    if (names.length > 0) host.warn(`${what}:${listed(new Set(names))}`);
  };
  warnOf(named('stuck'), "These can't be taken out safely, and stay. Remove them by hand");
  warnOf(named('outside'), 'These are behind a link that leaves the project, and stay');
  warnOf(named('missing'), 'These were not found. If you moved or changed them, remove them by hand');
  const keptFiles = [...results].flatMap(([item, removal]) =>
    item.kind === 'file' && removal === 'needed' ? item.file : [],
  );
  if (keptFiles.length > 0)
    host.tell(shown(`These stay, since the project had them first or still uses them:${listed(keptFiles)}`));
  const doubtful = [...remover.earlierFiles.unknown].filter((file) => !tree.exists(file));
  if (doubtful.length > 0)
    host.tell(
      shown(`xo 0.1 did not record whether the project had these first. If it did, run xo undo:${listed(doubtful)}`),
    );

  for (const other of remaining) if (remover.changedRecords.has(other.record)) rewriteRecord(tree, other, other.record);
  dropUnusedSnapshots(
    tree,
    chosen.flatMap(({ record }) => snapshotsOf(record)),
  );
  const folders = outputs.flatMap(({ plan }) => emptyFoldersOf(plan, tree));
  tree.removeEmpty([...folders, '.xo/applied', '.xo/snapshots']);
  const overwritten = named('overwritten').map((name) => `the value that was replaced in ${name}`);
  return {
    notReversed: [...outputs.flatMap(({ irreversible }) => irreversible).map(shown), ...overwritten],
    overridden,
  };
}

async function renderForRemoval(stored: StoredRecord, { runs, runContext }: RemovalOptions): Promise<Rendered> {
  const { record } = stored;
  const { tree } = runContext.run;
  const { items } = await runs.renderOldVersion(record);
  await new MovedFiles(tree, runs).follow(stored, items.filter(wasWritten));
  const secrets = secretsInProject(
    generatorsIn(record).flatMap((one) => one.secrets),
    items,
    tree,
  );
  for (const value of secrets.values()) runContext.secrets.add(value);
  // `items` has placeholders for the secrets, so it is safe to show.
  return { ...(await runs.renderOldVersion(record, secrets)), irreversible: items.flatMap(describeIrreversible) };
}

function nameOf(item: FileItem | UnitItem): string {
  return item.kind === 'file' ? item.file : `${item.file}: ${item.unit.label}`;
}

function describeIrreversible(item: OutputItem): string[] {
  if (item.kind === 'program') return [`${item.step.type}: ${item.program.summary}`];
  return item.kind === 'delete' && !wasFound(item) ? [`delete: ${item.target}`] : [];
}

/** The folders that a generator makes with nothing in them, and those above them. */
function emptyFoldersOf(plan: GeneratorPlan, tree: Tree): string[] {
  const files = plansIn(plan).flatMap(({ steps }) =>
    steps.flatMap(({ effect }) => (effect.kind === 'files' ? effect.files : [])),
  );
  const folders = files.flatMap(({ target, content }) =>
    content || !mayTouch(tree, target) ? [] : tree.locate(target),
  );
  return folders.filter(Boolean).flatMap((folder) => [...foldersAbove(folder), folder]);
}

function refuseIfUnknown({ failures }: RecordedRuns, chosen: StoredRecord[]): void {
  const reasons = [...failures].flatMap(([stored, error]) =>
    chosen.includes(stored) ? [] : `${describeRun(stored.record)}: ${error.message}`,
  );
  if (reasons.length === 0) return;
  throw new XoError('REMOVE_REFUSED', `xo can't tell what these other runs still need:${listed(reasons)}`, {
    hint: 'Fix that, or add --force to go ahead without knowing. xo undo reverses the removal.',
  });
}

function refuseIfEdited(chosen: StoredRecord[], edited: string[]): void {
  if (edited.length === 0) return;
  const names = [...new Set(chosen.map(({ record }) => record.name))].join(', ');
  throw new XoError(
    'REMOVE_REFUSED',
    `Removing ${names} would lose ${counted(edited.length, 'later edit')}:${listed(edited)}`,
    {
      hint: 'Add --force to go ahead. Edited files are first saved in .xo/local/saved/.',
    },
  );
}

/** A file that would stop parsing keeps the generator's edits, for the user to take out. */
function keepIfBroken({ written, run, host, secrets }: ManifestContext): void {
  const onDisk = new Tree(run.tree.root);
  for (const { file, original } of written.all()) {
    const text = written.textOf(file)?.text;
    const problem = text === undefined || text === original ? undefined : describeSyntaxError(text, file, original);
    const before = onDisk.entry(file);
    if (!problem || original === undefined || findSyntaxError(original, file) || before?.kind !== 'file') continue;
    run.tree.write(file, bytesOf(before.content));
    host.warn(
      secrets.hide(
        `${file} stays as it is, since it would not parse without the generator's edits. Remove them by hand.\n${problem}`,
      ),
    );
  }
}
