import { parseArgs } from 'node:util';
import { XoError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { COMMANDS, type Invocation } from './commands';
import { EVERYWHERE, FLAGS, type FlagName, type Flags } from './flags';

/** The command is empty if none was given. */
export function parseArguments(args: string[]): Invocation {
  const { values, positionals, tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  const isHelp = positionals[0] === 'help';
  const [command = '', ...words] = positionals.slice(isHelp ? 1 : 0);
  const known = Object.hasOwn(COMMANDS, command) ? COMMANDS[command] : undefined;
  if (command === 'plop') throw usage('"plop" must be the first word.', 'Put all flags after it: xo plop --help');
  if (command && !known) {
    const suggestion = command.includes('/')
      ? `Did you mean "xo run ${command}"? `
      : didYouMean(command, [...Object.keys(COMMANDS), 'plop']);
    throw usage(`There is no command "${command}".`, `${suggestion}xo --help lists the commands.`);
  }
  const allowed = [...(known?.flags ?? COMMANDS.run?.flags ?? []), ...EVERYWHERE];
  const name = `xo ${command}`.trim();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { rawName, value, inlineValue } = token;
    if (!allowed.includes(token.name as FlagName)) {
      const suggestion = didYouMean(
        rawName,
        allowed.map((flag) => `--${flag}`),
      );
      const answer = allowed.includes('input') && !suggestion ? `To answer a prompt: -i ${token.name}=<value>. ` : '';
      throw usage(`${name} has no flag ${rawName}.`, `${suggestion}${answer}${name} --help lists its flags.`);
    }
    const flag = FLAGS[token.name as FlagName];
    if (flag.type === 'boolean' && value !== undefined)
      throw usage(`${rawName} takes no value.`, `Write just ${rawName}.`);
    if (flag.type === 'string' && (!value || (!inlineValue && value.startsWith('-')))) {
      throw usage(`${rawName} needs a value.`, `Write ${rawName} ${flag.value}.`);
    }
  }
  const extra = words[known?.mostWords ?? 0];
  if (known && extra !== undefined) {
    const ways = {
      create: `To name the new folder: --dir ${extra}`,
      add: 'To answer a prompt: -i name=value, or use xo run.',
    };
    throw usage(
      `${name} does not expect "${extra}".`,
      ways[command as 'add'] ?? `Usage: ${name} ${known.usage}`.trim(),
    );
  }
  return { command, words, flags: { ...(values as Flags), ...(isHelp && { help: true }) } };
}

export function usage(problem: string, hint: string): XoError {
  return new XoError('USAGE', problem, { hint });
}
