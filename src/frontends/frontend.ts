import type { Host } from '../base/host';
import type { ConflictChoice } from '../engine/conflicts';
import type { GenerateOptions } from '../engine/options';
import type { RepeatedAnswer } from '../prompts/repeat';
import type { Result } from '../transaction/report';

/** One kind of generator: where its generators are found, and how they are described and run. */
export interface Frontend {
  /** The heading over its generators in `xo list`. */
  title: string;
  /** Whether the project has generators of this kind. It looks only at file names, and runs none of their code. */
  isPresent(search: Search): boolean;
  /** Its generators in this project. It is called only if `isPresent`, and may load the project's code. */
  discover(search: Search): Promise<GeneratorHandle[]>;
  /** Whether it would load the file at this path from the root as code. A fetched generator needs consent to write it. */
  loads?(file: string, root: string): boolean;
  /** For generators that are data: finds one by name, without listing the others and without running any code. */
  find?(name: string, search: Search): Promise<GeneratorHandle | undefined>;
}

export interface Search {
  /** The project's root. */
  root: string;
  /** The folder that the person is in. It is outside `root` when they gave `--dir`. */
  cwd: string;
  host: Host;
  /** `--dir` as it was given, and `--force`. A plopfile reads these when it is loaded. */
  dir?: string | undefined;
  force?: boolean | undefined;
  /** Fetch nothing. */
  offline?: boolean | undefined;
}

export interface GeneratorHandle extends GeneratorSummary {
  /** Other names that `xo run` and `xo show` take for it. */
  aliases?: string[];
  /** Worked out only for `xo list` and the picker. */
  status?(): GeneratorStatus;
  describe(): Promise<GeneratorDetails>;
  run(options: RunOptions, host: Host): Promise<RunReport>;
}

export interface GeneratorStatus {
  /** Whether its rules allow it in this project. */
  fits?: boolean;
  /** Whether this project has a record of it. */
  applied?: boolean;
}

/** One line of `xo list`. */
export interface GeneratorSummary extends GeneratorStatus {
  /** What `xo run` takes. It may be several words. */
  name: string;
  description: string;
  /** `project` or `feature` for a generator.json, and otherwise the tool that it was written for. */
  type: string;
  /** The kind of place that it was found in, such as `project` or `plopfile`. */
  source: string;
}

/** What `xo show` prints beside the summary. */
export interface GeneratorDetails {
  /** The file or folder that it was found in. */
  location: string;
  prompts: PromptDetails[];
  /** One line for each. */
  actions: string[];
  /** The paths that it writes or edits, as far as they are known without running it. */
  files?: string[];
  commands?: string[];
  /** What it needs of a project, one line for each rule. */
  rules?: string[];
  /** A manifest's own top-level fields, which `--json` includes. */
  fields?: Record<string, unknown>;
  /** Its prompts and actions as they would be in this project, with real paths and defaults. */
  inProject?: GeneratorStatus & Pick<GeneratorDetails, 'rules' | 'prompts' | 'actions'>;
}

export interface PromptDetails {
  name: string;
  type: string;
  message: string;
  default?: unknown;
  choices?: unknown[] | undefined;
  when?: string | undefined;
}

export interface RunOptions extends GenerateOptions {
  /** The words after the generator's name, which answer its prompts in order. `_` leaves one to be asked. */
  words?: string[] | undefined;
  /** Set by the command line alone, which may wait for work that a generator's code started and did not await. */
  ownsProcess?: boolean | undefined;
  /** Whether any front end loads this file. */
  isProjectCode?: ((file: string, root: string) => boolean) | undefined;
}

export interface RunReport {
  result: Result;
  /** What the summary calls the run, if that is not the name that it was asked for by. */
  name?: string;
  /** The folder that holds the run's history. */
  root?: string | undefined;
  /** What it takes to make the same run without questions. A front end that prints that itself leaves this out. */
  repeat?: { answers(): RepeatedAnswer[]; conflictChoices: Set<ConflictChoice> } | undefined;
  /** One sentence, for a run that changed no file. */
  whyUnchanged?(): string;
  /** The command that installs the dependencies that the run added. */
  install?: string | undefined;
}
