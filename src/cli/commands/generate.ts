import path from 'node:path';
import type { Ask, Host } from '../../base/host';
import { shellWord, visible } from '../../base/words';
import type { RunReport } from '../../frontends/frontend';
import { generate } from '../../operations/generate';
import { findRoot } from '../../project/root';
import { describeRepeat, flagWithValue } from '../../prompts/repeat';
import { withoutCredentials } from '../../sources/git/reference';
import { answersFrom } from '../answers';
import { printJson, printResult, printSentences } from '../display';
import type { Flags, Invocation } from '../flags';
import { formatChoice } from '../flags';
import { stdout } from '../streams';
import { usage } from '../usage';

const REPEATED_FLAGS = ['force', 'skip-existing', 'keep-going', 'format', 'no-format', 'trust', 'offline'] as const;

export async function generateCommand({ command, words, flags }: Invocation, outer: Host): Promise<number> {
  const asked = new Set<string>();
  const host = { ...outer, ask: outer.ask && noting(outer.ask, asked) };
  const only = command === 'create' ? 'project' : command === 'add' ? 'feature' : undefined;
  const generator =
    words[0] ?? (host.ask && (await (await import('../picker')).pickGenerator(only, flags.dir, host.ask, host)));
  if (!generator) throw usage(`xo ${command} needs a generator.`, 'Give a path, owner/repo, or a name from xo list.');
  const { dir, yes, diff, force, trust, offline } = flags;
  const switches = { dryRun: flags['dry-run'], skipExisting: flags['skip-existing'], keepGoing: flags['keep-going'] };
  const rest = command === 'add' ? { more: words.slice(1) } : { words: words.slice(1) };
  const request = {
    generator,
    only,
    ...rest,
    format: formatChoice(flags),
    answers: answersFrom(flags),
    ownsProcess: true,
  } as const;
  const { result, name, root, repeat, install, whyUnchanged } = await generate(
    { ...request, ...switches, dir, yes, diff, force, trust, offline },
    host,
  );
  if (flags.json) printJson(result);
  else {
    const elsewhere = root !== undefined && root !== findRoot('.') ? path.relative('.', root) : undefined;
    printResult(result, name, elsewhere);
    const isUnchanged = result.ok && result.changes.length + result.commands.length === 0;
    if (isUnchanged && whyUnchanged) printSentences(whyUnchanged());
    if (install) {
      stdout.line(`It added dependencies. Next: ${elsewhere ? `cd ${shellWord(elsewhere)} && ` : ''}${install}`);
    }
    if (result.messages && !isUnchanged) printSentences(`\n${visible(result.messages.join('\n\n'))}`);
    const names = [generator, ...(rest.more ?? [])].map((one) => withoutCredentials(one));
    const trusted = { ...flags, trust: Boolean(trust) || asked.has('xo:trust') };
    if (repeat && asked.size > 0) printRepeat([command || 'run', ...names], trusted, repeat);
  }
  return result.ok ? 0 : 1;
}

/** Prints the command that makes the same run without questions. */
function printRepeat(
  start: string[],
  given: Flags,
  { answers, conflictChoices }: NonNullable<RunReport['repeat']>,
): void {
  const flags = { ...given };
  if (conflictChoices.size === 1) flags[conflictChoices.has('keep') ? 'skip-existing' : 'force'] = true;
  const commandFor = (pairs: string[]): string[] => [
    ...start,
    ...(flags.dir ? flagWithValue('--dir', '--dir', flags.dir) : []),
    ...pairs.flatMap((pair) => flagWithValue('-i', '--input', pair)),
    ...REPEATED_FLAGS.filter((flag) => flags[flag]).map((flag) => `--${flag}`),
  ];
  const notes =
    conflictChoices.size > 1 ? ['For the files that are already there, add --force or --skip-existing.'] : [];
  stdout.line(`\n${describeRepeat(answers(), commandFor, notes)}`);
}

function noting(ask: Ask, asked: Set<string>): Ask {
  return (question) => {
    asked.add(question.name);
    return ask(question);
  };
}
