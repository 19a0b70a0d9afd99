import type { Host } from '../../base/host';
import { undo } from '../../operations/undo';
import { printJson, printResult } from '../display';
import type { Invocation } from '../flags';
import { stdout } from '../streams';

const WORDS_BEFORE_NAME = { generate: '', update: 'the update of ', remove: 'the removal of ' };

export async function undoCommand({ words: [id], flags }: Invocation, host: Host): Promise<number> {
  const { dir, diff, force } = flags;
  const result = await undo({ id, dir, diff, force, dryRun: flags['dry-run'] }, host);
  if (flags.json) printJson(result);
  else if (result.undone) {
    printResult(result, `Undid ${WORDS_BEFORE_NAME[result.undone.kind]}${result.undone.generator}`);
  } else stdout.line(`That was the last run, so nothing else ${result.dryRun ? 'would be' : 'was'} undone.`);
  return 0;
}
