import path from 'node:path';
import { encode } from '../../base/encoding';
import { toXoError, XoError } from '../../base/errors';
import { unlessInterrupted } from '../../base/host';
import { relativePath, resolveIn, shownPath } from '../../base/paths';
import { conflictError } from '../../engine/conflicts';
import { editEffect, type Step } from '../../engine/effects';
import type { Executor } from '../../engine/executor';
import type { GenerateOptions } from '../../engine/options';
import type { RunContext } from '../../engine/run-context';
import { type Content, sameContent } from '../../tree/entry';
import { textOf } from '../../tree/text-files';
import type { Project } from './config';
import { inject, isOff, isOn } from './inject';
import { callProjectCode } from './project-code';
import type { Prompter } from './prompter';
import type { Template } from './render';
import { shellLine, withEnvironment } from './shell';

const STYLE =
  /\{(?:bold|dim|italic|underline|inverse|strikethrough|reset|gr[ae]y|(?:bg)?(?:black|red|green|yellow|blue|magenta|cyan|white)(?:bright)?|(?:bg)?(?:hex|rgb|keyword)\([^)]*\))(?:\.[\w(),#']+)*\s([^{}]*)\}/i;

export interface StepOptions extends Pick<GenerateOptions, 'force' | 'skipExisting'> {
  project: Project;
  /** The folder that `from` starts in. */
  templatesFolder: string;
  /** The folder that `sh` runs in. */
  commandFolder: string;
  prompter: Prompter;
  /** What the person can do about files that are in the way, if that is not the usual advice. */
  conflictHint?: string | undefined;
}

/** Refuses front matter that can't be carried out, before anything is written. */
export function checkTemplate({ file, attributes }: Template): void {
  const refuse = (problem: string, hint: string): never => {
    throw new XoError('INVALID_TEMPLATE', problem, { place: shownPath(file), hint });
  };
  if (attributes.setup) {
    refuse('xo does not support "setup", which downloads a repository.', 'Fetch it with git or degit in an "sh" line.');
  }
  for (const key of ['to', 'from', 'sh']) {
    const value = attributes[key];
    if (value && (typeof value === 'object' || (value === true && key !== 'sh'))) {
      refuse(`"${key}" must be text, but YAML reads it as ${JSON.stringify(value)}.`, 'Put quotes around it.');
    }
  }
}

export function commandOf({ attributes: { sh } }: Template): string | undefined {
  return (typeof sh === 'string' && sh.trim()) || undefined;
}

export function targetOf({ attributes: { to } }: Template): string | undefined {
  return to && !isOff(to) && String(to).trim() ? String(to) : undefined;
}

export function isInjection({ attributes }: Template): boolean {
  return Boolean(attributes.inject) && !isOff(attributes.inject);
}

/** A `message` or an `echo` without its colour marks, as in `{bold text}`. */
export function plainText(value: unknown): string {
  let text = String(value).trimEnd();
  while (STYLE.test(text)) text = text.replace(STYLE, '$1');
  return text;
}

/**
 * Turns rendered templates into steps for the executor. It does so one at a time, because whether a file is in the
 * way depends on what the templates and commands before it have done.
 */
export class StepRunner {
  private count = 0;

  constructor(
    private readonly context: RunContext,
    private readonly executor: Executor,
    private readonly options: StepOptions,
  ) {}

  /** `env` is added to the environment of commands. */
  async run(templates: Template[], env: Record<string, string>): Promise<void> {
    for (const [index, template] of templates.entries()) {
      const to = targetOf(template);
      let copied: Content | undefined;
      if (to !== undefined && isInjection(template)) await this.inject(template, to);
      else if (to !== undefined) copied = await this.add(template, to, () => templates.slice(index + 1));
      if (template.attributes.echo) this.say(plainText(template.attributes.echo));
      const command = commandOf(template);
      if (command) await this.shell(template, command, (copied && textOf(copied)?.text) ?? template.body, env);
    }
  }

  /** Returns what `from` supplied, which takes the place of the body. */
  private async add(template: Template, to: string, later: () => Template[]): Promise<Content | undefined> {
    if (template.attributes.skip_if === 'true') return undefined;
    const { tree } = this.context.run;
    const target = this.fromRoot(to);
    const existing = tree.entry(target);
    const choice = existing && this.choiceFor(template);
    if (choice === 'keep') return this.skip(to);
    let content: Content;
    try {
      content = this.contentOf(template, to);
    } catch (error) {
      await this.execute(template, 'add', { kind: 'error', error: toXoError(error, shownPath(template.file)) });
      return undefined;
    }
    // A `to` whose file name is conditional may name a folder. People answer no to that, and the run goes on.
    if (choice === 'ask' && !(existing?.kind === 'file' && sameContent(existing.content, content))) {
      const overwrites = await this.options.prompter.confirmOverwrite(to);
      if (overwrites === undefined && existing?.kind === 'file') throw this.inTheWay(target, later());
      if (overwrites === false) return this.skip(to);
    }
    const files = [{ target, content, canRun: false }];
    await this.execute(template, 'add', { kind: 'files', summary: target, files, ifExists: 'overwrite' });
    return template.attributes.from ? content : undefined;
  }

  /** What happens to a file that is there already. */
  private choiceFor({ attributes }: Template): 'keep' | 'overwrite' | 'ask' {
    if (this.options.skipExisting) return 'keep';
    if (attributes.force && !isOff(attributes.force)) return 'overwrite';
    if (isOn(attributes.unless_exists)) return 'keep';
    return this.options.force || process.env.HYGEN_OVERWRITE ? 'overwrite' : 'ask';
  }

  private contentOf({ attributes: { from }, body, encoding }: Template, to: string): Content {
    if (!from) return encode({ text: body, encoding }, to);
    const source = path.join(this.options.templatesFolder, String(from));
    const entry = this.context.run.tree.entry(source);
    if (entry?.kind === 'file') return entry.content;
    throw new XoError('SOURCE_NOT_FOUND', `There is no file ${shownPath(source)} to copy.`, {
      hint: '"from" is a path that starts in the templates folder.',
    });
  }

  /** Names the later files that are in the way too, so that one error tells of them all. */
  private inTheWay(first: string, later: Template[]): XoError {
    const others = later.flatMap((template) => {
      const to = isInjection(template) || template.attributes.skip_if === 'true' ? undefined : targetOf(template);
      const existing =
        to && this.choiceFor(template) === 'ask' ? this.context.run.tree.entry(this.fromRoot(to)) : undefined;
      const differs = existing?.kind === 'file' && !sameContent(existing.content, Buffer.from(template.body));
      return to && differs ? this.fromRoot(to) : [];
    });
    const { code, message, hint } = conflictError([...new Set([first, ...others])]);
    return new XoError(code, message, { hint: this.options.conflictHint ?? hint });
  }

  private inject(template: Template, to: string): Promise<void> {
    const apply = (text: string | undefined, warn: (problem: string) => void): string | undefined => {
      const explain = (reason: string): void => warn(`Nothing was injected into ${to}: ${reason}`);
      if (text !== undefined) return inject(text, template.body, template.attributes, explain);
      // A command that a dry run skipped might have made the file.
      if (this.executor.skippedCommand === undefined) explain('there is no such file.');
      return undefined;
    };
    // `creates` leaves a missing file to `apply`, since under Hygen the run goes on.
    const effect = editEffect({
      targets: [this.fromRoot(to)],
      creates: true,
      editOf: () => ({ apply, units: () => [] }),
    });
    return this.execute(template, 'inject', effect);
  }

  private async shell(template: Template, command: string, input: string, env: Record<string, string>): Promise<void> {
    const { project, commandFolder } = this.options;
    const mayFail = isOn(template.attributes.sh_ignore_exit);
    if (project.config.exec && !this.context.run.dryRun) return this.runThroughConfig(command, input, env, mayFail);
    const cwd = relativePath(this.context.run.tree.root, commandFolder) || '.';
    const program = { summary: command, identity: command, cwd, env, input, mayFail, isQuiet: true };
    await this.execute(template, 'sh', { kind: 'program', file: shellLine(command), args: undefined, ...program });
  }

  private async runThroughConfig(
    command: string,
    input: string,
    env: Record<string, string>,
    mayFail: boolean,
  ): Promise<void> {
    const { run, host, secrets } = this.context;
    const { config, configFile = '' } = this.options.project;
    await run.outside(secrets.hide(command), async (runEnv) => {
      const exec = (): Promise<unknown> => callProjectCode(configFile, () => config.exec?.(command, input));
      try {
        await withEnvironment({ ...env, ...runEnv }, () => unlessInterrupted(host, exec()));
      } catch (error) {
        if (!mayFail || host.signal?.aborted) throw secrets.hideIn(toXoError(error));
      }
    });
    run.checkpoint();
  }

  private async execute(template: Template, type: string, effect: Step['effect']): Promise<void> {
    await this.executor.execute({ steps: [{ id: this.count++, type, place: () => shownPath(template.file), effect }] });
  }

  private skip(to: string): undefined {
    this.say(`Skipped ${to}, which already exists.`);
  }

  private say(line: string): void {
    this.context.host.step(this.context.secrets.hide(line));
  }

  private fromRoot(to: string): string {
    const { start, config } = this.options.project;
    return relativePath(this.context.run.tree.root, resolveIn(resolveIn(start, config.cwd), to));
  }
}
