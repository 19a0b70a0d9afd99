import path from 'node:path';
import { XoError } from '../base/errors';
import { collectWarnings, type Host } from '../base/host';
import { listed, visible } from '../base/words';
import { isDryRun, type WriteOptions } from '../engine/options';
import { draftGenerator, type Files, type GeneratorDraft } from '../frontends/manifest/extract/draft-generator';
import { inStyle } from '../frontends/manifest/extract/names/spellings';
import { replay } from '../frontends/manifest/extract/replay';
import { type Omission, pathInProject, type Work, workAtPaths, workSince } from '../frontends/manifest/extract/work';
import { checkRoot, chooseRoot } from '../project/root';
import { MANIFEST_FILE } from '../sources/search-paths';
import { type Result, toResult } from '../transaction/report';
import { runStaged } from '../transaction/run';
import { locateForDelete, locateTarget } from '../tree/path-guard';
import { Tree } from '../tree/tree';
import { hiddenName } from './case-files';

interface ExtractOptions extends WriteOptions {
  paths: string[];
  /** A git ref. The generator repeats what has changed since. */
  since?: string | undefined;
  /** The name that the code has now. */
  name?: string | undefined;
  /** The name of the new generator. */
  as?: string | undefined;
  force?: boolean | undefined;
}

export interface ExtractResult extends Result {
  generator: string;
  /** The generator's actions, by type and target. */
  actions: { type: string; target: string }[];
  /** Each spelling of the name that was found, and the tag that replaces it. */
  spellings: { text: string; tag: string }[];
  /** The changes that the generator does not make. */
  omitted: Omission[];
  /** The files that the replay gave in another order or layout. */
  rearranged: string[];
}

const CASE_FOLDER = 'tests/original';
const DEFAULT_TARGETS: Record<string, string> = { package: 'package.json', env: '.env' };

/** Makes a generator from existing code, replays it, and saves the replay as its first test case. */
export async function extract(options: ExtractOptions, outer: Host): Promise<ExtractResult> {
  const { host, warnings } = collectWarnings(outer);
  const root = checkRoot(chooseRoot(options));
  if (options.paths.length === 0 && options.since === undefined) {
    throw new XoError('USAGE', 'xo extract needs the code to make a generator from.', {
      hint: 'Give --since <git ref>, or its files and folders, as in: xo extract src/UserCard --name UserCard --as card',
    });
  }
  const paths = options.paths.map((given) => pathInProject(given, path.resolve(options.cwd ?? '.'), root));
  const work = options.since === undefined ? workAtPaths(root, paths) : workSince(root, options.since, paths);
  if (work.files.length === 0) throw nothingToExtract(work.omissions, options.since);
  const { name, generator } = await chooseNames(options, guessName(work, paths), host);
  const folder = `.xo/generators/${generator}`;
  checkFolder(new Tree(root), folder, options.force);

  const draft = draftGenerator(work, { root, name, generator, paths });
  if (draft.actions.length === 0) throw nothingToExtract(draft.omissions, options.since);
  if (draft.spellings.length === 0) throw nameNotFound(name, guessName(work, paths), draft.omissions);
  const replayed = await replay(draft, name, host);
  const files = new Map([...draft.files, ...testCase(name, draft.before, replayed.files)]);
  const dryRun = isDryRun(options);
  const purpose = { kind: 'generate', generator: `extraction of ${generator}` } as const;
  const outcome = await runStaged({ root, ...purpose, dryRun, host }, async ({ tree }) => {
    checkFolder(tree, folder, options.force);
    if (tree.exists(folder)) tree.delete(locateForDelete(tree, folder));
    for (const [file, { bytes, canRun }] of files) {
      tree.write(locateTarget(tree, `${folder}/${file}`), bytes, { runBits: canRun ? 0o111 : 0 });
    }
  });
  for (const warning of [...draft.warnings, ...replayed.warnings]) host.warn(warning);
  if (draft.omissions.length > 0) host.warn(`The generator leaves out these changes:${describe(draft.omissions)}`);
  const result = toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings });
  return { ...result, generator, ...summaryOf(draft), rearranged: replayed.rearranged };
}

async function chooseNames(
  options: ExtractOptions,
  guess: string | undefined,
  { ask }: Host,
): Promise<{ name: string; generator: string }> {
  const answer = async (
    flag: 'name' | 'as',
    message: string,
    fallback: string | undefined,
  ): Promise<string | undefined> => {
    const findFault = (value: unknown): string | undefined => PROBLEMS[flag](String(value));
    const given = options[flag] ?? (await ask?.({ name: flag, type: 'input', message, default: fallback, findFault }));
    if (given === undefined) return undefined;
    const problem = findFault(given);
    if (!problem) return String(given);
    throw new XoError('USAGE', `--${flag} can't be ${JSON.stringify(given)}.`, { hint: problem });
  };
  const name = await answer('name', 'Which name in this code should change with each run?', guess);
  if (name === undefined) {
    throw new XoError('USAGE', 'xo extract needs the name that should change with each run.', {
      hint: `Give it as the code has it now, as in --name ${guess ?? 'UserCard'}.`,
    });
  }
  const fallback = inStyle('kebab', name);
  return { name, generator: (await answer('as', 'What should the generator be called?', fallback)) ?? fallback };
}

const PROBLEMS = {
  name: (name: string): string | undefined =>
    /^\p{L}[\p{L}\p{N}_ ./-]*$/u.test(name)
      ? undefined
      : 'Give a name that starts with a letter, such as UserCard or "user card".',
  as: (name: string): string | undefined =>
    /^[\p{L}\p{N}](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}])?$/u.test(name) && name !== 'node_modules'
      ? undefined
      : 'Give a name of letters, digits and dashes, such as card. It becomes a folder in .xo/generators.',
};

/** The name of the first path that was given, or else of a new file. */
function guessName({ files, olderFiles }: Work, paths: string[]): string | undefined {
  const candidates = [...(olderFiles ? [] : paths), ...files.filter(({ before }) => !before).map((file) => file.path)];
  const names = candidates
    .flatMap((file) => file.split('/').slice(-2).reverse())
    .map((name) => name.replace(/\..*/, ''));
  return names.find((name) => !PROBLEMS.name(name) && !/^(?:index|page|route|src|app|lib|README)$/.test(name));
}

function checkFolder(tree: Tree, folder: string, force: boolean | undefined): void {
  if (!tree.exists(folder)) return;
  const isGenerator = tree.exists(`${folder}/${MANIFEST_FILE}`);
  if (isGenerator ? force : tree.entry(folder)?.kind === 'folder' && tree.children(folder).length === 0) return;
  throw new XoError('FILES_IN_THE_WAY', `${folder} already exists${isGenerator ? '' : ', and is not a generator'}.`, {
    hint: `Choose another name with --as${isGenerator ? ', or add --force to replace that generator' : ''}.`,
  });
}

function testCase(name: string, before: Files, after: Files): Files {
  const answers = Buffer.from(`${JSON.stringify({ name }, null, 2)}\n`);
  const files: Files = new Map([[`${CASE_FOLDER}/answers.json`, { bytes: answers, canRun: false }]]);
  for (const [side, some] of Object.entries({ before, after })) {
    for (const [file, content] of some) files.set(`${CASE_FOLDER}/${side}/${hiddenName(file)}`, content);
  }
  return files;
}

function summaryOf({
  actions,
  spellings,
  omissions,
}: GeneratorDraft): Pick<ExtractResult, 'actions' | 'spellings' | 'omitted'> {
  return {
    actions: actions.map(({ type, target }) => ({
      type: String(type),
      target: String(target ?? DEFAULT_TARGETS[String(type)]),
    })),
    spellings: spellings.map(({ text, call }) => ({ text, tag: `{{${call}}}` })),
    omitted: omissions,
  };
}

function describe(omissions: Omission[]): string {
  return listed(omissions.map((omission) => visible(`${omission.path}: ${omission.reason}`)));
}

function nothingToExtract(omissions: Omission[], since: string | undefined): XoError {
  if (omissions.length > 0) {
    return new XoError('SOURCE_NOT_FOUND', `A generator can't make any of these changes:${describe(omissions)}`, {
      hint: 'xo extracts new files, and additions to files that were there.',
    });
  }
  const problem = since === undefined ? 'There are no files at those paths.' : `No file has changed since ${since}.`;
  const advice =
    since === undefined ? 'Check the paths.' : 'If the work is committed, give an earlier ref, such as HEAD~1.';
  return new XoError('SOURCE_NOT_FOUND', problem, { hint: `${advice} Ignored files, lockfiles and .xo don't count.` });
}

function nameNotFound(name: string, guess: string | undefined, omissions: Omission[]): XoError {
  const rest = omissions.length > 0 ? ` These changes can't be extracted:${describe(omissions)}` : '';
  const example = guess && inStyle('kebab', guess) !== inStyle('kebab', name) ? `, such as --name ${guess}` : '';
  return new XoError(
    'INVALID_ANSWER',
    `The name "${name}" is not in the paths or the text to extract, in any spelling.${rest}`,
    {
      hint: `Give the name that the code has now${example}. It must stand as a whole word, as Card does in useCard.`,
    },
  );
}
