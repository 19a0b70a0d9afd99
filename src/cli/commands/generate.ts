import path from 'node:path';
import type { Host } from '../../base/host';
import { shellWord } from '../../base/words';
import { generate } from '../../operations/generate';
import { findRoot } from '../../project/root';
import { withoutCredentials } from '../../sources/git/reference';
import { answersFrom } from '../answers';
import { usage } from '../arguments';
import type { Invocation } from '../commands';
import { printJson, printResult } from '../display';
import type { Flags } from '../flags';
import { stdout } from '../streams';

const KEPT_WHEN_REPEATING = ['force', 'skip-existing', 'keep-going', 'trust', 'offline'] as const;

export async function generateCommand({ command, words, flags }: Invocation, host: Host): Promise<number> {
  const only = command === 'create' ? 'project' : command === 'add' ? 'feature' : undefined;
  const generator =
    words[0] ?? (host.ask && (await (await import('../picker')).pickGenerator(only, flags.dir, host.ask, host)));
  if (!generator) throw usage(`xo ${command} needs a generator.`, 'Give a path, owner/repo, or a name from xo list.');
  const { dir, yes, diff, force, trust, offline } = flags;
  const switches = { dryRun: flags['dry-run'], skipExisting: flags['skip-existing'], keepGoing: flags['keep-going'] };
  const request = { generator, only, words: words.slice(1), answers: answersFrom(flags), waitForIdle: true } as const;
  const { result, name, root, answersToRepeat } = await generate(
    { ...request, ...switches, dir, yes, diff, force, trust, offline },
    host,
  );
  if (flags.json) printJson(result);
  else {
    const elsewhere = root !== undefined && root !== findRoot('.') ? path.relative('.', root) : undefined;
    printResult(result, name, elsewhere);
    if (answersToRepeat) printRepeat([command || 'run', withoutCredentials(generator)], flags, answersToRepeat);
  }
  return result.ok ? 0 : 1;
}

function printRepeat(start: string[], flags: Flags, answers: Map<string, string>): void {
  const words = [
    ...start,
    ...(flags.dir ? ['--dir', flags.dir] : []),
    ...[...answers].flatMap(([name, value]) => ['-i', `${name}=${value}`]),
    ...KEPT_WHEN_REPEATING.filter((flag) => flags[flag]).map((flag) => `--${flag}`),
  ];
  stdout.line(
    `${stdout.colours.dim('To run it without questions:')}\n  xo ${words.map((word) => shellWord(word)).join(' ')}`,
  );
}
