import { usage } from './usage';

/** Every flag of every command but `xo plop`, `xo turbo` and `xo hygen`, which have those of their tools. */
export const FLAGS = {
  input: { type: 'string', short: 'i', multiple: true, value: 'KEY=VALUE', help: 'Answer a prompt (repeatable)' },
  answers: { type: 'string', value: 'FILE', help: 'Answer prompts from a JSON file' },
  yes: { type: 'boolean', short: 'y', help: 'Ask nothing: take defaults, or what Enter would' },
  'dry-run': { type: 'boolean', help: 'Show what would happen; write and run nothing' },
  diff: { type: 'boolean', help: 'A dry run that prints a unified diff' },
  force: { type: 'boolean', help: 'Overwrite existing files, and allow broken syntax' },
  'skip-existing': { type: 'boolean', help: 'Keep existing files' },
  'keep-going': { type: 'boolean', help: 'Carry on past a failed action, and keep the rest' },
  format: { type: 'boolean', help: "Format with the project's Prettier or Biome" },
  'no-format': { type: 'boolean', help: 'Format nothing, even if the generator asks for it' },
  check: { type: 'boolean', help: 'Write nothing; exit 1 if an update is due' },
  to: { type: 'string', value: 'REF', help: 'Update to this branch, tag or commit' },
  source: { type: 'string', value: 'WHERE', help: 'Follow a generator that has moved' },
  recursive: { type: 'boolean', short: 'r', help: "Update the workspace's members too" },
  update: { type: 'boolean', help: "Write each case's after/ folder" },
  'run-commands': { type: 'boolean', help: 'Run commands and scripts too' },
  name: { type: 'string', value: 'NAME', help: 'The name in the code that changes with each run' },
  as: { type: 'string', value: 'NAME', help: 'What to call the new generator' },
  since: { type: 'string', value: 'REF', help: 'Take what has changed since this git commit' },
  trust: { type: 'boolean', help: 'Let a generator from git run its commands' },
  offline: { type: 'boolean', help: 'Use cached generators; fetch nothing' },
  dir: { type: 'string', value: 'PATH', help: "The project's root" },
  json: { type: 'boolean', help: 'Print one JSON value, and ask nothing' },
  help: { type: 'boolean', short: 'h', help: 'Show help' },
  version: { type: 'boolean', short: 'v', help: "Show xo's version" },
} as const;

export type FlagName = keyof typeof FLAGS;

export type Flags = {
  [Name in FlagName]?: (typeof FLAGS)[Name] extends { multiple: true }
    ? string[]
    : (typeof FLAGS)[Name]['type'] extends 'string'
      ? string
      : boolean;
};

export interface Invocation {
  command: string;
  words: string[];
  flags: Flags;
}

/** Harmless where they mean nothing, so that a script can pass them to every command. */
export const EVERYWHERE: FlagName[] = ['dir', 'json', 'yes', 'offline', 'help', 'version'];

/** What `--format` and `--no-format` say. With neither, the generator decides. */
export function formatChoice(flags: Pick<Flags, 'format' | 'no-format'>): boolean | undefined {
  if (flags.format && flags['no-format'])
    throw usage('--format and --no-format say opposite things.', 'Give one of them.');
  return flags['no-format'] ? false : flags.format;
}
