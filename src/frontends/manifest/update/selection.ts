import { XoError } from '../../../base/errors';
import type { Ask } from '../../../base/host';
import { relativePath } from '../../../base/paths';
import { didYouMean } from '../../../base/suggest';
import { listed } from '../../../base/words';
import { type GeneratorRecord, generatorsIn, runIdOf, type StoredRecord } from '../../../history/records';
import { realFolder } from '../../../project/root';
import { formatGitReference, parseGitReference, withoutCredentials } from '../../../sources/git/reference';
import { isPath, type Place, resolvePath } from '../../../sources/source';
import { asApplied } from '../rules';
import { describeRun } from './messages';

interface RecordFilter extends Place {
  /** A generator's name or reference, or the id of one run. */
  wanted: string | undefined;
  to?: string | undefined;
  source?: string | undefined;
}

/** The records that an update is meant for. A called generator stands for the run that called it. */
export function chooseRecords(all: StoredRecord[], filter: RecordFilter): StoredRecord[] {
  const { wanted, to, source } = filter;
  const chosen = matching(all, filter, generatorsIn);
  if (wanted !== undefined && chosen.length === 0) throw noRun(withoutCredentials(wanted), all);
  if (source !== undefined) return ofOneGenerator(matching(all, filter), chosen);
  if (to === undefined) return chosen;
  const fetched = matching(all, filter).filter(({ record }) => record.source.kind === 'git');
  const names = new Set(fetched.map(({ record }) => record.name));
  if (names.size === 1) return fetched;
  const [count, hint] =
    names.size === 0
      ? [
          'is none',
          'Leave --to out: a local generator has only its current version, and a called one follows its caller.',
        ]
      : ['are several', `Name one: ${[...names].join(', ')}.`];
  throw new XoError('RUN_NOT_FOUND', `--to needs one generator from git, and here there ${count}.`, { hint });
}

function ofOneGenerator(own: StoredRecord[], withCallers: StoredRecord[]): StoredRecord[] {
  const namesOf = (records: StoredRecord[]): string[] => [...new Set(records.map(({ record }) => record.name))];
  if (namesOf(own).length === 1) return own;
  const names = namesOf(withCallers).join(', ');
  throw new XoError('RUN_NOT_FOUND', '--source needs the name of one generator that was run here.', {
    hint: names ? `A called generator follows its caller. Name one of these: ${names}.` : 'xo history lists the runs.',
  });
}

/** The records of the one run that is to be removed. Of several runs of one name, the person is asked which. */
export async function chooseRecordsToRemove(
  all: StoredRecord[],
  filter: RecordFilter & { wanted: string },
  ask: Ask | undefined,
): Promise<StoredRecord[]> {
  const wanted = withoutCredentials(filter.wanted);
  const chosen = matching(all, filter);
  const choices = (records: StoredRecord[]): { name: string; value: string }[] =>
    records.map(({ record }) => {
      const id = idOfRecordAlone(record.id, all);
      return { name: describeRun({ ...record, id }), value: id };
    });
  const listOf = (records: StoredRecord[]): string => listed(choices(records).map(({ name }) => name));
  if (chosen.length === 0) {
    const callers = matching(all, filter, generatorsIn);
    if (callers.length === 0) throw noRun(wanted, all);
    throw new XoError(
      'REMOVE_REFUSED',
      `${wanted} was called by another generator, and is part of its run:${listOf(callers)}`,
      { hint: 'Remove that run instead.' },
    );
  }
  if (chosen.length === 1 || chosen.every(({ record }) => runIdOf(record.id) === wanted)) return chosen;
  if (!ask) {
    throw new XoError('REMOVE_REFUSED', `${wanted} has been run ${chosen.length} times here:${listOf(chosen)}`, {
      hint: 'Say which run to remove: xo remove <id>',
    });
  }
  const id = await ask({ name: 'xo:run', type: 'select', message: 'Which run?', choices: choices(chosen) });
  return chooseRecordsToRemove(chosen, { ...filter, wanted: String(id) }, undefined);
}

/** A run's id means all of its records, so the first of several is named with `-1`. */
function idOfRecordAlone(id: string, all: StoredRecord[]): string {
  return all.some(({ record }) => record.id !== id && runIdOf(record.id) === id) ? `${id}-1` : id;
}

function matching(
  all: StoredRecord[],
  { wanted, root, cwd }: RecordFilter,
  among = (record: GeneratorRecord): GeneratorRecord[] => [record],
): StoredRecord[] {
  if (wanted === undefined) return all;
  const isNamed = (spellings: string[]): StoredRecord[] =>
    all.filter(({ record }) =>
      among(record).some((one) =>
        [one.source.reference, ...asApplied({ ...one, provides: [] }).standsFor].some((name) =>
          spellings.includes(name),
        ),
      ),
    );
  const byId = all.filter(({ record: { id } }) => [id, runIdOf(id), `${id}-1`].includes(wanted));
  return byId.length > 0 ? byId : isNamed([wanted, asRecorded(wanted, { root, cwd })]);
}

/** The records that are not chosen but share a generator with one that is, and so may share files with it. */
export function recordsRelatedTo(chosen: StoredRecord[], all: StoredRecord[]): StoredRecord[] {
  const names = new Set(chosen.flatMap(({ record }) => generatorsIn(record).map(({ name }) => name)));
  const taken = new Set(chosen.map(({ record }) => record));
  return all.filter((one) => !taken.has(one.record) && generatorsIn(one.record).some(({ name }) => names.has(name)));
}

function asRecorded(wanted: string, { root, cwd }: Place): string {
  if (isPath(wanted)) return relativePath(root, realFolder(resolvePath(wanted, cwd))) || '.';
  const git = parseGitReference(wanted);
  return git ? formatGitReference(git) : wanted;
}

function noRun(wanted: string, all: StoredRecord[]): XoError {
  const git = parseGitReference(wanted);
  const names = all.flatMap(({ record }) => [record.name, record.name.replace(/^xo\//, ''), record.id]);
  const begun = [...new Set(names.filter((name) => name.startsWith(wanted)))];
  const suggestion = git?.ref
    ? `To move to that ref: xo update ${formatGitReference({ ...git, ref: undefined })} --to ${git.ref}. `
    : didYouMean(begun.length === 1 ? (begun[0] ?? '') : wanted, names);
  return new XoError('RUN_NOT_FOUND', `No run of "${wanted}" is recorded in this project.`, {
    hint: `${suggestion}xo history lists the runs. Only those of a generator.json can be updated or removed; the others can be undone.`,
  });
}
