import { parseArgs } from 'node:util';
import { hasNpmTakenDryRun } from '../base/invocation';
import { didYouMean } from '../base/suggest';
import { shellWord } from '../base/words';
import { COMMANDS } from './commands';
import type { Invocation } from './flags';
import { EVERYWHERE, FLAGS, type FlagName, type Flags } from './flags';
import { usage } from './usage';

/** These have the command line of another tool, and never get this far as the first word. */
const TOOL_COMMANDS = ['plop', 'turbo', 'hygen'];

/** The command is empty if none was given. */
export function parseArguments(args: string[]): Invocation {
  const { values, positionals, tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  const isHelp = positionals[0] === 'help';
  const [command = '', ...words] = positionals.slice(isHelp ? 1 : 0);
  const known = Object.hasOwn(COMMANDS, command) ? COMMANDS[command] : undefined;
  if (TOOL_COMMANDS.includes(command)) {
    throw usage(`"${command}" must be the first word.`, `Put the rest after it, as in: xo ${command} --help`);
  }
  if (command && !known) {
    const suggestion = command.includes('/')
      ? `Did you mean "xo run ${shellWord(command)}"? `
      : didYouMean(command, [...Object.keys(COMMANDS), ...TOOL_COMMANDS, 'help', '--version']);
    const asGenerator = suggestion ? '' : `\nIf it is a generator: xo run ${shellWord(command)}`;
    throw usage(`There is no command "${command}".`, `${suggestion}xo --help lists the commands.${asGenerator}`);
  }
  const allowed = [...(known?.flags ?? COMMANDS.run?.flags ?? []), ...EVERYWHERE];
  const name = `xo ${command}`.trim();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { rawName, value, inlineValue } = token;
    if (!allowed.includes(token.name as FlagName)) {
      // The parser cuts -dry-run into letters.
      const typed = rawName.startsWith('--') ? rawName : (args[token.index] ?? rawName);
      throw usage(`${name} has no flag ${typed}.`, `${insteadOf(typed, allowed)}${name} --help lists its flags.`);
    }
    const flag = FLAGS[token.name as FlagName];
    if (flag.type === 'boolean' && value !== undefined) {
      throw usage(`${rawName} takes no value.`, `Write just ${rawName}.`);
    }
    if (flag.type === 'string' && (!value || (!inlineValue && value.startsWith('-')))) {
      throw usage(`${rawName} needs a value.`, `Write ${rawName} ${flag.value}.`);
    }
  }
  const extra = words[known?.mostWords ?? 0];
  if (known && extra !== undefined) {
    const oneAtATime = known.mostWords === 1 ? 'Give one at a time. ' : '';
    const hint =
      command === 'create'
        ? `To name the new folder: --dir ${shellWord(extra)}`
        : `${oneAtATime}Usage: ${name} ${known.usage}`;
    throw usage(`${name} does not expect "${extra}".`, hint.trim());
  }
  if (hasNpmTakenDryRun) values['dry-run'] = true;
  return { command, words, flags: { ...(values as Flags), ...(isHelp && { help: true }) } };
}

/** What someone who typed an unknown flag may have wanted; made to stand in front of a hint. */
function insteadOf(typed: string, allowed: FlagName[]): string {
  const bare = typed.replace(/^-+/, '');
  const owners = Object.keys(COMMANDS).filter((name) => COMMANDS[name]?.flags.includes(bare as FlagName));
  // After a generator, --name is far more likely meant for its prompt than for xo extract.
  const isAnswer = bare === 'name' && allowed.includes('input');
  if (owners.length > 0 && !isAnswer && !allowed.includes(bare as FlagName))
    return `It is for xo ${owners.join(', xo ')}. `;
  const begun = allowed.filter((flag) => flag.startsWith(bare));
  // Of several, the first in the help is the more common.
  const meant = bare && begun.length > 0 ? `--${begun[0]}` : `--${bare}`;
  const suggestion = didYouMean(
    meant,
    allowed.map((flag) => `--${flag}`),
  );
  if (suggestion || !allowed.includes('input')) return suggestion;
  if (typed.startsWith('--')) return `To answer a prompt: -i ${bare}=<value>. `;
  return /^\d/.test(bare) ? 'Put -- before an answer that starts with a dash. ' : '';
}
