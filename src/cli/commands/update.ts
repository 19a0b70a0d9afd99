import path from 'node:path';
import type { Host } from '../../base/host';

import { counted, listed, shellWord, visible, visibleIn } from '../../base/words';
import { recordFiles } from '../../history/records';

import { type UpdateResult, update } from '../../operations/update';
import { chooseRoot } from '../../project/root';
import { answersFrom } from '../answers';
import { printError, printJson, printResult } from '../display';
import { type Flags, formatChoice, type Invocation } from '../flags';
import { watchDependencies } from '../install-advice';
import { stdout } from '../streams';

const HOW_TO_RESOLVE =
  'In each text file, keep what you want between the <<<<<<< and >>>>>>> markers,\nand delete the markers.';

export async function updateCommand({ words: [generator], flags }: Invocation, host: Host): Promise<number> {
  const { dir, diff, yes, trust, offline, to, source, check, recursive } = flags;
  const options = { generator, dir, diff, yes, trust, offline, to, source, check, recursive, dryRun: flags['dry-run'] };
  const adviseInstall = watchDependencies(dir);
  const result = await update({ ...options, format: formatChoice(flags), answers: answersFrom(flags) }, host);
  if (flags.json) printJson(result);
  else {
    print({ ...visibleIn(result), changes: result.changes }, generator, flags);
    if (result.commands.length === 0) adviseInstall();
  }
  if (result.ok) return 0;
  const updated = [result, ...(recursive ? (result.members ?? []) : [])];
  return !check && updated.some(({ conflicts }) => conflicts.length > 0) ? 3 : 1;
}

function print(result: UpdateResult, generator: string | undefined, flags: Flags): void {
  const { members = [], updates, conflicts, error, id } = result;
  const command = commandFor(generator, flags);
  if (updates.length + conflicts.length === 0 && !error) {
    const hasRuns = result.members !== undefined || recordFiles(chooseRoot({ dir: flags.dir })).length > 0;
    const ofProject = hasRuns ? 'Everything is up to date.' : 'There is nothing to update.';
    const state = members.length > 0 ? "The workspace's root is up to date." : ofProject;
    stdout.line(`${state}${id ? ' The new source is recorded.' : ''}`);
  }
  printProject(result, flags.check ? command : undefined);
  if (flags.recursive && !flags.check) {
    for (const member of members) {
      stdout.line(`\n${stdout.colours.bold(member.dir)}`);
      printProject(member, undefined, path.relative('.', path.join(chooseRoot({ dir: flags.dir }), member.dir)));
    }
  } else if (members.length > 0) {
    const lines = members.map((member) => `${member.dir}: ${whyDue(member).join(', ')}`);
    stdout.line(
      `These members of the workspace need an update:${listed(lines)}\nTo update them: ${command} --recursive`,
    );
  }
}

function commandFor(generator: string | undefined, { to, source }: Flags): string {
  const words = [generator ?? [], to ? ['--to', to] : [], source ? ['--source', source] : []].flat();
  return ['xo update', ...words.map((word) => shellWord(word))].join(' ');
}

function whyDue({ updates, conflicts, error }: UpdateResult): string[] {
  return [...describe(updates), ...conflicts.map((file) => `conflicts in ${file}`), ...(error ? [error.message] : [])];
}

/** After a check, `command` is the one that would make the update. */
function printProject({ error, ...result }: UpdateResult, command: string | undefined, folder?: string): void {
  const { updates, conflicts, heldBack, dryRun, changes, commands, warnings } = result;
  if (updates.length > 0 && command) {
    stdout.line(
      `An update is due for:${listed(describe(updates))}\nTo make it: ${command} (add --diff to see it first)`,
    );
  } else if (updates.length > 0) {
    const names = describe(updates).join(', ');
    if (!dryRun && changes.length + commands.length === 0 && warnings.length > 0)
      stdout.line(`Recorded the update of ${visible(names)}, but the changes that the warnings name were not applied.`);
    else printResult(result, `Updated ${names}`, folder);
  }
  if (conflicts.length > 0) {
    const verb = dryRun && !command ? 'would have' : conflicts.length > 1 ? 'have' : 'has';
    stdout.line(`${stdout.colours.red(`${counted(conflicts.length, 'file')} ${verb} conflicts:`)}${listed(conflicts)}`);
    if (!dryRun || command) stdout.line(HOW_TO_RESOLVE);
  }
  if (heldBack)
    stdout.line(`Held back until the conflicts are resolved and you run xo update again:${listed(heldBack)}`);
  if (error) printError(error);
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
