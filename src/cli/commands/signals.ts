import { scanSignals } from '../../operations/signals';
import type { Invocation } from '../commands';
import { printJson } from '../display';
import { stdout } from '../streams';
import { columns } from '../table';

export async function signalsCommand({ flags }: Invocation): Promise<number> {
  const signals = scanSignals({ dir: flags.dir });
  if (flags.json) printJson(signals);
  else
    stdout.line(
      columns(Object.entries({ framework: undefined, ...signals }).map(([key, value]) => [key, String(value)])),
    );
  return 0;
}
