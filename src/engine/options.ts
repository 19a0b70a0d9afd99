import type { Ask, Host } from '../base/host';
import type { RootOptions } from '../project/root';

/** The ways a caller can let xo talk. Without them it prints nothing and asks nothing. */
export interface Channels {
  /** Answers prompts, and the questions about overwriting and trust. */
  ask?: Ask | undefined;
  /** Gets warnings, news such as a rollback, and the lines of a dry run. */
  log?: ((message: string) => void) | undefined;
  /** Gets what commands print. */
  output?: ((text: string) => void) | undefined;
  /** Aborting it rolls the run back. */
  signal?: AbortSignal | undefined;
}

/** What every operation that writes takes. */
export interface WriteOptions extends RootOptions {
  /** Write nothing and run no command. */
  dryRun?: boolean | undefined;
  /** A dry run whose changes each have a `diff`. */
  diff?: boolean | undefined;
}

export interface AnswerOptions {
  /** By prompt name. Text is converted as if it was typed. */
  answers?: Record<string, unknown> | undefined;
  /** Ask nothing, and take what Enter would. */
  yes?: boolean | undefined;
}

export interface SourceOptions {
  /** Let a fetched generator run its commands and scripts. */
  trust?: boolean | undefined;
  /** Use only what is cached. */
  offline?: boolean | undefined;
}

export interface FormatOptions {
  /** Whether to run the project's Prettier or Biome on what is written. By default the generator decides. */
  format?: boolean | undefined;
}

export interface GenerateOptions extends WriteOptions, AnswerOptions, SourceOptions, FormatOptions {
  /** A path, a name or a git reference. */
  generator: string;
  /** Overwrite existing files, and go ahead with edits that leave a file unparsable. */
  force?: boolean | undefined;
  /** Keep existing files. */
  skipExisting?: boolean | undefined;
  /** Carry on past a failed action. The result then has `ok: false` and an `error`. */
  keepGoing?: boolean | undefined;
}

export function isDryRun({ dryRun, diff }: WriteOptions): boolean {
  return Boolean(dryRun || diff);
}

export function quietHost({ ask, log, output, signal }: Channels = {}): Host {
  const ignore = (): void => undefined;
  const say = log ?? ignore;
  const waiting = (): (() => void) => ignore;
  return {
    warn: say,
    tell: say,
    step: say,
    progress: ignore,
    waiting,
    ask,
    terminal: false,
    output: output ?? ignore,
    signal,
  };
}

export function givenAnswers({ answers = {} }: AnswerOptions): Map<string, unknown> {
  return new Map(Object.entries(answers).filter(([, value]) => value !== undefined && value !== null));
}
