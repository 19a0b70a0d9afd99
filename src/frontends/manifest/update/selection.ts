import { XoError } from '../../../base/errors';
import { relativePath } from '../../../base/paths';
import { didYouMean } from '../../../base/suggest';
import { type GeneratorRecord, generatorsIn, type StoredRecord } from '../../../history/records';
import { realFolder } from '../../../project/root';
import { formatGitReference, parseGitReference, withoutCredentials } from '../../../sources/git/reference';
import { isPath, type Place, resolvePath } from '../../../sources/source';
import { asApplied } from '../rules';

interface RecordFilter extends Place {
  /** A generator's name or reference, or the id of one run. */
  wanted: string | undefined;
  to: string | undefined;
}

/** The records that an update is meant for. A called generator stands for the run that called it. */
export function chooseRecords(all: StoredRecord[], { wanted, to, ...place }: RecordFilter): StoredRecord[] {
  const spellings = wanted === undefined ? [] : [wanted, asRecorded(wanted, place)];
  const isMeant = (use: GeneratorRecord): boolean =>
    [use.source.reference, ...asApplied({ ...use, provides: [] }).standsFor].some((name) => spellings.includes(name));
  const matching = (among: (record: GeneratorRecord) => GeneratorRecord[]): StoredRecord[] =>
    all.filter(({ record }) => wanted === undefined || record.id === wanted || among(record).some(isMeant));
  const chosen = matching(generatorsIn);
  if (wanted !== undefined && chosen.length === 0) throw noRun(withoutCredentials(wanted), all);
  if (to === undefined) return chosen;
  const fetched = matching((record) => [record]).filter(({ record }) => record.source.kind === 'git');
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

/** The records that are not chosen but share a generator with one that is, and so may share files with it. */
export function recordsRelatedTo(chosen: StoredRecord[], all: StoredRecord[]): StoredRecord[] {
  const names = new Set(chosen.flatMap(({ record }) => generatorsIn(record).map(({ name }) => name)));
  const taken = new Set(chosen);
  return all.filter((one) => !taken.has(one) && generatorsIn(one.record).some(({ name }) => names.has(name)));
}

function asRecorded(wanted: string, { root, cwd }: Place): string {
  if (isPath(wanted)) return relativePath(root, realFolder(resolvePath(wanted, cwd))) || '.';
  const git = parseGitReference(wanted);
  return git ? formatGitReference(git) : wanted;
}

function noRun(wanted: string, all: StoredRecord[]): XoError {
  const git = parseGitReference(wanted);
  const names = all.flatMap(({ record }) => [record.name, record.id]);
  const suggestion = git?.ref
    ? `To move to that ref: xo update ${formatGitReference({ ...git, ref: undefined })} --to ${git.ref}. `
    : didYouMean(wanted, names);
  return new XoError('RUN_NOT_FOUND', `No run of "${wanted}" is recorded in this project.`, {
    hint: `${suggestion}xo history lists the runs. Those of plopfiles can't be updated.`,
  });
}
