import type { Host } from '../../base/host';
import { OWN_NAME } from '../../base/invocation';
import { shellWord, visible } from '../../base/words';
import { type ExtractResult, extract } from '../../operations/extract';
import { printJson, printResult, printSentences } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';
import { columns } from '../table';

export async function extractCommand({ words: paths, flags }: Invocation, host: Host): Promise<number> {
  const { dir, since, name, as, force, diff } = flags;
  const result = await extract({ paths, dir, since, name, as, force, diff, dryRun: flags['dry-run'] }, host);
  if (flags.json) printJson(result);
  else print(result, dir);
  return 0;
}

function print(result: ExtractResult, dir: string | undefined): void {
  const { generator, actions, spellings, omitted, rearranged, dryRun } = result;
  const section = (title: string, rows: string[][]): void =>
    stdout.line(`${stdout.colours.bold(title)}\n${columns(rows.map((row) => row.map(visible)))}`);
  section(
    'Spellings of the name',
    spellings.map(({ text, tag }) => [text, tag]),
  );
  const guessed = /\b(?:plural|singular)\b/.exec(spellings.map(({ tag }) => tag).join())?.[0];
  if (guessed) stdout.line(`  The ${guessed} is by the regular English rule, under "vars" in generator.json.`);
  section(
    'Actions',
    actions.map(({ type, target }) => [type, target]),
  );
  stdout.line(stdout.colours.bold('Files'));
  printResult(result, `Extracted ${generator}`, dir);
  const what = omitted.length > 0 ? 'your code, without the changes that are left out' : 'your code';
  const except =
    rearranged.length > 0 ? ` Only the order or layout differs, in ${visible(rearranged.join(', '))}.` : '';
  printSentences(`xo tried it with the original name, and it reproduces ${what}.${except}`);
  if (!dryRun) stdout.line(`Next: ${OWN_NAME} run ${generator} <name>${dir ? ` --dir ${shellWord(dir)}` : ''}`);
}
