import { parseArgs } from 'node:util';
import { hasNpmTakenDryRun } from '../../base/invocation';
import { nearest } from '../../base/suggest';
import { shellWord } from '../../base/words';
import { usage } from '../usage';

const OPTIONS = {
  plopfile: { type: 'string' },
  cwd: { type: 'string' },
  dest: { type: 'string' },
  preload: { type: 'string' },
  completion: { type: 'string' },
  force: { type: 'boolean', short: 'f' },
  'show-type-names': { type: 'boolean', short: 't' },
  progress: { type: 'boolean' },
  'no-progress': { type: 'boolean' },
  init: { type: 'boolean', short: 'i' },
  'init-ts': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
  'dry-run': { type: 'boolean' },
  diff: { type: 'boolean' },
  yes: { type: 'boolean', short: 'y' },
  'keep-going': { type: 'boolean' },
  json: { type: 'boolean' },
  format: { type: 'boolean' },
  'no-format': { type: 'boolean' },
} as const;

type Flag = keyof typeof OPTIONS;

export interface PlopArguments {
  /** The generator's name, then its answers. */
  words: string[];
  /** Answers by name. */
  named: Record<string, string>;
  /** Plop's own flags, which in a wrapper CLI also answer a prompt that has the same name. */
  alsoAnswers: Record<string, string>;
  /** Flags that xo leaves for the plopfile to read. */
  unknown: string[];
  has(flag: Flag): boolean;
  values(flag: Flag): string[];
}

/** Flags after `--` are answers. With `answersAnywhere`, so is every flag that is not Plop's. */
export function readArguments(args: string[], answersAnywhere = false): PlopArguments {
  const dashes = args.includes('--') ? args.indexOf('--') : args.length;
  const flags = new Map<string, string[]>();
  const [words, unknown]: [string[], string[]] = [[], []];
  const named: Record<string, string> = {};
  const alsoAnswers: Record<string, string> = {};

  const read = (part: string[], areAnswers: boolean): void => {
    const options = areAnswers ? {} : OPTIONS;
    const { tokens } = parseArgs({ args: part, options, strict: false, allowPositionals: true, tokens: true });
    const hasWords = words.length > 0;
    let awaitingValue: string | undefined;
    for (const token of tokens) {
      const name = awaitingValue;
      awaitingValue = undefined;
      if (token.kind === 'positional') {
        if (name !== undefined) named[name] = token.value;
        // Plop leaves other words after `--` to the plopfile, unless a package manager has put `--` before them all.
        else if (!areAnswers || !hasWords) words.push(token.value);
      } else if (token.kind !== 'option') continue;
      else if (Object.hasOwn(options, token.name)) {
        flags.set(token.name, [...(flags.get(token.name) ?? []), token.value ?? '']);
        if (answersAnywhere) alsoAnswers[token.name] = token.value ?? 'true';
      } else if (areAnswers || answersAnywhere) {
        named[token.name] = token.value ?? 'true';
        if (token.value === undefined) awaitingValue = token.name;
      } else unknown.push(token.name);
    }
  };
  read(args.slice(0, dashes), false);
  read(
    args.slice(dashes + 1).filter((word) => word !== '--'),
    true,
  );
  if (hasNpmTakenDryRun) flags.set('dry-run', ['']);

  const values = (flag: Flag): string[] => flags.get(flag) ?? [];
  return {
    words,
    named,
    alsoAnswers,
    unknown,
    values,
    has: (flag) => flags.has(flag) && values(flag).at(-1) !== 'false',
  };
}

/** Other unknown flags are let through, but with one of these a run that was meant as a preview would write. */
export function refuseNearDryRun(flags: string[]): void {
  for (const flag of flags) {
    const isNearDryRun = /^dry$/i.test(flag) || (flag.length > 4 && nearest(flag, ['dry-run']));
    const meant = isNearDryRun ? 'dry-run' : /^d[if]{2,4}$/i.test(flag) ? 'diff' : undefined;
    if (meant === flag) throw usage(`--${flag} is read as an answer here.`, 'Put it before the --.');
    if (meant) throw usage(`There is no flag --${flag}.`, `Did you mean "--${meant}"?`);
  }
}

/** Here `-i` is Plop's `--init`, so `-i name=x` would make "name=x" the first answer. */
export function refuseInputFlag(args: PlopArguments, isPrompt: (name: string) => boolean): void {
  const pair = args.has('init')
    ? args.words.find((word) => isPrompt(word.split('=')[0] ?? '') && word.includes('='))
    : undefined;
  if (pair) throw usage('xo plop does not take answers with -i.', `Write: -- ${shellWord(`--${pair}`)}`);
}

export const PLOP_HELP = `Runs a generator of the nearest plopfile.

Usage:
  xo plop                              Pick a generator from a list
  xo plop <name>                       Run that generator
  xo plop <name> [answer…]             Answer its prompts in order; _ asks one
  xo plop <name> -- --prompt <answer>  Answer its prompts by name

Options:
      --dry-run            List what would change, and write nothing
      --diff               A dry run that also prints a diff
  -y, --yes                Ask nothing, and take what Enter would
  -f, --force              Overwrite files that are in the way
      --keep-going         Carry on past a failed action
      --format             Format with the project's Prettier or Biome
      --json               Print the result as JSON
      --plopfile <path>    Use this plopfile
      --cwd <folder>       Look for the plopfile from this folder
      --dest <folder>      Write here, not beside the plopfile
      --preload <module>   Require this module first (repeatable)
  -t, --show-type-names    Show each action's type, not its symbol
      --no-progress        Draw no progress bar
  -i, --init               Write a first plopfile.js
      --init-ts            Write a first plopfile.ts
  -v, --version            Print xo's version
  -h, --help               Print this help

To reverse a run: xo undo`;
