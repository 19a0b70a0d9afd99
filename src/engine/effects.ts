import { toXoError, XoError } from '../base/errors';
import type { JsonObject } from '../base/json';
import { LIMITS } from '../base/limits';
import type { TextEdit } from '../formats/edit';
import type { StepId } from '../history/records';
import type { Content } from '../tree/entry';

/** One action, or one iteration of an action's loop, with all of its fields rendered. */
export interface Step {
  id: StepId;
  /** The action's type, as a dry run names it. */
  type: string;
  /** Where the action is written, for messages. */
  place(): string;
  /** An error in rendering waits here, so that a run with `--keep-going` can skip the step. */
  effect: Effect | { kind: 'error'; error: XoError };
}

/** All that a step can do. Whatever handles effects is an `EffectHandlers`, so a new kind fails to compile there. */
export type Effect = FilesEffect | EditEffect | DeleteEffect | ProgramEffect | CallEffect;

type EffectHandlers<Result> = { [Kind in Effect['kind']]: (effect: Extract<Effect, { kind: Kind }>) => Result };

export function handleEffect<Result>({ effect }: Step, handlers: EffectHandlers<Result>): Result {
  if (effect.kind === 'error') throw effect.error;
  return (handlers[effect.kind] as (effect: Effect) => Result)(effect);
}

interface Summarised {
  /** Follows the step's type in a dry run. */
  summary: string;
}

/** Writes whole files. */
export interface FilesEffect extends Summarised {
  kind: 'files';
  files: PlannedFile[];
  /** What the author wants done about a different file that is already there. */
  ifExists: 'overwrite' | 'keep' | undefined;
}

export interface PlannedFile {
  target: string;
  /** Undefined for an empty folder. */
  content: Content | undefined;
  canRun: boolean;
  /** The generator's file that it comes from. An update knows a renamed file by it. */
  source?: string;
  /** The number by which a record refers to it, if that is not its index in `files`. */
  position?: number;
}

/** Changes a part of one text file. */
export interface EditEffect extends Summarised, TextEdit, Omit<EditOptions, 'subject' | 'editOf'> {
  kind: 'edit';
  target: string;
  /** The same edit of another file. */
  withTarget(target: string): EditEffect;
}

interface EditOptions {
  /** The file to edit is the first of these that exists, or else the first. */
  targets: string[];
  /** Whether it makes the file if that is missing. */
  creates: boolean;
  /** What it adds, for the summary. */
  subject?: string | undefined;
  editOf(target: string): TextEdit;
  /** The text that it adds, if that is to be added only once. */
  once?: string | undefined;
  /** The environment variable that it sets, whose value may be a secret. */
  variable?: { key: string; value: string };
}

export function editEffect(options: EditOptions, target = options.targets[0] ?? ''): EditEffect {
  const { subject, editOf, ...rest } = options;
  const edit = editOf(target);
  return {
    ...rest,
    kind: 'edit',
    target,
    summary: subject ? `${subject} in ${target}` : target,
    apply: (text, warn, isNewFile) => withinSizeLimit(text, edit.apply(text, warn, isNewFile), target),
    ...(edit.changeUnits && { changeUnits: edit.changeUnits }),
    units: () => edit.units(),
    withTarget: (other) => editEffect(options, other),
  };
}

/** A regex that matches often can make a small file very large. */
function withinSizeLimit(before: string | undefined, after: string | undefined, file: string): string | undefined {
  if ((after?.length ?? 0) - (before?.length ?? 0) <= LIMITS.textBytes) return after;
  throw new XoError('LIMIT', `This edit adds more than the limit of 64 MiB to ${file}.`, {
    hint: 'Check how often it matches, or change the file with a command.',
  });
}

/** `text` after the edit, or as it is if there is nothing to change. No warning is given. */
export function withEdit(text: string, edit: TextEdit): string {
  return edit.apply(text, () => undefined) ?? text;
}

/** Removes a file or a folder, if it is there. */
interface DeleteEffect extends Summarised {
  kind: 'delete';
  target: string;
}

/** Runs a command or a script. */
export interface ProgramEffect extends Summarised {
  kind: 'program';
  cwd: string;
  /** Differs between two versions if the program has changed. */
  identity: string;
  /** With no `args`, `file` is a line for the shell. */
  file: string;
  args: string[] | undefined;
  env: Record<string, string>;
  /** The file that it runs, for a person to read before they allow it. `text` is undefined for a binary. */
  script?: { path: string; text: string | undefined } | undefined;
  /** Its standard input. By default it has the terminal, or nothing. */
  input?: string;
  /** Its output is shown only if it fails. */
  isQuiet?: boolean;
  /** The run goes on if it fails. */
  mayFail?: boolean;
  /** A command's summary, with each value first put through `change`. */
  summaryWith?: (change: (value: string) => string) => string;
}

/** Runs another generator. */
export interface CallEffect extends Summarised {
  kind: 'call';
  reference: string;
  answers: JsonObject;
}

/** The edit of the first of its targets that `exists`, or else of its first. */
export function withExistingTarget(edit: EditEffect, exists: (target: string) => boolean): EditEffect {
  const target = edit.targets.length > 1 ? edit.targets.find(exists) : undefined;
  return target === undefined || target === edit.target ? edit : edit.withTarget(target);
}

/** Names one of a step's files or edit units in a record. `file` stands for the file that an edit is made in. */
export function positionOf(step: Step, index: number | 'file'): string {
  return `${step.id}.${index}`;
}

/** An error that says which step it came from. */
export function atStep(error: unknown, step: Pick<Step, 'place'>): XoError {
  const known = toXoError(error);
  const isPlaced = /generator\.json:\d+: action \d/.test(known.place ?? '') || known.code === 'INTERRUPTED';
  return isPlaced ? known : toXoError(known, step.place());
}
