import type { Host } from '../../base/host';
import { counted, listed, shellWord } from '../../base/words';
import { type UpdateResult, update } from '../../operations/update';
import { answersFrom } from '../answers';
import { printJson, printResult } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';

export async function updateCommand({ words: [generator], flags }: Invocation, host: Host): Promise<number> {
  const { dir, diff, yes, trust, offline, to, check } = flags;
  const options = { generator, dir, diff, yes, trust, offline, to, check, dryRun: flags['dry-run'] };
  const result = await update({ ...options, answers: answersFrom(flags) }, host);
  if (flags.json) printJson(result);
  else print(result, check ? commandFor(generator, to) : undefined);
  return result.ok ? 0 : check ? 1 : 3;
}

function commandFor(generator: string | undefined, to: string | undefined): string {
  const words = ['xo update'];
  if (generator !== undefined) words.push(shellWord(generator));
  if (to) words.push('--to', shellWord(to));
  return words.join(' ');
}

/** After a check, `command` is the one that would make the update. */
function print(result: UpdateResult, command: string | undefined): void {
  const { updates, conflicts, dryRun } = result;
  if (updates.length === 0) {
    stdout.line(`Everything is up to date.${result.id ? ' The new ref is recorded.' : ''}`);
  } else if (command) {
    stdout.line(
      `An update is due for:${listed(describe(updates))}\nTo make it: ${command} (add --diff to see it first)`,
    );
  } else {
    printResult(result, `Updated ${describe(updates).join(', ')}`);
  }
  if (conflicts.length === 0) return;
  const title = `${counted(conflicts.length, 'file')} ${dryRun ? 'would have' : conflicts.length > 1 ? 'have' : 'has'} conflicts:`;
  stdout.line(`${stdout.colours.red(title)}${listed(conflicts)}`);
  if (!dryRun) stdout.line('In a text file, keep what you want between the <<<<<<< and >>>>>>> markers.');
}

function describe(updates: UpdateResult['updates']): string[] {
  const counts = new Map<string, number>();
  for (const { generator, ...versions } of updates) {
    const [from, to] = [versions.from, versions.to].map(({ version, commit }) =>
      [version, commit?.slice(0, 7)].filter(Boolean).join(' '),
    );
    const line = from && to && from !== to ? `${generator} ${from} → ${to}` : generator;
    counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  return [...counts].map(([line, count]) => (count > 1 ? `${line} (${count} runs)` : line));
}
