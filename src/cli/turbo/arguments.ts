import { parseArgs } from 'node:util';
import { hasNpmTakenDryRun } from '../../base/invocation';
import { didYouMean } from '../../base/suggest';
import { usage } from '../usage';

const COMMON = {
  root: { type: 'string', short: 'r' },
  'dry-run': { type: 'boolean' },
  diff: { type: 'boolean' },
  yes: { type: 'boolean', short: 'y' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const OPTIONS = {
  run: {
    ...COMMON,
    config: { type: 'string', short: 'c' },
    args: { type: 'string', short: 'a' },
    input: { type: 'string', short: 'i' },
    force: { type: 'boolean', short: 'f' },
    'keep-going': { type: 'boolean' },
    format: { type: 'boolean' },
    'no-format': { type: 'boolean' },
  },
  workspace: {
    ...COMMON,
    name: { type: 'string', short: 'n' },
    type: { type: 'string', short: 't' },
    destination: { type: 'string', short: 'd' },
    empty: { type: 'boolean', short: 'b' },
    // Its value is optional, so it takes the next word only if that is no flag.
    copy: { type: 'boolean', short: 'c' },
    'example-path': { type: 'string', short: 'p' },
    'show-all-dependencies': { type: 'boolean' },
    trust: { type: 'boolean' },
  },
} as const;

type Command = keyof typeof OPTIONS;
type Flag = keyof typeof OPTIONS.run | keyof typeof OPTIONS.workspace;

const COMMANDS = new Map<string, Command>(
  Object.entries({ run: 'run', r: 'run', workspace: 'workspace', w: 'workspace' } as const),
);

export interface TurboArguments {
  command: Command;
  /** The words that belong to no flag. */
  words: string[];
  has(flag: Flag): boolean;
  value(flag: Flag): string | undefined;
  values(flag: Flag): string[];
}

/** Reads the words after `xo turbo`. */
export function readArguments(args: string[]): TurboArguments {
  // A package manager may pass on the `--` that was put before a script's arguments.
  const all = args.filter((word) => word !== '--');
  const at = all.findIndex((word) => !['--dry-run', '--diff', '--yes', '-y', '--json'].includes(word));
  const named = COMMANDS.get(all[at] ?? '');
  const command = named ?? 'run';
  const options: Record<string, { type: 'string' | 'boolean'; short?: string }> = OPTIONS[command];
  const { tokens } = parseArgs({ args: named ? all.toSpliced(at, 1) : all, options, strict: false, tokens: true });
  const flags = new Map<string, string[]>();
  const words: string[] = [];
  let open: string | undefined;
  for (const token of tokens) {
    const word = token.kind === 'positional' ? token.value : undefined;
    if (word !== undefined) {
      (flags.get(open ?? '') ?? words).push(word);
      if (open === 'copy') open = undefined;
    } else if (token.kind === 'option') {
      const { name, value } = token;
      checkFlag(token, options, command);
      flags.set(name, [...(flags.get(name) ?? []), ...(value === undefined ? [] : [value])]);
      open = name === 'args' || (name === 'copy' && value === undefined) ? name : undefined;
    }
  }
  if (hasNpmTakenDryRun) flags.set('dry-run', []);
  return {
    command,
    words,
    has: (flag) => flags.has(flag),
    value: (flag) => flags.get(flag)?.at(-1),
    values: (flag) => flags.get(flag) ?? [],
  };
}

function checkFlag(
  {
    name,
    rawName,
    value,
    inlineValue,
  }: { name: string; rawName: string; value?: string | undefined; inlineValue?: boolean | undefined },
  options: Record<string, { type: string }>,
  command: Command,
): void {
  const title = command === 'run' ? 'xo turbo' : 'xo turbo workspace';
  if (!Object.hasOwn(options, name)) {
    const known = Object.keys(options).map((one) => `--${one}`);
    throw usage(`${title} has no flag ${rawName}.`, `${didYouMean(rawName, known)}${title} --help lists its flags.`);
  }
  const takesValue = options[name]?.type === 'string';
  // Taken for a value, a --dry-run would be lost, and the run would write.
  if (takesValue && (value === undefined || (!inlineValue && value.startsWith('--')))) {
    throw usage(
      `${rawName} needs a value.`,
      `Write ${rawName} <value>, or --${name}=<value> if it starts with a dash.`,
    );
  }
  if (!takesValue && name !== 'copy' && value !== undefined) {
    throw usage(`${rawName} takes no value.`, `Write just ${rawName}.`);
  }
}

const COMMON_HELP = `  -r, --root <folder>        Look for the monorepo's root from this folder
      --dry-run              List what would change, and write nothing
      --diff                 A dry run that also prints a diff
  -y, --yes                  Ask nothing, and take what Enter would
      --json                 Print the result as JSON
  -h, --help                 Print this help

To reverse a run: xo undo`;

export const TURBO_HELP: Record<Command, string> = {
  run: `Runs a generator of a Turborepo, in place of turbo gen.

Usage:
  xo turbo                           Pick a generator from a list
  xo turbo [run] <name>              Run that generator
  xo turbo [run] <workspace>/<name>  Run that of a workspace, or of "root"
  xo turbo workspace                 Add a workspace (it has its own --help)

Options:
  -a, --args <answer…>       Answer its prompts in order; _ asks one
  -i, --input <name=value>   Answer a prompt by name (repeatable)
  -c, --config <file>        Use only this config
  -f, --force                Overwrite files that are in the way
      --keep-going           Carry on past a failed action
      --format               Format with the project's Prettier or Biome
${COMMON_HELP}`,
  workspace: `Adds an app or a package to a Turborepo. What the flags leave open is asked.

Usage:
  xo turbo workspace [flags]

Options:
  -n, --name <name>          The name in its package.json
  -t, --type <app|package>   What kind of workspace it is
  -d, --destination <folder> Where to make it
  -b, --empty                Write only a package.json and a README (default)
  -c, --copy [source]        Copy a workspace, given by name, or a GitHub URL
  -p, --example-path <path>  The folder in that URL, if its branch has a slash
      --trust                Let a copy from GitHub bring generators of its own
      --show-all-dependencies  Offer apps as dependencies too
${COMMON_HELP}`,
};
