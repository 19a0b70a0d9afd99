import type { Host } from '../base/host';
import type { GenerateOptions } from '../engine/options';
import type { Result } from '../transaction/report';

/** One kind of generator: where its generators are found, and how they are described and run. */
export interface Frontend {
  /** The heading over its generators in `xo list`. */
  title: string;
  /** Whether the project has generators of this kind. It looks only at file names, and runs none of their code. */
  isPresent(search: Search): boolean;
  /** Its generators in this project. It is called only if `isPresent`, and may load the project's code. */
  discover(search: Search): Promise<GeneratorHandle[]>;
}

export interface Search {
  /** The project's root. */
  root: string;
  /** The folder that the person is in. It is outside `root` when they gave `--dir`. */
  cwd: string;
  host: Host;
}

export interface GeneratorHandle extends GeneratorSummary {
  /** Other names that `xo run` and `xo show` take for it. */
  aliases?: string[];
  describe(): Promise<GeneratorDetails>;
  run(options: RunOptions, host: Host): Promise<RunReport>;
}

/** One line of `xo list`. */
export interface GeneratorSummary {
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
}

export interface RunReport {
  result: Result;
  /** The folder that holds the run's history. */
  root?: string | undefined;
}
