import type { Host } from '../base/host';
import type { FlagName, Invocation } from './flags';

/** Does a command's work, prints the outcome, and returns the exit status. */
type Handler = (invocation: Invocation, host: Host) => Promise<number>;

export interface Command {
  usage: string;
  summary: string;
  /** Those that its help lists. It also takes the ones that go everywhere. */
  flags: FlagName[];
  /** For a flag that means something else here. */
  flagHelp?: Partial<Record<FlagName, string>>;
  mostWords: number;
  load(): Promise<Handler>;
}

const ANSWERING: FlagName[] = ['input', 'answers', 'yes'];
const PREVIEWING: FlagName[] = ['dry-run', 'diff'];
const FORMATTING: FlagName[] = ['format', 'no-format'];
const FETCHING: FlagName[] = ['trust', 'offline'];
const generating = {
  flags: [
    ...ANSWERING,
    ...PREVIEWING,
    'force',
    'skip-existing',
    'keep-going',
    ...FORMATTING,
    ...FETCHING,
  ] satisfies FlagName[],
  load: async (): Promise<Handler> => (await import('./commands/generate')).generateCommand,
};

export const COMMANDS: Record<string, Command> = {
  create: { usage: '<generator>', summary: 'Make a new project, here or in --dir', mostWords: 1, ...generating },
  add: {
    usage: '<generator…>',
    summary: 'Add features to this project',
    mostWords: Number.POSITIVE_INFINITY,
    ...generating,
  },
  run: {
    usage: '<generator> [answer…]',
    summary: "Run any generator, a plopfile's too",
    mostWords: Number.POSITIVE_INFINITY,
    ...generating,
  },
  history: {
    usage: '',
    summary: 'List the runs in this project',
    flags: [],
    mostWords: 0,
    load: async () => (await import('./commands/history')).historyCommand,
  },
  undo: {
    usage: '[id]',
    summary: 'Reverse the last run, or an earlier one',
    flags: [...PREVIEWING, 'force'],
    flagHelp: { force: "Save later edits that can't be kept, and go ahead" },
    mostWords: 1,
    load: async () => (await import('./commands/undo')).undoCommand,
  },
  update: {
    usage: '[name or id]',
    summary: "Merge in a generator's newer version",
    flags: ['check', 'to', 'source', 'recursive', ...ANSWERING, ...PREVIEWING, ...FORMATTING, ...FETCHING],
    mostWords: 1,
    load: async () => (await import('./commands/update')).updateCommand,
  },
  remove: {
    usage: '<name or id>',
    summary: "Take a generator's files and edits out again",
    flags: [...PREVIEWING, 'force', 'trust', 'offline'],
    flagHelp: {
      force: 'Save the files that you edited, and go ahead',
      trust: 'Go ahead where what is left would make xo load code',
    },
    mostWords: 1,
    load: async () => (await import('./commands/remove')).removeCommand,
  },
  list: {
    usage: '',
    summary: 'List the generators that you can run',
    flags: [],
    mostWords: 0,
    load: async () => (await import('./commands/list')).listCommand,
  },
  show: {
    usage: '<generator>',
    summary: "Show a generator's prompts, rules and actions",
    flags: ['offline'],
    mostWords: Number.POSITIVE_INFINITY,
    load: async () => (await import('./commands/show')).showCommand,
  },
  signals: {
    usage: '',
    summary: 'Show what generators see of this project',
    flags: [],
    mostWords: 0,
    load: async () => (await import('./commands/signals')).signalsCommand,
  },
  extract: {
    usage: '[path…]',
    summary: 'Make a generator from code that you have',
    flags: ['name', 'as', 'since', ...PREVIEWING, 'force'],
    flagHelp: { force: 'Replace a generator of that name' },
    mostWords: Number.POSITIVE_INFINITY,
    load: async () => (await import('./commands/extract')).extractCommand,
  },
  check: {
    usage: '[path]',
    summary: "Find a generator's errors without running it",
    flags: [],
    mostWords: 1,
    load: async () => (await import('./commands/check')).checkCommand,
  },
  test: {
    usage: '[path]',
    summary: "Run a generator's test cases",
    flags: ['update', 'run-commands', 'dry-run', ...FETCHING],
    mostWords: 1,
    load: async () => (await import('./commands/test')).testCommand,
  },
};
