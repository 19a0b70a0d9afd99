// `xo turbo workspace`: asks what the flags leave open, and makes the workspace.
import { builtinModules } from 'node:module';
import path from 'node:path';
import { XoError } from '../../base/errors';
import type { Host } from '../../base/host';
import { isInside, relativePath } from '../../base/paths';
import { didYouMean } from '../../base/suggest';
import { Consent } from '../../engine/consent';
import { RiskyFiles } from '../../engine/risky-files';
import { consentItemsFor, riskyFilesWarning, textIn } from '../../engine/trust-check';
import { BypassAnswers } from '../../frontends/plop/prompts/bypass-answers';
import { PromptRunner } from '../../frontends/plop/prompts/prompt-runner';
import {
  folderProblem,
  readWorkspace,
  stageWorkspace,
  type WorkspaceCopy,
} from '../../frontends/plop/turbo/new-workspace';
import type { PromptQuestion } from '../../frontends/plop/types/prompts';
import { isProjectCode } from '../../frontends/registry';
import { realFolder } from '../../project/root';
import { readSignals } from '../../project/signals';
import { type WorkspaceMember, workspaceAround, workspaceMembers } from '../../project/workspaces';
import { fetchRepository } from '../../sources/git/fetch';
import { parseGitReference } from '../../sources/git/reference';
import { type Result, toResult } from '../../transaction/report';
import { type Run, runStaged } from '../../transaction/run';
import { Tree } from '../../tree/tree';
import type { PickOptions } from '../plop/choose';
import { usage } from '../usage';
import type { TurboArguments } from './arguments';

const TYPES = ['app', 'package'];
const SECTIONS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
const PACKAGE_NAME = /^(@[a-z\d._-]+\/[a-z\d._-]+|[a-z\d-][a-z\d._-]*)$/;
const GITHUB_URL = /^https:\/\/github\.com\/([^/]+)\/([^/]+?)(?:\.git)?(?:\/tree\/(.+?))?\/?$/;

/** Asks one question, which is named after the flag that answers it. */
type AskOne = <T = string>(question: PromptQuestion & { name: string }) => Promise<NoInfer<T>>;

export async function addWorkspace(
  args: TurboArguments,
  root: string,
  asking: PickOptions & { host: Host },
): Promise<Result> {
  const { host } = asking;
  checkArguments(args);
  const generator = 'turbo workspace';
  const flagFor = (flag: string): string => `--${flag} <value>`;
  const runner = new PromptRunner({
    ...asking,
    generator,
    given: new BypassAnswers([]),
    yes: args.has('yes'),
    flagFor,
  });
  const ask: AskOne = async (question) => (await runner.run([question]))[question.name];
  const [diff, dryRun] = [args.has('diff'), args.has('diff') || args.has('dry-run')];
  const members = workspaceMembers(root);
  const isApp = ({ folder }: WorkspaceMember): boolean => isInside(path.join(root, 'apps'), folder);

  // The type only suggests a folder, so with --destination a run that can't ask does without it.
  const preset = args.has('destination') ? 'app' : undefined;
  const type =
    args.value('type') ??
    (await ask({ name: 'type', type: 'list', message: 'An app or a package?', choices: TYPES, default: preset }));
  const name =
    args.value('name') ?? (await ask({ name: 'name', message: `The ${type}'s name?`, validate: validateName }));
  const ofType = members.filter((member) => isApp(member) === (type === 'app'));
  const source = args.has('copy') ? (args.value('copy') ?? (await askSource(ofType[0] ? ofType : members, ask))) : '';
  const isFetched = source.startsWith('https://');
  const local = args.has('copy') && !isFetched ? localCopy(source, members) : undefined;
  const copy = isFetched ? await fetchCopy(source, args, host) : local;
  const folder = await chooseFolder(args.value('destination'), { root, type, name }, ask);
  const offered = members.filter((member) => args.has('show-all-dependencies') || !isApp(member));
  const dependencies = await askDependencies(offered[0] ? offered : members, ask);

  if (members.some((member) => member.name === name)) host.warn(`Another workspace is named ${name} too.`);
  if (workspaceAround(new Tree(folder)) !== root) {
    host.warn(`No workspace pattern matches ${relativePath(root, folder)}, so the package manager will not see it.`);
  }
  const range = readSignals(new Tree(root)).get('packageManager') === 'pnpm' ? 'workspace:*' : '*';
  const outcome = await runStaged({ root, kind: 'generate', generator, dryRun, host }, async (run) => {
    stageWorkspace(run.tree, { name, folder, copy, dependencies, range });
    if (isFetched) await checkFetched(run, source, new Consent(dryRun || args.has('trust'), host.ask), host);
  });
  return toResult(outcome, { dryRun, diff, warnings: [] });
}

function checkArguments(args: TurboArguments): void {
  const [[extra], type, name] = [args.words, args.value('type'), args.value('name')];
  if (extra !== undefined) throw usage(`xo turbo workspace does not expect "${extra}".`, 'Give its name with --name.');
  if (args.has('empty') && args.has('copy'))
    throw usage('--empty and --copy say opposite things.', 'Give one of them.');
  if (args.has('example-path') && !args.value('copy')?.startsWith('https://')) {
    throw usage('--example-path is for a copy from GitHub.', 'Add --copy <url>.');
  }
  if (type !== undefined && !TYPES.includes(type)) throw usage(`There is no type "${type}".`, 'Give app or package.');
  const verdict = name === undefined || validateName(name);
  if (verdict !== true)
    throw new XoError('INVALID_ANSWER', `"${name}" is not a valid package name.`, { hint: verdict });
}

function validateName(name: string): true | string {
  if (!PACKAGE_NAME.test(name) || name.length > 214) return 'Use lower case and dashes, as in my-app or @acme/my-app.';
  return [...builtinModules, 'node_modules'].includes(name) ? `Node uses that name. Add a scope: @acme/${name}` : true;
}

async function askSource(members: WorkspaceMember[], ask: AskOne): Promise<string> {
  const choices = members.map(({ name }) => name);
  return choices.length > 0 ? ask({ name: 'copy', type: 'list', message: 'Which workspace to copy?', choices }) : '';
}

function localCopy(source: string, members: WorkspaceMember[]): WorkspaceCopy {
  const member = members.find(({ name }) => name === source);
  if (member) return readWorkspace(member.folder, source);
  const names = members.map(({ name }) => name);
  throw new XoError('SOURCE_NOT_FOUND', `There is no workspace ${source ? `"${source}"` : 'to copy'}.`, {
    hint: `${didYouMean(source, names)}The workspaces are: ${names.join(', ') || 'none'}.`,
  });
}

/** A folder on GitHub, as the address bar shows it: `https://github.com/owner/repo/tree/branch/folder`. */
async function fetchCopy(url: string, args: TurboArguments, host: Host): Promise<WorkspaceCopy> {
  const [, owner, repository, place = ''] = GITHUB_URL.exec(url) ?? [];
  const [branch = '', ...folders] = place.split('/');
  const example = args.value('example-path')?.replace(/^\/|\/$/g, '');
  const subpath = example ?? folders.join('/');
  const ref =
    example === undefined ? branch : place.endsWith(`/${example}`) ? place.slice(0, -example.length - 1) : place;
  const git =
    owner && parseGitReference(`https://github.com/${owner}/${repository}.git//${subpath}${ref && `#${ref}`}`);
  if (!git)
    throw usage('--copy takes only a URL on GitHub.', 'Write https://github.com/owner/repo/tree/branch/folder.');
  const { terminal: interactive, signal, warn, waiting } = host;
  const fetched = await fetchRepository(git, { offline: false, interactive, signal, warn, waiting });
  const [top, folder] = [realFolder(fetched.folder), realFolder(path.join(fetched.folder, git.subpath))];
  if (!isInside(top, folder)) {
    throw new XoError('FORBIDDEN_PATH', `${url} is a link out of its repository.`, { hint: 'Give another URL.' });
  }
  return readWorkspace(folder, url);
}

/** A fetched copy is held to the same rules as the files of a fetched generator. */
async function checkFetched({ tree, dryRun }: Run, source: string, consent: Consent, host: Host): Promise<void> {
  const risky = new RiskyFiles(tree, isProjectCode);
  const changes = tree.changes();
  const files = changes.flatMap(({ path: file, after }) =>
    after?.kind === 'file' ? { file, before: undefined, after: textIn(after) } : [],
  );
  // A link can give any file a name that xo loads, and can lead out of the project.
  const links = changes.flatMap(({ path: file, after }) =>
    after?.kind === 'link' ? { summary: `link: ${file} (to ${after.target})` } : [],
  );
  await consent.confirm(source, [...consentItemsFor(files, risky), ...links]);
  const warning = riskyFilesWarning(source, files, dryRun ? risky : undefined);
  if (warning) host.warn(warning);
}

async function chooseFolder(
  given: string | undefined,
  { root, type, name }: { root: string; type: string; name: string },
  ask: AskOne,
): Promise<string> {
  const isWorkspace = (folder: string): boolean => workspaceAround(new Tree(folder)) === root;
  if (given !== undefined) {
    const problem = folderProblem(realFolder(given));
    if (!problem) return realFolder(given);
    throw new XoError('FILES_IN_THE_WAY', `${given} ${problem}.`, { hint: 'Give another --destination.' });
  }
  const folderOf = (answer: string): string => realFolder(path.join(root, answer));
  const usual = `${type}s/${name.split('/').at(-1)}`;
  const validate = (answer: string): true | string => {
    const problem = isWorkspace(folderOf(answer)) ? folderProblem(folderOf(answer)) : 'matches no workspace pattern';
    return problem === undefined || `${answer} ${problem}.`;
  };
  const preset = isWorkspace(folderOf(usual)) ? usual : undefined;
  return folderOf(await ask({ name: 'destination', message: 'In which folder?', default: preset, validate }));
}

async function askDependencies(members: WorkspaceMember[], ask: AskOne): Promise<Record<string, string[]>> {
  const dependencies: Record<string, string[]> = {};
  const choices = members.map(({ name }) => name);
  const message = 'Make it depend on other workspaces?';
  if (choices.length === 0 || !(await ask<boolean>({ name: 'depends', type: 'confirm', message, default: false }))) {
    return dependencies;
  }
  const pick = (question: string, among: string[]): Promise<string[]> =>
    ask<string[]>({ name: 'picked', type: 'checkbox', message: question, choices: among, default: [] });
  for (const section of await pick('In which sections of its package.json?', SECTIONS)) {
    dependencies[section] = await pick(`Which workspaces as ${section}?`, choices);
  }
  return dependencies;
}
