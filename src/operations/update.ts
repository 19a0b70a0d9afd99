import path from 'node:path';
import { toXoError, XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { relativePath } from '../base/paths';
import { listed, shellWord } from '../base/words';
import {
  type AnswerOptions,
  type FormatOptions,
  isDryRun,
  type SourceOptions,
  type WriteOptions,
} from '../engine/options';
import type { Generator } from '../frontends/manifest/generator';
import { ManifestContext, refuseUnknownAnswers } from '../frontends/manifest/manifest-context';
import { applyUpdate } from '../frontends/manifest/update/apply-update';
import { inUpdateOf } from '../frontends/manifest/update/messages';
import { RecordedRuns } from '../frontends/manifest/update/old-version';
import {
  filesWithMarkers,
  replaceMarkedSettings,
  unresolvedConflicts,
} from '../frontends/manifest/update/open-conflicts';
import { type RecordUpdate, UpdatePlanner } from '../frontends/manifest/update/plan-update';
import { chooseRecords } from '../frontends/manifest/update/selection';
import { isProjectCode } from '../frontends/registry';
import { type GeneratorRecord, readRecords, type StoredRecord } from '../history/records';
import { checkRoot, chooseRoot } from '../project/root';
import { membersWithRecords } from '../project/workspaces';
import { Finder } from '../sources/finder';
import { type Result, reportError, toResult } from '../transaction/report';
import { runStaged } from '../transaction/run';

export interface UpdateOptions extends WriteOptions, AnswerOptions, SourceOptions, FormatOptions {
  /** A generator's name, or the id of one run. By default, every run is updated. */
  generator?: string | undefined;
  /** The branch, tag or commit to update a fetched generator to. It stays pinned there. */
  to?: string | undefined;
  /** Where the generator is now, if it has moved: a path, a name or a git reference. */
  source?: string | undefined;
  /** Only find out what is due. */
  check?: boolean | undefined;
  /** At a workspace's root, update its members too. Each is a run of its own. */
  recursive?: boolean | undefined;
}

/** The manifest's `version`, and for a fetched generator its commit. */
interface Version {
  version: string | null;
  commit: string | null;
}

export interface UpdateResult extends Result {
  /** The runs that were updated, or are due. */
  updates: { id: string; generator: string; from: Version; to: Version }[];
  /** The files that both sides changed in the same place. With any, and with `check` and any update, `ok` is false. */
  conflicts: string[];
  /** The edits and commands that the next update carries out, once the conflicts are resolved. */
  heldBack?: string[];
  /** At a workspace's root: the members that are due, or with `recursive` were updated. `dir` is from the root. */
  members?: (UpdateResult & { dir: string })[];
}

/** What stops one generator's update, and not the others'. */
const UNREACHABLE = [
  'GENERATOR_NOT_FOUND',
  'REPOSITORY_NOT_FOUND',
  'REF_NOT_FOUND',
  'NETWORK',
  'GIT_FAILED',
  'GIT_MISSING',
];

export async function update(options: UpdateOptions, host: Host): Promise<UpdateResult> {
  if (options.to !== undefined && options.source !== undefined) {
    throw new XoError('USAGE', '--to and --source both say which version to use.', {
      hint: 'Put the ref in the source: --source owner/repo@ref',
    });
  }
  const root = checkRoot(chooseRoot(options));
  const folders = membersWithRecords(root);
  return folders.length === 0 ? updateProject(root, options, host) : updateWorkspace(root, folders, options, host);
}

async function updateWorkspace(
  root: string,
  folders: string[],
  options: UpdateOptions,
  host: Host,
): Promise<UpdateResult> {
  const quiet = { ...host, warn: () => undefined, tell: () => undefined };
  const prompts = new Set<string>();
  const attempt = (folder: string, own: UpdateOptions, to: Host): Promise<UpdateResult> =>
    updateProject(folder, own, to, prompts).catch((error: unknown) => failed(error, own));
  const isMeant = ({ error }: UpdateResult): boolean => error?.code !== 'RUN_NOT_FOUND';
  const checks = new Map<string, UpdateResult>();
  for (const folder of folders) checks.set(folder, await attempt(folder, { ...options, check: true }, quiet));
  if (![...checks.values()].some(isMeant)) return updateProject(root, options, host);

  const rootCheck = await attempt(root, { ...options, check: true }, quiet);
  const isChecked = [rootCheck, ...checks.values()].every((one) => !one.error || !isMeant(one));
  if (isChecked)
    refuseUnknownAnswers(
      Object.keys(options.answers ?? {}).filter((name) => !prompts.has(name)),
      prompts,
    );
  const own = isMeant(rootCheck) ? await updateProject(root, options, host, prompts) : emptyResult(options);
  const isRecursive = Boolean(options.recursive) && !options.check;
  const members: NonNullable<UpdateResult['members']> = [];
  for (const [folder, check] of checks) {
    const hasNewSource = isRecursive && (options.to ?? options.source) !== undefined;
    if (!isMeant(check) || (check.ok && !hasNewSource)) continue;
    members.push({ dir: relativePath(root, folder), ...(isRecursive ? await attempt(folder, options, host) : check) });
  }
  // Without --recursive, an update of the root has done all that it was asked to.
  const ok = own.ok && (!(isRecursive || options.check) || members.every((member) => member.ok));
  return { ...own, ok, members };
}

function emptyResult(options: UpdateOptions): UpdateResult {
  const dryRun = isDryRun(options) || Boolean(options.check);
  return { ok: true, id: null, dryRun, changes: [], commands: [], warnings: [], updates: [], conflicts: [] };
}

function failed(thrown: unknown, options: UpdateOptions): UpdateResult {
  const error = toXoError(thrown);
  if (error.code === 'INTERRUPTED') throw error;
  return { ...emptyResult(options), ok: false, commands: error.commands, error: reportError(error) };
}

/** In a workspace, an answer may be meant for another project, so the names of the prompts are added to `prompts`. */
async function updateProject(
  root: string,
  options: UpdateOptions,
  outer: Host,
  prompts?: Set<string>,
): Promise<UpdateResult> {
  const { check = false, offline = false, trust = false, answers, format } = options;
  const { host, warnings } = collectWarnings(outer);
  const place = { root, cwd: path.resolve(options.cwd ?? '.') };
  const finder = new Finder({ ...place, offline, host });
  const dryRun = isDryRun(options) || check;
  let report: Pick<UpdateResult, 'updates' | 'conflicts' | 'heldBack'> = { updates: [], conflicts: [] };
  let error: XoError | undefined;
  const outcome = await runStaged({ root, kind: 'update', generator: '', dryRun, host }, async (run) => {
    const all = [...readRecords(run.tree)];
    const chosen = chooseRecords(all, { ...place, ...options, cwd: place.cwd, wanted: options.generator });
    if (all.length === 0 && !prompts) host.tell('No run of a generator.json is recorded in this project.');
    const unreadable = replaceMarkedSettings(run.tree);
    const runContext = new ManifestContext(run, {
      finder,
      host,
      answers,
      yes: Boolean(options.yes) || check,
      trust,
      isProjectCode,
    });
    const runs = new RecordedRuns(all, runContext);
    const { planned, due, unreachable } = await planAll(chosen, runs, runContext, options);
    error = summarise(unreachable, planned.length + due.length > 0);
    for (const name of runContext.promptNames) prompts?.add(name);
    if (!prompts && !error) runContext.refuseUnusedAnswers();
    // A check can't plan a run that has a new prompt, but its files may hold markers too.
    const unplanned = chosen.filter(
      ({ record }) => due.some(({ id }) => id === record.id) && !planned.some((one) => one.record === record),
    );
    const items = [
      ...planned.flatMap((one) => [...one.oldItems, ...one.items]),
      ...(await runs.outputsOf(unplanned)).flatMap((one) => one.items),
    ];
    const conflicts = [...unreadable, ...filesWithMarkers(items, run.tree)];
    if (unreadable.length > 0) run.tree.reset();
    report = { updates: due, conflicts };
    if (check) return;
    if (conflicts.length > 0) throw unresolvedConflicts(conflicts);
    const names = due.length > 0 ? due.map(({ generator }) => generator) : chosen.map(({ record }) => record.name);
    run.rename([...new Set(names)].join(', '));
    const { heldBack, conflicts: made } = await applyUpdate(planned, { runs, runContext, format });
    report = { updates: due, conflicts: made, ...(heldBack.length > 0 && { heldBack }) };
  });
  const ok = !error && report.conflicts.length === 0 && !(check && report.updates.length > 0);
  return { ...toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings, error }), ok, ...report };
}

async function planAll(
  records: StoredRecord[],
  runs: RecordedRuns,
  runContext: ManifestContext,
  options: UpdateOptions,
): Promise<{ planned: RecordUpdate[]; due: UpdateResult['updates']; unreachable: XoError[] }> {
  const planner = new UpdatePlanner(runs, runContext, Boolean(options.check));
  const generators = new Map<string, Promise<Generator>>();
  const planned: RecordUpdate[] = [];
  const due: UpdateResult['updates'] = [];
  const unreachable = new Set<XoError>();
  for (const stored of records) {
    const { record } = stored;
    const key = `${record.source.kind} ${record.source.reference}`;
    const loading = generators.get(key) ?? currentVersion(record, options, runContext);
    generators.set(key, loading);
    try {
      const generator = await loading;
      const one = await planner.plan(stored, generator).catch((error: unknown) => {
        // A new prompt is itself a reason to update.
        if (options.check && toXoError(error).code === 'MISSING_ANSWERS') return undefined;
        throw inUpdateOf(record, error);
      });
      if (one) planned.push(one);
      if (one?.isDue === false) continue;
      const next = { version: generator.manifest.version, source: generator.source.origin };
      due.push({ id: record.id, generator: record.name, from: versionOf(record), to: versionOf(next) });
    } catch (error) {
      if (!(error instanceof XoError) || !UNREACHABLE.includes(error.code)) throw error;
      unreachable.add(error);
    }
  }
  return { planned, due, unreachable: [...unreachable] };
}

/** One error for the generators that could not be reached. It is thrown if there were no others to update. */
function summarise([first, ...more]: XoError[], hasOthers: boolean): XoError | undefined {
  if (!first) return undefined;
  const all = [first, ...more].map(({ message, hint }) => `${message}\n${hint}`);
  const hint = 'The other generators are not affected.';
  const error =
    more.length === 0
      ? first
      : new XoError(first.code, `${all.length} generators can't be updated:${listed(all)}`, { hint });
  if (hasOthers) return error;
  throw error;
}

function versionOf({ version, source }: Pick<GeneratorRecord, 'version' | 'source'>): Version {
  return { version: version ?? null, commit: source.commit ?? null };
}

async function currentVersion(
  record: GeneratorRecord,
  { to, source }: UpdateOptions,
  runContext: ManifestContext,
): Promise<Generator> {
  const { finder } = runContext;
  if (source !== undefined) return runContext.load(await finder.find(source));
  try {
    return runContext.load(await finder.current(record.source, to));
  } catch (error) {
    if (!(error instanceof XoError) || !UNREACHABLE.includes(error.code)) throw error;
    const isMissing = error.code === 'GENERATOR_NOT_FOUND';
    const moved = isMissing ? await finder.movedTo(record.source, record.name, to) : undefined;
    const follow = `xo update ${shellWord(record.name)} --source ${moved ? shellWord(moved) : '<path or owner/repo>'}`;
    const advice = moved ? `It has moved. To follow it: ${follow}` : `If it has moved, give its new source: ${follow}`;
    throw new XoError(error.code, `${record.name} can't be updated. ${error.message}`, {
      hint: isMissing ? advice : error.code === 'REPOSITORY_NOT_FOUND' ? `${error.hint}\n${advice}` : error.hint,
    });
  }
}
