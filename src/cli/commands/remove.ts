import type { Host } from '../../base/host';
import { listed, visibleIn } from '../../base/words';
import { remove } from '../../operations/remove';
import { printJson, printResult } from '../display';
import type { Invocation } from '../flags';
import { watchDependencies } from '../install-advice';
import { stdout } from '../streams';
import { usage } from '../usage';

export async function removeCommand({ words: [generator], flags }: Invocation, host: Host): Promise<number> {
  if (!generator) throw usage('xo remove needs a generator.', "Give its name, or a run's id from xo history.");
  const { dir, diff, force, trust, offline } = flags;
  const adviseInstall = watchDependencies(dir);
  const result = await remove({ generator, dir, diff, force, trust, offline, dryRun: flags['dry-run'] }, host);
  if (flags.json) printJson(result);
  else {
    printResult(result, `Removed ${[...new Set(result.removed.map((one) => one.generator))].join(', ')}`);
    if (result.notReversed.length > 0)
      stdout.line(`xo can't reverse what these did:${listed(visibleIn(result.notReversed))}`);
    adviseInstall();
  }
  return 0;
}
