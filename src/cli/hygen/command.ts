import type { Host } from '../../base/host';
import { listed } from '../../base/words';
import { listActions } from '../../frontends/hygen/actions';
import { openProject, type Project } from '../../frontends/hygen/config';
import { type CommandLine, readCommandLine } from '../../frontends/hygen/flags';
import { runAction } from '../../frontends/hygen/run';
import { findRoot, realFolder } from '../../project/root';
import { printJson, printResult } from '../display';
import { pipedLines } from '../piped';
import { runSession } from '../session';
import { isTerminal, stdout } from '../streams';

declare const XO_VERSION: string;

const LINGER_MILLISECONDS = 200;

const HELP = `Runs a generator from the Hygen templates in _templates.

Usage:
  xo hygen <generator> <action> [name] [--key value…]

Every flag becomes a local of the templates. These are xo's as well:
      --dry-run, --dry   List what would change, and write nothing
      --diff             A dry run that also prints a diff
  -y, --yes              Ask nothing, and take what Enter would
      --keep-going       Carry on past a failed template
      --json             Print the result as JSON
  -h, --help             Print this help

To overwrite files without being asked: HYGEN_OVERWRITE=1
To see what a generator asks and writes: xo show <generator> <action>
To reverse a run: xo undo`;

const CONFLICT_HINT = `Set HYGEN_OVERWRITE=1 to overwrite, add --yes to keep what is there, or run it in a terminal to be asked.
To see the difference first, set HYGEN_OVERWRITE=1 and add --diff.`;

/** `xo hygen …`; `args` are those after `hygen`. */
export async function hygenCommand(args: string[]): Promise<void> {
  // Hooks and templates read process.argv themselves, by position.
  process.argv = [...process.argv.slice(0, 2), ...args];
  const line = readCommandLine(args);
  const { own } = line;
  const session = { json: own.has('json'), yes: own.has('yes'), dryRun: own.has('dryRun') || own.has('diff') };
  await runSession(session, async (host) => {
    const print = (key: string, text: string): number => {
      if (session.json) printJson({ [key]: text });
      else stdout.line(text);
      return 0;
    };
    if (line.words.length === 0 && (line.flags.version || line.flags.v)) return print('version', XO_VERSION);
    const project = await openProject(realFolder('.'), host);
    if (!own.has('help')) return generate(project, line, host);
    const names = listActions(project).map(({ name }) => name);
    return print('help', names.length > 0 ? `${HELP}\n\nGenerators here:${listed(names)}` : HELP);
  });
  // Hygen exits when its run ends, so a hook may well leave a timer or a connection open.
  setTimeout(() => process.exit(), LINGER_MILLISECONDS).unref();
}

async function generate(
  project: Project,
  { words, flags, own, ambiguous }: CommandLine,
  session: Host,
): Promise<number> {
  const mayAsk = !own.has('json') && !own.has('yes');
  // Hygen asks whenever a person can type, also when its output goes down a pipe.
  const host = { ...session, terminal: mayAsk && isTerminal(0) };
  const options = {
    root: findRoot(project.start),
    words,
    flags,
    ambiguous,
    dryRun: own.has('dryRun'),
    diff: own.has('diff'),
    yes: own.has('yes'),
    keepGoing: own.has('keepGoing'),
    typed: new Map<string, string>(),
    readLine: mayAsk ? pipedLines(host.step, host.warn) : undefined,
    flagFor: (name: string): string => `--${name} <value>`,
    conflictHint: CONFLICT_HINT,
  };
  const { result, name } = await runAction(project, options, host);
  if (own.has('json')) printJson(result);
  else {
    printResult(result, name);
    if (result.messages) stdout.line(`\n${result.messages.join('\n')}`);
  }
  return result.ok ? 0 : 1;
}
