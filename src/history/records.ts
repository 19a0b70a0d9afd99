import path from 'node:path';
import * as v from 'valibot';
import { fingerprint } from '../base/fingerprint';
import type { JsonObject } from '../base/json';
import { damaged, FORMAT, parseStored } from '../transaction/stored-format';
import { namesIn } from '../tree/entry';
import type { Tree } from '../tree/tree';

const APPLIED = '.xo/applied';
const ORIGIN_KINDS = ['path', 'project', 'personal', 'builtin', 'git'] as const;
const ALWAYS_READ = 20;
const MEND = 'Restore it from git (git checkout -- FILE), or delete it to make xo forget that run.';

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
  /** `action.piece` for each file or edit that the project had already, and that an update therefore leaves alone. */
  found: string[];
  /** `action.piece` for each file that the project had with the same content. An update changes it, but never deletes it. */
  matched?: string[] | undefined;
  /** The actions that failed in a run that kept going. */
  failed: number[];
  calls: Call[];
}

interface Call extends GeneratorRecord {
  /** The position of the xo-call among the caller's actions. */
  action: number;
}

export interface AppliedRecord extends GeneratorRecord {
  format: number;
  id: string;
  time: string;
}

export interface StoredRecord {
  file: string;
  record: AppliedRecord;
}

const names = v.array(v.string());
const values = v.record(v.string(), v.unknown());
const generatorSchema: v.GenericSchema = v.object({
  name: v.string(),
  source: v.object({
    kind: v.picklist(ORIGIN_KINDS),
    reference: v.string(),
    commit: v.optional(v.string()),
    snapshot: v.optional(v.pipe(v.string(), v.regex(/^\w+$/))),
  }),
  ...{ provides: names, requires: names, conflicts: names, secrets: names, found: names },
  ...{ answers: values, signals: values, config: values },
  matched: v.optional(names),
  version: v.optional(v.string()),
  failed: v.array(v.number()),
  calls: v.array(v.lazy(() => generatorSchema)),
});

/** A use and, below it, every use that it called. */
export function generatorsIn(use: GeneratorRecord): GeneratorRecord[] {
  return [use, ...use.calls.flatMap(generatorsIn)];
}

/** Oldest first. */
export function recordFiles(root: string): string[] {
  return namesIn(path.join(root, APPLIED)).flatMap((name) => (name.endsWith('.json') ? [`${APPLIED}/${name}`] : []));
}

export function isRecordFile(file: string): boolean {
  return file.startsWith(`${APPLIED}/`);
}

export function parseRecord(bytes: Buffer, file: string): AppliedRecord {
  const hint = MEND.replace('FILE', file);
  const value = parseStored(String(bytes), file, hint);
  if (!v.is(generatorSchema, value) || typeof value.id !== 'string' || typeof value.time !== 'string') {
    throw damaged(file, hint);
  }
  return value as unknown as AppliedRecord;
}

/** Reads them one by one, so that a search can stop early. One that is staged for removal is passed over. */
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

/** Whether a record says all that `use` says. A second run may pass over prompts and calls that the first one had. */
export function isRecorded(tree: Tree, use: GeneratorRecord): boolean {
  const covers = (old: GeneratorRecord, now: GeneratorRecord): boolean =>
    JSON.stringify([old.source, old.answers]) === JSON.stringify([now.source, { ...old.answers, ...now.answers }]) &&
    now.calls.every((callee) => old.calls.some((earlier) => covers(earlier, callee)));
  const slugOf = (ending: string): string => ending.slice(0, ending.lastIndexOf('-'));
  const slug = slugOf(endingFor(use));
  const alike = recordFiles(tree.root).filter((file) => slugOf(endingOf(file)) === slug);
  for (const { record } of readRecords(tree, alike.reverse())) if (covers(record, use)) return true;
  return false;
}

export function writeRecord(tree: Tree, id: string, time: string, use: GeneratorRecord): void {
  const record: AppliedRecord = { format: FORMAT, id, time, ...use };
  tree.write(`${APPLIED}/${id}.${endingFor(use)}`, Buffer.from(`${JSON.stringify(record, null, 2)}\n`));
}

function endingOf(file: string): string {
  return file.slice(file.indexOf('.', APPLIED.length) + 1);
}

function endingFor(use: GeneratorRecord): string {
  const rules = generatorsIn(use).map(({ name, source, provides, requires, conflicts }) => {
    return [name, source.reference, provides, requires, conflicts];
  });
  const slug = use.name.toLowerCase().replace(/[^a-z0-9]+/g, '-');
  return `${slug.slice(0, 40).replace(/^-|-$/g, '')}-${fingerprint(Buffer.from(JSON.stringify(rules))).slice(8)}.json`;
}

export function recordFilesOf(root: string, id: string): string[] {
  return recordFiles(root).filter((file) => file.startsWith(`${APPLIED}/${id}.`));
}
