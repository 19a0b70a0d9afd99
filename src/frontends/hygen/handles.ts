// Hygen's actions as `xo list`, `xo show` and `xo run` see them.
import path from 'node:path';
import { XoError } from '../../base/errors';
import type { Host } from '../../base/host';
import { shownPath } from '../../base/paths';
import { givenAnswers } from '../../engine/options';
import type { GeneratorDetails, GeneratorHandle, PromptDetails, RunOptions, RunReport, Search } from '../frontend';
import { findAction, findHook, listActions, templateFiles } from './actions';
import { openProject, type Project } from './config';
import { type Locals, numberIfExact } from './flags';
import { importExports, withHygenPackages } from './project-code';
import { answerAsText } from './prompter';
import { readTemplate } from './render';
import { runAction } from './run';
import { commandOf, isInjection, targetOf } from './steps';

export async function hygenHandles(start: string, { root, host }: Search): Promise<GeneratorHandle[]> {
  const project = await openProject(start, host);
  return listActions(project).map(({ name, words }) => ({
    name,
    description: '',
    type: 'hygen',
    source: 'hygen',
    describe: () => describeAction(project, words, host),
    run: (options, runHost) => run(project, words, root, options, runHost),
  }));
}

/** What an action asks and does, with its front matter as it is written. It loads the hook, but does not call it. */
async function describeAction(project: Project, words: (string | number)[], host: Host): Promise<GeneratorDetails> {
  const { actionfolder, subaction } = findAction(project, words);
  const folder = path.resolve(project.start, actionfolder);
  const hook = findHook(folder);
  const exported = hook && (await withHygenPackages(() => importExports(hook)));
  const templates = templateFiles(folder, subaction, host.warn).map(readTemplate);
  const actions = templates.flatMap((template) => {
    const [to, command] = [targetOf(template), commandOf(template)];
    return [to ? `${isInjection(template) ? 'inject' : 'add'}: ${to}` : [], command ? `sh: ${command}` : []].flat();
  });
  const hookLine = hook && !Array.isArray(exported) ? [`hook: ${path.basename(hook)}, which may ask questions`] : [];
  return {
    location: shownPath(folder),
    prompts: Array.isArray(exported) ? exported.map(describeQuestion) : [],
    actions: [...hookLine, ...actions],
    files: [...new Set(templates.flatMap((template) => targetOf(template) ?? []))],
    commands: templates.flatMap((template) => commandOf(template) ?? []),
  };
}

function describeQuestion(question: Locals): PromptDetails {
  const { name, type, message, choices, initial = question.default } = question;
  const text = (value: unknown): string => (typeof value === 'function' ? '(computed)' : String(value ?? ''));
  // The answer is a choice's name, and its value only if it has no name.
  const names = Array.isArray(choices)
    ? choices.map((one) => text(one?.name || one?.value || one?.message || one))
    : undefined;
  const byDefault = typeof initial === 'function' ? undefined : initial;
  return { name: text(name), type: text(type), message: text(message), default: byDefault, choices: names };
}

async function run(
  project: Project,
  action: string[],
  root: string,
  options: RunOptions,
  host: Host,
): Promise<RunReport> {
  const { words = [], yes = false } = options;
  if (words.length > 1) {
    throw new XoError('USAGE', `A Hygen generator takes one word, its name, but ${words.length} were given.`, {
      hint: 'Give the other answers as -i key=value.',
    });
  }
  const answers = [...givenAnswers(options)];
  const typed = new Map(
    answers.flatMap(([key, value]) => [answerAsText(value) ?? []].flat().map((text) => [key, text] as const)),
  );
  const flags = Object.fromEntries(answers.map(([key, value]) => [key, key === 'name' ? value : asLocal(value)]));
  // Hooks read files from the current folder, and under Hygen that is where the templates were found.
  if (options.ownsProcess) process.chdir(project.start);
  const flagFor = (name: string): string => `-i ${name}=<value>`;
  const named = [...action, ...words.filter((word) => word !== '_')];
  const report = await runAction(project, { ...options, root, words: named, flags, typed, yes, flagFor }, host);
  const { messages } = report.result;
  return messages ? { ...report, whyUnchanged: () => messages.join('\n') } : report;
}

/** `-i` has no `--no-x`, so here "false" is false. */
function asLocal(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  return value === 'true' || value === 'false' ? value === 'true' : numberIfExact(value);
}
