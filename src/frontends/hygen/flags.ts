import { hasNpmTakenDryRun } from '../../base/invocation';
import { load } from '../../base/libraries';

/** The names that a template can read. */
export type Locals = Record<string, unknown>;

/** What a command line gives a generator. */
export interface Arguments {
  words: (string | number)[];
  flags: Locals;
}

const OWN_FLAGS = {
  '--dry': 'dryRun',
  '--dry-run': 'dryRun',
  '--diff': 'diff',
  '--yes': 'yes',
  '-y': 'yes',
  '--json': 'json',
  '--keep-going': 'keepGoing',
  '--help': 'help',
  '-h': 'help',
} as const;

type OwnFlag = keyof typeof OWN_FLAGS;

export interface CommandLine extends Arguments {
  /** The flags that are meant for xo. Templates see them too, as they would under Hygen. */
  own: Set<(typeof OWN_FLAGS)[OwnFlag]>;
  /** Those of xo's flags that have a word after them, which Hygen would have taken as their value. */
  ambiguous: string[];
}

/** Stands for "no value", so that the parser does not take the next word. No real argument can hold it. */
const BARE = '\0';

/** Reads the words after `xo hygen`. */
export function readCommandLine(args: string[]): CommandLine {
  const marked = args.map((arg) => (isOwnFlag(arg) ? `${arg}=${BARE}` : arg));
  const own: CommandLine['own'] = new Set();
  const ambiguous: string[] = [];
  for (const [index, arg] of args.entries()) {
    if (!isOwnFlag(arg)) continue;
    const hasWordAfter = /^(?!-\D)/.test(args[index + 1] ?? '--');
    if (hasWordAfter && takesNextWord(marked, index)) marked[index] = arg;
    else {
      own.add(OWN_FLAGS[arg]);
      if (hasWordAfter && !['dryRun', 'help'].includes(OWN_FLAGS[arg])) ambiguous.push(arg);
    }
  }
  const { words, flags } = parse(marked);
  // As in Hygen, `--dry` with any value is a dry run.
  if (flags.dry || (flags['dry-run'] && flags['dry-run'] !== 'false') || hasNpmTakenDryRun) own.add('dryRun');
  return { words, flags, own, ambiguous };
}

/** A number only where that loses nothing, so `1.10`, `1e3` and `0x10` stay as they were typed. */
export function numberIfExact(text: string): string | number {
  const number = Number(text);
  return String(number) === text && Number.isSafeInteger(Math.floor(number)) ? number : text;
}

function isOwnFlag(arg: string): arg is OwnFlag {
  return Object.hasOwn(OWN_FLAGS, arg);
}

/** The next word is the flag's value if it can't be the generator, the action or the name. */
function takesNextWord(args: string[], index: number): boolean {
  if (/^(true|false)$/.test(args[index + 1] ?? '')) return true;
  if (parse(args.slice(0, index)).words.length < 2) return false;
  const { words, flags } = parse(args.toSpliced(index + 1, 1));
  return words.length > 2 || flags.name !== undefined;
}

function parse(args: string[]): Arguments {
  const { _, ...flags } = load.yargsParser()(args, { configuration: { 'parse-numbers': false } });
  const words = _.map(String).filter((word) => !word.endsWith(BARE));
  return { words: words.map(numberIfExact), flags: converted(flags) as Locals };
}

function converted(value: unknown): unknown {
  if (typeof value === 'string') return value === BARE ? true : numberIfExact(value);
  if (Array.isArray(value)) return value.map(converted);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, converted(item)]));
}
