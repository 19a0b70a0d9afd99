// Runs a drafted generator in a scratch folder, to see that it gives the work back and that another name works too.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { decode } from '../../../base/encoding';
import { toXoError, XoError } from '../../../base/errors';
import type { Host } from '../../../base/host';
import { unifiedDiff } from '../../../formats/diff/unified';
import { findSyntaxError } from '../../../formats/registry';
import { markAsTestCase } from '../../../project/package-manager';
import { realFolder } from '../../../project/root';
import { Finder } from '../../../sources/finder';
import { walk } from '../../../transaction/change-tracking/walk';
import { loadGenerator } from '../generator';
import { runGenerators } from '../run';
import type { Files, GeneratorDraft } from './draft-generator';
import { haveSameContent } from './edits/infer';

interface Replay {
  /** The project after the run. */
  files: Files;
  /** The files that came out with the same content as the work, but in another order or layout. */
  rearranged: string[];
  warnings: string[];
}

const OTHER_NAME = 'second sample';
const BUG_HINT = 'Nothing was written. Extract the other files by giving their paths, and report this as a bug in xo.';

/** Throws unless the generator, run with `name`, gives what the draft expects. */
export async function replay(draft: GeneratorDraft, name: string, outer: Host): Promise<Replay> {
  const ignore = (): void => undefined;
  const host = {
    ...outer,
    ask: undefined,
    terminal: false,
    tell: ignore,
    warn: ignore,
    step: ignore,
    progress: ignore,
  };
  const scratch = realFolder(fs.mkdtempSync(path.join(os.tmpdir(), 'xo-extract-')));
  try {
    const [folder, root] = [path.join(scratch, 'generator'), path.join(scratch, 'project')];
    writeFiles(folder, draft.files);
    writeFiles(root, draft.before);
    markAsTestCase(root);
    const finder = new Finder({ root, cwd: scratch, offline: true, host });
    const run = async (answer: string): Promise<Files> => {
      const generator = loadGenerator(await finder.find(folder), ignore);
      await runGenerators(
        [generator],
        { root, finder, answers: { name: answer }, yes: true, skipExisting: true },
        host,
      );
      return readFiles(root);
    };
    const files = await run(name).catch((thrown: unknown) => {
      const error = toXoError(thrown);
      if (error.code === 'INTERRUPTED') throw error;
      throw new XoError('ACTION_FAILED', `The replay of the new generator failed: ${error.message}`, {
        hint: BUG_HINT,
        cause: error,
      });
    });
    const rearranged = compare(draft, files);
    const problems = await run(OTHER_NAME).then(
      (second) => syntaxProblems(files, second),
      (thrown: unknown) => {
        const error = toXoError(thrown);
        if (error.code === 'INTERRUPTED') throw error;
        return [error.message];
      },
    );
    const warnings = problems.map(
      (problem) => `A trial with the name "${OTHER_NAME}" went wrong, so check the generator: ${problem}`,
    );
    return { files, rearranged, warnings };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

function compare({ expected, edited }: GeneratorDraft, made: Files): string[] {
  return [...expected].flatMap(([file, { bytes }]) => {
    const result = made.get(file)?.bytes;
    if (result?.equals(bytes)) return [];
    const [wanted, text] = [decode(bytes)?.text, result && decode(result)?.text];
    if (edited.has(file) && wanted !== undefined && text !== undefined && haveSameContent(text, wanted, file))
      return [file];
    const diff = unifiedDiff(file, wanted, text).trimEnd();
    throw new XoError('ACTION_FAILED', `The new generator does not give ${file} back when it is replayed:\n${diff}`, {
      hint: BUG_HINT,
    });
  });
}

/** The syntax errors in the files of the second run, unless a file of that kind had one in the first. */
function syntaxProblems(first: Files, second: Files): string[] {
  const problemsIn = (files: Files): [string, string][] =>
    [...files].flatMap(([file, { bytes }]): [string, string][] => {
      const text = decode(bytes)?.text;
      const problem = text === undefined ? undefined : findSyntaxError(text, file, text);
      return problem ? [[path.posix.extname(file), `${file}:${problem.line}: ${problem.reason}`]] : [];
    });
  const brokenKinds = new Map(problemsIn(first));
  return problemsIn(second).flatMap(([kind, problem]) => (brokenKinds.has(kind) ? [] : problem));
}

function writeFiles(folder: string, files: Files): void {
  fs.mkdirSync(folder);
  for (const [file, { bytes, canRun }] of files) {
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), bytes, { mode: canRun ? 0o777 : 0o666 });
  }
}

function readFiles(root: string): Files {
  const found = [...(walk(root, (file) => file === '.xo/')?.found ?? [])].filter(([, stats]) => stats.isFile());
  return new Map(
    found.map(([file, { mode }]) => [
      file,
      { bytes: fs.readFileSync(path.join(root, file)), canRun: (mode & 0o100) !== 0 },
    ]),
  );
}
