import type { Host } from '../base/host';
import { parseArguments } from './arguments';
import { COMMANDS } from './commands';
import { printJson } from './display';
import { helpFor } from './help';
import { runSession } from './session';
import { stdout } from './streams';

/** Set by the build. */
declare const XO_VERSION: string;

export function main(args: string[]): Promise<void> {
  // Read loosely, so that even an error in the arguments is reported in the form that was asked for.
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  const has = (...names: string[]): boolean => names.some((name) => flags.includes(name));
  const options = { json: has('--json'), yes: has('--yes', '-y'), dryRun: has('--dry-run', '--diff') };
  return runSession(options, (host) => dispatch(args, host));
}

async function dispatch(args: string[], host: Host): Promise<number> {
  const invocation = parseArguments(args);
  const { command, flags } = invocation;
  const known = COMMANDS[command || (host.terminal ? 'run' : '')];
  if (known && !flags.help && !flags.version) return (await known.load())(invocation, host);
  const [key, text] = flags.version ? ['version', XO_VERSION] : ['help', helpFor(command)];
  if (flags.json) printJson({ [key]: text });
  else stdout.line(text);
  return 0;
}
