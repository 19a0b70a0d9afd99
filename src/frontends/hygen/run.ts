import fs from 'node:fs';
import path from 'node:path';
import { XoError } from '../../base/errors';
import { collectWarnings, type Host } from '../../base/host';
import { Executor, summariseFailures } from '../../engine/executor';
import { isDryRun } from '../../engine/options';
import { RunContext } from '../../engine/run-context';
import { toResult } from '../../transaction/report';
import { runStaged } from '../../transaction/run';
import { checkPathName, isXoState } from '../../tree/path-guard';
import type { RunOptions, RunReport } from '../frontend';
import { type Action, DEFAULT_ACTION, findAction, findHook, templateFiles } from './actions';
import type { Project } from './config';
import type { Arguments, Locals } from './flags';
import { runHook } from './hooks';
import { withHygenPackages } from './project-code';
import { Prompter, type PrompterOptions } from './prompter';
import { createHelpers, Renderer, readTemplate, type Template } from './render';
import { withEnvironment, withHygenCommand } from './shell';
import { starterTemplates } from './starter';
import { checkTemplate, commandOf, plainText, type StepOptions, StepRunner } from './steps';

interface HygenRunOptions
  extends Omit<RunOptions, 'generator' | 'words' | 'yes'>,
    Arguments,
    PrompterOptions,
    Pick<StepOptions, 'conflictHint'> {
  /** The folder that holds the run's history. */
  root: string;
  /** See `CommandLine`. */
  ambiguous?: string[];
}

/** An action, rendered and ready to be carried out. */
interface Plan {
  name: string;
  templates: Template[];
  locals: Locals;
  prompter: Prompter;
}

/** Runs one action: its hook, then all of its rendering, and then its steps, all or nothing. */
export function runAction(
  project: Project,
  options: HygenRunOptions,
  outer: Host,
): Promise<RunReport & { name: string }> {
  const { host, warnings } = collectWarnings(outer);
  return withHygenPackages(async () => {
    const { name, templates, locals, prompter } = await planAction(project, options, host);
    for (const template of templates) checkTemplate(template);
    const { root, keepGoing, format } = options;
    // A hook may turn the run into a dry run, too.
    const dryRun = isDryRun(options) || Boolean(locals.dry);
    const templatesFolder = path.resolve(project.start, String(locals.templates));
    // As under Hygen, commands follow a hook that calls process.chdir(), and `to` does not.
    const commandFolder = process.cwd() === project.processFolder ? project.start : process.cwd();
    let failures: XoError[] = [];
    let messages: string[] = [];
    const outcome = await runStaged({ root, kind: 'generate', generator: name, dryRun, host }, async (run) => {
      const context = new RunContext(run, { host, yes: options.yes });
      for (const secret of prompter.secrets) context.secrets.add(secret);
      // The templates are the project's own code, so like a plopfile they may write outside it.
      const locate = (target: string): string => {
        checkPathName(target);
        const file = run.tree.locate(target);
        if (!isXoState(file)) return file;
        throw new XoError('FORBIDDEN_PATH', `${target} is inside xo's own records, where a generator may not write.`, {
          hint: 'Choose another target.',
        });
      };
      const executor = new Executor(context, { keepGoing, format, locate, allowBrokenSyntax: true });
      const steps = new StepRunner(context, executor, {
        ...options,
        project,
        templatesFolder,
        commandFolder,
        prompter,
      });
      if (!dryRun && templates.some(commandOf)) await withHygenCommand((env) => steps.run(templates, env));
      else await steps.run(templates, {});
      await executor.finish();
      failures = executor.failures;
      messages = templates.flatMap(({ attributes: { message } }) =>
        message ? context.secrets.hide(plainText(message)) : [],
      );
    });
    const error = summariseFailures(failures, outcome.id !== undefined);
    const result = toResult(outcome, { dryRun, diff: Boolean(options.diff), warnings, error });
    if (result.ok && !dryRun && messages.length > 0) result.messages = [messages.join('\n')];
    return { result, name, root };
  });
}

async function planAction(project: Project, options: HygenRunOptions, host: Host): Promise<Plan> {
  const { start, config } = project;
  const { words, flags, typed } = options;
  const starter = starterTemplates(words, config.templates !== undefined);
  if (starter)
    return { name: 'init self', templates: starter, locals: {}, prompter: new Prompter('', {}, options, host) };

  const found = findAction(project, words);
  const { templates, actionfolder, generator, action, subaction } = found;
  const name = action === DEFAULT_ACTION ? generator : `${generator} ${action}`;
  refuseAmbiguousFlags(project, found, options.ambiguous ?? []);
  const named = found.name ? { name: found.name } : {};
  // A name is text, even if it looks like a number.
  const given = typeof flags.name === 'number' ? { ...flags, name: String(flags.name) } : flags;
  const args = { ...named, ...given };
  const prompter = new Prompter(name, args, options, host);
  const h = createHelpers();
  const hook = findHook(path.resolve(start, actionfolder));
  const answers = hook
    ? await withCommandFor(hook, isDryRun(options), () => runHook(hook, { args, h, config, prompter, typed }))
    : {};
  const builtIn = {
    templates,
    actionfolder,
    generator,
    action,
    subaction,
    _: words,
    ts: process.env.HYGEN_TS || Date.now(),
  };
  const locals: Locals = { ...builtIn, ...given, ...named, ...answers, cwd: config.cwd };

  // A hook may have chosen other templates, by giving `actionfolder` or `subaction`.
  const filter = locals.subaction ? String(locals.subaction) : undefined;
  const files = templateFiles(path.resolve(start, String(locals.actionfolder)), filter, host.warn);
  if (files.length === 0 && (filter || !hook))
    host.warn(`${name} has no template${filter ? ` that matches "${filter}"` : ''}.`);
  const parsed = files.map(readTemplate);
  const renderer = files.length > 0 ? new Renderer(project, locals, h, parsed) : undefined;
  return { name, templates: parsed.flatMap((template) => renderer?.render(template) ?? []), locals, prompter };
}

/** A hook may start `hygen` itself. Providing the command takes time, so that is done only if the hook names it. */
function withCommandFor(hook: string, dryRun: boolean, work: () => Promise<Locals>): Promise<Locals> {
  if (!/['"`\s]hygen['"`\s]/.test(fs.readFileSync(hook, 'utf8'))) return work();
  return withHygenCommand((env) => withEnvironment(env, work), { dryRun });
}

/** In `component new --json x`, x is the name, unless the generator has a `json` of its own. Then nobody can tell. */
function refuseAmbiguousFlags({ start }: Project, { actionfolder }: Action, flags: string[]): void {
  if (flags.length === 0) return;
  const folder = path.resolve(start, actionfolder);
  const texts = [findHook(folder) ?? [], templateFiles(folder, undefined, () => undefined)].flat();
  const source = texts.map((file) => fs.readFileSync(file, 'utf8')).join('\n');
  for (const flag of flags) {
    const key = flag.replace(/^-+/, '');
    const use = `\\b(locals|args)\\.${key}\\b|name:\\s*['"]${key}['"]|<%(?:(?!%>)[^'"\`])*(?<![.\\w])${key}\\b`;
    if (!new RegExp(use).test(source)) continue;
    throw new XoError('USAGE', `${flag} is a flag of xo, and this generator reads "${key}" too.`, {
      hint: `To give the generator a value, write ${flag}=<value>. For xo's flag, put it last.`,
    });
  }
}
