import type { XoError } from '../base/errors';
import type { JsonObject } from '../base/json';
import type { EditUnit } from '../formats/edit';
import type { Context } from '../frontends/manifest/context';
import type { Fields } from '../frontends/manifest/fields';
import type { Generator } from '../frontends/manifest/generator';
import type { Action } from '../frontends/manifest/schema';
import type { Content } from '../tree/entry';

// An action is rendered into one of four effects. Runs, previews and updates know only these four.

/** What an action has to work with while it is rendered. */
export interface Scope {
  generator: Generator;
  context: Context;
  fields: Fields;
}

export interface PlannedFile {
  target: string;
  /** Undefined for an empty folder. */
  content: Content | undefined;
  canRun: boolean;
}

export interface Files {
  kind: 'files';
  files: PlannedFile[];
  /** The author's word on a file that is in the way. */
  ifThere: 'overwrite' | 'keep' | undefined;
}

export interface Edit {
  kind: 'edit';
  target: string;
  /** Whether it makes the file if that is missing. */
  creates: boolean;
  /** Gives undefined, after a warning, if there was nothing to change. */
  apply(text: string | undefined, warn: (problem: string) => void): string | undefined;
  units(): EditUnit[];
  /** The text that it adds, if that is to be added only once. */
  once?: string | undefined;
  /** The value that it sets, if that is an environment variable's. */
  variable?: { key: string; value: string };
}

/** `text` after the edit, or as it is if there is nothing to change. No warning is given. */
export function withEdit(text: string, edit: Edit): string {
  return edit.apply(text, () => undefined) ?? text;
}

export type { EditUnit };

export interface Program {
  kind: 'program';
  cwd: string;
  /** Differs between two versions if the program has changed. */
  identity: string;
  /** With no `args`, `file` is a line for the shell. */
  file: string;
  args: string[] | undefined;
  env: Record<string, string>;
  /** A command's summary, with each value first put through `change`. */
  summaryWith?: (change: (value: string) => string) => string;
}

interface GeneratorCall {
  kind: 'call';
  reference: string;
  answers: JsonObject;
}

export type Effect = (Files | Edit | Program | GeneratorCall) & {
  /** Follows the action's type in a dry run. */
  summary: string;
};

export interface Step {
  index: number;
  type: Action['type'];
  place(): string;
  /** A fault in rendering waits here, so that a run that keeps going can pass over it. */
  effect: Effect | { kind: 'fault'; error: XoError };
}
