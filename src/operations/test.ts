import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { toXoError, XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { isSystemFile } from '../base/paths';
import { loadGenerator } from '../frontends/manifest/generator';
import { labelOf } from '../frontends/manifest/generator-files';
import { runGenerators } from '../frontends/manifest/run';
import { markAsTestCase } from '../project/package-manager';
import { realFolder } from '../project/root';
import { checkInside } from '../sources/files';
import type { Finder, Source } from '../sources/finder';
import { walk } from '../transaction/change-tracking/walk';
import { diffOf } from '../transaction/report';
import type { Content } from '../tree/entry';
import { canRun, contentEquals, type Entry, namesIn, readEntry } from '../tree/entry';
import { isXoState } from '../tree/path-guard';
import { readJsonObject, sameText, textOf } from '../tree/text-files';
import { Tree } from '../tree/tree';
import { type AuthorOptions, authoredGenerators } from './authored';
import { hiddenName, isHidden, realName, revealFiles } from './case-files';

interface TestOptions extends AuthorOptions {
  /** Write each case's `after/` rather than compare with it. */
  update: boolean;
  runCommands: boolean;
  trust: boolean;
  dryRun: boolean;
}

export interface CaseResult {
  generator: string;
  name: string;
  status: 'passed' | 'failed' | 'updated';
  /** From `after/` to what the generator made; or why it made nothing. */
  details: string;
}

interface TestResult {
  ok: boolean;
  cases: CaseResult[];
  warnings: string[];
}

/** Applies generators to their own cases, each in a scratch folder. */
export async function test(options: TestOptions, outer: Host): Promise<TestResult> {
  const { host, warnings } = collectWarnings({ ...outer, ask: undefined, terminal: false, tell: () => undefined });
  const { finder, sources } = await authoredGenerators(options, host);
  const cases: CaseResult[] = [];
  for (const source of sources) {
    if (options.update && source.untrustedSource) {
      throw new XoError('USAGE', `${source.label} was fetched, so its cases can't be updated.`, {
        hint: 'Clone its repository, and run xo test --update there.',
      });
    }
    const names = casesOf(source);
    if (names.length === 0 && sources.length > 1) host.warn(`There are no test cases in ${labelOf(source, 'tests')}.`);
    for (const name of names) {
      cases.push({ generator: source.label, name, ...(await runCase(source, name, options, finder, host)) });
    }
  }
  if (cases.length > 0) return { ok: cases.every(({ status }) => status !== 'failed'), cases, warnings };
  throw new XoError(
    'SOURCE_NOT_FOUND',
    `There are no test cases in ${sources.map((source) => labelOf(source, 'tests')).join(', ')}.`,
    {
      hint: 'Make tests/<case>/answers.json, and before/ if it needs files. xo test --update then writes after/.',
    },
  );
}

function casesOf({ folder }: Source): string[] {
  const tests = path.join(folder, 'tests');
  const isFolder = (name: string): boolean =>
    fs.statSync(path.join(tests, name), { throwIfNoEntry: false })?.isDirectory() ?? false;
  return namesIn(tests)
    .filter((name) => !name.startsWith('.') && isFolder(name))
    .sort();
}

async function runCase(
  source: Source,
  name: string,
  { update, runCommands, trust, dryRun }: TestOptions,
  finder: Finder,
  host: Host,
): Promise<Pick<CaseResult, 'status' | 'details'>> {
  const folder = path.join(source.folder, 'tests', name);
  const scratch = realFolder(fs.mkdtempSync(path.join(os.tmpdir(), 'xo-case-')));
  try {
    // Named after the case, so that the project's name is the same each time.
    const root = path.join(scratch, name);
    const [before, after] = [path.join(folder, 'before'), path.join(folder, 'after')];
    const { untrustedSource } = source;
    for (const part of ['before', 'after', 'answers.json']) {
      if (untrustedSource) checkInside(untrustedSource.boundary, path.join(folder, part), `tests/${name}/${part}`);
    }
    fs.mkdirSync(root);
    markAsTestCase(root);
    if (fs.existsSync(before)) fs.cpSync(before, root, { recursive: true, verbatimSymlinks: true });
    const stored = filesIn(after);
    const hidesFiles = [...filesIn(root).keys(), ...stored.keys()].some(isHidden);
    revealFiles(root, filesIn(root).keys());
    const generator = loadGenerator(source, host.warn);
    const answers = readJsonObject(new Tree(source.folder), `tests/${name}/answers.json`);
    // A fetched case could bring a formatter of its own in before/node_modules.
    const format = untrustedSource && !trust ? false : undefined;
    const options = { root, finder, answers, yes: true, trust, format, skipCommands: !runCommands };
    await runGenerators([generator], options, host);
    const wanted = new Map([...stored].map(([file, entry]) => [realName(file), entry]));
    const made = filesIn(root);
    const differing = [...new Set([...wanted.keys(), ...made.keys()])]
      .sort()
      .filter((file) => !areAlike(wanted.get(file), made.get(file)));
    const details = differing.map((file) => diffOf(file, wanted.get(file), made.get(file))).join('');
    if (differing.length === 0) return { status: 'passed', details };
    if (!update && !fs.existsSync(after)) {
      return { status: 'failed', details: 'It has no after/ yet. xo test --update writes one.\n' };
    }
    if (!update) return { status: 'failed', details };
    if (!dryRun) replaceFolder(after, root, made.keys(), hidesFiles);
    return { status: 'updated', details };
  } catch (thrown) {
    const error = toXoError(thrown);
    if (error.code === 'INTERRUPTED') throw error;
    const hint = error.code === 'MISSING_ANSWERS' ? "Put them in the case's answers.json." : error.hint;
    return { status: 'failed', details: `${error.message}\n${hint}\n` };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

// Folders are left out, since git can't keep an empty one in after/.
function filesIn(folder: string): Map<string, Entry | undefined> {
  const found = [...(walk(folder, (file) => file !== '.xo/' && isXoState(file))?.found ?? [])].filter(
    ([file, stats]) => !stats.isDirectory() && !isSystemFile(file),
  );
  return new Map(found.map(([file, stats]) => [file, readEntry(path.join(folder, file), stats)]));
}

function areAlike(a: Entry | undefined, b: Entry | undefined): boolean {
  if (canRun(a) !== canRun(b)) return false;
  // git may have changed the line endings of after/ when it checked the files out.
  return a?.kind === 'file' && b?.kind === 'file' ? sameLines(a.content, b.content) : contentEquals(a, b);
}

function sameLines(a: Content, b: Content): boolean {
  return textOf(a)?.encoding === textOf(b)?.encoding && sameText(a, b);
}

function replaceFolder(folder: string, from: string, files: Iterable<string>, hidesFiles: boolean): void {
  fs.rmSync(folder, { recursive: true, force: true });
  for (const file of files) {
    fs.cpSync(path.join(from, file), path.join(folder, hidesFiles ? hiddenName(file) : file), {
      verbatimSymlinks: true,
    });
  }
}
