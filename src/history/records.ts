import path from 'node:path';
import * as v from 'valibot';
import { fingerprint } from '../base/fingerprint';
import { isObject, type JsonObject } from '../base/json';
import { isSystemFile } from '../base/paths';
import { damaged, FORMAT, isPlainPath, parseStored } from '../transaction/stored-format';
import { namesIn } from '../tree/entry';
import type { Tree } from '../tree/tree';
import { isSameVersion, snapshotFile, writeStateFile } from './snapshot-files';

const APPLIED = '.xo/applied';
const ORIGIN_KINDS = ['path', 'project', 'personal', 'builtin', 'git'] as const;
const ALWAYS_READ = 20;
const RESTORE_HINT = 'Restore it from git (git checkout -- FILE), or delete it to make xo forget that run.';

/** An action's index, or for one iteration of a loop a string such as `3[0a1b2c3d]`. */
export type StepId = number | string;

/** Where a generator came from. */
export interface Origin {
  kind: (typeof ORIGIN_KINDS)[number];
  /** A path from the project's root, a name, or a git reference without credentials. */
  reference: string;
  /** The exact version: a commit for git, and a file in `.xo/snapshots` for the rest. */
  commit?: string | undefined;
  snapshot?: string | undefined;
}

/** One generator's part in a run: all that is needed to render its output again. */
export interface GeneratorRecord {
  name: string;
  version?: string | undefined;
  source: Origin;
  provides: string[];
  requires: string[];
  conflicts: string[];
  answers: JsonObject;
  /** The prompts whose answers were left out. */
  secrets: string[];
  /** Those that the generator read. Null stands for no value. */
  signals: JsonObject;
  config: JsonObject;
  /** `step.unit` for each file or edit that the project had already, and that an update therefore leaves alone. */
  found: string[];
  /** `step.unit` for each file that the project had with the same content. An update changes it, but never deletes it. */
  matched?: string[] | undefined;
  /** By `step.unit`, what an edit replaced, so that removing the edit can put it back. Null if it is not recorded. */
  previous?: Record<string, string | null> | undefined;
  /** The file that was chosen from each list of targets. */
  targets?: string[] | undefined;
  /** The steps that failed in a run that kept going. */
  failed: StepId[];
  calls: Call[];
}

interface Call extends GeneratorRecord {
  /** The caller's xo-call step. */
  action: StepId;
}

/** The edits that an update held back because of conflict markers. */
interface HeldEdits {
  /** The version that the edits of `files` are still at. */
  from: GeneratorRecord;
  files: string[];
}

/** What a record says, apart from when it was written. */
export interface RecordContents extends GeneratorRecord {
  /** The files that edits made. Only a run of xo 0.1 lacks it, and that noted no file that it overwrote, either. */
  created?: string[] | undefined;
  /** For each file that a removed run generated and left for this one's sake, the fingerprint of its text. */
  inherited?: Record<string, string> | undefined;
  /** For each generated path whose file has been moved, where the file is. */
  moved?: Record<string, string> | undefined;
  held?: HeldEdits[] | undefined;
  /** The commands that an update held back. Each is the ids of the calls that lead to it, and its own, joined by slashes. */
  heldCommands?: string[] | undefined;
}

export interface AppliedRecord extends RecordContents {
  format: number;
  /** The id of its run. The second record of one run has `-2` after that, and so on. */
  id: string;
  time: string;
}

export interface StoredRecord {
  file: string;
  record: AppliedRecord;
}

const names = v.array(v.string());
const values = v.record(v.string(), v.unknown());
const stepId = v.union([v.number(), v.string()]);
const projectPath = v.pipe(v.string(), v.check(isPlainPath));
const generatorFields = {
  name: v.string(),
  source: v.object({
    kind: v.picklist(ORIGIN_KINDS),
    reference: v.string(),
    commit: v.optional(v.pipe(v.string(), v.regex(/^[0-9a-f]{7,64}$/))),
    snapshot: v.optional(v.pipe(v.string(), v.regex(/^\w+$/))),
  }),
  ...{ provides: names, requires: names, conflicts: names, secrets: names, found: names },
  ...{ answers: values, signals: values, config: values },
  matched: v.optional(names),
  previous: v.optional(v.record(v.string(), v.nullable(v.string()))),
  targets: v.optional(v.array(projectPath)),
  version: v.optional(v.string()),
  failed: v.array(stepId),
  calls: v.array(v.lazy((): v.GenericSchema => callSchema)),
};
const callSchema: v.GenericSchema = v.object({ ...generatorFields, action: stepId });
const recordSchema: v.GenericSchema = v.object({
  ...generatorFields,
  id: v.pipe(v.string(), v.regex(/^\w{1,64}(-\d+)?$/)),
  time: v.string(),
  created: v.optional(names),
  inherited: v.optional(v.record(v.string(), v.string())),
  moved: v.optional(v.custom(areMoves)),
  held: v.optional(v.array(v.object({ from: v.object(generatorFields), files: v.array(projectPath) }))),
  heldCommands: v.optional(names),
});

// valibot's `record` skips keys such as "constructor", which a file may have for its name.
function areMoves(value: unknown): boolean {
  return isObject(value) && v.is(v.array(projectPath), Object.entries(value).flat());
}

/** A generator and, below it, every generator that it called. */
export function generatorsIn(generator: GeneratorRecord): GeneratorRecord[] {
  return [generator, ...generator.calls.flatMap(generatorsIn)];
}

/** The id of the run that wrote the record with this id. */
export function runIdOf(recordId: string): string {
  return recordId.replace(/-\d+$/, '');
}

/** Orders the ids of records and runs, oldest first. */
export function compareIds(a: string, b: string): number {
  const [runA, runB] = [runIdOf(a), runIdOf(b)];
  if (runA !== runB) return runA < runB ? -1 : 1;
  return Number(a.slice(runA.length + 1)) - Number(b.slice(runB.length + 1));
}

/** Oldest first. */
export function recordFiles(root: string): string[] {
  const files = namesIn(path.join(root, APPLIED))
    .filter((name) => name.endsWith('.json') && !isSystemFile(name))
    .map((name) => `${APPLIED}/${name}`);
  // The order of the names is right unless a run wrote several records.
  return files.some((file) => recordIdOf(file).includes('-'))
    ? files.sort((a, b) => compareIds(recordIdOf(a), recordIdOf(b)))
    : files;
}

/** The id in the name of a record's file. */
export function recordIdOf(file: string): string {
  return file.slice(APPLIED.length + 1, file.indexOf('.', APPLIED.length));
}

export function isRecordFile(file: string): boolean {
  return file.startsWith(`${APPLIED}/`);
}

export function parseRecord(bytes: Buffer, file: string): AppliedRecord {
  const hint = RESTORE_HINT.replace('FILE', file);
  const value = parseStored(String(bytes), file, hint);
  if (!v.is(recordSchema, value)) throw damaged(file, hint);
  return value as unknown as AppliedRecord;
}

/** Reads them one by one, so that a search can stop early. One that is staged for removal is skipped. */
export function* readRecords(tree: Tree, files = recordFiles(tree.root)): Generator<StoredRecord> {
  for (const file of files) {
    const bytes = tree.read(file);
    if (bytes) yield { file, record: parseRecord(bytes, file) };
  }
}

/**
 * Enough records to know every name and rule that is applied, however long the history:
 * the latest, and one for each ending of a file name, since records with the same ending have the same rules.
 */
export function recordsForRules(tree: Tree): StoredRecord[] {
  const files = recordFiles(tree.root).filter((file) => !tree.isRemoved(file));
  const byEnding = new Map(files.map((file) => [endingOf(file), file]));
  return [...readRecords(tree, [...new Set([...byEnding.values(), ...files.slice(-ALWAYS_READ)])])];
}

/**
 * Whether a record says all that `run` says. A second run may skip prompts and calls that the first one had.
 * If so, the snapshots that were staged for `run` are dropped, since no record will refer to them.
 */
export function isRecorded(tree: Tree, run: GeneratorRecord): boolean {
  const covers = (old: GeneratorRecord, now: GeneratorRecord): boolean =>
    JSON.stringify([{ ...old.source, snapshot: now.source.snapshot }, old.answers]) ===
      JSON.stringify([now.source, { ...old.answers, ...now.answers }]) &&
    isSameVersion(tree, old.source.snapshot, now.source.snapshot) &&
    now.calls.every((callee) => old.calls.some((earlier) => covers(earlier, callee)));
  const slugOf = (ending: string): string => ending.slice(0, ending.lastIndexOf('-'));
  const slug = slugOf(endingFor(run));
  const alike = recordFiles(tree.root).filter((file) => slugOf(endingOf(file)) === slug);
  for (const { record } of readRecords(tree, alike.reverse())) {
    if (!covers(record, run)) continue;
    dropStagedSnapshots(tree, run, record);
    return true;
  }
  return false;
}

function dropStagedSnapshots(tree: Tree, run: GeneratorRecord, record: GeneratorRecord): void {
  const namesOf = (one: GeneratorRecord): string[] => generatorsIn(one).flatMap(({ source }) => source.snapshot ?? []);
  const files = namesOf(run)
    .filter((name) => !namesOf(record).includes(name))
    .map(snapshotFile);
  // Another record of the same run may need them.
  if (files.length === 0 || tree.changes().some((change) => isRecordFile(change.path))) return;
  for (const file of files) if (tree.isMissingOnDisk(file)) tree.set(file, undefined);
}

export function writeRecord(tree: Tree, id: string, time: string, contents: RecordContents): void {
  const stamp = { format: FORMAT, id, time };
  // The stamp comes first in the file, and wins over that of a record which is written again.
  const record: AppliedRecord = { ...stamp, ...contents, ...stamp };
  writeStateFile(tree, `${APPLIED}/${id}.${endingFor(contents)}`, Buffer.from(`${JSON.stringify(record, null, 2)}\n`));
}

/** Replaces a record, whose file may get another name. Returns `contents`. */
export function rewriteRecord(tree: Tree, { file, record }: StoredRecord, contents: RecordContents): RecordContents {
  tree.set(file, undefined);
  writeRecord(tree, record.id, record.time, contents);
  return contents;
}

function endingOf(file: string): string {
  return file.slice(file.indexOf('.', APPLIED.length) + 1);
}

function endingFor(generator: GeneratorRecord): string {
  const rules = generatorsIn(generator).map(({ name, source, provides, requires, conflicts }) => {
    return [name, source.reference, provides, requires, conflicts];
  });
  const slug = generator.name.toLowerCase().replace(/[^a-z0-9]+/g, '-');
  return `${slug.slice(0, 40).replace(/^-|-$/g, '')}-${fingerprint(Buffer.from(JSON.stringify(rules))).slice(8)}.json`;
}

/** The files of all the records that a run wrote. */
export function recordFilesOf(root: string, runId: string): string[] {
  return recordFiles(root).filter((file) => runIdOf(recordIdOf(file)) === runId);
}
